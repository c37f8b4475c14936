"""The one reading path: a table's layout is found, read, split into groups and assembled."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.captures.data import Captures
from care.readers import log
from care.readers.animals import Animals
from care.readers.assembly import assemble
from care.readers.counts import read_counts
from care.readers.covariates import missing_rows, settle_types
from care.readers.detection import detect_layout
from care.readers.labels import merge_labels
from care.readers.options import ReadOptions
from care.readers.roles import Roles
from care.readers.strings import read_strings
from care.readers.table import Table
from care.readers.times import read_times
from care.readers.wide import read_wide
from care.words import numbered

LAYOUTS = {
    "wide": read_wide,
    "string": read_strings,
    "inp": read_strings,
    "counts": read_counts,
    "times": read_times,
}


def read_table(table: Table, options: ReadOptions, want_times: bool = False) -> list[Captures]:
    """The capture data of each group of `options.by`, or of the whole table."""
    roles = Roles(table, options)
    settle_types(roles, options.reference)
    layout = detect_layout(roles, options, want_times)
    parts: list[tuple[Animals, Array, str | None]]
    if layout == "log":
        log.find_log_columns(roles, options)
    if layout == "log" and log.splits_sessions(roles):
        parts = []
        for group, rows in _groups(table, roles, options):
            animals = log.read_log(table.take(rows), roles, options, want_times)
            parts.append((animals, np.ones(len(animals.counts), dtype=bool), group))
    else:
        if layout == "log":
            animals = log.read_log(table, roles, options, want_times)
        else:
            animals = LAYOUTS[layout](roles, options)
        parts = [(animals, rows, group) for group, rows in _groups(animals.table, roles, options)]
    return [assemble(animals, rows, group, roles, options) for animals, rows, group in parts]


def _groups(table: Table, roles: Roles, options: ReadOptions) -> list[tuple[str | None, Array]]:
    everything = np.ones(len(table), dtype=bool)
    if not roles.by:
        return [(None, everything)]
    column = next(c for c in table.columns if c.number == roles.by[0].number)
    missing = missing_rows(table, [column], everything, options.drop_missing)
    if missing.any():
        where = numbered(table.unit, table.lines[missing])
        roles.notes.append(f"In no group, because {column.label} is missing: {where}.")
    labels, codes = merge_labels(column, roles.notes)
    groups: list[tuple[str | None, Array]]
    groups = [(f"{column.label} = {label}", codes == i) for i, label in enumerate(labels)]
    return groups or [(None, ~everything)]
