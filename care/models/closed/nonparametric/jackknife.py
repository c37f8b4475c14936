"""The jackknife for Mh (Burnham and Overton 1978, 1979), order by order and interpolated."""

from __future__ import annotations

import itertools
import math

import numpy as np
from scipy.special import ndtr

from care.arrays import Array
from care.models.closed.nonparametric.frequencies import Frequencies, Unseen, frequencies_of
from care.models.closed.sample import Sample
from care.notes import Note

HIGHEST_ORDER = 5
"""Burnham and Overton stop here: the variance grows faster than the bias falls."""
_CRITICAL, _CRITICAL_FOR_POWER = 3.84, 3.8415
"""The 5% point of chi-square on 1 df, rounded as secr rounds it in each of its two uses."""


def of_order(order: int, sample: Sample) -> Unseen:
    return _unseen(order, sample.shared(frequencies_of))


def interpolated(sample: Sample) -> Unseen:
    """Between the first order that its test does not reject, and the one before."""
    data = sample.shared(frequencies_of)
    orders = range(1, min(HIGHEST_ORDER, data.occasions - 1) + 1)
    each = [_unseen(order, data) for order in orders]
    numbers, tests = [0.0, *(unseen.number for unseen in each)], order_tests(data)
    chosen = next(order for order in orders if tests[order] < _CRITICAL)
    before, share = tests[chosen - 1], 1.0
    if _CRITICAL < before < math.inf:
        share = (before - _CRITICAL) / (before - tests[chosen])
    number = share * numbers[chosen] + (1 - share) * numbers[chosen - 1]
    if number < 0:
        return Unseen(each[0].number, each[0].variance, (Note("jackknife_first_order"),))
    return Unseen(number, _variance_with_choice(each, tests[1:]))


def order_tests(data: Frequencies) -> list[float]:
    """The chi-square of each order against the next, from order 0. The last has no rival."""
    orders = range(1, min(HIGHEST_ORDER, data.occasions - 1) + 1)
    n, f1 = data.animals, data.f(1)
    first = n + _unseen(1, data).number
    tests = [first * f1 / (first - f1)]
    for lower, higher in itertools.pairwise(_extra(order, data) for order in orders):
        step = higher - lower
        change = float(data.counts @ step)
        if np.ptp(step[data.counts > 0]) == 0:  # All animals agree, so the change has no variance.
            tests.append(math.inf if change else 0.0)
        else:
            spread = float(data.counts @ (step - change / n) ** 2)
            tests.append(change**2 / (n / (n - 1) * spread))
    return [*tests, 0.0]


def _extra(order: int, data: Frequencies) -> Array:
    """The unseen animals that one caught i times stands for: a_ik - 1, which is 0 for i > k."""
    t, extra = data.occasions, np.zeros(len(data.times))
    for i in range(1, min(order, len(extra)) + 1):
        # Whole numbers, because with many occasions the terms cancel almost exactly.
        total = sum(
            (-1) ** j * math.comb(order, j) * (t - j) ** order * math.comb(j, i)
            for j in range(order + 1)
        )
        extra[i - 1] = -total / (math.factorial(order) * math.comb(t, i))
    return extra


def _unseen(order: int, data: Frequencies) -> Unseen:
    extra = _extra(order, data)
    return Unseen(float(data.counts @ extra), float(data.counts @ (extra * (extra + 1))))


def _variance_with_choice(each: list[Unseen], tests: list[float]) -> float:
    """The variance of a mixture of the orders, each with its chance of being chosen."""
    shift, critical = np.sqrt(np.maximum(np.array(tests) - 1, 0)), math.sqrt(_CRITICAL_FOR_POWER)
    rejected = ndtr(shift - critical) + ndtr(-shift - critical)
    rejected[-1] = 0
    chances = (1 - rejected) * np.r_[1, rejected[:-1].cumprod()]
    numbers = np.array([unseen.number for unseen in each])
    variances = np.array([unseen.variance for unseen in each])
    return float(chances @ (variances + (numbers - chances @ numbers) ** 2))
