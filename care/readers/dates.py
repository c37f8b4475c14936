"""Dates as day numbers, without ever guessing between day-first and month-first."""

from __future__ import annotations

import datetime
import re

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError
from care.readers.names import MONTHS
from care.readers.table import Column, Table
from care.words import listed, quoted

EXCEL_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_CLOCK = re.compile(
    r"(?:^|[ T])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?$",
    re.I,
)


def clock_fraction(text: str) -> float | None:
    """The share of a day gone by at a time such as 14:30 or 2:30 PM."""
    found = _CLOCK.search(text)
    if not found or int(found[1]) > 24 or int(found[2]) > 59:
        return None
    hour = int(found[1])
    if found[4]:
        hour = hour % 12 + 12 * (found[4].lower() == "pm")
    return (hour + int(found[2]) / 60 + float((found[3] or "0").replace(",", ".")) / 3600) / 24


def day_number(text: str, order: str) -> float | None:
    """Days since the start of the calendar, reading numbers in `order` where it is open."""
    fraction = clock_fraction(text)
    date = _CLOCK.sub("", text) if fraction is not None else text
    if re.fullmatch(r"\d{8}", date):
        date = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    parts = re.findall(r"\d+|[^\W\d]+", date)
    if len(parts) != 3:
        return None
    named = [i for i, part in enumerate(parts) if part[:3].lower() in MONTHS]
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif named:
        order = "mdy" if named[0] == 0 else "dmy"
    elif order == "ymd" and (len(parts[2]) == 4 or "-" not in date):
        return None
    for i in named:
        parts[i] = str(MONTHS.index(parts[i][:3].lower()) + 1)
    try:
        year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
        year += (year < 100) * (2000 if year < 70 else 1900)
        return datetime.date(year, month, day).toordinal() + (fraction or 0.0)
    except (ValueError, OverflowError):
        return None


def read_dates(table: Table, column: Column, order: str | None) -> tuple[Array, str]:
    """Each row's day number, and the order of day, month and year that was used."""
    readings = {
        candidate: np.array([day_number(level, candidate) for level in column.levels], dtype=float)
        for candidate in ([order] if order else ["dmy", "mdy", "ymd"])
    }
    best = min(readings, key=lambda candidate: np.isnan(readings[candidate]).sum())
    table.reject(
        column,
        np.isnan(readings[best])[column.codes],
        "which is not a date in the form of the others. Correct it, or check --date-order.",
    )
    possible = [candidate for candidate, days in readings.items() if not np.isnan(days).any()]
    differing = np.any([readings[candidate] != readings[best] for candidate in possible], axis=0)
    if differing.any():
        row = int(differing[column.codes].argmax())
        raise AmbiguityError(
            f"{table.at(row)}: {quoted(column.cell(row))} could be day-first or month-first, and "
            f"no other date settles it. Give --date-order {listed(possible, joiner='or')}.",
            "date_order",
            "In what order are day, month and year",
            possible,
        )
    return readings[best][column.codes], best


def date_text(day: float) -> str:
    return datetime.date.fromordinal(int(day)).isoformat()
