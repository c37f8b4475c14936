"""A count column for each group, turned into a frequency and a group, as in an .inp file."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from care.arrays import distinct_rows
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table
from care.readers.options import ReadOptions

_GROUP = r"(m|f|(fe)?males?|(wo)?men|boys|girls|ad(ults?)?|subadults?|juv(eniles?|s)?|young)+"
_COUNT = r"(n|no|num|number|counts?|freq|frequency)"
_NAMED_AS_GROUP = re.compile(
    rf"{_COUNT}?{_GROUP}{_COUNT}?|unknown|unsexed|(group|grp|g)\d+|(freq|frequency).+|.+freq"
)
_DIGITS = re.compile(r"'?[01.]{2,}")


def stack_groups(table: Table, options: ReadOptions) -> tuple[Table, ReadOptions]:
    """The table with a row for each history and group, if it has a column for each group."""
    if table.ragged or table.layout:
        return table, options
    if options.frequency is None:
        columns = _group_columns(table, options)
    else:
        columns = Roles(table, ReadOptions()).take(options.frequency, "frequency")
    if len(columns) < 2:
        return table, options
    sizes = np.array([table.numbers(c, "A frequency is a whole number.") for c in columns]).T
    # Some leave out the zeros of such a table; among written zeros a blank is a gap.
    blanks = bool(np.isnan(sizes).any() and not (sizes == 0).any())
    for column, size in zip(columns, sizes.T):
        size[column.each(lambda cell: blanks and cell in ("", "-"))] = 0
        table.reject(column, size % 1 != 0, "but a frequency must be a whole number. Correct it.")
    totals = [
        column
        for column in table.columns
        if column.named((*names.COUNT, *names.FREQUENCY))
        and column not in columns
        and _is_sum(column, columns)
    ]
    wanted = sizes != 0
    wanted[:, 0] |= ~wanted.any(axis=1)  # So that a row with no animals is named as one.
    row, group = np.nonzero(wanted)
    values, codes = np.unique(sizes[wanted], return_inverse=True)
    labels = [column.label for column in columns]
    taken = any(column.named(("group",)) for column in table.columns)
    frequency = Column(columns[0].number, "frequency", [f"{v:.0f}" for v in values], codes)
    groups = Column(columns[1].number, "count_group" if taken else "group", labels, group)
    stacked = replace(table, columns=tuple(c for c in table.columns if c not in columns + totals))
    stacked = stacked.take(row)
    notes = [Note("blank_counts")] if blanks else []
    note = Note(
        "count_columns", columns=labels, group=groups.label, totals=[c.label for c in totals]
    )
    in_order = sorted((*stacked.columns, frequency, groups), key=lambda column: column.number)
    return (
        replace(stacked, columns=tuple(in_order), notes=(*table.notes, note, *notes)),
        replace(options, frequency=frequency.number),
    )


def named_as_group(column: Column) -> bool:
    """A slip among its counts must be reported, not turn the column into something else."""
    if not _NAMED_AS_GROUP.fullmatch(column.key or ""):
        return False
    counts = sum(level.lstrip("-").isdecimal() for level in column.levels)
    return column.is_whole or 2 * counts > len(column.levels)


def _group_columns(table: Table, options: ReadOptions) -> list[Column]:
    """Columns named for groups, in a table that lists each history once, and no animal."""
    found = list(filter(named_as_group, table.columns))
    if len(found) < 2 or options.id or options.when:
        return []
    named = replace(options, by=None, covariates=None, categorical=None)
    free = Roles(table, named).free()
    asked = f"{options.by},{options.covariates},{options.categorical}"
    words = set(map(cells.name_key, re.findall(r"[^,'\[\]()]+", asked)))
    found = [column for column in found if column in free and column.key not in words]
    others = [column for column in table.columns if column not in found]
    has_histories = sum(column.is_binary for column in others) >= 2 or any(
        column.named(names.HISTORY) or all(map(_DIGITS.fullmatch, column.levels))
        for column in others
    )
    if not has_histories or any(column.named(names.ID) for column in others):
        return []
    # Columns of 0 and 1 may be lists or covariates; a single frequency settles the matter too.
    if all(column.is_binary for column in found):
        return []
    if any(column.named(names.FREQUENCY) and not _is_sum(column, found) for column in others):
        return []
    each_once = len(distinct_rows([c.codes for c in others], len(table))[0]) == len(table)
    return found if each_once or all(str(c.key).endswith("s") for c in found) else []


def _is_sum(total: Column, parts: list[Column]) -> bool:
    whole, *sizes = (c.each(lambda cell: cells.number(cell) or 0, float) for c in (total, *parts))
    return bool((whole == np.sum(sizes, axis=0)).all())
