"""What to say of covariates that change between captures."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.captures.changing import ChangingTimes
from care.captures.data import Covariate
from care.notes import Note

_NEIGHBOURS = 5
"""Captures in a stretch of time: few, so as to see weather that changes from day to day."""
_LEAST_CAPTURES = 40
"""With fewer, neighbouring captures too often agree by chance."""
_SHARED = 0.25
"""The share of a covariate's variance, explained by time alone, from which it follows the clock."""


def notes(data: ChangingTimes) -> tuple[Note, ...]:
    changing = data.changing
    assumed = Note("changing_assumed", names=changing)
    if len(data.times) < _LEAST_CAPTURES:
        return (assumed,)
    earlier = np.searchsorted(np.sort(data.times), data.times)
    stretch = np.unique(earlier // _NEIGHBOURS, return_inverse=True)[1]
    shared = [c.name for c in data.at_captures if c.name in changing and _follows(c, stretch)]
    return (Note("follows_the_clock", names=shared), assumed) if shared else (assumed,)


def _follows(covariate: Covariate, stretch: Array) -> bool:
    """Whether animals caught at about the same time have about the same value."""
    values, sizes = covariate.values, np.bincount(stretch)
    for column in [values == level for level in range(len(covariate.levels))] or [values]:
        column = column / np.abs(column).max()
        residuals = column - (np.bincount(stretch, column) / sizes)[stretch]
        within = residuals @ residuals / (len(column) - len(sizes))
        if within < (1 - _SHARED) * column.var(ddof=1):
            return True
    return False
