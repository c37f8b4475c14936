"""Working out a table's layout, and the columns that several layouts share."""

from __future__ import annotations

import re

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.readers import cells, names
from care.readers.options import ReadOptions
from care.readers.roles import NONE, Roles
from care.readers.table import Column
from care.words import quoted

_STRING = re.compile(r"'?[01]+")


def detect_layout(roles: Roles, options: ReadOptions, want_times: bool) -> str:
    if layout := options.layout or roles.table.layout:
        return layout
    if roles.when:
        return "log"
    if len(roles.history) == 1 and not want_times:
        return "string"
    candidates = roles.history or [c for c in roles.free() if not c.named(names.COVARIATE)]
    binary = [column for column in candidates if column.is_binary]
    if (string := string_column(roles)) and (
        string.named(names.HISTORY)
        or len(binary) < 2
        or (not string.named(names.ID) and len(set(map(len, string.levels))) == 1)
    ):
        return "string"
    if not roles.history:
        ids = roles.id or roles.named(names.ID)
        timed = roles.named((*names.OCCASION, *names.DATE, *names.TIME, *names.SESSION))
        timed = [column for column in timed if not column.is_binary]
        timed += [column for column in roles.free() if all(map(cells.is_date, column.levels))]
        if ids and timed and (len(binary) < 2 or len(ids[0].levels) < len(roles.table)):
            return "log"
        if roles.named(names.TIMES_CAUGHT) and len(binary) < 2:
            return "counts"
    if want_times or (options.end_time is not None and options.occasion_length):
        skipped = (*names.ID, *names.ROW_INDEX, *names.FREQUENCY, *names.COUNT)
        others = [c for c in candidates if c.is_numeric and not (c.is_binary or c.named(skipped))]
        with_ones = sum(any(map(cells.outcome, column.levels)) for column in binary)
        if others and with_ones <= len(others) and not _mostly_binary(others):
            return "times"
    return "wide"


def _mostly_binary(columns: list[Column]) -> bool:
    """Histories with a stray value, rather than times."""
    return all(c.is_whole and c.each(lambda v: v in ("0", "1")).mean() > 0.9 for c in columns[:2])


def string_column(roles: Roles) -> Column | None:
    if len(roles.history) == 1:
        column = roles.history[0]
        return column if all(map(_STRING.fullmatch, column.levels)) else None
    if roles.history:
        return None
    for column in roles.named(names.HISTORY):
        return column
    for column in roles.free():
        sample = [level for level in column.levels[:200] if level]
        strings = [level for level in sample if _STRING.fullmatch(level)]
        known = column.named((*names.ID, *names.FREQUENCY, *names.COUNT, *names.COVARIATE))
        if 4 * len(strings) > 3 * len(sample) and max(map(len, strings)) > 1 and not known:
            return column
    return None


def set_aside_labels(roles: Roles, options: ReadOptions, guess_index: bool = True) -> None:
    """Find the id and the row index, so that neither is taken for data."""
    table = roles.table
    if not roles.id and options.id != NONE:
        roles.id = [c for c in roles.named(names.ID) if not c.is_binary or len(table) < 3][:1]
        roles.assign(roles.id, "animal id")
    for first in roles.free()[:1]:
        distinct = len(first.levels) == len(table) and first is table.columns[0]
        unnamed = first.name is None and guess_index and not first.is_binary and len(table) > 2
        if distinct and (first.name == "" or (first.named(names.ROW_INDEX) and len(table) > 2)):
            roles.assign([first], "row index")
        elif (
            distinct and unnamed and (len(table) > 20 or _counts_up(first) or not first.is_numeric)
        ):
            roles.assign([first], "row index or id")
    if len(roles.id) == 1 and len(roles.id[0].levels) < len(table) and not roles.by:
        column = roles.id[0]
        twice = column.levels[int(np.bincount(column.codes).argmax())]
        roles.notes.append(
            f"Some ids, such as {quoted(twice)}, stand on several rows. Each row is counted as a "
            "different animal: merge them if they are one."
        )


def in_numbered_order(columns: list[Column], roles: Roles) -> list[Column]:
    """c1, c10, c2 is how a pivot table sorts, and not the order of the occasions."""
    named = [re.fullmatch(r"(\D+)(\d{1,4})", column.key or "") for column in columns]
    if not all(named) or len({found[1] for found in named if found}) > 1:
        return columns
    numbers = [int(found[2]) for found in named if found]
    if (
        numbers == sorted(numbers)
        or max(numbers) > len(numbers)
        or len(set(numbers)) < len(numbers)
    ):
        return columns
    roles.notes.append("The columns are taken in the order of the numbers in their names.")
    return [columns[i] for i in np.argsort(numbers)]


def _counts_up(column: Column) -> bool:
    return bool((np.diff(column.each(lambda v: cells.number(v) or 0, float)) == 1).all())


def frequencies(roles: Roles, options: ReadOptions, caught: Array | None = None) -> Array:
    """How many animals each row stands for; negative for losses on capture."""
    table = roles.table
    if not roles.frequency and options.frequency != NONE:
        roles.frequency = _find_frequency(roles, caught)
        roles.assign(roles.frequency, "frequency")
    if not roles.frequency:
        return np.ones(len(table), dtype=np.int64)
    column = roles.frequency[0]
    values = table.numbers(column, "A frequency is a whole number of animals.")
    whole = np.isfinite(values) & (values == np.round(values)) & (np.abs(values) < 1e12)
    table.reject(column, ~whole, "but a frequency must be a whole number of animals. Correct it.")
    return values.astype(np.int64)


def _find_frequency(roles: Roles, caught: Array | None) -> list[Column]:
    table = roles.table
    for column in roles.named(names.FREQUENCY) + roles.free():
        certain = column.named(names.FREQUENCY)
        if not (certain or column.is_whole) or column.named(names.COVARIATE):
            continue
        if caught is not None and _is_row_total(column, caught):
            if not certain:
                roles.assign([column], "not used: it equals the row total")
                continue
            if not column.is_binary and table.layout != "inp":
                raise _unclear(roles, column, "equals each row's number of captures")
        if certain:
            return [column]
        if column.named(names.COUNT):
            if roles.id or (caught is not None and not _all_distinct(roles, caught)):
                raise _unclear(roles, column, "may be a frequency or a count of captures")
            return [column]
        if column.name is None or (
            caught is not None and not roles.id and _all_distinct(roles, caught)
        ):
            raise _unclear(roles, column, "may be a frequency or a covariate")
    return []


def _is_row_total(column: Column, caught: Array) -> bool:
    values = column.each(lambda cell: cells.number(cell) or 0, float)
    return bool((values == caught.sum(axis=1)).all())


def _all_distinct(roles: Roles, caught: Array) -> bool:
    """Whether the table looks like a tally, with one row for each kind of animal."""
    kinds = [c for c in roles.free() if not c.is_numeric or c.named(names.COVARIATE)]
    columns = [*caught.T, *(c.codes for c in (*kinds, *roles.by, *roles.covariates))]
    return len(distinct_rows(columns, len(caught))[0]) == len(caught)


def _unclear(roles: Roles, column: Column, doubt: str) -> InputError:
    odd = column.each(lambda cell: cells.outcome(cell) is None)
    row, value = int(odd.argmax()), column.flag_value
    return AmbiguityError(
        f"{roles.table.at(row)}: {column.label} holds {quoted(column.cell(row))}, so it is not an "
        f"occasion, and it {doubt}. Give --frequency {value}, --covariates {value} or "
        f"--ignore {value}; if it is an occasion, correct it to 0 or 1.",
        "frequency",
        "Which column, if any, says how many animals a row stands for",
        (value, NONE),
    )
