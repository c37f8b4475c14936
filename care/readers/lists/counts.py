"""How many cases a row stands for. A missed column of counts gives a very wrong N, so any doubt
becomes a question."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.frequencies import (
    THOUSANDS_SPACE,
    each_kind_once,
    is_row_total,
    mostly_whole,
)
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.typed import Column
from care.readers.limits import LIMITS
from care.readers.lists.cases import COUNT, flag_values, named_as_count
from care.readers.options import ReadOptions


def read_counts(roles: Roles, options: ReadOptions, on: Array) -> Array:
    if not roles.frequency and options.frequency != NONE:
        roles.frequency = _find(roles, on)
    if not roles.frequency:
        return np.ones(len(on), dtype=np.int64)
    roles.assign(roles.frequency, COUNT)
    return np.sum([_counts(roles, column, on) for column in roles.frequency], axis=0)


def _counts(roles: Roles, column: Column, on: Array) -> Array:
    table = roles.table
    column = replace(column, levels=[THOUSANDS_SPACE.sub("", level) for level in column.levels])
    unknown = ~on.any(axis=1) & column.each(lambda cell: not cells.number(cell.replace(",", "")))
    if unknown.any():
        lines = table.lines[unknown].tolist()
        if (note := Note("unknown_cell", unit=table.unit, lines=lines)) not in roles.notes:
            roles.notes.append(note)
        codes = np.where(unknown, len(column.levels), column.codes)
        column = replace(column, levels=[*column.levels, "0"], codes=codes)
    remedy = "Write the exact number of cases, or 0 for none."
    values = table.numbers(column, remedy)
    whole = (values == np.round(values)) & (values >= 0) & (values <= LIMITS["animals"])
    table.reject(column, ~whole, f"which is no count. {remedy}")
    return values.astype(np.int64)


def _find(roles: Roles, on: Array) -> list[Column]:
    candidates = []
    for column in roles.free():
        may_count = named_as_count(column) and each_kind_once(roles, column, on)
        if mostly_whole(column) and is_row_total(column, on) and not may_count:
            roles.assign([column], "not used: it equals the number of lists")
        elif mostly_whole(column) or named_as_count(column):
            candidates.append(column)
    named = [column for column in candidates if named_as_count(column)]
    if len(named) == 1 and not is_row_total(named[0], on):
        plainly = not roles.id and each_kind_once(roles, named[0], on)
        if plainly or named[0].named(names.FREQUENCY):
            return named
    doubtful = named or [
        column
        for column in candidates
        if not (roles.id or column.is_binary) and each_kind_once(roles, column, on)
    ]
    if doubtful:
        choices = [column.flag_value for column in reversed(doubtful)]
        several = ""
        if doubtful[1:]:
            choices.append(flag_values(doubtful))
            several = f" If each column counts a stratum, --frequency {choices[-1]} adds them."
        raise AmbiguityError(
            f"{roles.table.name}: {doubtful[-1].label} may be the number of cases that each row "
            f"stands for. Give --frequency {choices[0]} if so, or --frequency none if each row "
            f"is one case.{several}",
            "frequency",
            "Which column, if any, says how many cases a row stands for",
            (*choices, NONE),
        )
    return []
