"""The rows of a summary table: which are totals, whose site each is, and their order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from care.captures.summaries import Counts
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.dates import read_dates
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.layouts.summaries import headers
from care.readers.limits import LIMITS
from care.readers.options import ReadOptions
from care.words import quoted

Sites = list[tuple[str | None, Table]]


def within(table: Table, column: Column) -> Column:
    """The same column in some rows of its table."""
    return next(c for c in table.columns if c.number == column.number)


def texts(table: Table, column: Column) -> list[str]:
    column = within(table, column)
    return [column.cell(row) for row in range(len(table))]


def without_totals(table: Table, counts: Sequence[Column], notes: list[Note]) -> Table:
    """Leaves out rows called totals, and a last row without a label that adds up the others."""
    labels = [c for c in table.columns if c not in counts]
    naming = [c for c in labels if c is table.columns[0] or headers.meaning(c.name)]
    total = np.zeros(len(table), dtype=bool)
    for column in naming:
        total |= column.each(headers.is_total)
    if len(table) > 2 and not total.any() and not any(c.cell(-1) for c in labels[:1]):
        sums = [c.each(lambda cell: cells.number(cell) or 0, float) for c in counts]
        adds_up = [column[-1] == column[:-1].sum() for column in sums if column[-1]]
        total[-1] = bool(adds_up) and all(adds_up) and bool(labels or len(table) > 3)
    if total.all() or not total.any():
        return table
    notes.append(Note("totals_left_out", unit=table.unit, lines=table.lines[total].tolist()))
    return table.take(~total)


def split(table: Table, columns: Sequence[Column], notes: list[Note]) -> Sites:
    """The rows of each site, in order of appearance. A blank continues the site above."""
    parts = []
    for column in columns:
        column = within(table, column)
        if (blank := column.each(lambda cell: not cell)).any() and not blank[0]:
            above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(table))))
            column = replace(column, codes=column.codes[above])
            notes.append(Note("site_filled_down", column=column.label))
        labels, places = merge_labels(column, notes)
        parts.append([f"{column.label} = {labels[i] if i >= 0 else '?'}" for i in places])
    if not parts:
        return [(None, table)]
    sites, codes = cells.factorise(map(", ".join, zip(*parts)))
    return [(site, table.take(np.flatnonzero(codes == i))) for i, site in enumerate(sites)]


def repeats(table: Table, order: Column | None) -> bool:
    return order is not None and len(within(table, order).levels) < len(table)


def places(table: Table, order: Column) -> list[float] | None:
    """Each row's number, from labels like 2, 'pass 2' or 'second'."""
    labels = texts(table, order)
    if within(table, order).is_numeric:
        return [cells.number(label) or 0 for label in labels]
    found = [place for place in map(headers.numbered, labels) if place]
    alike = len(found) == len(labels) and len({stem for stem, _ in found}) == 1
    return [number for _, number in found] if alike else None


def in_order(table: Table, order: Column | None, options: ReadOptions, notes: list[Note]) -> Table:
    if order is None or len(table) < 2:
        return table
    order = within(table, order)
    table.reject(order, order.each(cells.is_missing), "so this row has no place. Fill it in.")
    labels = texts(table, order)
    if repeats(table, order):
        row = next(row for row, label in enumerate(labels) if label in labels[:row])
        raise InputError(
            f"{table.at(row)}: {order.label} {quoted(labels[row])} comes twice. Name the column "
            "that tells the sites apart with --by, or add the rows together."
        )
    keys: list[float] | None
    if all(map(cells.is_date, labels)):
        keys = _days(table, order, options)
    elif not (keys := places(table, order)):
        notes.append(Note("order_of_rows", column=order.label))
        return table
    return table.take(np.argsort(keys, kind="stable"))


def _days(table: Table, column: Column, options: ReadOptions) -> list[float]:
    """Only their order matters, so day-first or month-first is asked only if that differs."""
    try:
        return read_dates(table, column, options.date_order)[0].tolist()
    except AmbiguityError as doubt:
        readings = [read_dates(table, column, str(order))[0] for order in doubt.choices]
        if len({tuple(np.argsort(days)) for days in readings}) != 1:
            raise
        return readings[0].tolist()


def amounts(table: Table, column: Column) -> list[float | None]:
    """None where the cell is blank."""
    column = within(table, column)
    found = table.numbers(column)
    table.reject(column, found < 0, "which is below 0. Correct it.")
    return [None if np.isnan(value) else value for value in found.tolist()]


def counts(table: Table, column: Column, blank: Sequence[int] = ()) -> Counts:
    """Whole numbers of animals. In the rows `blank`, a blank is 0."""
    found, column = amounts(table, column), within(table, column)
    missing = np.array([value is None and row not in blank for row, value in enumerate(found)])
    table.reject(column, missing, "where a count is needed. Write it in, or 0 if there were none.")
    numbers = np.array([value or 0 for value in found])
    wrong = (numbers % 1 > 0) | (numbers > LIMITS["animals"])
    table.reject(column, wrong, "which is not a count of animals. Correct it.")
    return tuple(map(int, numbers))
