"""A trapping log: one row for each capture."""

from __future__ import annotations

import datetime
from dataclasses import replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns import changing, fates, identity, schedule
from care.readers.columns.covariates import group_rows
from care.readers.columns.dates import Moments, read_moments
from care.readers.columns.order import LISTS, check_order_applies
from care.readers.columns.recognition import has_histories, series
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.sequences import month_and_year
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.layouts.timeline import as_occasions, as_times, unsurveyed, with_skipped_names
from care.readers.limits import check_size
from care.readers.options import ReadOptions
from care.words import quoted


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    if roles.when:
        return Match(Strength.DECLARED, "--when is given")
    if roles.history or options.id == NONE:
        return Match(Strength.NONE, "--history or --id none is given")
    ids = roles.id or identity.id_columns(roles)
    timed = schedule.timed_columns(roles) if ids else []
    if not timed:
        return Match(Strength.NONE, "it needs a column for the animal and one for when")
    one_row_each = len(ids[0].levels) == len(roles.table)
    if has_histories(roles, one_row_each) or (one_row_each and roles.has_occasion_columns()):
        return Match(Strength.NONE, "each row has a history, in columns of 0 and 1")
    if want_times and one_row_each and series(roles.free()):
        return Match(Strength.NONE, "each animal has one row, with numbered columns")
    return Match(Strength.STRONG, f"{ids[0].label} says who, and {timed[0].label} says when")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    _find_columns(roles, options)
    losses = [] if roles.when[0].named(LISTS) else fates.find_fates(roles)
    want_times = want_times and not (options.occasion_length or options.pick or options.pool)
    if roles.changing and not want_times:
        raise changing.needs_a_log(roles.table.name)
    table = roles.table
    nameless = identity.nameless_rows(roles.id)
    if nameless.any():
        identity.account_for_nameless(table, roles.id, nameless, options, roles.notes)
    usable = _timed_rows(roles, nameless, options)
    groups: list[tuple[str | None, Array]]
    groups = group_rows(table, roles, options) if _splits_sessions(roles) else [(None, usable)]
    if roles.by and nameless.any():
        groups = _with_captures(groups, ~nameless & usable, roles)
    parts = []
    for group, rows in groups:
        rows = rows & usable
        part = table if rows.all() else table.take(rows)
        animals = _animals(part, ~nameless[rows], losses, roles, options, want_times)
        parts.append(replace(animals, group=group))
    return parts


def _find_columns(roles: Roles, options: ReadOptions) -> None:
    table = roles.table
    table.require_rectangle()
    if roles.history:
        raise InputError("A trapping log has no --history: give --id and --when.")
    if not roles.frequency and options.frequency != NONE:
        roles.frequency = [c for c in roles.named(names.CAUGHT) if c.is_binary or c.is_whole][:1]
    roles.assign(roles.frequency, "whether caught")
    if not roles.id:
        roles.id = identity.id_columns(roles)[:1]
        if not roles.id:
            raise schedule.which_column(roles, "id", "names the animal", roles.free())
        roles.assign(roles.id, "animal id")
    if not roles.when:
        roles.when = schedule.find_when(roles)
        roles.assign(roles.when, "when caught")
    schedule.check_sessions(roles)
    check_order_applies(table, roles.when, options.order)


def _timed_rows(roles: Roles, nameless: Array, options: ReadOptions) -> Array:
    """The rows that say when. Any other is an error, unless it may be left out."""
    table, timed = roles.table, np.ones(len(roles.table), dtype=bool)
    for column in roles.when:
        missing = column.each(cells.is_missing)
        timed &= ~missing
        if not (missing := missing & ~nameless).any():
            continue
        if not options.drop_missing:
            cure = "but a capture needs one. Fill it in, or give --drop-missing to leave it out."
            table.reject(column, missing, cure)
        lines = table.lines[missing].tolist()
        roles.notes.append(
            Note("rows_without_time", column=column.label, unit=table.unit, lines=lines)
        )
    if not (timed & ~nameless).any():
        raise InputError(f"{table.name}: no row says both who and when. Check --id and --when.")
    return timed


def _splits_sessions(roles: Roles) -> bool:
    """Whether --by divides the study's time, not its animals."""
    if not roles.by:
        return False
    by, when = roles.by[0], roles.when[0]
    pairs = distinct_rows([by.codes, when.codes], len(roles.table))[0]
    return by.named(names.SESSION) or (len(pairs) == len(when.levels) and when.is_whole)


def _with_captures(
    groups: list[tuple[str | None, Array]], named: Array, roles: Roles
) -> list[tuple[str | None, Array]]:
    labels, codes = merge_labels(roles.by[0], [])
    for place in sorted(set(range(len(labels))) - set(np.unique(codes[named]).tolist())):
        group = f"{roles.by[0].label} = {labels[place]}"
        roles.notes.append(Note("group_without_captures", group=group))
    return [(group, rows) for group, rows in groups if (rows & named).any()]


def _here(table: Table, columns: list[Column]) -> list[Column]:
    """The same columns in a table that has only some of their rows."""
    by_number = {column.number: column for column in table.columns}
    return [by_number[column.number] for column in columns]


def _animals(
    log: Table,
    named: Array,
    losses: list[Column],
    roles: Roles,
    options: ReadOptions,
    want_times: bool,
) -> Animals:
    """Every row of `log` shows that an occasion was surveyed; those `named` are of an animal."""
    notes: list[Note] = []
    moments = read_moments(log, _here(log, roles.when), options, notes, want_times)
    moments = with_skipped_names(moments, options)
    table = log if named.all() else log.take(named)
    when = moments.values[named]
    first_rows, animal = _who(table, when, roles, options, notes)
    columns: tuple[Column, ...] = ()
    if described := _here(table, roles.covariates + roles.by):
        in_order, ids = np.lexsort((when, animal)), _here(table, roles.id)
        free = _here(table, roles.changing)
        columns = tuple(
            _per_animal(table, c, ids, animal, in_order, options.first_value or c in free)
            for c in described
        )
    animals = replace(table, columns=columns, lines=table.lines[first_rows])

    signs = _signs(table, _here(table, roles.frequency))
    real = signs != 0
    if not real.all():
        notes.append(Note("misses_in_log", rows=int((~real).sum())))
    marks = [(signs < 0, "make the count positive")]
    if moments.negative is not None:
        marks.append((moments.negative[named], "give --start, if negative numbers are times"))
    for column, whole in zip(_here(table, losses), losses):
        cure = f"give --ignore {column.flag_value}, if it does not mean a loss at that capture"
        if again := fates.caught_again(column, whole, real, animal, when):
            notes.append(Note("not_losses", column=column.label, animals=again))
            roles.assign([whole], "not used: it marks no losses")
        else:
            marks.append((fates.read_losses(table, column, notes, whole) & real, cure))
    counts = np.ones(len(first_rows), dtype=np.int64)
    for lost, cure in marks:
        fates.check_last(table, lost, real, animal, when, cure)
        counts[animal[lost]] = -1

    if want_times:
        times, end = as_times(moments, options, notes)
        counts[np.bincount(animal, real) == 0] = 0
        row, times = animal[real], times[named][real]
        filled = [
            changing.at_each_capture(table, c, animal, when, real, notes)
            for c in _here(table, roles.changing)
        ]
        recorded = replace(table, columns=(*filled,), lines=table.lines[real]) if filled else None
        return Animals(
            animals, counts, row=row, times=times, end=end, changing=recorded, notes=(*notes,)
        )
    occasion, labels = as_occasions(moments, options, notes)
    check_size(table.name, "cells", len(counts) * len(labels))
    caught = np.zeros((len(counts), len(labels)), dtype=bool)
    caught[animal[real], occasion[named][real]] = True
    if repeats := int(real.sum() - np.count_nonzero(caught)):
        notes.append(Note("repeats_in_log", rows=len(table), repeats=repeats))
    if moments.kind != "label" or len(roles.when) == 1:
        for session in _here(log, schedule.sessions(roles)[:1]):
            schedule.suggest_periods(session, occasion, len(labels), notes)
    # secr, known by its column Detector, numbers only the occasions that were surveyed.
    gaps = (
        () if roles.named(["detector"]) else unsurveyed(moments, occasion, labels, options, notes)
    )
    dates = _dates(moments, labels)
    return Animals(
        animals, counts, caught, labels, occasion_dates=dates, unsurveyed=gaps, notes=(*notes,)
    )


def _dates(moments: Moments, labels: tuple[str, ...]) -> tuple[datetime.date, ...]:
    if moments.kind == "date":
        return tuple(map(datetime.date.fromisoformat, labels))
    months = [found for found in map(month_and_year, labels) if found]
    if len(months) < len(labels):
        return ()
    return tuple(datetime.date(year, month, 1) for month, year in months)


def _who(
    table: Table, when: Array, roles: Roles, options: ReadOptions, notes: list[Note]
) -> tuple[Array, Array]:
    """A row of each animal, and each row's animal."""
    ids = _here(table, roles.id)
    first_rows, animal = identity.identify(table, ids, notes)
    for by in filter(identity.divides_animals, _here(table, roles.by)):
        if not options.first_value and (changed := identity.changes(by, animal)).any():
            tags = len(np.unique(animal[changed]))
            notes.append(Note("tags_in_several_groups", tags=tags, column=by.label))
            first_rows, animal = distinct_rows([animal, merge_labels(by, [])[1]], len(table))
    if not roles.when[0].named(LISTS):
        for column in filter(identity.divides_animals, _here(table, roles.free())):
            identity.check_shared_tags(table, ids, column, animal, when, notes)
    return first_rows, animal


def _signs(table: Table, flags: list[Column]) -> Array:
    """1 for a capture, 0 for a miss, and -1 for a loss on capture."""
    if not flags:
        return np.ones(len(table), dtype=np.int8)
    if flags[0].is_binary:
        return flags[0].each(cells.outcome, np.int8)
    values = table.numbers(flags[0])
    table.reject(flags[0], np.isnan(values), "but must say whether it was caught. Correct it.")
    return np.sign(values)


def _per_animal(
    table: Table,
    column: Column,
    ids: list[Column],
    animal: Array,
    in_order: Array,
    may_change: bool,
) -> Column:
    """Each animal's one value, from the earliest capture at which it was recorded."""
    codes = merge_labels(column, [])[1]
    by_presence = in_order[np.argsort(codes[in_order] < 0, kind="stable")]
    chosen = by_presence[np.unique(animal[by_presence], return_index=True)[1]]
    changed = (codes >= 0) & (codes != codes[chosen][animal])
    if changed.any() and not may_change:
        row = int(changed.argmax())
        earlier, tag = chosen[animal[row]], identity.tag_of(ids)
        both = ",".join(c.flag_value for c in (*ids, column))
        raise AmbiguityError(
            f"{table.at(row)}: {column.label} of animal {quoted(tag.cell(row))} is "
            f"{quoted(column.cell(row))}, but {quoted(column.cell(earlier))} on {table.unit} "
            f"{table.lines[earlier]}. Correct it; or give --first-value to use each animal's "
            f"first; or, for two animals, --id {both}. If it really changes, care continuous "
            f"takes --changing {column.flag_value}.",
            "first_value",
            "Use each animal's first recorded value",
            (True,),
        )
    return column.take(chosen)
