"""Columns that say when: dates, clock times, numbers or ordered labels.

Day-first or month-first is never guessed.
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.cells import factorise
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.options import ReadOptions
from care.words import listed, quoted

DATE_ORDERS = ("dmy", "mdy", "ymd")
DATE_PARTS = ("year", "month", "day")
EXCEL_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_CLOCK = re.compile(
    r"(?:^|[ T])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?$",
    re.I,
)


# Two-digit years run from 1970 to 2069.
_CENTURY_TURN = 70


def clock_fraction(text: str) -> float | None:
    """The share of a day gone by at a time such as 14:30 or 2:30 PM."""
    found = _CLOCK.search(text)
    if not found or int(found[1]) > 24 or int(found[2]) > 59:
        return None
    hour = int(found[1])
    if found[4]:
        hour = hour % 12 + 12 if found[4].lower() == "pm" else hour % 12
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
    named = [i for i, part in enumerate(parts) if part[:3].lower() in names.MONTHS]
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif named:
        order = "mdy" if named[0] == 0 else "dmy"
    elif order == "ymd" and (len(parts[2]) == 4 or "-" not in date):
        return None
    for i in named:
        parts[i] = str(names.MONTHS.index(parts[i][:3].lower()) + 1)
    try:
        year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
        if year < 100:
            year += 2000 if year < _CENTURY_TURN else 1900
        return datetime.date(year, month, day).toordinal() + (fraction or 0.0)
    except (ValueError, OverflowError):
        return None


def read_dates(table: Table, column: Column, order: str | None) -> tuple[Array, str]:
    """Each row's day number, and the order of day, month and year that was used."""
    readings = {
        candidate: np.array([day_number(level, candidate) for level in column.levels], dtype=float)
        for candidate in ([order] if order else DATE_ORDERS)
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


@dataclass(frozen=True, eq=False)
class Moments:
    table: Table
    column: Column
    values: Array
    kind: str
    """'date', 'number', or 'label' for occasions that only have an order."""
    labels: tuple[str, ...] = ()
    date_order: str = "ymd"

    @property
    def discrete(self) -> bool:
        return bool((self.values % 1 == 0).all())

    def position(self, text: str | float, flag: str) -> float:
        """A user's --start or --end-time on the scale of `values`."""
        if self.kind == "date":
            value = day_number(str(text), self.date_order)
        else:
            value = cells.number(str(text))
        if value is None:
            like = "a date like 2024-05-31" if self.kind == "date" else "a number"
            raise InputError(f"{flag} must be {like}, as in {self.column.label}, not {text}.")
        return value

    def start(self, options: ReadOptions) -> float:
        """Where the first occasion, or the study, begins."""
        if options.start is not None:
            start = self.position(options.start, "--start")
        elif self.kind == "date" or (self.discrete and not options.occasion_count):
            start = math.floor(self.values.min())
        else:
            start = 1.0 if self.discrete and self.values.min() >= 1 else 0.0
        self.table.reject(
            self.column, self.values < start, "which is before the start. Correct it, or --start."
        )
        return start

    def end(self, options: ReadOptions) -> float:
        """The last moment that an occasion must cover."""
        if options.end_time is None:
            return float(self.values.max())
        end = self.position(options.end_time, "--end-time")
        whole_day = self.kind == "date" and end % 1 == 0
        late = self.values >= end + 1 if whole_day else self.values > end
        self.table.reject(self.column, late, "which is past the end time. Correct one of them.")
        return end

    def name(self) -> Callable[[float], str]:
        return date_text if self.kind == "date" else lambda value: f"{value:.10g}"


def read_moments(
    table: Table, columns: list[Column], options: ReadOptions, notes: list[Note]
) -> Moments:
    for column in columns:
        table.reject(column, column.each(cells.is_missing), "but a capture needs one. Fill it in.")
    if tuple(column.key for column in columns) == DATE_PARTS:
        levels, codes = factorise(
            "{:0>4}-{}-{}".format(*(c.cell(row) for c in columns)) for row in range(len(table))
        )
        columns = [Column(columns[0].number, "the date", levels, codes)]
    first, *rest = columns
    dated = _days(table, first, options, notes)
    clocks = _clocks(rest[0]) if len(rest) == 1 else None
    if dated and (not rest or clocks is not None):
        days = dated[0] if clocks is None else np.floor(dated[0]) + clocks
        return Moments(table, first, days, "date", date_order=dated[1])
    if not rest and 2 * sum(cells.number(v) is not None for v in first.levels) > len(first.levels):
        return Moments(table, first, table.numbers(first), "number")
    ranks = [_ranks(table, column, options, notes) for column in columns]
    examples, places = distinct_rows(ranks, len(table))
    labels = tuple("/".join(column.cell(row) for column in columns) for row in examples)
    notes.append(Note("occasions_in_order", labels=labels))
    if rest:
        sizes = np.unique(ranks[0][examples], return_counts=True)[1].tolist()
        notes.append(Note("periods_suggested", column=first.label, sizes=sizes))
    return Moments(table, first, places + 1.0, "label", labels)


def _days(
    table: Table, column: Column, options: ReadOptions, notes: list[Note]
) -> tuple[Array, str] | None:
    """Day numbers and the order they were read in, if the column holds dates."""

    def all_like(pattern: str) -> bool:
        return all(re.fullmatch(pattern, level) for level in column.levels)

    if column.named(names.DATE) and all_like(r"[2-6]\d{4}([.,]\d+)?"):
        notes.append(Note("excel_day_numbers", column=column.label))
        return table.numbers(column) + EXCEL_DAY_ZERO, "ymd"
    if all_like(r"(19|20)\d{6}") or any(map(cells.is_date, column.levels)):
        return read_dates(table, column, options.date_order)
    return None


def _clocks(column: Column) -> Array | None:
    """Shares of a day, from 08:30 or, in a column named for the time, 0830."""
    may_lack_colon = column.named(names.TIME)

    def share(cell: str) -> float | None:
        if may_lack_colon:
            cell = re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", cell)
        return clock_fraction(cell)

    shares = column.each(share, float)
    return None if np.isnan(shares).any() else shares


def _ranks(table: Table, column: Column, options: ReadOptions, notes: list[Note]) -> Array:
    if any(map(cells.is_date, column.levels)):
        return read_dates(table, column, options.date_order)[0]
    labels, codes = merge_labels(column, notes)
    if column.is_numeric:
        return codes
    numbers = [tuple(map(int, re.findall(r"\d{1,18}", label))) for label in labels]
    if all(numbers) and len({re.sub(r"\d+", "", label).casefold() for label in labels}) == 1:
        order = {number: rank for rank, number in enumerate(sorted(numbers))}
        return np.array([order[number] for number in numbers])[codes]
    return np.unique(codes, return_index=True)[1][codes]
