"""Histories with a column for each occasion."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.frequencies import frequencies
from care.readers.columns.recognition import (
    heading_dates,
    in_time_order,
    named_as_covariate,
    series,
    set_aside_labels,
    stem,
)
from care.readers.columns.roles import OCCASION, Roles
from care.readers.columns.typed import Column, Table
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.options import ReadOptions
from care.words import listed

# An occasion has 0, 1 and a few slips; more values than this make a measurement.
_MOST_LEVELS = 12


# A clear majority of 0 and 1 marks an occasion, whatever else is in it.
_MOSTLY_OUTCOMES = 0.6


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    return Match(Strength.LAST_RESORT, "any table may have a column for each occasion")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    table = roles.table
    table.require_rectangle()
    set_aside_labels(roles, options)
    for column in table.columns[:2]:
        is_total = column.each(lambda cell: cell.casefold().replace(" ", "") in names.TOTAL)
        table.reject(column, is_total, "so this is a row of totals. Remove it, or begin it with #.")
    columns = roles.history or in_time_order(_find_occasions(roles), roles)
    roles.assign(columns, OCCASION)
    caught = np.array([_outcomes(table, column, options) for column in columns]).T
    if options.occasion_count not in (None, len(columns)):
        raise InputError(
            f"{table.name} has {len(columns)} occasions, not {options.occasions}. Correct the "
            "number, or name the occasion columns with --history."
        )
    counts = frequencies(roles, options, caught)
    labels = tuple(column.name or "" for column in columns) if table.has_header else ()
    dates = heading_dates(columns, options.date_order)
    return [Animals(table, counts, caught, labels, occasion_dates=dates)]


def _outcomes(table: Table, column: Column, options: ReadOptions) -> Array:
    def code(cell: str) -> int:
        found = cells.outcome(cell)
        if found is None and cells.is_missing(cell):
            return 0 if options.blank_is_zero else -1
        return -2 if found is None else found

    codes = column.each(code, np.int8)
    table.reject(
        column,
        codes == -2,
        "but an occasion can only be 0 or 1. Correct it (1 for any number of captures), or, if "
        "this is not an occasion, name the columns that are with --history.",
    )
    if (codes == -1).any():
        raise AmbiguityError(
            f"{table.at(int(codes.argmin()))}: {column.label} has no value. Fill in 0 or 1, or "
            "give --blank-is-zero if every blank means not caught.",
            "blank_is_zero",
            "Does every blank mean not caught",
            (True,),
        )
    return codes == 1


def _nearly_binary(column: Column) -> bool:
    """An occasion with a mistake in it must be reported, not passed over as a covariate."""
    if len(column.levels) > _MOST_LEVELS or (column.name and column.named(names.COUNT)):
        return False
    keys = {cells.label_key(level) for level in column.levels}
    if keys & {"m", "male"}:  # Here F is female, not false.
        return False
    share = column.each(lambda cell: cells.outcome(cell) is not None or not cell).mean()
    has_misses = any(cells.outcome(level) == 0 for level in column.levels)
    return bool(share > _MOSTLY_OUTCOMES and has_misses) or (
        keys <= {"", "1", "y", "true", "x"} and keys != {""}
    )


def _find_occasions(roles: Roles) -> list[Column]:
    table = roles.table
    free = []
    for column in roles.free():
        if not named_as_covariate(column, roles):
            if not column.named(names.FREQUENCY):
                free.append(column)
        elif column.is_binary:
            roles.notes.append(Note("not_an_occasion_by_name", column=column.label))
    found = [c for c in free if (c.is_binary and not c.named(names.COUNT)) or _nearly_binary(c)]
    if len(found) < 2:
        raise InputError(
            f"{table.name}: no capture histories were found, which need two or more columns of 0 "
            "and 1. Name them with --history; for a trapping log give --id and --when; for "
            "counts of captures, --layout counts; for capture times, use care continuous."
        )
    stems = {stem(column) for column in found} - {None}
    first, last = found[0].number, found[-1].number
    found = [
        column
        for column in free
        if column in found
        or stem(column) in stems
        or (
            first < column.number < last
            and (column.is_whole or column.is_empty or not table.has_header)
        )
    ]
    if table.has_header and series(found):
        _check_names_agree(table, found)
    else:
        roles.notes.append(Note("binary_columns_assumed", has_header=table.has_header))
    return found


def _check_names_agree(table: Table, found: list[Column]) -> None:
    """Numbered columns beside one named otherwise: the odd one may be a 0/1 covariate."""
    numbered = series(found)
    if 2 <= len(numbered) < len(found):
        odd = listed(column.label for column in found if column not in numbered)
        choices = [_span(numbered), _span(found)]
        raise AmbiguityError(
            f"{table.name}: {odd} could be an occasion or a 0/1 covariate. Give --history "
            f"{choices[0]} to leave it out, or --history {choices[1]} to count it.",
            "history",
            "Which columns are the occasions",
            choices,
        )


def _span(columns: list[Column]) -> str:
    if columns[-1].number - columns[0].number == len(columns) - 1:
        return f"{columns[0].flag_value}-{columns[-1].flag_value}"
    return ",".join(column.flag_value for column in columns)
