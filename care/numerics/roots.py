"""Many one-dimensional roots at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import digamma

from care.arrays import Array

SMALLEST = 1e-10
"""A root below this is reported as zero."""
_ROUNDING = 1e-12
"""A score must be this far below zero to count as negative."""
_NARROW = 1e-12
"""A bracket this narrow, on the log scale, fixes the root to twelve digits."""
_ZERO = 1e-15
"""A score this small is zero to the last digit."""
_ITERATIONS = 200
"""Enough for the bisections alone to close any bracket."""
_BISECTIONS = 5
"""The first bracket is too wide for a straight line to be any guide."""
_SLOW = 12
"""False position has usually finished by this iteration."""
_BISECT_EVERY = 4
"""When it has not, bisecting this often makes sure of progress."""
_SERIES_FROM = 1e3
"""From here the asymptotic series is more exact than subtracting two digammas."""


def positive_root(score: Callable[[Array], Array], largest: Array) -> Array:
    """Where each `score` falls through zero, by bisection and false position on a log scale.

    The answer is 0 where the score is never positive, and infinity where it has not turned
    negative by `largest`. `score` must be scaled so that its rounding error is below
    `_ROUNDING`.
    """
    low, high = np.full(largest.shape, np.log(SMALLEST)), np.log(largest)
    at_low, at_high = score(np.exp(low)), score(largest)
    at_zero, unbounded = at_low <= 0, at_high > -_ROUNDING
    done, root, was_rising = at_zero | unbounded, low, at_zero
    for iteration in range(_ITERATIONS):
        if done.all():
            break
        with np.errstate(all="ignore"):
            share = at_low / (at_low - at_high)
        bisect = iteration < _BISECTIONS or (iteration % _BISECT_EVERY == 0 and iteration > _SLOW)
        guess = low + (high - low) * np.where(bisect | ~((share > 0) & (share < 1)), 0.5, share)
        root, value = np.where(done, root, guess), score(np.exp(guess))
        rising = value > 0
        # The Illinois rule: an end that stays put twice loses half its weight.
        kept = np.where((rising == was_rising) & (iteration >= _BISECTIONS), 0.5, 1.0)
        low, at_low = np.where(rising, guess, low), np.where(rising, value, at_low * kept)
        high, at_high = np.where(rising, high, guess), np.where(rising, at_high * kept, value)
        done, was_rising = done | (high - low < _NARROW) | (np.abs(value) < _ZERO), rising
    return np.where(at_zero, 0.0, np.where(unbounded, np.inf, np.exp(root)))


def digamma_gap(start: Array, gap: Array | float) -> Array:
    """digamma(start + gap) - digamma(start), without cancellation when `start` is large."""
    end = start + gap
    series = np.log1p(gap / start) + gap / (2 * start * end) + (start**-2.0 - end**-2.0) / 12
    return np.where(start > _SERIES_FROM, series, digamma(end) - digamma(start))
