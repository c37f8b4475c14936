"""Histories written as one string of 0 and 1, as in RMark and MARK."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import names
from care.readers.columns.frequencies import frequencies
from care.readers.columns.recognition import set_aside_labels
from care.readers.columns.roles import Roles
from care.readers.columns.typed import SAMPLE_LEVELS, Column, Table
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.limits import check_size
from care.readers.options import ReadOptions

# Excel keeps this many digits of a number, and turns the rest to 0.
_SPREADSHEET_DIGITS = 15
_STRING = re.compile(r"'?[01]+")
# Of four cells, more than this many must be strings; the rest are then reported as slips.
_QUARTERS_STRINGS = 3
_AS_TEXT = "Format the column as text, and enter or import the histories again."
_REFUSALS = (
    (r"[\d.,]+E\+?\d+", f"so a spreadsheet has rounded it as a number. {_AS_TEXT}"),
    (
        r"[01]*\.[01.]*",
        "with a dot for an occasion not surveyed. These models need every animal at risk on "
        "every occasion: remove that occasion, or those animals.",
    ),
    (
        r"(?!NA$)[0-9A-Za-z.]*[2-9A-Za-z][0-9A-Za-z.]*",
        "with a count or a multi-state code. Only 0 and 1 are allowed: write 1 for any capture.",
    ),
    (r"(?![01]+$).*", "which is not a history of 0 and 1. Correct it."),
)


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    if len(roles.history) == 1 and not (want_times or roles.when):
        return Match(Strength.DECLARED, "--history names a single column")
    column = string_column(roles)
    if column is None:
        return Match(Strength.NONE, "no column holds strings of 0 and 1")
    one_length = not column.named(names.ID) and len(set(map(len, column.levels))) == 1
    if column.named(names.HISTORY) or one_length or not roles.has_occasion_columns():
        return Match(Strength.DISTINCTIVE, f"{column.label} holds histories")
    return Match(Strength.NONE, f"{column.label} may be an id, beside columns of 0 and 1")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    table = roles.table
    table.require_rectangle()
    column = roles.history[0] if len(roles.history) == 1 else string_column(roles)
    if column is None:
        raise InputError(f"{table.name}: no column of history strings. Name it with --history.")
    roles.assign([column], "capture history")
    set_aside_labels(roles, options)
    column = replace(column, levels=[level.lstrip("'").replace(" ", "") for level in column.levels])
    if set("".join(column.levels)) - set("01") or "" in column.levels:
        for pattern, complaint in _REFUSALS:
            table.reject(column, column.each(re.compile(pattern).fullmatch), complaint)
    occasions = _occasions(roles, column, options.occasion_count)
    check_size(table.name, "occasions", occasions)
    check_size(table.name, "cells", occasions * len(table))
    digits = "".join(level.zfill(occasions) for level in column.levels).encode()
    caught = (np.frombuffer(digits, np.uint8) == ord("1")).reshape(-1, occasions)[column.codes]
    return [Animals(table, frequencies(roles, options, caught), caught)]


def _occasions(roles: Roles, column: Column, declared: int | None) -> int:
    table = roles.table
    lengths = column.each(len, int)
    longest = int(lengths.max())
    if lengths.min() == longest:
        if declared not in (None, longest):
            raise InputError(
                f"{table.name} has {longest} occasions, not {declared}. Correct the number."
            )
        return longest
    if any(level.startswith("0") and level != "0" for level in column.levels):
        usual = int(np.bincount(lengths).argmax())
        table.reject(
            column, lengths != usual, f"but most histories have {usual} digits. Correct it."
        )
    _check_restorable(table, column, int(lengths.argmin()), longest, declared)
    occasions = declared or longest
    table.reject(column, lengths > occasions, f"more than {occasions} occasions. Correct one.")
    roles.notes.append(Note("zeros_restored", occasions=occasions))
    return occasions


def _check_restorable(
    table: Table, column: Column, short_row: int, longest: int, declared: int | None
) -> None:
    lost = (
        f"{table.at(short_row)}: the histories in {column.label} differ in length and none begins "
        "with 0, so a spreadsheet has probably removed their leading zeros."
    )
    tails = {level[_SPREADSHEET_DIGITS:] for level in column.levels}
    if longest > _SPREADSHEET_DIGITS and "1" not in "".join(tails):
        raise InputError(f"{lost} It also keeps only {_SPREADSHEET_DIGITS} digits. {_AS_TEXT}")
    if declared is None:
        raise AmbiguityError(
            f"{lost} Give --occasions ({longest} or more) to restore them.",
            "occasions",
            "How many occasions were there",
        )


def string_column(roles: Roles) -> Column | None:
    if len(roles.history) == 1:
        column = roles.history[0]
        return column if all(map(_STRING.fullmatch, column.levels)) else None
    if roles.history:
        return None
    for column in roles.named(names.HISTORY):
        return column
    for column in roles.free():
        sample = [level for level in column.levels[:SAMPLE_LEVELS] if level]
        strings = [level for level in sample if _STRING.fullmatch(level)]
        known = column.named((*names.ID, *names.FREQUENCY, *names.COUNT, *names.COVARIATE))
        if (
            4 * len(strings) > _QUARTERS_STRINGS * len(sample)
            and max(map(len, strings)) > 1
            and not known
        ):
            return column
    return None
