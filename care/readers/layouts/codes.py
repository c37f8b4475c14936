"""Occasions that hold more than 0 and 1: states, counts of captures, and no survey."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from care.arrays import Array
from care.captures.data import last_occasions
from care.notes import Note
from care.readers import cells
from care.readers.columns.typed import Column

MISSED, CAUGHT, NO_VALUE, WRONG = 0, 1, -1, -2

# Digits above 1 are slips unless they are in this many rows, and are this share of the captures.
_LEAST_CODES, _LEAST_SHARE = 3, 0.02
# Real codes turn up in one occasion of three at least; stray measurements fill a column or two.
_SPREAD = 3
# With fewer misses than this, a table of numbers is of something other than single animals.
_LEAST_MISSES = 0.2
# A state is a short label, and an animal is not caught a hundred times on one occasion.
_MOST_STATES, _MOST_DIGITS = 26, 2
# A slip for 0, and words for a miss, for no survey and for a death.
_NOT_STATES = frozenset({"o", "no", "false", "ns", "dead", "died"})


def is_zero(cell: str) -> bool:
    return cells.number(cell) == 0


def states(columns: Sequence[Column]) -> frozenset[str]:
    """The cells, other than 1, that mean seen. There are none if they may as well be slips."""
    uses: Counter[str] = Counter()
    for column in columns:
        uses.update(dict(zip(column.levels, np.bincount(column.codes).tolist())))
    misses = sum(count for cell, count in uses.items() if is_zero(cell))
    seen = {c: n for c, n in uses.items() if n and not (is_zero(c) or cells.is_missing(c))}
    if not misses or len(seen) > _MOST_STATES:
        return frozenset()
    if all(cell.isalpha() for cell in seen):
        # Beside 0, an N is a state such as north; but Y with N is yes and no.
        keys = {cell.casefold() for cell in seen}
        unclear = keys & _NOT_STATES or keys >= {"y", "n"}
        return frozenset(() if unclear else seen)
    above = {cell for cell in seen if cells.outcome(cell) != CAUGHT}
    if not all(cell.isdecimal() and len(cell) <= _MOST_DIGITS for cell in above):
        return frozenset()
    holding = sum(not above.isdisjoint(column.levels) for column in columns)
    rows = np.any([column.each(above.__contains__) for column in columns], axis=0)
    widespread = (
        rows.sum() >= _LEAST_CODES
        and sum(seen[cell] for cell in above) >= _LEAST_SHARE * sum(seen.values())
        and holding >= max(2, len(columns) / _SPREAD)
        and misses >= _LEAST_MISSES * (misses + sum(seen.values()))
    )
    return frozenset(above if widespread else ())


def meanings(column: Column, seen: frozenset[str]) -> Array:
    def meaning(cell: str) -> int:
        found = CAUGHT if cell in seen else cells.outcome(cell)
        if found is None:
            return NO_VALUE if cells.is_missing(cell) else WRONG
        return found

    return np.array([*map(meaning, column.levels)], dtype=np.int8).take(column.codes)


def state_notes(columns: Sequence[Column], seen: frozenset[str], caught: Array) -> list[Note]:
    """A code for death looks like any other state, but nothing ever follows it."""
    if not seen:
        return []
    notes = [Note("codes_as_seen", codes=sorted(seen), digits=min(seen).isdecimal())]
    last = last_occasions(caught)
    for code in sorted(seen):
        held = np.array([column.each(code.__eq__) for column in columns[:-1]])
        occasion, row = np.nonzero(held)
        if len(row) >= _LEAST_CODES and (last[row] == occasion).all():
            notes.append(Note("code_always_last", code=code))
    return notes


def not_surveyed(codes: Array, blank_is_zero: bool) -> tuple[tuple[int, ...], Array | None]:
    """The occasions with no value for any animal, and where else there is none.

    Where misses are written out, an occasion with no value at all is not a column of misses, even
    if stray gaps are.
    """
    if codes.min() != NO_VALUE or not (codes == MISSED).any():
        return (), None
    gaps = codes == NO_VALUE
    for_all = gaps.all(axis=0)
    for_some = gaps & ~for_all
    return (
        tuple(np.flatnonzero(for_all).tolist()),
        for_some if for_some.any() and not blank_is_zero else None,
    )
