"""Levels that may be typing slips. They are pointed out, and never merged."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np

from care.arrays import Array
from care.notes import Note
from care.readers import cells
from care.readers.columns.typed import Table

# A slip is this many times rarer than the level that was meant, at least.
_RARER = 4
# One letter wrong, or two swapped, in a word of four leaves this share in place.
_ALIKE = 0.75
# More levels than this are names of things, many of them alike.
_MOST_LEVELS = 200
_CODE = re.compile(r"\d+|(?<=[\W_])([a-z]|[ivx]+)$")


def likely_slips(
    table: Table, column: str, levels: Sequence[str], codes: Array, noun: str
) -> list[Note]:
    """`noun` is what one row of `table` stands for."""
    if len(levels) > _MOST_LEVELS:
        return []
    sizes = np.bincount(codes[codes >= 0], minlength=len(levels)).tolist()
    notes = []
    for rare, level in enumerate(levels):
        common = [other for other, size in zip(levels, sizes) if size >= _RARER * sizes[rare] > 0]
        likeness = {other: _likeness(level, other) for other in common}
        if likeness and max(likeness.values()) >= _ALIKE:
            notes.append(
                Note(
                    "level_may_be_slip",
                    column=column,
                    level=level,
                    meant=max(likeness, key=likeness.__getitem__),
                    noun=noun,
                    unit=table.unit,
                    lines=table.lines[codes == rare].tolist(),
                )
            )
    return notes


def _likeness(rare: str, common: str) -> float:
    rare, common = rare.casefold(), common.casefold()
    ours, theirs = cells.name_key(rare), cells.name_key(common)
    if cells.number(rare) is not None or not ours or not theirs:
        return 0
    if ours != theirs and _CODE.sub("", rare) == _CODE.sub("", common):
        return 0  # 'grid 1' and 'grid 2', or 'plot A' and 'plot B'.
    if ours != theirs and (ours.endswith(theirs) or theirs.endswith(ours)):
        return float(abs(len(ours) - len(theirs)) == 1)  # Not 'female' or 'subadult'.
    if theirs.startswith(ours) or ours.startswith(theirs) or sorted(ours) == sorted(theirs):
        return 1
    return SequenceMatcher(None, ours, theirs).ratio()
