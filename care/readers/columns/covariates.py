"""Columns that describe animals: covariates, with their types and levels, and groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from care.arrays import Array
from care.captures.data import Covariate
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.roles import Roles
from care.readers.columns.slips import likely_slips
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.options import ReadOptions
from care.words import listed, numbered, quoted

# Up to this many single digits may as well be codes for classes as amounts.
_MOST_CODES = 6


def settle_types(roles: Roles, reference: Mapping[str, object], prefix: str = "") -> None:
    """Make each covariate given without a type categorical or continuous."""
    for column in roles.untyped:
        if _is_categorical(roles.table, column, reference, prefix):
            roles.categorical.append(column)
            roles.assign([column], "categorical covariate")
        else:
            roles.continuous.append(column)
            roles.assign([column], "continuous covariate")
    roles.untyped = []


def _reference_of(column: Column, reference: Mapping[str, object]) -> str | None:
    for name, level in reference.items():
        if _is_named(column.label, name):
            return str(level)
    return None


def _is_named(label: str, name: object) -> bool:
    key = cells.label_key(str(name))
    return cells.label_key(label).removeprefix("occasional") in (key, f"column{key}")


def check_references(reference: Mapping[str, object], covariates: Sequence[Covariate]) -> None:
    for name in reference:
        if not any(c.levels and _is_named(c.name, name) for c in covariates):
            raise InputError(
                f"--reference names {quoted(str(name))}, which is not a categorical covariate of "
                f"this analysis. Add --categorical {name}, or correct the name."
            )


def _is_categorical(
    table: Table, column: Column, reference: Mapping[str, object], prefix: str
) -> bool:
    declared = (
        note.values["columns"] for note in table.notes if note.code == "declared_categories"
    )
    if any(isinstance(columns, list) and column.name in columns for columns in declared):
        return True
    if _reference_of(column, reference) is not None:
        return True
    values = [cells.number(level) for level in column.levels if not cells.is_missing(level)]
    numbers = {value for value in values if value is not None}
    if not column.is_numeric:
        # A column of measurements with one typing error is not a set of levels.
        return 2 * len(numbers) <= len(values)
    if column.is_whole and 2 < len(numbers) <= _MOST_CODES and numbers <= set(range(10)):
        raise InputError(
            f"{table.name}: {column.label} holds a few whole numbers, which may be codes or "
            f"amounts. Give it as --{prefix}categorical {column.flag_value} or "
            f"--{prefix}continuous {column.flag_value}."
        )
    return False


def missing_rows(table: Table, columns: list[Column], kept: Array, may_drop: bool) -> Array:
    """The kept rows that lack a value in one of `columns`. It is an error unless they may go."""
    gaps = {column.label: column.each(cells.is_missing) & kept for column in columns}
    missing = np.any([np.zeros(len(table), dtype=bool), *gaps.values()], axis=0)
    if missing.any() and not may_drop:
        where = numbered(table.unit, np.unique(table.lines[missing]))
        which = listed((label for label, gap in gaps.items() if gap.any()), joiner="or")
        raise AmbiguityError(
            f"{table.name}, {where}: {which} is missing. "
            "Fill it in, or give --drop-missing to leave those animals out.",
            "drop_missing",
            "Leave those animals out",
            (True,),
        )
    return missing


def read_covariates(
    table: Table, roles: Roles, reference: Mapping[str, object], notes: list[Note]
) -> tuple[Covariate, ...]:
    """The covariates of `table`, which holds some rows of the table of `roles`."""
    here = {column.number: column for column in table.columns}
    covariates = [
        _categorical(table, here[column.number], _reference_of(column, reference), roles, notes)
        for column in roles.categorical
    ]
    remedy = "Correct it, or declare the covariate categorical."
    covariates += [
        Covariate(column.label, table.numbers(here[column.number], remedy))
        for column in roles.continuous
    ]
    return tuple(covariates)


def _categorical(
    table: Table, column: Column, reference: str | None, roles: Roles, notes: list[Note]
) -> Covariate:
    levels, codes = merge_labels(column, notes)
    noun = "row" if roles.frequency else "animal"
    notes += likely_slips(table, column.label, levels, codes, noun)
    if reference is None:
        return Covariate(column.label, codes, levels)
    keys = [cells.label_key(level) for level in levels]
    if cells.label_key(reference) not in keys:
        if roles.by:
            return Covariate(column.label, codes, levels)
        raise InputError(
            f"{table.name}: {column.label} has no level {quoted(reference)} to be the reference. "
            f"Its levels are {listed(levels)}."
        )
    order = sorted(range(len(levels)), key=lambda index: keys[index] == cells.label_key(reference))
    return Covariate(column.label, np.argsort(order)[codes], tuple(levels[i] for i in order))


def group_rows(table: Table, roles: Roles, options: ReadOptions) -> list[tuple[str | None, Array]]:
    """The name and the rows of each group of --by."""
    everything = np.ones(len(table), dtype=bool)
    if not roles.by:
        return [(None, everything)]
    column = next(c for c in table.columns if c.number == roles.by[0].number)
    missing = missing_rows(table, [column], everything, options.drop_missing)
    if missing.any():
        lines = table.lines[missing].tolist()
        roles.notes.append(Note("in_no_group", column=column.label, unit=table.unit, lines=lines))
    labels, codes = merge_labels(column, roles.notes)
    roles.notes += likely_slips(table, column.label, labels, codes, "row")
    groups: list[tuple[str | None, Array]]
    groups = [(f"{column.label} = {label}", codes == i) for i, label in enumerate(labels)]
    return groups or [(None, ~everything)]
