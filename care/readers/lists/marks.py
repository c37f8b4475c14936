"""A column for each list, and a row for each case or for each combination of lists."""

from __future__ import annotations

import re

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.recognition import stem
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.typed import Column, Table
from care.readers.lists.cases import (
    CASE_ID,
    LIST,
    Cases,
    flag_values,
    named_as_attribute,
    named_as_count,
    named_as_id,
)
from care.readers.lists.counts import read_counts
from care.readers.options import ReadOptions
from care.words import listed, quoted

ON, OFF, BLANK, UNKNOWN, WRONG = 1, 0, -1, -2, -3
_TICKS = ("x", "+", "\u2713", "\u2714", "\u221a", "present", "checked")
_CROSSES = ("absent", "unchecked")
_MOSTLY_MARKS = 0.6
"""A list with a slip in it must be reported, and not passed over as something else."""
_MOST_LEVELS = 12
"""A list has its two marks and a few slips; more values than this make a measurement."""


def mark(cell: str) -> int:
    key = cell.casefold()
    if key in _TICKS or key in _CROSSES:
        return ON if key in _TICKS else OFF
    if cells.is_missing(cell):
        return BLANK if key in ("", "-", "--", ".") else UNKNOWN
    return WRONG if (outcome := cells.outcome(cell)) is None else outcome


def holds_marks(column: Column) -> bool:
    if len(column.levels) > _MOST_LEVELS or named_as_count(column):
        return False
    marks = column.each(mark, int)
    filled = marks[(marks != BLANK) & (marks != UNKNOWN)]
    if WRONG not in filled:
        return len(filled) > 0
    # Without both marks it is a code, such as 1 and 2, or F and M, unless blanks are the misses.
    two_marks = ON in marks and (OFF in marks or BLANK in marks)
    return two_marks and (filled != WRONG).mean() > _MOSTLY_MARKS


def read(roles: Roles, options: ReadOptions) -> Cases:
    table = roles.table
    if not roles.id and options.id != NONE:
        roles.id = [c for c in roles.free() if named_as_id(c) and not holds_marks(c)][:1]
        roles.assign(roles.id, CASE_ID)
    if pattern := _pattern_column(roles):
        roles.assign([pattern], "a 0 or 1 for each list")
        on = np.array([[digit == "1" for digit in v] for v in pattern.levels])[pattern.codes]
        lists = tuple(f"list {j + 1}" for j in range(on.shape[1]))
        counts = read_counts(roles, options, on)
    else:
        columns = roles.history or _likely_lists(roles)
        attributes = [c for c in roles.free() if holds_marks(c) and c not in columns]
        roles.assign(columns, LIST)
        on = _on_lists(roles, columns, options.blank_is_zero)
        counts = read_counts(roles, options, on)
        if not roles.history:
            _check_choice(roles, columns, attributes, on, counts > 0)
        lists = tuple(c.name or f"list {j}" for j, c in enumerate(columns, 1))
    if len(set(lists)) < len(lists):
        raise InputError(f"{table.name}: two lists have the same heading. Give each its own.")
    if roles.frequency:
        return Cases(on, counts, np.arange(len(table)), lists, "a table of counts")
    return _each_case_once(roles, options, on, lists)


def _pattern_column(roles: Roles) -> Column | None:
    """One that holds all the lists, as 0110."""
    if len(roles.history) > 1 or (not roles.history and sum(map(holds_marks, roles.free())) > 1):
        return None
    for column in roles.history or roles.free():
        if all(re.fullmatch("[01]+", v) for v in column.levels):
            width = max(map(len, column.levels))
            short = column.each(len, int) < width
            roles.table.reject(column, short, f"but needs {width} digits. Restore its zeros.")
            if width > 1:
                return column
    return None


def _likely_lists(roles: Roles) -> list[Column]:
    found = [c for c in roles.free() if holds_marks(c) and not named_as_attribute(c)]
    # A column such as `verified` may say yes on every row.
    varying = [column for column in found if set(map(mark, column.levels)) != {ON}]
    found = varying if len(varying) > 1 else found
    if len(found) < 2:
        raise InputError(
            f"{roles.table.name}: no lists were found. Give each list a column of 1 and 0, or yes "
            "and no, and name them with --lists. For a row each time a list has a case, name the "
            "columns with --id and --source."
        )
    return found


def _on_lists(roles: Roles, columns: list[Column], blank_is_zero: bool) -> Array:
    table = roles.table
    marks = np.array([column.each(mark, int) for column in columns]).T
    for column, own in zip(columns, marks.T):
        table.reject(
            column,
            own == WRONG,
            "but a list needs 1 or 0, yes or no, or x or a blank. Correct it, or, if this is not "
            "a list, name those that are with --lists.",
        )
    for column, own in zip(columns, marks.T):
        # A blank is the only way to say no in a table that has no other.
        unclear = (own == UNKNOWN) | ((own == BLANK) & (OFF in marks))
        if unclear.any() and not blank_is_zero:
            raise AmbiguityError(
                f"{table.at(int(unclear.argmax()))}: {column.label} has no value. Fill it in, or "
                "give --blank-is-zero if every missing value means not on that list.",
                "blank_is_zero",
                "Does every missing value mean not on that list",
                (True,),
            )
    return marks == ON


def _check_choice(
    roles: Roles, columns: list[Column], attributes: list[Column], on: Array, used: Array
) -> None:
    """A list has cases that no other has. A fact about the case, whatever its name, has none."""
    table, lists_on = roles.table, on.sum(axis=1)
    if sole := [c for c in attributes if (c.each(mark, int) == ON)[used & (lists_on == 0)].any()]:
        every = sorted([*columns, *sole], key=lambda column: column.number)
        raise _doubt(table, sole, "is the only mark of some cases", columns, every)
    if attributes:
        roles.notes.append(Note("not_a_list_by_name", columns=[c.label for c in attributes]))
    stems = set(map(stem, columns))
    if len(stems) == 1 and None not in stems:
        return
    alone = lists_on[used] == 1
    odd = [c for c, own in zip(columns, on[used].T) if own.any() and not own[alone].any()]
    if odd and table.has_header and len(rest := [c for c in columns if c not in odd]) > 1:
        raise _doubt(table, odd, "has no case that the other lists lack", rest, columns)
    if (lists_on[used] == 0).any():
        # Among people on no list, a fact about them stands alone too, and passes for a list.
        roles.notes.append(Note("lists_unverified", columns=[c.label for c in columns]))
    else:
        roles.notes.append(Note("lists_assumed"))


def _doubt(
    table: Table, odd: list[Column], why: str, fewer: list[Column], more: list[Column]
) -> AmbiguityError:
    without, including = flag_values(fewer), flag_values(more)
    subject = f"{'each of ' * (len(odd) > 1)}{listed(column.label for column in odd)}"
    return AmbiguityError(
        f"{table.name}: {subject} {why}, and may be a list or a fact about the case. Give --lists "
        f"{without} to leave it out, or --lists {including} to count it as a list.",
        "lists",
        "Which columns are the lists",
        (without, including),
    )


def _each_case_once(roles: Roles, options: ReadOptions, on: Array, lists: tuple[str, ...]) -> Cases:
    table, rows = roles.table, np.arange(len(on))
    if roles.id:
        nameless = np.all([column.each(cells.is_missing) for column in roles.id], axis=0)
        keys = [*(c.codes for c in (*roles.id, *roles.by)), np.where(nameless, rows, -1)]
        first, case = distinct_rows(keys, len(on))
        if len(first) < len(on):
            if options.id is None:
                raise _repeated(table, roles.id[0], int((first[case] != rows).argmax()))
            merged = np.zeros((len(first), len(lists)), dtype=bool)
            np.logical_or.at(merged, case, on)
            roles.notes.append(Note("case_rows_merged", rows=len(on) - len(first)))
            on, rows = merged, first
    return Cases(on, np.ones(len(on), dtype=np.int64), rows, lists, "a row for each case")


def _repeated(table: Table, column: Column, row: int) -> AmbiguityError:
    return AmbiguityError(
        f"{table.at(row)}: {column.label} {quoted(column.cell(row))} is on an earlier row too. "
        f"Give --id {column.flag_value} to merge such rows into one case, or --id none if they "
        "are different cases.",
        "id",
        "Which column, if any, shows that two rows are one case",
        (column.flag_value, NONE),
    )
