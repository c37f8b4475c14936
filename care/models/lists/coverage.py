"""The sample-coverage estimators of Chao and Tsay (1998), with their bootstrap."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from care.arrays import Array
from care.models import estimates
from care.models.lists.margins import Margins, Resampler
from care.models.results import Estimate
from care.notes import Note
from care.numerics.replication import generator

REPLICATIONS = 1000
"""As in the program CARE-1."""
ENOUGH_COVERAGE = 0.55
"""Below this, Chao et al. (2001) advise the one-step estimate, and as a bound only."""
_WIDEST_SE = 1 / 3
"""Of N. Above this they give the same advice."""
_MOST_WITHOUT_VALUE = 0.025
"""With more of its replicates infinite, an estimate's 95% interval would have no end."""
_ROUNDING = 1e-9
_MOST_CASES = 1e15
"""A larger population cannot be drawn in whole numbers."""


class Terms(NamedTuple):
    """For each data set, the parts of N = alpha + beta N."""

    coverage: Array
    independent: Array
    alpha: Array
    beta: Array


def terms(margins: Margins) -> Terms:
    """A list with no cases takes no part."""
    on_list, only = margins.on_list, margins.only
    i, j = np.triu_indices(on_list.shape[1], 1)
    lists = (on_list > 0).sum(axis=1)
    sizes = np.where(on_list > 0, on_list, np.inf)
    a = (only[:, i] + only[:, j] + 2 * margins.only_pair) * np.isfinite(sizes[:, i] * sizes[:, j])
    d = margins.cases - only.sum(axis=1) / lists
    coverage = 1 - (only / sizes).sum(axis=1) / lists
    beta = (a * margins.on_pair / (sizes[:, i] * sizes[:, j])).sum(axis=1) / (lists * coverage)
    return Terms(coverage, d / coverage, (d - a.sum(axis=1) / lists) / coverage, beta)


class Estimator(NamedTuple):
    name: str
    formula: Callable[[Terms], Array]
    needs_overlap: bool = False
    """Whether it is unstable where the lists overlap little."""


INDEPENDENT = Estimator("Independent", lambda t: t.independent)
HIGH_COVERAGE = Estimator(
    "High coverage",
    lambda t: np.where(t.beta < 1 - _ROUNDING, t.alpha / (1 - t.beta), np.inf),
    needs_overlap=True,
)
ONE_STEP = Estimator("One step", lambda t: t.alpha + t.beta * (t.alpha + t.beta * t.independent))
ESTIMATORS = (INDEPENDENT, HIGH_COVERAGE, ONE_STEP)


@dataclass(frozen=True)
class CoverageEstimate:
    estimator: str
    abundance: Estimate
    """It has no value where the formula's means nothing."""
    formula_value: float | None
    without_value: int | None = None
    """The bootstrap replicates with no finite value. The standard error is of the others."""


def sample_coverage(margins: Margins) -> float:
    with np.errstate(all="ignore"):
        return float(terms(margins).coverage[0])


def estimate(
    estimator: Estimator, resampler: Resampler, level: float, seed: int
) -> CoverageEstimate:
    def apply(margins: Margins) -> Array:
        with np.errstate(all="ignore"):
            return estimator.formula(terms(margins))

    name, seen = estimator.name, int(resampler.observed.cases[0])
    value = float(apply(resampler.observed)[0])
    if not abs(value) < _MOST_CASES:
        return CoverageEstimate(name, Estimate("N", reason=Note("coverage_infinite")), None)
    if value < seen - estimates.NEGLIGIBLE:
        reason = Note("coverage_below_seen", value=value, seen=seen)
        return CoverageEstimate(name, Estimate("N", reason=reason), value)

    draws = apply(resampler.draw(round(value), REPLICATIONS, generator(seed)))
    finite = draws[np.isfinite(draws)]
    without = REPLICATIONS - len(finite)
    se = float(finite.std(ddof=1)) if len(finite) > 1 else math.inf
    if without > _MOST_WITHOUT_VALUE * REPLICATIONS:
        reason = Note("coverage_meaningless", value=value, share=without / REPLICATIONS)
        size = Estimate("N", reason=reason)
    elif estimator.needs_overlap and se > _WIDEST_SE * value:
        size = Estimate("N", reason=Note("coverage_unstable", value=value, se=se))
    elif value - seen < estimates.NEGLIGIBLE:
        size = Estimate("N", seen, reason=Note("coverage_none_missed"))
    else:
        size = estimates.abundance(seen, value - seen, se**2, level)
    return CoverageEstimate(name, size, value, without)
