"""A table of texts. Each column holds its distinct texts once, so a million rows stay cheap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from care.arrays import Array
from care.notes import Note


class TextColumn(NamedTuple):
    """Row i holds `levels[codes[i]]`."""

    number: int
    name: str | None
    levels: Sequence[str]
    codes: Array


@dataclass(frozen=True, eq=False)
class Grid:
    columns: tuple[TextColumn, ...]
    lines: Array
    has_header: bool
    notes: tuple[Note, ...]
    ragged: str | None
    """What is wrong with the first row that is too long or too short."""
