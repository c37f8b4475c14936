"""Removal by likelihood: an animal escapes a pass of effort e with probability exp(-q e)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.captures.tallies import Removals
from care.models.closed.summaries.two_sample import least_whole
from care.models.estimates import RUNAWAY
from care.numerics.intervals import normal_quantile
from care.numerics.roots import digamma_gap

_TINY = 1e-9
"""An unseen number, or a q over the whole effort, that is as good as zero."""
_STIRLING_FROM = 1e3
"""From here Stirling's series is more exact than subtracting two log-factorials."""
_LARGEST_EXPONENT = 700


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` changes sign between two positive numbers, sought on the log scale."""
    from scipy.optimize import brentq

    return math.exp(brentq(lambda x: function(math.exp(x)), math.log(low), math.log(high)))


class Depletion:
    """The likelihoods of a series with some catch. Efforts are scaled to add up to 1."""

    def __init__(self, data: Removals) -> None:
        self.catches, self.total = np.array(data.catches, dtype=float), data.animals
        effort = np.array(data.effort or [1.0] * data.occasions)
        self.whole_effort, self.equal = float(effort.sum()), data.equal_effort
        self.effort = effort / self.whole_effort
        self.before = self.effort.cumsum() - self.effort
        self.escaped = float(self.catches @ self.before)
        """The effort that the animals caught had first escaped."""
        self.farthest = RUNAWAY * self.total

    def _odds(self, q: float) -> Array:
        """Of being caught in each pass."""
        return np.expm1(np.minimum(q * self.effort, _LARGEST_EXPONENT))

    def _pull(self, q: float) -> float:
        return float(self.catches @ (self.effort / self._odds(q)))

    @cached_property
    def conditional_q(self) -> float:
        """The maximum given the total (Zippin 1956). 0 if the catches do not fall."""

        def score(q: float) -> float:
            unseen_each = 1 / math.expm1(min(q, _LARGEST_EXPONENT))
            return self._pull(q) - self.escaped - self.total * unseen_each

        if not self.catches[1:].any():
            return math.inf
        if score(1 / RUNAWAY) <= 0:
            return 0.0
        return root(score, 1 / RUNAWAY, 2 * self.total / self.escaped)

    def conditional(self) -> tuple[float, float, float]:
        """The number unseen, the variance of N, and that of q."""
        q = self.conditional_q
        if q > _LARGEST_EXPONENT:
            return 0.0, 0.0, 0.0
        unseen, odds = self.total / math.expm1(q), self._odds(q)
        g = unseen / -math.expm1(-q)
        information = float(self.catches @ (self.effort**2 / odds * (1 + 1 / odds))) - g
        return unseen, g + g**2 / information, 1 / information

    def expected(self) -> Array:
        q = min(max(self.conditional_q, _TINY), _LARGEST_EXPONENT)
        shares = np.exp(-q * self.before) * -np.expm1(-q * self.effort)
        return self.total * shares / shares.sum()

    def conditional_upper(self, level: float) -> float | None:
        """N at the least q that the likelihood ratio allows, given the total."""

        def height(q: float) -> float:
            caught = float(self.catches @ np.log(-np.expm1(-q * self.effort)))
            return caught - q * self.escaped - self.total * math.log(-math.expm1(-q))

        best = min(max(self.conditional_q, 1 / RUNAWAY), _LARGEST_EXPONENT / self.effort[0])
        floor = height(best) - normal_quantile(level) ** 2 / 2
        if height(1 / RUNAWAY) >= floor:
            return None
        return self.total / -math.expm1(-root(lambda q: height(q) - floor, 1 / RUNAWAY, best))

    def best_q(self, unseen: float) -> float:
        exposure = self.escaped + unseen
        if self.equal:
            return math.log1p(self.total * self.effort[0] / exposure) / self.effort[0]
        most = 2 * self.total / exposure
        return root(lambda q: self._pull(q) - exposure, min(_TINY, most * _TINY), most)

    def profile(self, unseen: float) -> float:
        """The log-likelihood of N = total + `unseen`, at its best q (Moran 1951)."""
        q, total, size = self.best_q(unseen), self.total, self.total + unseen
        if unseen < _STIRLING_FROM:
            ways = math.lgamma(size + 1) - math.lgamma(unseen + 1)
        else:
            ways = (unseen + 0.5) * math.log1p(total / unseen) + total * (math.log(size) - 1)
            ways += (1 / size - 1 / unseen) / 12
        caught = float(self.catches @ np.log(-np.expm1(-q * self.effort)))
        return ways + caught - q * (self.escaped + unseen)

    @cached_property
    def best_unseen(self) -> float:
        """The maximum of the profile; `farthest` if it has none."""

        def score(unseen: float) -> float:
            gap = digamma_gap(np.array(unseen + 1), self.total)
            return float(gap) - self.best_q(unseen)

        if score(_TINY) <= 0:
            return _TINY
        return self.farthest if score(self.farthest) >= 0 else root(score, _TINY, self.farthest)

    def limits(self, level: float) -> tuple[float, float | None]:
        """Profile-likelihood limits of N."""
        best = self.best_unseen
        floor = self.profile(best) - normal_quantile(level) ** 2 / 2

        def height(unseen: float) -> float:
            return self.profile(unseen) - floor

        lower = 0.0 if height(_TINY) >= 0 else root(height, _TINY, best)
        if height(self.farthest) >= 0:
            return self.total + lower, None
        return self.total + lower, self.total + root(height, best, self.farthest)


def _weighted_total(data: Removals) -> int:
    return sum((data.occasions - j) * catch for j, catch in enumerate(data.catches, 1))


def carle_strub(data: Removals) -> int:
    """Carle and Strub (1978), with a flat prior on p, in exact whole numbers."""
    total, passes, weighted = data.animals, data.occasions, _weighted_total(data)

    def past_the_peak(size: int) -> bool:
        escapes = range(
            passes * size - weighted - total + 1, passes * (size + 1) - weighted - total + 1
        )
        above = (size + 1) * math.prod(escapes)
        return above <= (size - total + 1) * math.prod(m + total + 1 for m in escapes)

    return least_whole(past_the_peak, total)


def chance_and_error(data: Removals, size: float) -> tuple[float, float | None]:
    """With equal efforts: p at this N, and Zippin's standard error of N."""
    passes = data.occasions
    p = min(data.animals / (passes * size - _weighted_total(data)), 1)
    missed = (1 - p) ** passes
    divisor = (1 - missed) ** 2 - (passes * p) ** 2 * (1 - p) ** (passes - 1)
    return p, math.sqrt(size * missed * (1 - missed) / divisor) if divisor > 0 else None
