"""Summary counts of capture histories."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.arrays import Array, totals
from care.captures.data import Histories, last_occasions

# An animal's state as an occasion begins: Yang and Chao's a, b and c.
UNMARKED, MARKED, JUST_CAUGHT = range(3)

Counts = tuple[int, ...]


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


def transition_counts(data: Histories) -> Array:
    """Animals by [state before the occasion, occasion, missed or caught]."""
    data = data.plain
    states = states_before(data.caught)
    by_occasion = [
        totals(2 * states[:, j] + data.caught[:, j], data.counts, 6) for j in range(data.occasions)
    ]
    return np.reshape(by_occasion, (-1, 3, 2)).transpose(1, 0, 2)


def first_occasions(caught: Array) -> Array:
    return caught.argmax(axis=1)


def summarise(data: Histories) -> Summary:
    data = data.plain
    caught, counts, occasions = data.caught, data.counts, data.occasions
    so_far = caught.cumsum(axis=1, dtype=np.int32)
    each = counts @ caught
    new = totals(first_occasions(caught), counts, occasions)
    fields = (
        each,
        new,
        totals(last_occasions(caught), counts, occasions),
        each - new,
        new.cumsum() - new,
        totals(so_far[:, -1] - 1, counts, occasions),
        counts @ (so_far == 1),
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
