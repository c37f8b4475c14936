"""The one reading path: formats, table, columns, layouts."""

from __future__ import annotations

from dataclasses import replace

from care.captures.data import Captures
from care.readers.columns.count_columns import stack_groups
from care.readers.columns.covariates import settle_types
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Table, typed_table
from care.readers.formats.registry import read_records
from care.readers.layouts.detection import read_captures
from care.readers.options import ReadOptions
from care.readers.table.heading import tabulate


def load_table(source: object, options: ReadOptions, rows: int | None = None) -> Table:
    """`rows` is the number of rows expected, where that is known."""
    records = read_records(source, options)
    grid = tabulate(records, options.header, rows)
    return typed_table(records, grid, options.decimal)


def read_table(table: Table, options: ReadOptions, want_times: bool = False) -> list[Captures]:
    """The capture data of each group of `options.by`, or of the whole table."""
    given = options.given
    table, options = stack_groups(table, options)
    roles = Roles(table, options)
    settle_types(roles, options.reference)
    groups = read_captures(roles, options, want_times)
    return [replace(data, source=replace(data.source, options=given)) for data in groups]
