"""Elapsed times such as 26:38, read as hours."""

from __future__ import annotations

import re

import numpy as np

from care.arrays import Array
from care.readers import cells
from care.readers.columns.typed import SAMPLE_LEVELS, Column, Table

# A spreadsheet's [h]:mm cell arrives as '1 day, 2:38:00', and its h:mm cell as a day of 1900.
_WITH_COLONS = re.compile(
    r"(?:(\d{1,5}) ?d(?:ays?)?,? |1900-01-(\d\d) )?(\d{1,6}):([0-5]\d)"
    r"(?::([0-5]\d(?:[.,]\d+)?))? ?([ap]m)?",
    re.I,
)
_WITH_UNITS = re.compile(
    r"(?:(\d{1,5}) ?d ?|1900-01-(\d\d)$)?(?:(\d{1,6}) ?h ?(?:([0-5]?\d) ?(?:m|min)?)?)?()()", re.I
)


def hours(cell: str) -> float | None:
    found = _WITH_COLONS.fullmatch(cell) or (cell and _WITH_UNITS.fullmatch(cell))
    if not found:
        return None
    days, excel_days, hour, minute, second, half = found.groups("")
    whole = int(hour or 0)
    if half:
        whole = whole % 12 + (12 if half.lower() == "pm" else 0)
    whole += 24 * int(days or excel_days or 0)
    return whole + int(minute or 0) / 60 + float(second.replace(",", ".") or 0) / 3600


def holds_durations(column: Column) -> bool:
    """Most of its cells do, so that a slip among them is reported and not read as a label."""
    sample = [v for v in column.levels[:SAMPLE_LEVELS] if not (cells.is_missing(v) or v == "0")]
    return 2 * sum(hours(cell) is not None for cell in sample) > len(sample)


def read_hours(table: Table, column: Column) -> Array:
    """With NaN for those that are missing."""

    def value(cell: str) -> float:
        found = 0.0 if cell == "0" else hours(cell)
        if found is None:
            return np.nan if cells.is_missing(cell) else np.inf
        return found

    values = column.each(value, float)
    table.reject(column, np.isinf(values), "which is not a time such as 26:38. Correct it.")
    return values


def amount(text: str | float) -> float | None:
    """A user's --start or --end-time: 72, or 72:00."""
    plain = cells.number(str(text))
    return hours(str(text)) if plain is None else plain
