"""What every format delivers: rows of cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from care.arrays import Array
from care.notes import Note


@dataclass(eq=False)
class Records:
    """Rows as a format delivers them: record i is `rows[order[i]]`, from line `lines[i]`."""

    rows: Sequence[Sequence[str]]
    order: Array
    lines: Array
    notes: list[Note] = field(default_factory=list)
    comment_header: Sequence[str] = ()
    delimiter: str | None = None
    unit: str = "line"
    has_header: bool = False
    """Whether the format itself says that the first record is a header."""
    layout: str | None = None
    """The layout, where the format fixes it."""
    name: str = "data"
    unsaved: Sequence[tuple[int, int]] = ()
    """The line and column of each formula with no saved value. Its cell holds a stand-in."""
    rounded: frozenset[str] = frozenset()
    """The cells that were stored as numbers too long for a spreadsheet to keep."""
