"""Working out a table's layout, and the columns that several layouts share."""

from __future__ import annotations

import re

import numpy as np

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
        if roles.named(names.TIMES_CAUGHT) and len(binary) < 2 and options.end_time is None:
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


def _counts_up(column: Column) -> bool:
    return bool((np.diff(column.each(lambda v: cells.number(v) or 0, float)) == 1).all())
