"""What a sheet's values alone do not show. Rows and columns are counted from 1."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field

from care.errors import InputError
from care.readers.cells import column_letters
from care.readers.limits import check_size

Place = tuple[int, int]

# calamine takes 32 bytes for every cell up to the last in use, even if it is empty. So large an
# area with so little in it comes from a stray entry.
_LARGE_AREA, _NEARLY_EMPTY = 50_000_000, 0.001


@dataclass
class Marks:
    texts: dict[Place, str] = field(default_factory=dict)
    """Cells that calamine would change. It gives an error such as #REF! as a blank."""
    long_numbers: dict[Place, int] = field(default_factory=dict)
    """Whole numbers stored with more digits than a float keeps."""
    negatives: dict[Place, float] = field(default_factory=dict)
    """calamine gives one that is formatted as a date, before the first day, as a time of day."""
    from_1904: bool = False
    unsaved: list[Place] = field(default_factory=list)
    """Formulas never worked out."""
    merged_down: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, first row and last row of each cell that spans rows."""
    extent: Place = (0, 0)
    """The last row and column in use, where a file can reach far enough to exhaust memory."""
    filled: int = 0
    """The cells in use within that extent."""

    def check_extent(self, file: str, sheet: str) -> None:
        rows, columns = self.extent
        if rows * columns > _LARGE_AREA and self.filled < _NEARLY_EMPTY * rows * columns:
            raise InputError(
                f"{file}: the sheet {sheet} is nearly empty, but has entries as far as row {rows} "
                f"and column {column_letters(columns)}. Delete the stray ones."
            )
        check_size(file, "cells", rows * columns)

    def early_date(self, place: Place) -> datetime.datetime:
        first = datetime.datetime(1904, 1, 1) if self.from_1904 else datetime.datetime(1899, 12, 30)
        return first + datetime.timedelta(seconds=round(self.negatives[place] * 86_400))
