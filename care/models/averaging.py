"""One estimate from many models, with an interval that allows for not knowing which is right.

Each model's number unseen is given a log-normal distribution. The estimate and its limits are
quantiles of the mixture of those, by AIC weight. A weighted mean would let one runaway model of
small weight move the answer.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from care.arrays import Array
from care.models import estimates, selection
from care.models.results import Estimate, Fit, Rank
from care.notes import Note
from care.numerics.roots import positive_root

FAR_TOO_MANY = 50
"""Times the number seen. An N beyond this is a likelihood on its way to infinity."""
UNBOUNDED_WEIGHT = 0.5
"""With this much of the weight on models whose N is infinite, so is the mixture's median."""
REAL_WEIGHT = 0.1
"""A model with less is not a serious rival."""
_LEAST_SPREAD = 1e-6
"""On the log scale, for an estimate with no variance."""
_LARGEST_UNSEEN = 1e30
"""Where the search for a quantile ends. No mixture of finite estimates reaches it."""


@dataclass(frozen=True)
class Average:
    estimate: Estimate
    ranking: tuple[Rank, ...]
    """The models in the average, whose weights add up to 1."""
    unbounded_weight: float
    """The share of all the weight that the others would have had."""

    @property
    def bounded(self) -> bool:
        return self.unbounded_weight < UNBOUNDED_WEIGHT


def average(
    fits: Sequence[Fit], caught: int, level: float, unbounded_aics: Sequence[float] = ()
) -> Average:
    """`unbounded_aics` are those that the fits with no estimate approach as N grows."""
    usable = [fit for fit in fits if fit.abundance.value is not None and fit.aic is not None]
    finite = [fit for fit in usable if (fit.abundance.value or 0) < FAR_TOO_MANY * caught]
    vast = [fit.aic for fit in usable if fit not in finite]
    ranking = selection.rank_by_aic(finite)
    if not ranking:
        return Average(unbounded(caught), (), 1.0)
    aics = np.array([*(rank.aic for rank in ranking), *vast, *unbounded_aics])
    weights = np.exp((aics.min() - aics) / 2)
    lost = float(weights[len(ranking) :].sum() / weights.sum())
    by_model = {fit.model: fit.abundance for fit in finite}
    sizes = [by_model[rank.model] for rank in ranking]
    estimate = mixture(sizes, [rank.weight for rank in ranking], caught, level)
    if lost >= UNBOUNDED_WEIGHT:
        estimate = unbounded(estimate.lower or caught)
    return Average(estimate, ranking, lost)


def unbounded(lower: float, name: str = "N") -> Estimate:
    return Estimate(name, lower=lower, reason=Note("not_bounded"))


def mixture(
    sizes: Sequence[Estimate], weights: Sequence[float], caught: int, level: float, name: str = "N"
) -> Estimate:
    """The limits are rounded outward, so that they can hold an N equal to the number caught."""
    unseen = np.maximum([(size.value or 0) - caught for size in sizes], estimates.NEGLIGIBLE / 10)
    errors = np.array([size.se or 0 for size in sizes])
    spreads = np.maximum(np.sqrt(np.log1p((errors / unseen) ** 2)), _LEAST_SPREAD)
    shares = np.array([0.5, (1 - level) / 2, (1 + level) / 2])

    def shortfall(numbers: Array) -> Array:
        return shares - ndtr(np.log(numbers[:, None] / unseen) / spreads) @ np.asarray(weights)

    quantiles = positive_root(shortfall, np.full(3, _LARGEST_UNSEEN))
    median, lower, upper = np.where(quantiles < estimates.NEGLIGIBLE, 0, quantiles).tolist()
    return Estimate(
        name, caught + median, None, caught + math.floor(lower), caught + math.ceil(upper)
    )


def rivals(fits: Sequence[Fit], ranking: Sequence[Rank]) -> tuple[Fit, Fit] | None:
    """The lower and the higher of two well-supported models that exclude each other's estimates."""
    supported = {rank.model for rank in ranking if rank.weight >= REAL_WEIGHT}
    ordered = sorted(
        (fit for fit in fits if fit.model in supported), key=lambda fit: fit.abundance.value or 0
    )
    pairs = [
        (low, high)
        for low, high in itertools.combinations(ordered, 2)
        if _apart(low.abundance, high.abundance)
    ]
    return max(pairs, key=lambda pair: _gap(*pair), default=None)


def _apart(low: Estimate, high: Estimate) -> bool:
    if low.value is None or high.value is None or low.upper is None or high.lower is None:
        return False
    return low.upper < high.value and low.value < high.lower


def _gap(low: Fit, high: Fit) -> float:
    return (high.abundance.value or 0) - (low.abundance.value or 0)
