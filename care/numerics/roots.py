"""Many one-dimensional roots at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import digamma

from care.arrays import Array

SMALLEST = 1e-10


def positive_root(score: Callable[[Array], Array], largest: Array) -> Array:
    """Where each `score` falls through zero, by bisection on a log scale.

    The answer is 0 where the score is never positive, and infinity where it has not turned
    negative by `largest`. `score` must be scaled so that 1e-12 is more than its rounding error.
    """
    low, high = np.full(largest.shape, np.log(SMALLEST)), np.log(largest)
    at_zero = score(np.exp(low)) <= 0
    unbounded = score(largest) > -1e-12
    for _ in range(54):
        middle = (low + high) / 2
        rising = score(np.exp(middle)) > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return np.where(at_zero, 0.0, np.where(unbounded, np.inf, np.exp(low)))


def digamma_gap(start: Array, gap: Array | float) -> Array:
    """digamma(start + gap) - digamma(start), without cancellation when `start` is large."""
    end = start + gap
    series = np.log1p(gap / start) + gap / (2 * start * end) + (start**-2.0 - end**-2.0) / 12
    return np.where(start > 1e3, series, digamma(end) - digamma(start))
