"""A trapping log: one row for each capture."""

from __future__ import annotations

import datetime
import re
from dataclasses import replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.covariates import group_rows
from care.readers.columns.dates import DATE_PARTS, clock_fraction, read_moments
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.layouts.timeline import as_occasions, as_times
from care.readers.limits import check_size
from care.readers.options import ReadOptions
from care.words import listed, quoted


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    if roles.when:
        return Match(Strength.DECLARED, "--when is given")
    if roles.history:
        return Match(Strength.NONE, "--history is given")
    ids = roles.id or roles.named(names.ID)
    timed = roles.named((*names.OCCASION, *names.DATE, *names.TIME, *names.SESSION))
    timed = [column for column in timed if not column.is_binary]
    timed += [column for column in roles.free() if all(map(cells.is_date, column.levels))]
    if not (ids and timed):
        return Match(Strength.NONE, "it needs a column for the animal and one for when")
    if roles.has_occasion_columns() and len(ids[0].levels) == len(roles.table):
        return Match(Strength.NONE, "each animal has one row, with columns of 0 and 1")
    return Match(Strength.STRONG, f"{ids[0].label} says who, and {timed[0].label} says when")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    _find_columns(roles, options)
    if not _splits_sessions(roles):
        return [_animals(roles.table, roles, options, want_times)]
    return [
        replace(_animals(roles.table.take(rows), roles, options, want_times), group=group)
        for group, rows in group_rows(roles.table, roles, options)
    ]


def _find_columns(roles: Roles, options: ReadOptions) -> None:
    table = roles.table
    table.require_rectangle()
    if roles.history:
        raise InputError("A trapping log has no --history: give --id and --when.")
    if not roles.frequency and options.frequency != NONE:
        roles.frequency = [c for c in roles.named(names.CAUGHT) if c.is_binary or c.is_whole][:1]
    roles.assign(roles.frequency, "whether caught")
    if not roles.id:
        roles.id = roles.named(names.ID)[:1]
        if not roles.id:
            raise _choice(roles, "id", "names the animal", roles.free())
        roles.assign(roles.id, "animal id")
    if not roles.when:
        roles.when = _find_when(roles)
        roles.assign(roles.when, "when caught")
    for session in [] if roles.when[0].named(names.SESSION) else roles.named(names.SESSION):
        _check_sessions(roles, session)


def _choice(roles: Roles, option: str, purpose: str, columns: list[Column]) -> InputError:
    choices = [column.flag_value for column in columns]
    return AmbiguityError(
        f"{roles.table.name} looks like a trapping log, but it is not clear which column "
        f"{purpose}. Give --{option} {listed(choices, joiner='or')}.",
        option,
        f"Which column {purpose}",
        choices,
    )


def _find_when(roles: Roles) -> list[Column]:
    free = roles.free()
    clocks = [
        c
        for c in free
        if all(v[1:3].count(":") and clock_fraction(v) is not None for v in c.levels)
    ]
    found = [
        column
        for column in free
        if column not in clocks
        and (
            column.named((*names.OCCASION, *names.DATE, *names.TIME))
            or all(map(cells.is_date, column.levels))
        )
    ] or roles.named(names.SESSION)
    if [column.key for column in found] == ["day"] and len(roles.named(DATE_PARTS)) == 3:
        return roles.named(DATE_PARTS)
    if len(found) != 1:
        raise _choice(roles, "when", "says when each capture was", found or free)
    if found[0].named(names.DATE) or any(map(cells.is_date, found[0].levels)):
        return found + clocks[:1]
    return found


def _check_sessions(roles: Roles, session: Column) -> None:
    """Occasion numbers that start again in each session must not be merged across them."""
    when = [column.codes for column in roles.when]
    rows = len(roles.table)
    if len(distinct_rows([*when, session.codes], rows)[0]) > len(distinct_rows(when, rows)[0]):
        both = ",".join(column.flag_value for column in (session, *roles.when))
        raise AmbiguityError(
            f"{roles.table.name}: the same {roles.when[0].label} occurs in more than one "
            f"{session.label}. Give --when {both} to put them in sequence, --by "
            f"{session.flag_value} to analyse each alone, or --ignore {session.flag_value}.",
            "when",
            "Which columns together say when each capture was",
            [both],
        )


def _splits_sessions(roles: Roles) -> bool:
    """Whether --by divides the study's time, not its animals."""
    if not roles.by:
        return False
    by, when = roles.by[0], roles.when[0]
    pairs = distinct_rows([by.codes, when.codes], len(roles.table))[0]
    return by.named(names.SESSION) or (len(pairs) == len(when.levels) and when.is_whole)


def _animals(table: Table, roles: Roles, options: ReadOptions, want_times: bool) -> Animals:
    """`table` is the table of `roles`, or some of its rows."""
    here = {column.number: column for column in table.columns}
    ids, when, described, flags = (
        [here[column.number] for column in columns]
        for columns in (roles.id, roles.when, roles.covariates + roles.by, roles.frequency)
    )
    notes: list[Note] = []
    ids = [replace(c, levels=[re.sub(r"(?<=\d)\.0$", "", v) for v in c.levels]) for c in ids]
    codes = [merge_labels(column, notes, numeric=False)[1] for column in ids]
    for column, code in zip(ids, codes):
        table.reject(column, code < 0, "but a capture needs an id. Fill it in, or remove the row.")
        nameless = column.each(lambda cell: cell.casefold() in names.NO_ID)
        table.reject(column, nameless, "which is not one animal. Give it an id, or remove the row.")
        _note_padded_ids(column, notes)
    first_rows, animal = distinct_rows(codes, len(table))
    moments = read_moments(table, when, options, notes)
    in_order = np.lexsort((moments.values, animal))
    columns = tuple(
        _per_animal(table, column, ids[0], animal, in_order, options) for column in described
    )
    animals = replace(table, columns=columns, lines=table.lines[first_rows])
    counts = np.ones(len(first_rows), dtype=np.int64)
    real = _is_capture(table, flags[0]) if flags else np.ones(len(table), dtype=bool)
    if not real.all():
        notes.append(Note("misses_in_log", rows=int((~real).sum())))
    if want_times and not (options.occasion_length or options.pick or options.pool):
        times, end = as_times(moments, options, notes)
        counts[np.bincount(animal, real) == 0] = 0
        return Animals(
            animals, counts, row=animal[real], times=times[real], end=end, notes=(*notes,)
        )
    occasion, labels = as_occasions(moments, options, notes)
    check_size(table.name, "cells", len(counts) * len(labels))
    caught = np.zeros((len(counts), len(labels)), dtype=bool)
    caught[animal[real], occasion[real]] = True
    if repeats := int(real.sum()) - int(caught.sum()):
        notes.append(Note("repeats_in_log", rows=len(table), repeats=repeats))
    dates = tuple(map(datetime.date.fromisoformat, labels)) if moments.kind == "date" else ()
    return Animals(animals, counts, caught, labels, occasion_dates=dates, notes=(*notes,))


def _is_capture(table: Table, column: Column) -> Array:
    if column.is_binary:
        return column.each(cells.outcome)
    values = table.numbers(column)
    table.reject(column, ~(values >= 0), "but must say whether the animal was caught. Correct it.")
    return values > 0


def _note_padded_ids(column: Column, notes: list[Note]) -> None:
    known = set(column.levels)
    for level in column.levels:
        if level.startswith("0") and level.lstrip("0") in known:
            notes.append(Note("padded_ids", padded=level, bare=level.lstrip("0")))
            return


def _per_animal(
    table: Table,
    column: Column,
    id_column: Column,
    animal: Array,
    in_order: Array,
    options: ReadOptions,
) -> Column:
    """Each animal's one value, from the earliest capture at which it was recorded."""
    codes = merge_labels(column, [])[1]
    by_presence = in_order[np.argsort(codes[in_order] < 0, kind="stable")]
    chosen = by_presence[np.unique(animal[by_presence], return_index=True)[1]]
    changed = (codes >= 0) & (codes != codes[chosen][animal])
    if changed.any() and not options.first_value:
        row = int(changed.argmax())
        earlier = chosen[animal[row]]
        raise AmbiguityError(
            f"{table.at(row)}: {column.label} of animal {quoted(id_column.cell(row))} is "
            f"{quoted(column.cell(row))}, but {quoted(column.cell(earlier))} on {table.unit} "
            f"{table.lines[earlier]}. Correct it; or give --first-value to use each animal's "
            f"first; or, for two animals, --id {id_column.flag_value},{column.flag_value}.",
            "first_value",
            "Use each animal's first recorded value",
            (True,),
        )
    return column.take(chosen)
