"""The profile and residuals of Mtb, which is not log-linear.

Given N, each occasion has two binomial counts, of the unmarked and of the marked, whose odds are
in the same ratio throughout. Given that ratio too, each occasion's odds solve a quadratic.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache, partial

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.captures.summaries import summarise
from care.models.closed.loglinear.population import population_of
from care.models.closed.loglinear.profile import profile_along
from care.models.closed.loglinear.results import ClosedFit
from care.models.closed.sample import Sample
from care.models.poisson.residuals import cells_of

_LARGEST_RESPONSE = 40.0
"""On the logit scale. It stands for an infinite one, which it equals to rounding."""
_ALMOST_NONE = 1e-12
"""Stands in for no animal, caught or unseen, where a logit would be infinite."""


class TimeAndResponse:
    """Arrays are by [unmarked or marked, occasion]."""

    def __init__(self, data: Histories) -> None:
        summary = summarise(data)
        self.animals = data.animals
        self.hits = np.array([summary.first_caught, summary.recaptured], dtype=float)
        marked = self.hits[0].cumsum() - self.hits[0]
        self.misses = np.array([data.animals - marked, marked]) - self.hits

    def _misses(self, unseen: float) -> Array:
        return self.misses + np.array([[max(unseen, _ALMOST_NONE)], [0]])

    def _log_chances(self, unseen: float) -> tuple[Array, Array]:
        """Of a capture and of a miss, at their best for this number unseen."""
        from scipy.optimize import brentq

        hits, misses = self.hits, self._misses(unseen)
        caught, missed = np.maximum(hits.sum(axis=0), _ALMOST_NONE), misses.sum(axis=0)

        def at(response: float) -> tuple[Array, Array]:
            ratio = math.exp(response)
            linear = misses[0] - hits[1] + ratio * (misses[1] - hits[0])
            # Of the two forms of the root, the one that subtracts nothing.
            half = (abs(linear) + np.sqrt(linear**2 + 4 * ratio * missed * caught)) / 2
            odds = np.where(linear > 0, caught / half, half / (ratio * missed))
            return -np.log1p(1 / np.array([odds, ratio * odds])), -np.log1p([odds, ratio * odds])

        def score(response: float) -> float:
            log_hit, log_miss = at(response)
            return float(hits[1] @ np.exp(log_miss[1]) - misses[1] @ np.exp(log_hit[1]))

        if score(-_LARGEST_RESPONSE) <= 0:
            return at(-_LARGEST_RESPONSE)
        if score(_LARGEST_RESPONSE) >= 0:
            return at(_LARGEST_RESPONSE)
        return at(brentq(score, -_LARGEST_RESPONSE, _LARGEST_RESPONSE, disp=False))

    def curve(self, unseen: float) -> tuple[float, float]:
        """The best log-probability of the table, and that of the empty history."""
        log_hit, log_miss = self._log_chances(unseen)
        value = (self.hits * log_hit + self._misses(unseen) * log_miss).sum()
        return float(value), float(log_miss[0].sum())

    def fitted(self, unseen: float, caught: Array) -> Array:
        """At the conditional estimate of N, these chances are the conditional estimates too."""
        log_hit, log_miss = self._log_chances(unseen)
        cell = (caught.cumsum(axis=1) > caught).astype(int), np.arange(caught.shape[1])
        logs = np.where(caught, log_hit[cell], log_miss[cell]).sum(axis=1)
        return (self.animals + unseen) * np.exp(logs)


def with_extras(fit: ClosedFit, sample: Sample, profile: bool, residuals: bool) -> ClosedFit:
    if fit.abundance.value is None or not (profile or residuals):
        return fit
    population, model = sample.shared(population_of), TimeAndResponse(sample.histories)
    unseen = fit.abundance.value - model.animals
    if profile and not fit.profile:
        curve = profile_along(cache(model.curve), population, unseen, sample.extras.profile_points)
        fit = replace(fit, profile=curve)
    if residuals and not fit.cells:
        fit = replace(fit, cells=cells_of(population.observed, partial(model.fitted, unseen)))
    return fit
