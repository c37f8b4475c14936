"""From coefficients to capture, survival, abundance and arrivals (Rivest and Daigle 2004)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from care.arrays import Array
from care.models.open.periods import Period
from care.models.poisson.fitting import PoissonFit
from care.numerics.linear import jacobian

CAPTURE, SURVIVAL, POPULATION, ARRIVALS, GROWTH, TOTAL = "p", "phi", "N", "B", "lambda", "total"
_NEAR_LIMIT = 1e-3
"""A rate this close to 0 or 1 may have run off there."""
_AT_LIMIT = 1e-15
"""A rate this close to 0 or 1 is held there: the gap is only rounding."""
_CLEAR_OF_LIMIT = 0.02
"""If a rate this far from 0 or 1 fits as well, the data do not force it to the limit."""
_UNMOVED = 1e-3
"""A figure that changes by less than this share between equally good fits is determined."""


@dataclass(frozen=True, eq=False)
class Quantities:
    """Every demographic figure, with its gradient and whether the data determine it."""

    kinds: Array
    periods: Array
    values: Array
    gradients: Array
    determined: Array
    correction: float
    """Observed less fitted animals in the histories left out; it is part of each abundance."""

    def of(self, kind: str) -> Array:
        return np.flatnonzero(self.kinds == kind)


def _formulas(inputs: Array, count: int, ends: tuple[int, int] | None, correction: float) -> Array:
    """`inputs` are the intercept and gammas, each period's log w, and the fitted total.

    `ends` are the first and last periods with a capture, if their capture probabilities are free.
    """
    gammas, log_odds, seen = inputs[1 : 2 * count - 1], inputs[2 * count - 1 : -1], inputs[-1]
    arrive, leave = gammas[: count - 1], gammas[count - 1 :]
    log_miss = -np.log(1 + np.exp(log_odds))

    def running_sums(steps: Array, log_misses: Array) -> Array:
        terms = (1 - np.exp(-steps)) * np.exp(np.cumsum(steps + log_misses[:-1]))
        return np.cumsum(np.concatenate([[1], terms]))

    v, u = running_sums(arrive, log_miss), running_sums(leave, log_miss[::-1])
    survival = (u[:-1] / u[1:])[::-1]
    first = np.exp(inputs[0] - log_miss.sum()) * u[-1]
    sizes = first * np.concatenate([[1], np.cumprod(survival)]) * v + correction
    arrivals = sizes[1:] - survival * sizes[:-1]
    if ends:
        g, h = inputs[0] + np.cumsum(arrive)[:-1], np.cumsum(leave)[:-1]
        inner = slice(ends[0] - 1, max(ends[1] - 2, 0))
        g, h = g[inner], h[::-1][inner]
        total = seen + correction + np.exp(g + h).sum() - np.exp(g[:-1] + h[1:]).sum()
    else:
        total = sizes[0] + arrivals.sum()
    capture = np.exp(log_odds + log_miss)
    return np.concatenate([capture, survival, sizes, arrivals, sizes[1:] / sizes[:-1], [total]])


class Demography:
    """With `free_ends`, the first and last capture probabilities are placeholders.

    `blind` numbers the periods whose capture probability is 0, so that they show nothing.
    """

    def __init__(
        self, fit: PoissonFit, periods: Sequence[Period], free_ends: bool, blind: Sequence[int] = ()
    ) -> None:
        self.fit, self.count, self.blind = fit, len(periods), blind
        seen = [period.number for period in periods if period.number not in blind]
        self.ends = (seen[0], seen[-1]) if free_ends else None
        model = fit.model
        self._odds = [period.alone(model.columns).paths() for period in periods]
        self._whole_table = model.structure.paths() if model.observed.left_out else model.paths

    def _inputs(self, point: Array) -> tuple[Array, Array, float]:
        """The formulas' inputs, their Jacobian, and Cormack's correction for histories left out."""
        shared = 2 * self.count - 1
        odds = [paths.moments(point) for paths in self._odds]
        log_seen, mean, _ = self._whole_table.moments(point)
        seen = float(np.exp(log_seen))
        inputs = np.r_[point[:shared], [log for log, _, _ in odds], seen]
        slopes = np.vstack([np.eye(len(point))[:shared], *(m for _, m, _ in odds), seen * mean])
        observed = self.fit.model.observed
        return inputs, slopes, float(observed.counts.sum()) - seen if observed.left_out else 0.0

    def _values(self, point: Array) -> Array:
        inputs, _, correction = self._inputs(point)
        return _formulas(inputs, self.count, self.ends, correction)

    def quantities(self) -> Quantities:
        maximum, count = self.fit.maximum, self.count
        sizes = {CAPTURE: count, SURVIVAL: count - 1, POPULATION: count}
        sizes |= {ARRIVALS: count - 1, GROWTH: count - 1, TOTAL: 1}
        kinds = np.repeat(list(sizes), list(sizes.values()))
        periods = np.concatenate([np.arange(1, size + 1) for size in sizes.values()])
        inputs, slopes, correction = self._inputs(maximum.point)
        values = _formulas(inputs, count, self.ends, correction)
        gradients = jacobian(lambda x: _formulas(x, count, self.ends, correction), inputs) @ slopes
        determined = np.isfinite(values) & np.isfinite(gradients).all(axis=1)
        values, gradients = (
            np.where(determined, values, 0),
            np.where(determined[:, None], gradients, 0),
        )
        scales = np.maximum(np.abs(values), 1)
        determined &= [maximum.determines(g, size) for g, size in zip(gradients, scales)]

        is_rate = np.isin(kinds, (CAPTURE, SURVIVAL))
        if self.fit.model.observed.left_out and not maximum.determines(slopes[-1], inputs[-1]):
            determined &= is_rate
        for index in np.flatnonzero(is_rate & determined):
            other = self._away_from_limit(values[index], gradients[index])
            if other is not None:
                determined &= np.abs(self._values(other) - values) < _UNMOVED * scales
        # A bound can pin these to a figure, but no data can: only their product is seen.
        between = np.isin(kinds, (SURVIVAL, ARRIVALS, GROWTH))
        determined &= ~(np.isin(periods, self.blind) & (kinds == POPULATION))
        determined &= ~(between & (np.isin(periods, self.blind) | np.isin(periods + 1, self.blind)))
        if self.ends:
            first, last = self.ends
            determined &= ~(np.isin(kinds, (CAPTURE, POPULATION)) & np.isin(periods, (first, last)))
            determined &= ~(
                np.isin(kinds, (ARRIVALS, GROWTH)) & np.isin(periods, (first, last - 1))
            )
            determined &= ~((kinds == SURVIVAL) & (periods == last - 1))
        return Quantities(kinds, periods, values, gradients, determined, correction)

    def _away_from_limit(self, rate: float, gradient: Array) -> Array | None:
        """For a rate that ran off to 0 or 1, a point that fits as well without it, if any."""
        gap, sign = (rate, 1) if rate < 0.5 else (1 - rate, -1)
        if not _AT_LIMIT < gap < _NEAR_LIMIT or self.fit.maximum.determines(gradient / gap):
            return None
        return self.fit.maximum.equally_good(sign * gradient / gap, math.log(_CLEAR_OF_LIMIT / gap))
