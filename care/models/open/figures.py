"""Demographic quantities as estimates with intervals, and the tests of constant rates."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.models import estimates, selection
from care.models.open.demography import (
    ARRIVALS,
    CAPTURE,
    GROWTH,
    POPULATION,
    SURVIVAL,
    TOTAL,
    Quantities,
)
from care.models.open.periods import gammas
from care.models.open.results import Covariance
from care.models.poisson.fitting import PoissonFit
from care.models.results import ChiSquareTest, Estimate
from care.notes import Note
from care.numerics.intervals import log_limits, normal_limits

NOT_ESTIMABLE = Note("not_estimable")
_AT_BOUND = Note("on_boundary")

_ROUNDING = 1e-6
"""A difference below this share of the figures subtracted is only rounding."""
_AT_LIMIT = 1e-5
"""Survival or arrivals this close to a limit are on it, if their standard error is slight too."""
_SLIGHT_SE = 1e-2
"""On a limit, a standard error below this is what the climb left over, and not uncertainty."""
_LEAST_SE = 1e-4
"""An estimate with a smaller standard error would take all the weight of a common value."""
_SINGULAR = 1e10
"""With a larger condition number, the estimates are one estimate repeated."""


class OpenEstimates:
    def __init__(
        self, fit: PoissonFit, quantities: Quantities, caught: tuple[int, ...], level: float
    ) -> None:
        """`caught` has the number of animals seen in each period."""
        self.quantities, self.caught, self.level = quantities, caught, level
        self.animals = int(fit.model.observed.counts.sum())
        self.bounded = bool(fit.model.nonnegative.any())
        self.covariance = quantities.gradients @ fit.maximum.covariance @ quantities.gradients.T
        turnover = np.isin(fit.model.columns, gammas(len(caught)))
        self._released = fit.maximum.released(turnover)

    def name(self, index: int) -> str:
        kind, period = str(self.quantities.kinds[index]), self.quantities.periods[index]
        if kind == TOTAL:
            return "N(total)"
        return (
            f"{kind}({period})"
            if kind in (CAPTURE, POPULATION)
            else f"{kind}({period}->{period + 1})"
        )

    def of(self, kind: str) -> tuple[Estimate, ...]:
        return tuple(map(self._estimate, self.quantities.of(kind)))

    def _estimate(self, index: int) -> Estimate:
        name, kind, level = self.name(index), self.quantities.kinds[index], self.level
        if not self.quantities.determined[index]:
            return Estimate(name, reason=NOT_ESTIMABLE)
        value = float(self.quantities.values[index])
        variance = max(float(self.covariance[index, index]), 0.0)
        se = math.sqrt(variance)
        if kind in (POPULATION, TOTAL):
            caught = (
                self.animals if kind == TOTAL else self.caught[self.quantities.periods[index] - 1]
            )
            # Poisson sampling adds the abundance itself to its variance.
            variance -= value - self.quantities.correction if kind == POPULATION else value
            variance = variance if variance > _ROUNDING * value else 0.0
            unseen = max(value - caught, 0) if value - caught > _ROUNDING * caught else 0.0
            return estimates.abundance(caught, unseen, variance or None, level, name)
        if kind == GROWTH:
            if value <= 0:
                return Estimate(name, reason=NOT_ESTIMABLE)
            lower, upper = log_limits(value, se, level)
            return Estimate(name, value, se, float(lower), float(upper))
        if kind == CAPTURE:
            return estimates.probability(name, value, variance, level)
        return self._rate_or_arrivals(index, name, value, se)

    def _rate_or_arrivals(self, index: int, name: str, value: float, se: float) -> Estimate:
        """Survival can reach 1, and arrivals 0, with real uncertainty left on the other side."""
        survival = self.quantities.kinds[index] == SURVIVAL
        top = 1.0 if survival else math.inf
        limit = 1.0 if survival and value > 0.5 else 0.0
        if abs(value - limit) < _AT_LIMIT and se < _SLIGHT_SE:
            gradient = self.quantities.gradients[index]
            free = math.sqrt(self._released.variance(gradient))
            if free < _SLIGHT_SE or not self._released.determines(gradient, max(free, 1)):
                return Estimate(name, limit, reason=_AT_BOUND)
            lower, upper = normal_limits(limit, free, self.level)
            return Estimate(name, limit, None, max(lower, 0), min(upper, top), _AT_BOUND)
        lower, upper = normal_limits(value, se, self.level)
        if survival and value > 0 and upper < 1:
            return estimates.probability(name, value, se**2, self.level)
        if not 0 <= value <= top:
            return Estimate(name, value, se, reason=Note("out_of_range"))
        return Estimate(name, value, se, max(lower, 0), min(upper, top))

    def common(self, kind: str, what: str) -> tuple[Estimate, ChiSquareTest]:
        """The generalised least squares mean of the estimates with a variance, and its test."""
        name, title = f"common {what}", f"constant {what}"
        used = [i for i in self.quantities.of(kind) if (self._estimate(i).se or 0) > _LEAST_SE]
        covariance = self.covariance[np.ix_(used, used)]
        if len(used) < 2 or np.linalg.cond(covariance) > _SINGULAR:
            reason = Note("common_needs_two")
            return Estimate(name, reason=reason), ChiSquareTest(title, note=reason)
        values, weights = self.quantities.values[used], np.linalg.inv(covariance)
        mean = float(weights.sum(axis=0) @ values / weights.sum())
        se = 1 / math.sqrt(weights.sum())
        lower, upper = normal_limits(mean, se, self.level)
        estimate = Estimate(
            name, mean, se, max(lower, 0), min(upper, 1) if kind == SURVIVAL else upper
        )
        if mean < 0 or (kind == SURVIVAL and mean > 1):
            estimate = Estimate(name, mean, se, reason=Note("common_out_of_range"))
        note = None
        if len(used) < self.quantities.determined[self.quantities.of(kind)].sum():
            note = Note("common_omits_boundary")
            estimate = replace(estimate, reason=note)
        statistic = float((values - mean) @ weights @ (values - mean))
        return estimate, selection.chi_square(title, statistic, len(used) - 1, note)

    def matrix(self) -> Covariance:
        order: Array = np.concatenate(
            [self.quantities.of(kind) for kind in (CAPTURE, SURVIVAL, POPULATION, ARRIVALS, TOTAL)]
        )
        known = self.quantities.determined
        return Covariance(
            tuple(map(self.name, order)),
            tuple(
                tuple(
                    float(self.covariance[i, j]) if known[i] and known[j] else None for j in order
                )
                for i in order
            ),
        )
