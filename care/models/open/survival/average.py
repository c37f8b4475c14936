"""Chances averaged over models, by the tail areas of each model's own interval.

On the arcsine scale, where a bound is an ordinary point, each model's estimate and limits are those
of a normal curve with a different spread on each side. The average and its limits are quantiles of
the mixture of those curves (compare Fletcher and Turek 2011). One model alone keeps its interval.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.special import ndtr

from care.arrays import Array
from care.models.open.survival.design import Process
from care.models.open.survival.rates import Rates, as_rate, groups_of
from care.models.open.survival.results import Rate
from care.models.results import Estimate
from care.notes import Note
from care.numerics.intervals import normal_quantile

LEAST_WEIGHT = 1e-3
"""A model with less cannot move a limit, and is not asked."""
ENOUGH_WEIGHT = 0.5
"""If the models that can estimate a chance hold less, the ones that the data prefer cannot."""
_HALVINGS = 50
_LEAST_SPREAD = 1e-12

Weighted = Sequence[tuple[Rates, float]]


def average(models: Weighted, of: Callable[[Rates], Estimate], level: float) -> Estimate:
    found = [(of(rates), weight) for rates, weight in models if weight >= LEAST_WEIGHT]
    known = [(estimate, weight) for estimate, weight in found if estimate.value is not None]
    if sum(weight for _, weight in known) < ENOUGH_WEIGHT:
        return next(estimate for estimate, _ in found if estimate.value is None)
    return known[0][0] if len(known) == 1 else _mixture(known, level)


def _mixture(known: Sequence[tuple[Estimate, float]], level: float) -> Estimate:
    weights = np.array([weight for _, weight in known])
    figures = np.array([(e.value, e.lower, e.upper) for e, _ in known], dtype=float)
    angles = mixed_quantiles(np.arcsin(np.sqrt(figures)), weights, level, 0, np.pi / 2)
    value, lower, upper = (np.sin(angles) ** 2).round(12).tolist()
    on_bound = value in (0, 1) and any(estimate.reason for estimate, _ in known)
    reason = Note("bound_with_profile") if on_bound else None
    return Estimate(known[0][0].name, value, None, lower, upper, reason)


def mixed_quantiles(
    figures: Array, weights: Array, level: float, least: float, most: float
) -> Array:
    """The median and limits of the mixture, from each model's estimate and limits."""
    centres, lowers, uppers = figures.T
    below, above = np.maximum([centres - lowers, uppers - centres], _LEAST_SPREAD)
    shares, z = np.array([0.5, (1 - level) / 2, (1 + level) / 2]), normal_quantile(level)
    low, high = np.full(3, float(least)), np.full(3, most)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        gaps = middle[:, None] - centres
        short = ndtr(z * gaps / np.where(gaps < 0, below, above)) @ weights < shares * weights.sum()
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return low


def _names(models: Weighted, process: Process) -> list[str]:
    asked = [rates for rates, weight in models if weight >= LEAST_WEIGHT]
    return [name for rates in asked for name in rates.design(process).formula.names]


def table(models: Weighted, process: Process, level: float) -> tuple[Rate, ...]:
    study = models[0][0].study
    varies = any(r.varies_by_step(process) for r, weight in models if weight >= LEAST_WEIGHT)
    rates = []
    for group in groups_of(study, _names(models, process)):
        for step in models[0][0].steps(process) if varies else [None]:
            chance = average(
                models, partial(Rates.at, process=process, group=group, step=step), level
            )
            rates.append(as_rate(chance, process, step, group.label))
    return tuple(rates)


def by_group(models: Weighted, level: float) -> tuple[Rate, ...]:
    groups = groups_of(models[0][0].study, _names(models, "survival"))
    return tuple(
        as_rate(
            average(models, partial(Rates.mean_survival, groups=[g]), level),
            "survival",
            None,
            g.label,
        )
        for g in (groups if len(groups) > 1 else ())
    )
