"""Rows kept column by column, each distinct text once, so that a million rows stay cheap."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import overload

import numpy as np

from care.arrays import Array
from care.readers.limits import check_size

Row = Sequence[str]

BATCH_CELLS = 20_000
"""So few cells at a time stay in the processor's cache, which halves the time."""


class CodedRows(Sequence[Row]):
    """Row i has `widths[i]` cells, and its cell j is `levels[j][codes[j, i]]`."""

    def __init__(self, batches: Iterable[tuple[Sequence[Row], Array]], size: int, name: str):
        """Each batch holds the columns and the widths of some of the `size` rows."""
        places: list[defaultdict[str, int]] = []
        self.codes: list[Array] = []
        self.widths = np.zeros(size, dtype=np.int32)
        start = 0
        for columns, widths in batches:
            check_size(name, "columns", len(columns))
            check_size(name, "cells", len(columns) * size)
            while len(places) < len(columns):
                # Code 0 is the blank, which also pads short rows.
                places.append(defaultdict(itertools.count(1).__next__, {"": 0}))
                self.codes.append(np.zeros(size, dtype=np.int32))
            here = slice(start, start + len(widths))
            for texts, known, codes in zip(columns, places, self.codes):
                codes[here] = np.fromiter(map(known.__getitem__, texts), np.int32, len(widths))
            self.widths[here], start = widths, here.stop
        self.levels = [list(known) for known in places]

    def __len__(self) -> int:
        return len(self.widths)

    @overload
    def __getitem__(self, place: int) -> Row: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Row]: ...
    def __getitem__(self, place: int | slice) -> Row | Sequence[Row]:
        if isinstance(place, slice):
            return [self[row] for row in range(len(self))[place]]
        return tuple(self.levels[j][self.codes[j][place]] for j in range(self.widths[place]))

    def column(self, j: int) -> Iterator[str]:
        return map(self.levels[j].__getitem__, self.codes[j].tolist())

    def __iter__(self) -> Iterator[Row]:
        rows = zip(*map(self.column, range(len(self.levels))))
        return (row[:width] for row, width in zip(rows, self.widths.tolist()))


def batch_of(rows: Sequence[Row]) -> tuple[Sequence[Row], Array]:
    return list(itertools.zip_longest(*rows, fillvalue="")), np.fromiter(map(len, rows), np.int32)


def coded(rows: Sequence[Row], name: str) -> CodedRows:
    return rows if isinstance(rows, CodedRows) else CodedRows([batch_of(rows)], len(rows), name)
