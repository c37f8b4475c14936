"""One sheet's cells as text: calamine's values, corrected by the sheet's marks."""

from __future__ import annotations

import datetime
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING

from care.readers import cells
from care.readers.formats.memory import cell_text
from care.readers.formats.sheets.marks import Marks, Place

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

# Stands for a formula with no saved value until it is known whether the table needs it.
_STAND_IN = "0"
_LONG = 10**cells.SPREADSHEET_DIGITS
_FLAGS = {0.0: "0", 1.0: "1"}


class Sheet:
    """Nothing is read until it is needed, so other sheets cost nothing beside --sheet."""

    def __init__(
        self, file: str, book: CalamineWorkbook, name: str, find_marks: Callable[[], Marks]
    ) -> None:
        self._file, self._book, self._name, self._find_marks = file, book, name, find_marks
        self.title = cells.clean(name)
        self.rounded: set[str] = set()

    @cached_property
    def marks(self) -> Marks:
        return self._find_marks()

    @cached_property
    def _values(self) -> CalamineSheet:
        self.marks.check_extent(self._file, self.title)
        return self._book.get_sheet_by_name(self._name)

    def rows(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """The rows that are not empty, with their numbers."""
        marks, values = self.marks, self._values
        stand_ins = dict.fromkeys(marks.unsaved, _STAND_IN)
        marked: defaultdict[int, list[Place]] = defaultdict(list)
        for place in (*marks.texts, *marks.long_numbers, *marks.negatives, *stand_ins):
            marked[place[0]].append(place)
        # calamine begins at the first row, but at the first column in use.
        margin: list[object] = [""] * (values.start[1] if values.start else 0)
        stored = values.iter_rows() if values.start else iter(())
        for line in range(1, max([values.end[0] + 1 if values.end else 0, *marked]) + 1):
            held = [*margin, *next(stored, ())]
            for place in marked.get(line, ()):
                held += [""] * (place[1] - len(held))
                held[place[1] - 1] = stand_ins.get(place) or self._true(place, held[place[1] - 1])
            if held.count("") == len(held):
                continue
            row = [(type(v) is float and _FLAGS.get(v)) or self._text(v) for v in held]
            while row and not row[-1]:
                row.pop()
            if row:
                yield line, tuple(row)

    def _true(self, place: Place, value: object) -> object:
        marks = self.marks
        if place in marks.negatives and isinstance(value, datetime.time | datetime.date):
            return marks.early_date(place)
        if place in marks.long_numbers and isinstance(value, float):
            return marks.long_numbers[place]
        return marks.texts.get(place, value)

    def _text(self, value: object) -> str:
        if isinstance(value, str):
            return value.replace("_x000D_", " ").strip()
        if isinstance(value, int | float) and _LONG <= value < math.inf:
            digits = f"{Decimal(repr(value)):.0f}"
            if isinstance(value, float) or not digits[cells.SPREADSHEET_DIGITS :].strip("0"):
                self.rounded.add(digits)
            return digits
        return cell_text(value)
