"""Numbers of animals averaged over models, as chances are, but on the scale of square roots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeVar

import numpy as np

from care.models.open.survival.average import ENOUGH_WEIGHT, LEAST_WEIGHT, mixed_quantiles
from care.models.open.survival.results import Count, SurvivalFit
from care.models.results import Estimate
from care.notes import Note

_Number = TypeVar("_Number", bound=Estimate)
WeightedFits = Sequence[tuple[SurvivalFit, float]]
_ENDLESS = 1e3
"""Times the largest finite root, this stands for an upper limit that a model lacks."""
_DECIMALS = 6
"""Beyond these, a quantile has only the error of its search."""


def total(fits: WeightedFits, level: float) -> Estimate:
    return _average([(fit.abundance, w) for fit, w in fits if w >= LEAST_WEIGHT], level)


def table(
    fits: WeightedFits, field: Literal["abundance_by_occasion", "arrivals"], level: float
) -> tuple[Count, ...]:
    tables = [[(count, w) for count in getattr(fit, field)] for fit, w in fits if w >= LEAST_WEIGHT]
    return tuple(_average(found, level) for found in zip(*tables))


def _average(found: Sequence[tuple[_Number, float]], level: float) -> _Number:
    known = [(number, weight) for number, weight in found if number.value is not None]
    if sum(weight for _, weight in known) < ENOUGH_WEIGHT * sum(weight for _, weight in found):
        return next(number for number, _ in found if number.value is None)
    best = known[0][0]
    if len(known) == 1:
        return best
    roots = np.sqrt(np.array([(n.value, n.lower, n.upper) for n, _ in known], dtype=float))
    least, most = np.nanmin(roots), np.nanmax(roots)
    roots[np.isnan(roots)] = _ENDLESS * most
    weights = np.array([weight for _, weight in known])
    quantiles = mixed_quantiles(roots, weights, level, least, 2 * most)
    value, lower, upper = (quantiles**2).round(_DECIMALS).tolist()
    reason = best.reason if all(number.reason == best.reason for number, _ in known) else None
    if quantiles[-1] > most and any(number.upper is None for number, _ in known):
        upper, reason = None, Note("no_upper_limit_to_number")
    return replace(best, value=value, se=None, lower=lower, upper=upper, reason=reason)
