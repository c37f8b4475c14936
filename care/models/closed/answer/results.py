"""The result of `care closed`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, cast

from care.captures.summaries import Counts, Summary
from care.models.closed.answer.checks import Checks
from care.models.closed.answer.drivers import Driver
from care.models.closed.mixtures.results import MixtureFit
from care.models.results import ChiSquareTest, Estimate, Fit, Rank, Result
from care.notes import Note


@dataclass(frozen=True, kw_only=True)
class ClosedResult(Result[MixtureFit]):
    estimate: Estimate
    """Where the data cannot bound N, it has a lower limit alone."""
    method: Literal["average", "model", "chapman"]
    """An average of `fits`; the one model that the user named; or Chapman's, for two occasions."""
    groups: tuple[Estimate, ...] = ()
    """N at each level of each categorical covariate, by the same method."""
    interpretation: Note | None = None
    """What drives capture, in plain words."""
    drivers: tuple[Driver, ...] = ()
    ranking: tuple[Rank, ...] = ()
    unbounded_weight: float = 0.0
    """The share of the AIC weight that models left out of the average would have had."""
    confounded: tuple[str, ...] = ()
    """Models that cannot tell time from a lasting response. They count for nothing."""
    cross_checks: tuple[Fit, ...] = ()
    checks: Checks | None = None
    closure_tests: tuple[ChiSquareTest, ...] = ()
    """The textbook ones. They raise no warning."""
    caught_k_times: Counts = ()
    summary: Summary | None = None
    occasion_file: str | None = None

    def _named_fits(self) -> Sequence[MixtureFit]:
        return (*self.fits, *cast("tuple[MixtureFit, ...]", self.cross_checks))
