"""Removal tables: a row for each pass, a column for each pass, or a row for each animal removed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from care.captures.data import Source
from care.captures.tallies import Removals
from care.errors import InputError
from care.notes import Note
from care.readers.columns.typed import Column, Table
from care.readers.layouts.summaries import headers, rows
from care.readers.limits import check_size
from care.readers.options import ReadOptions

Cell = tuple[Table, Column]
"""A table of one row, and a column of it."""


def series(
    catches: Sequence[Cell],
    efforts: Sequence[Cell],
    labels: Sequence[str],
    options: ReadOptions,
    source: Source,
) -> Removals:
    """Blanks after the last catch are passes that were not made."""
    made = len(catches)
    while made > 1 and not options.blank_is_zero and rows.amounts(*catches[made - 1]) == [None]:
        made -= 1
    if made < len(catches):
        source = source.noting(Note("passes_not_made", passes=labels[made:]))
    blank = [0] if options.blank_is_zero else []
    counts = [rows.counts(table, column, blank)[0] for table, column in catches[:made]]
    if not efforts:
        return Removals(tuple(counts), (), tuple(labels[:made]), source)
    if len(efforts) < made:
        raise InputError(f"{source.name} has fewer efforts than passes. Give each pass its effort.")
    effort = [rows.amounts(*cell)[0] for cell in efforts[:made]]
    if all(amount is None for amount in effort):
        return Removals(tuple(counts), (), tuple(labels[:made]), source.noting(Note("no_effort")))
    for (table, column), amount, count in zip(efforts, effort, counts):
        if amount is None or (count and not amount):
            raise InputError(f"{table.at(0)}: {column.label} needs a number above 0. Write it in.")
    if idle := [label for label, amount in zip(labels, effort) if not amount]:
        source = source.noting(Note("passes_not_made", passes=idle))
    used = [(c, e, label) for c, e, label in zip(counts, effort, labels) if e]
    if not used:
        raise InputError(f"{efforts[0][0].at(0)}: no pass has any effort. Write the efforts in.")
    kept_counts, kept_effort, kept_labels = zip(*used)
    return Removals(kept_counts, kept_effort, kept_labels, source)


def require_consecutive(numbers: Sequence[float], where: str) -> None:
    """A pass that caught nothing still counts, so one that is missing cannot be passed over."""
    if len(set(numbers)) < len(numbers):
        raise InputError(f"{where}: two passes have one number. Give each its own.")
    expected = range(min(int(numbers[0]), 1), len(numbers) + 1)
    if gap := next(([j] for j, number in zip(expected, numbers) if j != number), None):
        raise InputError(
            f"{where}: pass {gap[0]} is missing. Add it, with a catch of 0 if it caught nothing, "
            "or number the passes without a gap."
        )


def column_numbers(columns: Sequence[Column]) -> list[float]:
    return [place[1] for column in columns if (place := headers.numbered(column.name))]


def of_animals(table: Table, order: Column, source: Source) -> Removals:
    """Each row is one animal, and says in which pass it was taken."""
    if rows.within(table, order).is_numeric:
        rows.counts(table, order)  # Refuses blanks and fractions.
    numbers = rows.places(table, order)
    if not numbers or min(numbers) < 1:
        raise InputError(f"{table.name}: {order.label} must number the passes from 1. Correct it.")
    check_size(table.name, "occasions", max(numbers))
    taken = Counter(numbers)
    catches = tuple(taken[j] for j in range(1, int(max(numbers)) + 1))
    return Removals(catches, source=source.noting(Note("rows_are_animals")))
