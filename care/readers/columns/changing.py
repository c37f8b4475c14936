"""A log's covariates that may differ from one capture of an animal to the next."""

from __future__ import annotations

from dataclasses import fields, replace

import numpy as np

from care.arrays import Array
from care.captures.changing import ChangingTimes
from care.captures.data import CaptureTimes
from care.errors import InputError
from care.notes import Note
from care.readers.columns.covariates import read_covariates
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.options import ReadOptions


def at_each_capture(
    log: Table, column: Column, animal: Array, when: Array, real: Array, notes: list[Note]
) -> Column:
    """The column on the `real` rows. A blank takes the animal's last value, or else its first."""
    codes = merge_labels(column, [])[1]
    known = codes >= 0
    log.reject(
        column,
        known & ~real,
        "but the animal was not caught, and --changing reads values at captures only. Delete it.",
    )
    order = np.lexsort((~known, when, animal))
    who, places = animal[order], np.arange(len(order))
    last = np.maximum.accumulate(np.where(known[order], places, 0))
    following = np.minimum.accumulate(np.where(known[order], places, places[-1])[::-1])[::-1]
    source = np.where(who[following] == who, following, places)
    source = np.where((who[last] == who) & known[order][last], last, source)
    filled = np.empty_like(order)
    filled[order] = order[source]

    at_once = (np.diff(who) == 0) & (np.diff(when[order]) == 0)
    clash = np.zeros(len(order), dtype=bool)
    clash[order[1:]] = at_once & (np.diff(codes[filled[order]]) != 0)
    log.reject(column, clash, "but this animal has another value at the same time. Keep one.")
    if (blank := real & ~known & known[filled]).any():
        lines = log.lines[blank].tolist()
        notes.append(Note("blanks_carried", column=column.label, unit=log.unit, lines=lines))
    return column.take(filled[real])


def with_changes(
    data: CaptureTimes, animals: Table, recorded: Table, roles: Roles, options: ReadOptions
) -> CaptureTimes:
    """`recorded` has a row for each capture of `data`. If none changes, the data stay plain."""
    by_number = {c.number: c for c in (*animals.take(data.row).columns, *recorded.columns)}
    captures = replace(recorded, columns=tuple(by_number.values()))
    notes: list[Note] = []
    at_captures = read_covariates(captures, roles, options.reference, notes)
    parts = {field.name: getattr(data, field.name) for field in fields(data)}
    changed = ChangingTimes(**parts, at_captures=at_captures)
    if not changed.changing:
        names = [column.label for column in roles.changing]
        return replace(data, source=data.source.noting(Note("nothing_changes", names=names)))
    # A misspelt level may first appear at a recapture.
    notes = [note for note in notes if note.values.get("column") in changed.changing]
    fresh = [note for note in notes if note not in data.source.notes]
    return replace(changed, source=data.source.noting(*fresh))


def needs_a_log(name: str) -> InputError:
    return InputError(Note("changing_needs_log", file=name))
