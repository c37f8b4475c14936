"""Estimators from the animals caught once or twice, or from those new on the last occasion."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from care.arrays import totals
from care.captures.summaries import first_occasions
from care.models.closed.loglinear.bias import chao_corrected
from care.models.closed.nonparametric.frequencies import (
    Outcome,
    Unseen,
    delta_variance,
    frequencies_of,
    surveyed,
)
from care.models.closed.sample import Sample
from care.notes import Note


def from_once_and_twice(
    formula: Callable[[float, float, float], Unseen], sample: Sample
) -> Outcome:
    """For a `formula` of f1, f2 and the number caught, which may divide by f1 and by f2."""
    data = sample.shared(frequencies_of)
    if data.f(1) == 0:
        return Unseen(0.0, 0.0)
    if data.f(2) == 0:
        return Note("none_caught_twice")
    return formula(data.f(1), data.f(2), data.animals)


def chao(f1: float, f2: float, animals: float) -> Unseen:
    """Chao (1987)."""
    ratio = f1 / f2
    return Unseen(f1 * ratio / 2, f2 * (ratio**2 / 2 + ratio**3 + ratio**4 / 4))


def chao_bias_corrected(sample: Sample) -> Unseen:
    data = sample.shared(frequencies_of)
    return Unseen(*chao_corrected(data.f(1), data.f(2), data.occasions))


def chao_with_time(sample: Sample) -> Unseen:
    """Chao (1989). It counts the pairs of animals caught once each, on different occasions."""
    data = sample.shared(surveyed)
    counts, times = data.counts.astype(float), data.caught.sum(axis=1)
    once, twice = times == 1, times == 2
    only_then = counts[once] @ data.caught[once]
    only_elsewhere, f2 = only_then.sum() - only_then, counts[twice].sum()
    unseen = float(only_then @ only_elsewhere / (2 * f2 + 2))
    slopes = np.ones(len(counts))
    slopes[once] += data.caught[once] @ only_elsewhere / (f2 + 1)
    slopes[twice] -= unseen / (f2 + 1)
    return Unseen(unseen, delta_variance(counts, slopes, data.animals + unseen))


def zelterman(f1: float, f2: float, animals: float) -> Unseen:
    """Zelterman (1988): a Poisson rate from the animals caught once and twice alone."""
    rate = 2 * f2 / f1
    seen = -math.expm1(-rate)
    unseen = animals * math.exp(-rate) / seen
    slope = unseen / seen
    return Unseen(unseen, slope + (slope * rate) ** 2 * (1 / f1 + 1 / f2))


def pollock_otto(sample: Sample) -> Unseen:
    """Pollock and Otto (1983): the jackknife for Mbh, from first captures alone."""
    data = sample.shared(surveyed)
    t = data.occasions
    new = totals(first_occasions(data.caught), data.counts, t).astype(float).tolist()
    notes = (Note("new_captures_not_falling"),) if new[-1] and new[-1] >= new[0] else ()
    return Unseen((t - 1) * new[-1], t * (t - 1) * new[-1], notes)
