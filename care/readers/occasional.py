"""The file of occasional covariates: a row for each occasion."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.captures.data import Covariate
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.covariates import read_covariates, settle_types
from care.readers.columns.dates import read_dates
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table
from care.readers.options import ReadOptions
from care.readers.read import load_table
from care.words import counted


def occasional_table(
    source: object, occasions: int, options: ReadOptions, unsurveyed: tuple[int, ...] = ()
) -> Table:
    """A row for each surveyed occasion. The file may have rows for the `unsurveyed` too."""
    table, surveyed = load(source, occasions, options), occasions - len(unsurveyed)
    if unsurveyed and len(shorter := load(source, surveyed, options)) == surveyed:
        # One row too many for the surveyed occasions is a heading, unless its words come again.
        if len(table) == occasions and not any(c.codes[0] in c.codes[1:] for c in table.columns):
            raise InputError(
                f"{table.name}: its first row may be a heading or the first occasion. Give it a "
                f"heading and a row for each of the {occasions} occasions, surveyed or not."
            )
        if len(table) != occasions:
            return in_order(shorter)
    if len(table) != occasions:
        also = f", or for each of the {surveyed} surveyed" if unsurveyed else ""
        raise InputError(
            f"{table.name} has {counted(len(table), 'row')} of covariates, but there are "
            f"{occasions} occasions. It needs one row for each occasion{also}."
        )
    table = in_order(table)
    if not unsurveyed:
        return table
    lines = table.lines[list(unsurveyed)].tolist()
    note = Note("unsurveyed_rows_unused", unit=table.unit, lines=lines)
    table = table.take(np.delete(np.arange(occasions), unsurveyed))
    return replace(table, notes=(*table.notes, note))


def load(source: object, rows: int | None, options: ReadOptions) -> Table:
    try:
        table = load_table(source, options, rows)
    except AmbiguityError as error:
        raise InputError(str(error).replace("--sheet", "--occasion-sheet")) from None
    table.require_rectangle()
    return table


def in_order(table: Table) -> Table:
    """By the file's own numbers or dates for the occasions, if it has them."""
    first = table.columns[0]
    if first in covariate_columns(table) or not (
        first.is_whole or all(map(cells.is_date, first.levels))
    ):
        return table
    try:
        values = table.numbers(first) if first.is_whole else read_dates(table, first, None)[0]
    except AmbiguityError:
        return table
    if (np.diff(values) > 0).all():
        return table
    ordered = table.take(np.argsort(values))
    return replace(ordered, notes=(*table.notes, Note("rows_reordered", column=first.label)))


def covariate_columns(table: Table) -> list[Column]:
    """All but a column that only numbers or dates the occasions."""
    labels = (*names.OCCASION, *names.DATE, *names.ROW_INDEX, "id")
    return [
        column
        for column in table.columns
        if not (column.named(labels) and len(column.levels) == len(table) and column.number == 1)
    ]


def read_occasional(table: Table, options: ReadOptions) -> tuple[tuple[Covariate, ...], list[Note]]:
    """The columns that `options` declares categorical or continuous, or else all of them."""
    if options.categorical is None and options.continuous is None:
        options = replace(options, covariates=[c.number for c in covariate_columns(table)])
    roles = Roles(table, options)
    settle_types(roles, options.reference, "occasion-")
    for column in roles.covariates:
        table.reject(column, column.each(cells.is_missing), "but each occasion needs a value.")
    notes = list(table.notes)
    covariates = read_covariates(table, roles, options.reference, notes)
    if not table.has_header:
        covariates = tuple(replace(c, name=f"occasional {c.name}") for c in covariates)
    return covariates, [Note("about_file", file=table.name, note=note) for note in notes]
