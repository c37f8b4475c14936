"""What to say of covariates that change between captures."""

from __future__ import annotations

from collections.abc import Iterator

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
_LEAST_RECAPTURES = 10
"""With fewer, the error of a rate of growth is itself too uncertain."""
_EVEN_GAPS = 1e-9
"""Gaps between captures that vary by less than this share of their squares are all the same."""
_CLEAR_GROWTH = 3.0
"""Standard errors."""
_NOTABLE_GROWTH = 0.25
"""Standard deviations over the study. Growth of 1 takes a fifth off a slope."""


def notes(data: ChangingTimes) -> tuple[Note, ...]:
    growing = {c.name: rate for c in data.at_captures if (rate := _growth(c, data))}
    found = [Note("shared_growth", name=name, rate=rate) for name, rate in growing.items()]
    if shared := [name for name in _following_the_clock(data) if name not in growing]:
        found.append(Note("follows_the_clock", names=shared))
    return (*found, Note("changing_assumed", names=data.changing))


def _growth(covariate: Covariate, data: ChangingTimes) -> float | None:
    """The change per unit of time within animals, if it is clear and large enough to matter.

    The last value is held equal, since animals caught for being large then fall back to the mean.
    """
    again, values = ~data.is_first[1:], covariate.values
    if covariate.levels or again.sum() < _LEAST_RECAPTURES or not np.diff(values)[again].any():
        return None
    scaled = (values - values.mean()) / values.std()
    change, gaps = np.diff(scaled)[again], np.diff(data.times)[again] / data.end
    others = np.column_stack([np.ones(len(gaps)), scaled[:-1][again]])
    both = np.column_stack([change, gaps])
    left, gaps_left = (both - others @ np.linalg.lstsq(others, both, rcond=None)[0]).T
    if (spread := gaps_left @ gaps_left) < _EVEN_GAPS * (gaps @ gaps):
        return None
    slope = left @ gaps_left / spread
    error = np.sqrt(np.square(left - slope * gaps_left).sum() / (len(gaps) - 3) / spread)
    rate = change.sum() / gaps.sum()
    if abs(slope) < _CLEAR_GROWTH * error or rate * np.sign(slope) < _NOTABLE_GROWTH:
        return None
    return float(rate * values.std() / data.end)


def _following_the_clock(data: ChangingTimes) -> Iterator[str]:
    if len(data.times) < _LEAST_CAPTURES:
        return
    earlier = np.searchsorted(np.sort(data.times), data.times)
    stretch = np.unique(earlier // _NEIGHBOURS, return_inverse=True)[1]
    changing = data.changing
    yield from (c.name for c in data.at_captures if c.name in changing and _follows(c, stretch))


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
