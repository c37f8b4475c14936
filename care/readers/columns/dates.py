"""Columns that say when: dates, clock times, numbers or ordered labels.

Day-first or month-first is never guessed.
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.cells import factorise
from care.readers.columns.durations import amount, holds_durations, read_hours
from care.readers.columns.order import ranks
from care.readers.columns.typed import Column, Table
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
# Hours without a capture that suggest a day between one morning and the evening before it.
_LONG_PAUSE = 8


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
    exact: bool = False
    """Whether these are times, even if all are whole numbers."""
    negative: Array | None = None
    """The rows whose occasion had a minus sign, which is how secr marks a loss on capture."""
    midnight: float | None = None
    """Where times of day pass midnight: a time earlier than this is on the next day."""

    @property
    def discrete(self) -> bool:
        return not self.exact and bool((self.values % 1 == 0).all())

    def position(self, text: str | float, flag: str) -> float:
        """A user's --start or --end-time on the scale of `values`."""
        if self.kind == "date":
            value = day_number(str(text), self.date_order)
        else:
            value = amount(text)
            if value is not None and self.midnight is not None and value < self.midnight:
                value += 24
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
    table: Table, columns: list[Column], options: ReadOptions, notes: list[Note], want_times: bool
) -> Moments:
    """No cell of `columns` is missing."""
    if tuple(column.key for column in columns) == DATE_PARTS:
        columns = [_joined(columns, "the date", "{:0>4}-{}-{}")]
    first, *rest = columns
    if not rest and options.order is None and holds_durations(first):
        hours = _hours(table, first, options)
        # A few times of day that many rows share are the rounds of the traps.
        if want_times or options.occasion_length or 2 * len(first.levels) > len(table):
            notes.append(Note("time_in_hours"))
            return hours
        return _labelled(table, columns, [hours.values], notes)
    dated = _days(table, first, options, notes)
    clocks = _clocks(rest[0]) if len(rest) == 1 else None
    if dated and (not rest or clocks is not None):
        days = dated[0] if clocks is None else np.floor(dated[0]) + clocks
        return Moments(table, first, days, "date", date_order=dated[1])
    if want_times and clocks is not None and first.is_whole:
        days = table.numbers(first)
        notes.append(Note("time_in_numbered_days", column=first.label, first=days.min()))
        return Moments(table, first, days - days.min() + clocks, "number", exact=True)
    numeric = 2 * sum(cells.number(v) is not None for v in first.levels) > len(first.levels)
    if numeric and not rest and options.order is None:
        values = table.numbers(first)
        if not _months_pass_new_year(first, values):
            return _numbered(table, first, values, options, notes)
        first = replace(first, levels=[names.MONTHS[int(float(v)) - 1] for v in first.levels])
        return _labelled(table, columns, [ranks(table, first, options, notes)], notes)
    of_year = rest and first.named(["year"]) and rest[0].named(["month", "season"])
    if of_year and not rest[0].is_numeric:
        # Neither has an order without the other: January 2024 follows December 2023.
        columns = [_joined(columns[:2], f"{first.label}/{rest[0].label}", "{}/{}"), *rest[1:]]
    return _labelled(table, columns, [_ranks(table, c, options, notes) for c in columns], notes)


def _joined(columns: list[Column], name: str, form: str) -> Column:
    examples, places = distinct_rows([c.codes for c in columns], len(columns[0].codes))
    levels, codes = factorise(form.format(*(c.cell(row) for c in columns)) for row in examples)
    return Column(columns[0].number, name, levels, codes[places])


def _labelled(
    table: Table, columns: list[Column], order: list[Array], notes: list[Note]
) -> Moments:
    examples, places = distinct_rows(order, len(table))
    labels = tuple("/".join(column.cell(row) for column in columns) for row in examples)
    notes.append(Note("occasions_in_order", labels=labels))
    if len(columns) > 1:
        period = distinct_rows([rank[examples] for rank in order[:-1]], len(examples))[1]
        outer = "/".join(column.label for column in columns[:-1])
        notes.append(Note("periods_suggested", column=outer, sizes=np.bincount(period).tolist()))
    return Moments(table, columns[0], places + 1.0, "label", labels)


def _numbered(
    table: Table, column: Column, values: Array, options: ReadOptions, notes: list[Note]
) -> Moments:
    # Days counted from an event pass through 0, which is no occasion's number.
    signed = values.min() < 0 and values.all() and column.is_whole
    if not signed or column.named(names.TIME) or options.start is not None:
        return Moments(table, column, values, "number")
    notes.append(Note("negative_occasions", column=column.label))
    return Moments(table, column, np.abs(values), "number", negative=values < 0)


def _months_pass_new_year(column: Column, values: Array) -> bool:
    """11, 12, 1, 2: a longer pause within the year than across its end."""
    if not (column.named(["month"]) and all(v.isdecimal() for v in column.levels)):
        return False
    months = np.unique(values)
    pause = np.diff(months).max(initial=0)
    return bool(months[0] >= 1 and months[-1] <= 12 and pause > months[0] + 12 - months[-1])


def _hours(table: Table, column: Column, options: ReadOptions) -> Moments:
    values = read_hours(table, column)
    times = np.unique(values)
    pause = np.diff(times).max(initial=0)
    if times[-1] >= 24 or pause < max(_LONG_PAUSE, times[0] + 24 - times[-1]):
        return Moments(table, column, values, "number", exact=True)
    start = None if options.start is None else amount(options.start)
    if start is None:
        raise AmbiguityError(
            f"{table.name}: {column.label} may hold times of day that pass midnight. Give the "
            "time at which the study began, such as --start 18:00; or --start 0, if they are "
            "times since it began.",
            "start",
            "At what time did the study begin",
        )
    values = np.where(values < start, values + 24, values)
    return Moments(table, column, values, "number", exact=True, midnight=start)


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
    if options.order is None and holds_durations(column):
        return read_hours(table, column)
    return ranks(table, column, options, notes)
