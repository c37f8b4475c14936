"""When each row of a trapping log happened: as an occasion, or as a time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.readers import cells, dates, names
from care.readers.labels import merge_labels
from care.readers.limits import check_size
from care.readers.options import ReadOptions
from care.readers.table import Column, Table, factorise
from care.readers.times import end_time, occasions_of
from care.words import listed

DATE_PARTS = ("year", "month", "day")
_LONGER = "Give a longer --occasion-length."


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
            value = dates.day_number(str(text), self.date_order)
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
            start = float(self.discrete and self.values.min() >= 1)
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
        return dates.date_text if self.kind == "date" else lambda value: f"{value:.10g}"


def read_moments(
    table: Table, columns: list[Column], options: ReadOptions, notes: list[str]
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
    notes.append(
        f"Occasions with a capture, in order: {listed(labels, 30)}. Reorder them with --pick."
    )
    if rest:
        sizes = ",".join(map(str, np.unique(ranks[0][examples], return_counts=True)[1]))
        notes.append(f"To make each value of {first.label} a period, give --periods {sizes}.")
    return Moments(table, first, places + 1.0, "label", labels)


def _days(
    table: Table, column: Column, options: ReadOptions, notes: list[str]
) -> tuple[Array, str] | None:
    """Day numbers and the order they were read in, if the column holds dates."""

    def all_like(pattern: str) -> bool:
        return all(re.fullmatch(pattern, level) for level in column.levels)

    if column.named(names.DATE) and all_like(r"[2-6]\d{4}([.,]\d+)?"):
        notes.append(f"The numbers in {column.label} are taken for Excel's day numbers.")
        return table.numbers(column) + dates.EXCEL_DAY_ZERO, "ymd"
    if all_like(r"(19|20)\d{6}") or any(map(cells.is_date, column.levels)):
        return dates.read_dates(table, column, options.date_order)
    return None


def _clocks(column: Column) -> Array | None:
    """Shares of a day, from 08:30 or, in a column named for the time, 0830."""
    may_lack_colon = column.named(names.TIME)

    def share(cell: str) -> float | None:
        if may_lack_colon:
            cell = re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", cell)
        return dates.clock_fraction(cell)

    shares = column.each(share, float)
    return None if np.isnan(shares).any() else shares


def _ranks(table: Table, column: Column, options: ReadOptions, notes: list[str]) -> Array:
    if any(map(cells.is_date, column.levels)):
        return dates.read_dates(table, column, options.date_order)[0]
    labels, codes = merge_labels(column, notes)
    if column.is_numeric:
        return codes
    numbers = [tuple(map(int, re.findall(r"\d{1,18}", label))) for label in labels]
    if all(numbers) and len({re.sub(r"\d+", "", label).casefold() for label in labels}) == 1:
        order = {number: rank for rank, number in enumerate(sorted(numbers))}
        return np.array([order[number] for number in numbers])[codes]
    return np.unique(codes, return_index=True)[1][codes]


def as_occasions(
    moments: Moments, options: ReadOptions, notes: list[str]
) -> tuple[Array, tuple[str, ...]]:
    """Each row's occasion, counted from 0, and the names of all the occasions."""
    table, values, length = moments.table, moments.values, options.occasion_length
    name, start = moments.name(), moments.start(options)
    last = moments.end(options)
    if moments.kind == "label" and not length:
        _check_count(table, len(moments.labels), options, "Number the occasions in the file.")
        return (values - 1).astype(int), moments.labels
    if moments.kind == "date" and not length:
        days, place = np.unique(np.floor(values - start), return_inverse=True)
        check_size(table.name, "occasions", len(days), _LONGER)
        _check_count(
            table, len(days), options, "To count days with none, give --occasion-length 1."
        )
        notes.append(
            f"One occasion for each date with a capture, {name(start + days[0])} to "
            f"{name(start + days[-1])}. For equal spans of days, give --occasion-length."
        )
        return place, tuple(name(start + day) for day in days)
    if moments.kind == "number" and not moments.discrete:
        if not length:
            raise AmbiguityError(
                f"{table.name}: {moments.column.label} holds exact times. Give --occasion-length "
                "to group them into occasions, or use care continuous.",
                "occasion_length",
                "How long is an occasion, in the file's units",
            )
        place = occasions_of(np.r_[values, last] - start, length)
    else:
        length = length or 1
        place = np.floor(np.round((np.r_[values, last] - start) / length, 9))
    place, count = place[:-1], options.occasion_count or place.max() + 1
    check_size(table.name, "occasions", count, _LONGER)
    table.reject(moments.column, place >= count, f"past the {count} occasions given. Correct one.")
    unit = " day(s)" if moments.kind == "date" else ""
    notes.append(f"Occasions are {length:g}{unit} long, and the first begins at {name(start)}.")
    return place.astype(int), tuple(name(start + j * length) for j in range(int(count)))


def _check_count(table: Table, found: int, options: ReadOptions, remedy: str) -> None:
    if options.occasion_count not in (None, found):
        raise InputError(
            f"{table.name} has captures on {found} occasions, not {options.occasions}. {remedy}"
        )


def as_times(moments: Moments, options: ReadOptions, notes: list[str]) -> tuple[Array, float]:
    """Each row's time since the start, and the end time. A whole day counts at its close."""
    table, values = moments.table, moments.values
    exact = not moments.discrete or (moments.kind == "number" and options.end_time is not None)
    if exact and moments.kind == "number" and options.start is None:
        origin = 0.0
        table.reject(moments.column, values < 0, "a negative time. Correct it, or give --start.")
    else:
        origin = moments.start(options) - (not exact)
    if moments.kind != "date":
        end = end_time(table, options, values.max()) if exact else float(values.max())
    elif options.end_time is None:
        end = math.floor(values.max()) + exact
    else:
        end = moments.position(options.end_time, "--end-time")
        end += exact and dates.clock_fraction(str(options.end_time)) is None
    table.reject(moments.column, values > end, "which is past the end time. Correct one of them.")
    if moments.kind == "date":
        notes.append(
            f"Time is in days from the start of {dates.date_text(origin + (not exact))}, and ends "
            f"at {end - origin:g}. Change these with --start and --end-time."
        )
    elif not exact:
        notes.append(f"Occasions are taken as the times 1 to {end - origin:g}.")
    return values - origin, end - origin
