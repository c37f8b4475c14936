"""From a file or a table to the cases of each stratum, with an account of all that is left out."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.data import Histories, Source
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.slips import likely_slips
from care.readers.columns.typed import Table, merge_labels, typed_table
from care.readers.formats.records import Records
from care.readers.formats.registry import read_records
from care.readers.lists import marks, sources
from care.readers.lists.cases import CASE_ID, COUNT, LIST, Cases
from care.readers.options import ReadOptions, Selection
from care.readers.table.heading import tabulate

_ALL_STRATA = (*names.TOTAL, "overall", "all", "both")
"""In a table of counts, a row so labelled would count its cases twice."""


def read_lists(
    data: object, options: ReadOptions, lists: Selection = None, source: Selection = None
) -> list[Histories]:
    """One item for each stratum of `options.by`. Each has every list, even one with no case."""
    records = read_records(data, options)
    table = _table(records, options, options.header)
    if options.header is None and _has_unseen_header(table):
        table = _table(records, options, True)
    table.require_rectangle()
    roles = _roles(table, options, source)
    if sources.is_long(roles, options):
        cases = sources.read(roles, options, lists)
    else:
        roles.history = roles.take(lists, LIST)
        cases = marks.read(roles, options)
    if len(cases.lists) < 2:
        raise InputError(f"{table.name} gives only one list, and two or more are needed.")
    kept = _on_some_list(roles, cases)
    strata = _strata(roles, cases, kept, options.drop_missing)
    if not any(rows.any() for _, rows in strata):
        raise InputError(f"{table.name} has no case on any list. Check its contents.")
    if empty := [name for name, rows in strata if not rows.any()]:
        roles.notes.append(Note("strata_without_cases", strata=empty))
    whole = Source(table.name, cases.layout, roles.summary(), (*table.notes, *roles.notes))
    return [
        Histories(
            cases.on[rows], cases.counts[rows], (), cases.lists, replace(whole, group=name)
        ).collapsed()
        for name, rows in strata
        if rows.any()
    ]


def _table(records: Records, options: ReadOptions, header: bool | None) -> Table:
    return typed_table(records, tabulate(records, header), options.decimal)


def _has_unseen_header(table: Table) -> bool:
    """Words above words, as in a long table or one of ticks: each heading stands only once."""
    return not table.has_header and all(
        cells.number(c.cell(0)) is None and (c.codes == c.codes[0]).sum() == 1
        for c in table.columns
    )


def _roles(table: Table, options: ReadOptions, source: Selection) -> Roles:
    roles = Roles(table, ReadOptions(ignore=options.ignore))
    roles.by = roles.take(options.by, "stratum")
    # In --id region,number the region may be the stratum too.
    roles.id = Roles(table, ReadOptions()).take(options.id, CASE_ID)
    roles.assign([column for column in roles.id if column not in roles.by], CASE_ID)
    roles.frequency = roles.take(options.frequency, COUNT)
    roles.when = roles.take(source, "source")
    for flag, columns in (("by", roles.by), ("source", roles.when)):
        if len(columns) > 1:
            raise InputError(f"--{flag} takes one column.")
    if roles.when and (roles.frequency or options.id == NONE):
        raise InputError("With --source, cases are told apart by --id, and not by --frequency.")
    for first in roles.free()[:1]:
        numbered = len(first.levels) == len(table) > 2 and not marks.holds_marks(first)
        if first.number == 1 and numbered and first.named(names.ROW_INDEX):
            roles.assign([first], "row index")
    return roles


def _on_some_list(roles: Roles, cases: Cases) -> Array:
    table, counted = roles.table, cases.counts > 0
    if (nowhere := counted & ~cases.on.any(axis=1)).any():
        lines = np.sort(table.lines[cases.rows[nowhere]]).tolist()
        size = int(cases.counts[nowhere].sum())
        roles.notes.append(Note("on_no_list", cases=size, unit=table.unit, lines=lines))
    return counted & ~nowhere


def _strata(roles: Roles, cases: Cases, kept: Array, drop: bool) -> list[tuple[str | None, Array]]:
    table = roles.table
    for column in (*roles.by, *roles.free()) if roles.frequency else ():
        totals = column.each(lambda cell: cells.name_key(cell) in _ALL_STRATA)
        if not totals.all():
            table.reject(column, totals, "so this may be a row of totals. Remove or rename it.")
    if not roles.by:
        return [(None, kept)]
    column = roles.by[0]
    labels, codes = merge_labels(column, roles.notes)
    roles.notes += likely_slips(table, column.label, labels, codes, "row")
    used = np.isin(np.arange(len(table)), cases.rows[kept])
    sources.without_missing(roles, column, codes < 0, used, drop)
    own = codes[cases.rows]
    return [(f"{column.label} = {label}", kept & (own == j)) for j, label in enumerate(labels)]
