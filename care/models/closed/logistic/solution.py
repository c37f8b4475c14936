"""From a logistic model's maximum to N, by the Horvitz-Thompson estimator (Huggins 1989)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.models import estimates
from care.models.closed.logistic.likelihood import ConditionalLikelihood, Unseen
from care.models.closed.logistic.many_cells import saturated_maximum
from care.models.results import Estimate, Status
from care.numerics.linear import column_rank
from care.numerics.newton import Maximum, maximise


@dataclass(frozen=True, eq=False)
class Solution:
    likelihood: ConditionalLikelihood
    maximum: Maximum

    @cached_property
    def unseen(self) -> Unseen:
        with np.errstate(all="ignore"):
            return self.likelihood.unseen(self.maximum.point)

    @cached_property
    def status(self) -> Status:
        counts = self.likelihood.tally.never.counts
        with np.errstate(all="ignore"):
            unseen, _, gradient = self.unseen.total(counts)
            return estimates.abundance_status(self.maximum, counts.sum(), unseen, gradient / unseen)

    def abundance(self, level: float, counts: Array | None = None, name: str = "N") -> Estimate:
        """Of the whole population, or of the part with these `counts` of each kind seen."""
        counts = self.likelihood.tally.never.counts if counts is None else counts
        if self.status is Status.BOUNDARY:
            return estimates.abundance(counts.sum(), 0.0, 0.0, level, name)
        unseen, variance, gradient = self.unseen.total(counts)
        variance += self.maximum.variance(gradient)
        return estimates.abundance(counts.sum(), unseen, variance, level, name)

    @cached_property
    def parameter_count(self) -> int:
        """A coefficient of cells that no animal was ever in does not count."""
        seen, never = self.likelihood.tally.seen, self.likelihood.tally.never
        occupied = np.vstack([seen.cells[seen.exposure.any(axis=1)], never.cells])
        unused = seen.cells.shape[1] - column_rank(occupied)
        return self.likelihood.size - unused


def solve(likelihood: ConditionalLikelihood, start: Array) -> Solution:
    known = None if likelihood.latent.parameters else saturated_maximum(likelihood.tally)
    return Solution(likelihood, maximise(likelihood, start if known is None else known))


def neutral_start(data: Histories, size: int) -> Array:
    """Every capture probability at the share of captures, kept off 0 and 1."""
    share = (data.captures + 0.5) / (data.animals * data.occasions + 1)
    start = np.zeros(size)
    start[0] = np.log(share / (1 - share))
    return start
