"""A long table: a row each time that a list has a case."""

from __future__ import annotations

import re

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.roles import NONE, Roles, select
from care.readers.columns.slips import likely_slips
from care.readers.columns.typed import Column, merge_labels
from care.readers.limits import check_size
from care.readers.lists.cases import (
    CASE_ID,
    Cases,
    named_as_attribute,
    named_as_id,
    named_as_source,
)
from care.readers.lists.marks import BLANK, OFF, ON, holds_marks, mark
from care.readers.options import ReadOptions, Selection
from care.words import listed, quoted

SOURCE_ROLE = "the list that has the case"
_MOST_SOURCES = 60
"""Enough for 20 lists in a few spellings each. A column with more values names something else."""
_FOUND = (*names.CAUGHT, "value", "found", "listed", "onlist", "inlist", "reported", "included")


def _repeats(column: Column) -> bool:
    return len(column.levels) < len(column.codes)


def _kinds(*columns: Array) -> int:
    return len(distinct_rows(columns, len(columns[0]))[0])


def is_long(roles: Roles, options: ReadOptions) -> bool:
    if roles.when:
        return True
    free = roles.free()
    marks = [c for c in free if holds_marks(c) and not named_as_attribute(c)]
    others = [c for c in free if c not in marks]
    ids = roles.id or [c for c in others if named_as_id(c)]
    if roles.frequency or options.id == NONE:
        return False
    # A list may itself be called `registry`, and be coded in a way that is not understood.
    named = [c for c in others if named_as_source(c) and _repeats(c)]
    plausible = ids or any(not cells.mostly_values(c.levels) for c in named)
    if named and plausible and (len(marks) < 2 or any(map(_repeats, ids))):
        return True
    patterns = any(all(re.fullmatch("[01]+", v) for v in c.levels) for c in others if c not in ids)
    if len(marks) > 1 or (patterns and not any(map(_repeats, ids))):
        return False
    return any(map(_repeats, ids)) or (len(free) == 2 and not marks and all(map(_repeats, free)))


def read(roles: Roles, options: ReadOptions, lists: Selection) -> Cases:
    table = roles.table
    roles.id = roles.id or [_id_column(roles)]
    roles.assign(roles.id, CASE_ID)
    ids = [_id_codes(roles, column) for column in roles.id]
    case = distinct_rows(ids, len(table))[1]
    source = roles.when[0] if roles.when else _source_column(roles, case)
    roles.assign([source], SOURCE_ROLE)
    labels, codes = merge_labels(source, roles.notes)
    roles.notes += likely_slips(table, source.label, labels, codes, "row")
    kept = _found(roles, case, codes)
    for column, values in zip([*roles.id, source], [*ids, codes]):
        kept = without_missing(roles, column, values < 0, kept, options.drop_missing)
    if not kept.any():
        raise InputError(f"{table.name} has no row with both a case and a list. Check it.")
    rows = np.flatnonzero(kept)
    first, case = distinct_rows([case[rows]], len(rows))
    _check_one_stratum(roles, rows, rows[first][case])
    check_size(table.name, "cells", len(first) * len(labels))
    on = np.zeros((len(first), len(labels)), dtype=bool)
    on[case, codes[rows]] = True
    if repeats := len(rows) - int(on.sum()):
        roles.notes.append(Note("repeats_on_a_list", rows=repeats))
    labels, on = _separated(labels, on)
    if lists is not None:
        chosen = sorted(select(lists, labels, "list", table.name))
        if others := [label for j, label in enumerate(labels) if j not in chosen]:
            roles.notes.append(Note("lists_left_out", lists=others))
        labels, on = tuple(labels[j] for j in chosen), on[:, chosen]
    counts = np.ones(len(on), dtype=np.int64)
    return Cases(on, counts, rows[first], labels, "a row each time that a list has a case")


def without_missing(roles: Roles, column: Column, missing: Array, kept: Array, drop: bool) -> Array:
    table, missing = roles.table, missing & kept
    if missing.any():
        if not drop:
            raise AmbiguityError(
                f"{table.at(int(missing.argmax()))}: {column.label} has no value. Fill it in, or "
                "give --drop-missing to leave such rows out.",
                "drop_missing",
                "Leave such rows out",
                (True,),
            )
        lines = table.lines[missing].tolist()
        roles.notes.append(Note("rows_lack", column=column.label, unit=table.unit, lines=lines))
    return kept & ~missing


def _id_column(roles: Roles) -> Column:
    free = [c for c in roles.free() if not named_as_source(c)]
    named = [column for column in free if named_as_id(column)]
    # A number that never repeats is the row's, and not the case's.
    found = [column for column in named if _repeats(column)]
    if len(roles.table.columns) == 2:
        found = sorted(free, key=lambda column: len(column.levels))[-1:]
    elif not found and not any(len(c.levels) > _MOST_SOURCES and _repeats(c) for c in free):
        found = named
    # Two columns will do if they tell the same cases apart, as a name and a number may.
    if found and all(_kinds(*(c.codes for c in found)) == len(c.levels) for c in found):
        return found[0]
    raise _which(roles, found if found[1:] else free, "id", "identifies the case")


def _id_codes(roles: Roles, column: Column) -> Array:
    table = roles.table
    rounded = column.each(lambda cell: bool(re.fullmatch(r"\d[.,]\d+E\+\d\d", cell, re.I)))
    if any(n.code == "numbers_rounded" and n.values["column"] == column.label for n in table.notes):
        rounded = column.each(lambda cell: len(cell) > cells.SPREADSHEET_DIGITS)
    table.reject(column, rounded, "which a spreadsheet has rounded. Export the ids again, as text.")
    labels, codes = merge_labels(column, roles.notes, numeric=False)
    known = set(labels)
    for label in labels:
        if (bare := label.lstrip("0").removesuffix(".0")) != label and bare in known:
            roles.notes.append(Note("padded_case_ids", padded=label, bare=bare))
            break
    unnamed = column.each(lambda cell: cells.name_key(cell) in names.NO_ID)
    return np.where(unnamed, -1, codes)


def _source_column(roles: Roles, case: Array) -> Column:
    free = [c for c in roles.free() if len(c.levels) <= _MOST_SOURCES]
    found = [column for column in free if named_as_source(column)]
    if len(found) != 1:
        differing = [c for c in found or free if _kinds(case, c.codes) > case.max() + 1]
        found = [c for c in differing if not (holds_marks(c) or named_as_attribute(c))]
    if len(found) == 1 and (named_as_source(found[0]) or len(roles.table.columns) == 2):
        return found[0]
    raise _which(roles, found or roles.free(), "source", "names the list")


def _which(roles: Roles, columns: list[Column], option: str, purpose: str) -> InputError:
    if not columns:
        return InputError(f"{roles.table.name} has no column that {purpose}. Add one.")
    choices = [column.flag_value for column in columns]
    return AmbiguityError(
        f"{roles.table.name}: it is not clear which column {purpose}. Give --{option} "
        f"{listed(choices, joiner='or')}.",
        option,
        f"Which column {purpose}",
        choices if choices[1:] else (),
    )


def _found(roles: Roles, case: Array, source: Array) -> Array:
    """A wide table made long has a row for every case and list, and a column of yes and no."""
    table, cases = roles.table, case.max() + 1
    every_pair = _kinds(case, source) == cases * (source.max() + 1)
    for column in filter(holds_marks, roles.free()):
        if (every_pair or column.named(_FOUND)) and _kinds(case, column.codes) > cases:
            marks = column.each(mark, int)
            table.reject(column, ~np.isin(marks, (ON, OFF, BLANK)), "but needs 1 or 0. Correct it.")
            roles.assign([column], "whether that list has the case")
            return marks == ON
    return np.ones(len(table), dtype=bool)


def _check_one_stratum(roles: Roles, rows: Array, first_of_case: Array) -> None:
    for column in roles.by:
        strata = merge_labels(column, [])[1]
        if (differs := strata[rows] != strata[first_of_case]).any():
            row, earlier = int(rows[differs.argmax()]), int(first_of_case[differs.argmax()])
            name = roles.id[0]
            raise InputError(
                f"{roles.table.at(row)}: the case {quoted(name.cell(row))} has {column.label} "
                f"{quoted(column.cell(row))} here and {quoted(column.cell(earlier))} on "
                f"{roles.table.unit} {roles.table.lines[earlier]}. Make them agree, or, if each "
                f"stratum has its own ids, give --id {column.flag_value},{name.flag_value}."
            )


def _separated(labels: tuple[str, ...], on: Array) -> tuple[tuple[str, ...], Array]:
    """'lab; clinic' is two lists. 'A&E' is one, unless A and E are lists too."""
    known = {cells.label_key(label): label for label in labels}
    members: dict[str, list[int]] = {}
    for j, label in enumerate(labels):
        parts = [part.strip() for part in re.split(r"[;|,+&/]| and ", label) if part.strip()]
        if not (parts and all(cells.label_key(part) in known for part in parts)):
            parts = [part.strip() for part in re.split("[;|]", label) if part.strip()] or [label]
        for part in parts:
            members.setdefault(known.setdefault(cells.label_key(part), part), []).append(j)
    lists = tuple(sorted(members, key=cells.label_key))
    return lists, np.array([on[:, members[name]].any(axis=1) for name in lists]).T
