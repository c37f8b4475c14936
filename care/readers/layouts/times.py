"""Capture times with a row for each animal, as CARE-3 lays them out."""

from __future__ import annotations

import numpy as np

from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.durations import holds_durations, read_hours
from care.readers.columns.frequencies import frequencies
from care.readers.columns.recognition import (
    in_time_order,
    named_as_covariate,
    series,
    set_aside_labels,
)
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.layouts.timeline import end_time
from care.readers.options import ReadOptions

_COVARIATES = "or, if this column is a covariate, name it with --covariates."


# Times are seldom 0 or 1 so often; histories with a slip are.
_MOSTLY_BINARY = 0.9


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    if not (want_times or (options.end_time is not None and options.occasion_length)):
        return Match(Strength.NONE, "times were not asked for")
    skipped = (*names.ID, *names.ROW_INDEX, *names.FREQUENCY, *names.COUNT)
    candidates = roles.candidates()
    others = [c for c in candidates if c.is_numeric and not (c.is_binary or c.named(skipped))]
    if sum(map(holds_durations, candidates)) > 1:
        return Match(Strength.POSSIBLE, "columns hold times such as 26:38")
    with_ones = sum(c.is_binary and any(map(cells.outcome, c.levels)) for c in candidates)
    if others and with_ones <= len(others) and not _mostly_binary(others):
        return Match(Strength.POSSIBLE, "most columns hold numbers other than 0 and 1")
    return Match(Strength.NONE, "too few columns hold numbers other than 0 and 1")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    table = roles.table
    set_aside_labels(roles, options, guess_index=False)
    columns = roles.history or in_time_order(_time_columns(roles), roles)
    if not columns:
        raise InputError(f"{table.name}: no columns of capture times. Name them with --history.")
    roles.assign(columns, "capture time")
    in_hours = any(map(holds_durations, columns))
    values = [read_hours(table, c) if in_hours else table.numbers(c) for c in columns]
    grid = np.nan_to_num(np.array(values).T)
    end = end_time(table, options, float(grid.max()))
    later = np.logical_or.accumulate(grid[:, ::-1] > 0, axis=1)[:, ::-1]
    for j, column in enumerate(columns):
        table.reject(column, grid[:, j] < 0, f"a negative time. Correct it, {_COVARIATES}")
        table.reject(
            column,
            grid[:, j] > end,
            f"which is past the end time, {end:g}. Correct one of the two, {_COVARIATES}",
        )
        table.reject(
            column,
            (grid[:, j] == 0) & later[:, j],
            "with times after it. Is that padding, or a capture at time 0? Move padding to the "
            f"end of the row, give a capture a small positive time, {_COVARIATES}",
        )
    if (never := ~later[:, 0]).any():
        raise InputError(
            f"{table.at(int(never.argmax()))}: this animal has no capture time. Add its times, or "
            "remove the row."
        )
    row, place = np.nonzero(grid)
    times = grid[row, place]
    notes = [Note("time_in_hours")] if in_hours else []
    if len(unsorted := np.unique(row[1:][(row[1:] == row[:-1]) & (np.diff(times) < 0)])):
        notes.append(Note("times_sorted", unit=table.unit, lines=table.lines[unsorted].tolist()))
    counts = frequencies(roles, options)
    return [Animals(table, counts, row=row, times=times, end=end, notes=(*notes,))]


def _time_columns(roles: Roles) -> list[Column]:
    others = (*names.FREQUENCY, *names.COUNT, *names.TIMES_CAUGHT)
    free = [c for c in roles.free() if not (c.named(others) or named_as_covariate(c, roles))]
    if durations := [column for column in free if holds_durations(column)]:
        return series(durations) or durations
    if not roles.table.has_header:
        return free
    if numbered := series(free):
        return [column for column in free if column in numbered or not column.name]
    return [column for column in free if column.is_numeric]


def _mostly_binary(columns: list[Column]) -> bool:
    """Histories with a stray value, rather than times."""
    return all(
        c.is_whole and c.each(lambda v: v in ("0", "1")).mean() > _MOSTLY_BINARY
        for c in columns[:2]
    )
