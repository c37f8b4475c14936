"""Summary counts of capture histories."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from care.arrays import Array, totals
from care.captures.data import Histories

# An animal's state as an occasion begins: Yang and Chao's a, b and c.
UNMARKED, MARKED, JUST_CAUGHT = range(3)

Counts = tuple[int, ...]

# Counting so many cells at a time keeps the working arrays to a few megabytes.
_BLOCK_CELLS = 500_000


@dataclass(frozen=True)
class Summary:
    """Each field has one entry for each occasion j."""

    caught: Counts
    first_caught: Counts
    last_caught: Counts
    recaptured: Counts
    marked_before: Counts
    caught_j_times: Counts
    caught_once_so_far: Counts


def states_before(caught: Array) -> Array:
    states = np.zeros(caught.shape, dtype=np.int8)
    states[:, 1:] = np.logical_or.accumulate(caught[:, :-1], axis=1)
    states[:, 1:] += caught[:, :-1]
    return states


class _Captures(NamedTuple):
    """Animals by occasion j: with any capture then, their first, second or last, or one that
    follows a capture at j - 1; and those caught j times in all."""

    each: Array
    first: Array
    second: Array
    last: Array
    running: Array
    j_times: Array


def _count_captures(data: Histories) -> _Captures:
    """From the captures alone, which in a long study are few of the cells."""
    data = data.plain
    size = data.occasions
    counted = np.zeros((len(_Captures._fields), size), dtype=np.int64)
    step = _BLOCK_CELLS // size + 1
    for start in range(0, len(data.counts), step):
        row, occasion = np.divmod(np.flatnonzero(data.caught[start : start + step]), size)
        animals = data.counts[start + row]
        first = np.diff(row, prepend=-1) > 0
        last = np.roll(first, -1)
        second = np.roll(first, 1) & ~first
        running = (np.diff(occasion, prepend=0) == 1) & ~first
        for total, which in zip(counted, (np.ones_like(first), first, second, last, running)):
            total += totals(occasion[which], animals[which], size)
        counted[-1] += totals(np.flatnonzero(last) - np.flatnonzero(first), animals[first], size)
    return _Captures(*counted)


def transition_counts(data: Histories) -> Array:
    """Animals by [state before the occasion, occasion, missed or caught]."""
    captures = _count_captures(data)
    marked, just_caught = captures.first.cumsum() - captures.first, np.r_[0, captures.each[:-1]]
    present = np.array([data.animals - marked, marked - just_caught, just_caught])
    after_a_gap = captures.each - captures.first - captures.running
    caught = np.array([captures.first, after_a_gap, captures.running])
    return np.stack([present - caught, caught], axis=-1)


def first_occasions(caught: Array) -> Array:
    return caught.argmax(axis=1)


def summarise(data: Histories) -> Summary:
    captures = _count_captures(data)
    each, new = captures.each, captures.first
    fields = (
        each,
        new,
        captures.last,
        each - new,
        new.cumsum() - new,
        captures.j_times,
        (new - captures.second).cumsum(),
    )
    return Summary(*(tuple(field.tolist()) for field in fields))


def m_array(data: Histories) -> tuple[Counts, ...]:
    """Entry [i][j]: animals released on occasion i and next caught on occasion j."""
    data = data.plain
    size = data.occasions
    row, occasion = np.nonzero(data.caught)
    again = row[1:] == row[:-1]
    cell = occasion[:-1][again] * size + occasion[1:][again]
    table = totals(cell, data.counts[row[1:][again]], size * size).reshape(size, size)
    return tuple(map(tuple, table.tolist()))
