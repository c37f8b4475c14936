"""Capture times with a row for each animal, as CARE-3 lays them out."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.readers import cells, detection, names, naming
from care.readers.animals import Animals
from care.readers.frequencies import frequencies
from care.readers.options import ReadOptions
from care.readers.roles import Roles
from care.readers.table import Column, Table
from care.words import numbered

_COVARIATES = "or, if this column is a covariate, name it with --covariates."


def read_times(roles: Roles, options: ReadOptions) -> Animals:
    table = roles.table
    detection.set_aside_labels(roles, options, guess_index=False)
    columns = roles.history or naming.in_time_order(_time_columns(roles), roles)
    if not columns:
        raise InputError(f"{table.name}: no columns of capture times. Name them with --history.")
    roles.assign(columns, "capture time")
    grid = np.nan_to_num(np.array([table.numbers(column) for column in columns]).T)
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
    notes = []
    if len(unsorted := np.unique(row[1:][(row[1:] == row[:-1]) & (np.diff(times) < 0)])):
        notes.append(f"Times were sorted on {numbered(table.unit, table.lines[unsorted])}.")
    counts = frequencies(roles, options)
    return Animals("capture times", table, counts, row=row, times=times, end=end, notes=(*notes,))


def _time_columns(roles: Roles) -> list[Column]:
    others = (*names.FREQUENCY, *names.COUNT, *names.TIMES_CAUGHT)
    free = [c for c in roles.free() if not (c.named(others) or naming.named_as_covariate(c, roles))]
    if not roles.table.has_header:
        return free
    if series := naming.series(free):
        return [column for column in free if column in series or not column.name]
    return [column for column in free if column.is_numeric]


def end_time(table: Table, options: ReadOptions, latest: float) -> float:
    if options.end_time is None:
        raise AmbiguityError(
            f"{table.name} has capture times, which do not show when the study ended (its "
            f"largest value is {latest:g}). Give --end-time.",
            "end_time",
            "At what time did the study end",
        )
    end = cells.number(str(options.end_time))
    if end is None or end <= 0:
        raise InputError(f"The end time must be a number above 0, not {options.end_time}.")
    return end


def occasions_of(times: Array, length: float) -> Array:
    """Occasions from 0; a time on the line between two belongs to the earlier."""
    return np.maximum(np.ceil(np.round(times / length, 9)) - 1, 0)
