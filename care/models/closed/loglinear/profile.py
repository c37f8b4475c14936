"""Profile-likelihood intervals for N, by the multinomial likelihood (Cormack 1992)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy.special import gammaln, xlogy

from care.arrays import Array
from care.captures.data import Histories
from care.captures.summaries import summarise
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.results import Profile
from care.models.closed.loglinear.specification import Specification
from care.models.poisson.fitting import PoissonFit
from care.models.results import Estimate
from care.notes import Note
from care.numerics.intervals import normal_quantile
from care.numerics.newton import Evaluation, Objective, approach
from care.numerics.roots import digamma_gap

Curve = Callable[[float], tuple[float, float]]
"""From the number unseen: the best log-probability of the table, and that of the empty history."""

_FARTHEST, _FARTHEST_FROM_FIT = 1e4, 100
"""Times the number caught, and times the fitted number unseen: a limit beyond both is none."""
_ANIMALS, _SHARE = 1e-6, 1e-8
"""How closely a limit is found: far within the two decimals printed."""
_PLOT_BELOW, _PLOT_ABOVE = 0.6, 1.3
"""The curve runs a little past each limit."""
_STALLING = 1e6
"""A refit from nearby copes with a column up to this size, as k^2 / 2 always is."""
_ALMOST_NONE = 1e-12
"""Stands in for no animal unseen, where zero would be divided by."""


def profile(
    population: ClosedPopulation, model: Specification, fit: PoissonFit, points: int
) -> Profile:
    """The interval, and this many `points` of the curve."""
    data, caught = population.data, population.data.animals
    curve: Curve
    if not model.behaviour:
        curve = cache(_refitted(fit, caught))
    elif isinstance(data, Histories) and not population.observed.left_out:
        curve = _removal(summarise(data).first_caught, free_first=model.free_first)
    else:
        return Profile(Estimate("N", reason=Note("no_profile_left_out")))

    guess = population.assess(model, fit)[1]
    # The multinomial likelihood has a spike at N = n, which is no evidence against a larger N.
    unlimited = not guess and population.fits_twice_as_many(model, fit)
    return profile_along(curve, population, guess, points, unlimited)


def profile_along(
    curve: Curve, population: ClosedPopulation, guess: float, points: int, unlimited: bool = False
) -> Profile:
    """`guess` is the fitted number unseen. If `unlimited`, there is known to be no upper limit."""
    from scipy.optimize import brentq

    caught = population.data.animals

    def height(unseen: float) -> float:
        return float(gammaln(caught + unseen + 1) - gammaln(unseen + 1)) + curve(unseen)[0]

    def slope(unseen: float) -> float:
        return float(digamma_gap(np.array(unseen + 1.0), caught)) + curve(unseen)[1]

    def crossing(function: Callable[[float], float], low: float) -> float | None:
        high = max(1.5 * low, 2.0)
        while function(high) > 0:
            low, high = high, 2 * high
            if high > _FARTHEST * caught + _FARTHEST_FROM_FIT * guess:
                return None
        return float(brentq(function, low, high, xtol=_ANIMALS, rtol=_SHARE))

    floor = guess / 2 if slope(guess / 2) > 0 else 0.0
    best = crossing(slope, floor) if slope(floor) > 0 else 0.0
    if best is None:
        return Profile(Estimate("N", reason=Note("profile_has_no_maximum")))
    cutoff = normal_quantile(population.level) ** 2 / 2
    top = height(best)

    def margin(unseen: float) -> float:
        return height(unseen) - top + cutoff

    lower = (
        0.0 if margin(0.0) >= 0 else float(brentq(margin, 0.0, best, xtol=_ANIMALS, rtol=_SHARE))
    )
    upper = None if unlimited else crossing(margin, best)
    reason = None if upper else Note("no_upper_limit")
    ends = np.log1p([_PLOT_BELOW * lower, _PLOT_ABOVE * (upper or 10 * best + 10)])
    grid = np.expm1(np.linspace(ends[0], ends[1], points)).tolist()
    return Profile(
        Estimate("N", caught + best, None, caught + lower, upper and caught + upper, reason),
        tuple((caught + unseen, max(top - height(unseen), 0.0)) for unseen in grid),
        cutoff,
    )


def _refitted(fit: PoissonFit, caught: int) -> Curve:
    """Put the unseen in the empty history, whose only column is the intercept, and refit."""
    model = fit.model
    unit = fit.unit(model.columns[0])
    cliffs = {name: ceiling for name, ceiling in fit.steep.items() if ceiling > _STALLING}
    steep = np.array([name in cliffs for name in model.columns])
    known = {math.exp(fit.maximum.point[0]): fit.maximum.point}

    @lru_cache(maxsize=1)  # A refit usually starts where the last one ended.
    def of_seen(point: bytes) -> Evaluation:
        return model(np.frombuffer(point))

    def curve(unseen: float) -> tuple[float, float]:
        def objective(point: Array) -> Evaluation:
            value, score, information = of_seen(point.tobytes())
            empty, information = np.exp(point[0]), information.copy()
            information[0, 0] += empty
            return value + unseen * point[0] - empty, score + (unseen - empty) * unit, information

        nearest = min(known, key=lambda other: abs(math.log((other + 1) / (unseen + 1))))
        start = known[nearest]
        if cliffs:  # A climb stalls at a cliff, so first fit the rest, as the fit itself did.
            start = approach(_holding(objective, steep), np.where(steep, 0, start))[0]
            start = model.at_walls(start, cliffs)
        point, (value, _, _) = approach(objective, start, nonnegative=model.nonnegative)
        known[unseen], size = point, caught + unseen
        return value + size * (1 - math.log(size)), point[0] - math.log(size)

    return curve


def _holding(objective: Objective, held: Array) -> Objective:
    """The same objective, with no slope that would move the `held` parameters."""

    def of_the_rest(point: Array) -> Evaluation:
        value, score, information = objective(point)
        information = np.where(held | held[:, None], np.diag(held), information)
        return value, np.where(held, 0, score), information

    return of_the_rest


def _removal(new: tuple[int, ...], free_first: bool) -> Curve:
    """Under Mb and Mbh only first captures bear on N, and their probabilities are proportions."""
    spans = [(0, 1), (1, len(new))] if free_first else [(0, len(new))]
    still_to_catch = sum(new) - np.cumsum(new)

    def curve(unseen: float) -> tuple[float, float]:
        value = log_missed = 0.0
        for start, stop in spans:
            hits = sum(new[start:stop])
            misses = still_to_catch[start:stop].sum() + (stop - start) * max(unseen, _ALMOST_NONE)
            value += xlogy(hits, hits / (hits + misses)) - misses * math.log1p(hits / misses)
            log_missed -= (stop - start) * math.log1p(hits / misses)
        return float(value), log_missed

    return curve
