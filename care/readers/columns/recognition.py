"""Knowing columns by their names and places: ids, row numbers, and series of occasions."""

from __future__ import annotations

import datetime
import itertools
import re
from collections import Counter

import numpy as np

from care.notes import Note
from care.readers import cells, names
from care.readers.columns.dates import DATE_ORDERS, day_number
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.sequences import with_gaps_filled
from care.readers.columns.typed import Column
from care.readers.options import ReadOptions

# More rows than this, all different, are labels and not measurements.
_SURELY_LABELS = 20
# Nearly every history has a capture; marks such as "injured" leave many rows with none.
_WITH_A_CAPTURE = 0.8
_PASSES = ("pass", "check", "trap", "run", "event", "observer", "catch", "haul")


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
            distinct
            and unnamed
            and (len(table) > _SURELY_LABELS or _counts_up(first) or not first.is_numeric)
        ):
            roles.assign([first], "row index or id")
    if len(roles.id) == 1 and len(roles.id[0].levels) < len(table) and not roles.by:
        column = roles.id[0]
        twice = column.levels[int(np.bincount(column.codes).argmax())]
        roles.notes.append(Note("ids_repeated", example=twice))


def _counts_up(column: Column) -> bool:
    return bool((np.diff(column.each(lambda v: cells.number(v) or 0, float)) == 1).all())


def stem(column: Column) -> str | None:
    """'c' for c1 and c2, 'pd' for p1d2, and one stem for all months and dates."""
    key = column.key or ""
    word = re.sub(r"\d+", "", key)
    if (word[:3] in names.MONTHS and _is_month(word)) or cells.is_date(column.name or ""):
        return ""
    return word if word != key else None


def _is_month(word: str) -> bool:
    months = "january february march april may june july august september october november december"
    return any(month.startswith(word) for month in months.split())


def series(columns: list[Column]) -> list[Column]:
    """The columns whose stem is shared; or else all those that are numbered, if two or more are."""
    shared = Counter(map(stem, columns))
    numbered = [column for column in columns if stem(column) is not None]
    alike = [column for column in numbered if shared[stem(column)] > 1]
    return alike or (numbered if len(numbered) > 1 else [])


def has_histories(roles: Roles, one_row_each: bool) -> bool:
    """Whether columns of 0 and 1 make a history of each row, whatever other columns there are."""
    marks = [
        column
        for column in roles.candidates()
        if all(cells.outcome(v) is not None or cells.is_missing(v) for v in column.levels)
    ]
    numbered = series(marks)
    if len(numbered) < 2 and len(marks) < 3:
        return False
    if len(numbered) == 2 and not one_row_each and not _may_be_occasion(numbered[0]):
        return False  # Such as ear1 and ear2, in a log.
    caught = np.array([column.each(cells.outcome) for column in numbered or marks])
    captures = caught.sum(axis=0)
    if numbered:
        return bool((captures > 0).mean() >= _WITH_A_CAPTURE)
    # A log's own flags: one that is always set, or 'new' and 'recapture', which never agree.
    flags = caught.all(axis=1).any() or any(
        (a != b).all() for a, b in itertools.combinations(caught, 2)
    )
    return bool(captures.all() and not flags)


def _may_be_occasion(column: Column) -> bool:
    word = stem(column) or ""
    known = (*names.OCCASION, *names.SESSION, *names.CAUGHT, *names.TIME, *_PASSES)
    return len(word) < 3 or any(name.startswith(word) for name in known)


def named_as_covariate(column: Column, roles: Roles) -> bool:
    """'sex', 'Sex (1=male)' or 'age1', but not 'site1' beside 'site2'."""
    word = re.match(r"[^\W\d_]*", (column.name or "").casefold())
    if column.named(names.COVARIATE):
        return True
    return bool(word and word[0] in ("sex", "gender", "age")) and column not in series(
        [*roles.table.columns]
    )


def in_time_order(columns: list[Column], roles: Roles) -> list[Column]:
    """c1, c10, c2 is how a pivot table sorts, and not the order of the occasions."""
    labels = [column.name or "" for column in columns]
    keys: list[list[float | None]] = []
    if all(map(cells.is_date, labels)):
        keys = [[day_number(label, order) for label in labels] for order in ("dmy", "mdy")]
    elif (
        len({re.sub(r"\d{1,9}$", "#", label) for label in labels}) == 1
        and labels[0][-1:].isdecimal()
    ):
        keys = [[float(re.findall(r"\d{1,9}$", label)[0]) for label in labels]]
    readings = [[v for v in key if v is not None] for key in keys if None not in key]
    if not readings or any(values == sorted(values) for values in readings):
        every = with_gaps_filled(labels)
        if skipped := [label for label in every if label not in labels]:
            roles.notes.append(Note("columns_skip_numbers", skipped=skipped))
        return columns
    values = readings[0]
    if len(readings) == 1 and (
        labels == sorted(labels) or sorted(values) == [*range(1, len(values) + 1)]
    ):
        roles.notes.append(Note("columns_reordered"))
        return [column for _, column in sorted(zip(values, columns), key=lambda pair: pair[0])]
    roles.notes.append(Note("columns_not_rising"))
    return columns


def heading_dates(columns: list[Column], order: str | None) -> tuple[datetime.date, ...]:
    """The dates that head these columns, if all are dates and can be read in only one way."""
    labels = [column.name or "" for column in columns]
    if not all(map(cells.is_date, labels)):
        return ()
    readings = {
        tuple(day_number(label, candidate) for label in labels)
        for candidate in ([order] if order else DATE_ORDERS)
    }
    possible = [days for days in readings if None not in days]
    if len(possible) != 1:
        return ()
    return tuple(datetime.date.fromordinal(int(day)) for day in possible[0] if day)
