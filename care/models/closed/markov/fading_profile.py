"""The profile likelihood of rho, the share of a response that is left after each miss."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from care.arrays import Array
from care.models import estimates
from care.models.closed.markov.fading_likelihood import FadingLikelihood
from care.models.results import Status
from care.numerics.intervals import normal_quantile
from care.numerics.newton import Maximum, maximise

_PRECISION = 1e-6
"""Of rho and its limits: far within the decimals printed."""
TIE = 1e-7
"""Log-likelihoods this close differ only by where a climb stopped."""
_POINTS_INSIDE = 13
"""Of rho's interval, at which N's limits are taken."""


@dataclass(frozen=True, eq=False)
class Held:
    """The fit with rho held."""

    rho: float
    maximum: Maximum
    status: Status
    unseen: float
    variance: float
    """Of the number unseen, were the coefficients known."""
    gradient: Array

    @property
    def regular(self) -> bool:
        return self.maximum.converged and not self.maximum.flat.size


class FadingProfile:
    def __init__(self, likelihood: FadingLikelihood, start: Array, level: float) -> None:
        self.likelihood, self.start, self.level = likelihood, start, level
        self.cutoff = normal_quantile(level) ** 2 / 2
        self.tried: dict[float, Held] = {}

    def at(self, rho: float) -> Held:
        rho = float(rho)
        if rho not in self.tried:
            regular = [held for held in self.tried.values() if held.regular]
            near = min(regular, key=lambda held: abs(held.rho - rho), default=None)
            found = self._climb(rho, near.maximum.point) if near else None
            self.tried[rho] = found if found and found.regular else self._climb(rho, self.start)
        return self.tried[rho]

    def _climb(self, rho: float, start: Array) -> Held:
        likelihood = self.likelihood
        maximum = maximise(partial(likelihood, likelihood.stimuli(rho)[:1]), start)
        unseen, variance, gradient = likelihood.unseen(maximum.point)
        caught = likelihood.seen.sum()
        status = estimates.abundance_status(maximum, caught, unseen, gradient / unseen)
        if not unseen < estimates.RUNAWAY * caught:
            status = Status.NO_FINITE_ESTIMATE
        return Held(rho, maximum, status, unseen, variance, gradient)

    @cached_property
    def best(self) -> Held:
        """The profile can have several peaks, so each that a grid shows is climbed."""
        from scipy.optimize import minimize_scalar

        # Over long lags, rho = 0.98 and rho = 0.99 are far apart.
        halvings = math.ceil(math.log2(max(self.likelihood.lag.max(), 2)))
        grid = [*np.linspace(0, 0.9, 10), *(1 - 0.1 / 2**k for k in range(1, halvings)), 1.0]
        heights = [self.at(rho).maximum.value for rho in grid]
        for i, height in enumerate(heights):
            low, high = max(i - 1, 0), min(i + 1, len(grid) - 1)
            around = heights[low : high + 1]
            if height == max(around) > max(min(around) + TIE, max(heights) - self.cutoff):
                minimize_scalar(
                    lambda rho: -self.at(rho).maximum.value,
                    bounds=(grid[low], grid[high]),
                    method="bounded",
                    options={"xatol": _PRECISION},
                )
        top = max(self.tried.values(), key=lambda held: held.maximum.value)
        ends = (self.at(0), self.at(1))
        return next((end for end in ends if end.maximum.value > top.maximum.value - TIE), top)

    def fall(self, rho: float) -> float:
        return max(self.best.maximum.value - self.at(rho).maximum.value, 0.0)

    @cached_property
    def accepts_all(self) -> bool:
        least = self.best.maximum.value - self.cutoff
        return all(held.maximum.value >= least for held in self.tried.values())

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest rho that a likelihood-ratio test would accept."""
        from scipy.optimize import brentq

        def limit(inside: float, outside: float | None) -> float:
            if outside is None:
                return inside
            return float(
                brentq(lambda rho: self.fall(rho) - self.cutoff, inside, outside, xtol=_PRECISION)
            )

        tried = sorted({self.best.rho, *self.tried})
        accepted = [rho for rho in tried if self.fall(rho) <= self.cutoff]
        low, high = accepted[0], accepted[-1]
        return (
            limit(low, max((rho for rho in tried if rho < low), default=None)),
            limit(high, min((rho for rho in tried if rho > high), default=None)),
        )

    def unseen_limits(self) -> tuple[float, float]:
        """The widest of the log-transformed limits over the accepted values of rho.

        Each uses what its own fall leaves of the cutoff, as a profile interval would. Unlike the
        delta method, this holds with rho on a bound, or with no response to fix it.
        """
        lower, upper = math.inf, 0.0
        for rho in (self.best.rho, *np.linspace(*self.limits, _POINTS_INSIDE)):
            held, spare = self.at(rho), self.cutoff - self.fall(rho)
            if spare < -math.sqrt(_PRECISION):
                continue
            if held.status is Status.CONVERGED:
                variance = held.variance + held.maximum.variance(held.gradient)
                spread = math.log1p(variance / held.unseen**2)
                factor = math.exp(math.sqrt(2 * max(spare, 0) * spread))
                lower, upper = min(lower, held.unseen / factor), max(upper, held.unseen * factor)
            elif held.status is Status.BOUNDARY:
                lower = 0.0
            elif held.status is not Status.NOT_CONVERGED:
                upper = math.inf
        return lower, upper
