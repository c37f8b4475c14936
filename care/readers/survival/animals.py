"""Histories, with the columns that formulas name, or the file's plain groups, as covariates."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from care.captures.data import Captures, Histories
from care.errors import InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.roles import NONE, select
from care.readers.columns.typed import Column, Table
from care.readers.options import ReadOptions
from care.readers.read import read_table

_MOST_LEVELS = 6
"""A column with more is left for the user to name: its groups would be small."""
_MOST_GROUPINGS = 2
"""Each one adds a dozen models to the usual set."""
_CODED_GROUPS = ("sex", "group")
"""Numbers under these headings are codes. MARK's groups are in the second."""


def with_named_columns(table: Table, options: ReadOptions, names: Iterable[str]) -> list[Captures]:
    """A name that is no column's is left for the formula to refuse."""
    wanted = {name.casefold() for name in names}
    declared = [
        place + 1
        for selection in (options.covariates, options.categorical, options.continuous)
        for place in _places(table, selection)
    ]
    named = [c for c in table.columns if c.label.casefold() in wanted and c.number not in declared]
    try:
        groups = read_table(table, options)
    except InputError:
        # The named columns may be just what the reader could not place.
        if not named:
            raise
    else:
        named = [column for column in named if _is_free(column, groups[0])]
        if not named:
            return groups
    return read_table(table, _adding(table, options, named))


def _is_free(column: Column, data: Captures) -> bool:
    if column.label in (covariate.name for covariate in getattr(data, "covariates", ())):
        return False
    for found in data.source.columns:
        if found.number == column.number and not found.unused:
            raise InputError(Note("formula_names_used_column", name=column.label, role=found.role))
    return True


def with_plain_groups(table: Table, options: ReadOptions) -> list[Captures]:
    """Unless the user has chosen covariates, the unused columns that sort animals into groups."""
    groups = read_table(table, options)
    if any(s is not None for s in (options.covariates, options.categorical, options.continuous)):
        return groups
    unused = {column.number for column in groups[0].source.columns if column.unused}
    candidates = [c for c in table.columns if c.number in unused and _may_be_groups(c)]
    taken: list[Column] = []
    for column in sorted(candidates, key=lambda c: not c.named(_CODED_GROUPS)):
        # It cannot be read if a value is missing or, in a log, if an animal's value changes.
        with contextlib.suppress(InputError):
            numbers = [c.number for c in (*taken, column)]
            tried = read_table(table, replace(options, categorical=numbers))
            if all(_are_groups(new, old) for new, old in zip(tried, groups, strict=True)):
                groups, taken = tried, [*taken, column]
        if len(taken) == _MOST_GROUPINGS:
            break
    if not taken:
        return groups
    note = Note("groups_from_columns", names=[column.label for column in taken])
    return [replace(data, source=data.source.noting(note)) for data in groups]


def _may_be_groups(column: Column) -> bool:
    levels = {cells.label_key(level) for level in column.levels if not cells.is_missing(level)}
    return 1 < len(levels) <= _MOST_LEVELS and (
        column.named(_CODED_GROUPS) or not column.is_numeric
    )


def _are_groups(data: Captures, before: Captures) -> bool:
    """A level with no recapture, or with nothing else, tells an animal's fate and not its kind."""
    if not isinstance(data, Histories) or data.animals != before.animals:
        return False
    again = data.caught.sum(axis=1) > 1
    return all(
        len(np.unique(covariate.values[rows])) == len(covariate.levels) > 1
        for covariate in data.covariates
        for rows in (again, ~again)
    )


def _places(table: Table, selection: str | int | Sequence[str | int] | None) -> list[int]:
    by_number = {column.number: column.name for column in table.columns}
    labels = [by_number.get(number) for number in range(1, max(by_number) + 1)]
    return [] if selection == NONE else select(selection, labels, "column", table.name)


def _adding(table: Table, options: ReadOptions, columns: Sequence[Column]) -> ReadOptions:
    coded = [column.number for column in columns if column.named(_CODED_GROUPS)]
    others = [column.number for column in columns if column.number not in coded]
    return replace(
        options,
        categorical=[*(place + 1 for place in _places(table, options.categorical)), *coded],
        covariates=[*(place + 1 for place in _places(table, options.covariates)), *others],
    )
