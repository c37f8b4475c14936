"""What a sheet's values alone do not show: formulas never worked out, and merged cells."""

from __future__ import annotations

import re

_FORMULA = re.compile(rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^>]*>([^<]*)")
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')


def unsaved_formulas(xml: bytes, recalculates: bool) -> list[tuple[int, int]]:
    """The row and column of each formula that has no result.

    Some programs store 0 for every result, and mark the workbook as one that `recalculates`.
    """
    if b"<f" not in xml and b":f>" not in xml:
        return []
    unsaved, every, results = [], [], set()
    for attributes, inside in _FORMULA.findall(xml):
        if not (found := _PLACE.search(attributes)):
            continue
        every.append((int(found[2]), _column(found[1])))
        value = _VALUE.search(inside)
        results.add(value[1].strip() if value else b"")
        # An empty text is a result, as of =IF(A1, 1, "").
        if not value or not (value[1].strip() or b't="str"' in attributes):
            unsaved.append(every[-1])
    return every if recalculates and results == {b"0"} else unsaved


def merged_down(xml: bytes) -> list[tuple[int, int, int]]:
    """The column, first row and last row of each cell that spans rows."""
    return [(_column(c), int(first), int(last)) for c, first, last in _MERGED_DOWN.findall(xml)]


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(reversed(letters)))
