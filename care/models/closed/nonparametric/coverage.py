"""Sample coverage for Mh and Mth (Lee and Chao 1994): N = (n + f1 cv²) / C."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.models.closed.nonparametric.frequencies import (
    Unseen,
    delta_variance,
    frequencies_of,
    surveyed,
)
from care.models.closed.sample import Sample


def without_time(terms: int, sample: Sample) -> Unseen:
    data = sample.shared(frequencies_of)
    t, captures = data.occasions, data.counts @ data.times
    elsewhere = data.times * captures * (t - 1) / t
    return _estimate(data.counts, data.times, elsewhere, _uncovered(terms, data.times, t))


def with_time(terms: int, sample: Sample) -> Unseen:
    data = sample.shared(surveyed)
    counts, times = data.counts.astype(float), data.caught.sum(axis=1).astype(float)
    each = counts @ data.caught
    elsewhere = data.caught @ (each.sum() - each)
    return _estimate(counts, times, elsewhere, _uncovered(terms, times, data.occasions))


def _uncovered(terms: int, times: Array, t: int) -> Array:
    """What an animal caught so many times adds to S (1 - C), under SC1, SC2 or SC3."""
    added = np.where(times == 1, 1.0, 0.0)
    if terms >= 2:
        added[times == 2] = -2 / (t - 1)
    if terms >= 3:
        added[times == 3] = 6 / ((t - 1) * (t - 2))
    return added


def _estimate(counts: Array, times: Array, elsewhere: Array, uncovered: Array) -> Unseen:
    """`elsewhere` is the number of pairs that an animal's captures make with all the captures on
    other occasions. Each `d_` is a derivative with respect to `counts`."""
    once, own_pairs = np.where(times == 1, 1.0, 0.0), times * (times - 1)
    n, f1, captures = counts.sum(), counts @ once, counts @ times
    matched, pairs = counts @ own_pairs, counts @ elsewhere

    coverage = 1 - counts @ uncovered / captures
    d_coverage = ((1 - coverage) * times - uncovered) / captures
    ratio = n * matched / (coverage * pairs)
    cv2, d_cv2 = 0.0, np.zeros(len(counts))
    if ratio > 1:
        cv2 = ratio - 1
        d_cv2 = ratio * (
            1 / n + own_pairs / matched - d_coverage / coverage - 2 * elsewhere / pairs
        )
    size = (n + f1 * cv2) / coverage
    d_size = (1 + once * cv2 + f1 * d_cv2 - size * d_coverage) / coverage
    return Unseen(float(size - n), delta_variance(counts, d_size, size))
