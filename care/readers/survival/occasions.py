"""The occasion file of a survival study, in which a value that no model needs may be missing."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.captures.occasions import OccasionCovariate
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.covariates import read_covariates, settle_types
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column
from care.readers.occasional import covariate_columns, in_order, load
from care.readers.options import ReadOptions
from care.readers.survival.dating import as_dates, days_in, holds_dates
from care.words import counted


class OccasionFile:
    def __init__(self, source: object, options: ReadOptions) -> None:
        self.options = options
        self.table = in_order(load(source, None, replace(options, header=True)))
        self.names = [column.label for column in self.table.columns]

    def dates(self) -> tuple[datetime.date, ...]:
        """From a column of dates, if it has one with none missing."""
        for column in filter(holds_dates, self.table.columns):
            days = days_in(self.table, column, self.options)
            if not np.isnan(days).any():
                return as_dates(days)
        return ()

    def covariates(
        self, data: Histories, wanted: Sequence[str] | None
    ) -> tuple[list[OccasionCovariate], list[Note]]:
        """Those `wanted` by formulas; with None, those declared, or else all."""
        table, rows = self.table, self._rows(data)
        roles = Roles(table, self.options)
        if wanted is not None:
            keys = {name.casefold() for name in wanted if name != "t"}  # t is time, never T.
            roles.untyped = [c for c in roles.free() if c.label.casefold() in keys]
        elif not roles.covariates:
            roles.untyped = [c for c in covariate_columns(table) if _may_be_covariate(c)]
        # A few whole numbers, such as nights of effort, are amounts unless declared otherwise.
        roles.continuous += [c for c in roles.untyped if c.is_numeric and not self._declared(c)]
        roles.untyped = [c for c in roles.untyped if c not in roles.continuous]
        settle_types(roles, self.options.reference, "occasion-")
        notes, found = list(table.notes), []
        for covariate in read_covariates(table, roles, self.options.reference, notes):
            column = next(c for c in table.columns if c.label == covariate.name)
            known = ~column.each(cells.is_missing)
            if not known.any():
                table.reject(column, ~known, "as are all its rows. Fill it in.")
            given = covariate.values[known]
            values = np.full(data.occasions, given[0] if covariate.levels else given.mean())
            values[rows[known]] = given
            missing = tuple(np.setdiff1d(np.arange(data.occasions), rows[known]).tolist())
            found.append(OccasionCovariate(covariate.name, values, covariate.levels, missing))
        notes = [Note("about_file", file=table.name, note=note) for note in notes]
        used = [covariate.name for covariate in found]
        levels = [covariate.name for covariate in found if covariate.levels]
        unused = [name for name in self.names if name not in used]
        account = Note("occasion_columns", file=table.name, used=used, levels=levels, unused=unused)
        return found, [account, *notes]

    def _declared(self, column: Column) -> bool:
        """As a category, by a data frame's own type."""
        notes = (note for note in self.table.notes if note.code == "declared_categories")
        declared = (note.values["columns"] for note in notes)
        return any(isinstance(some, list) and column.name in some for some in declared)

    def _rows(self, data: Histories) -> Array:
        """The occasion that each row is about."""
        for occasions in (range(data.occasions), data.surveyed):
            if len(occasions) == len(self.table):
                return np.array(occasions)
        raise InputError(
            f"{self.table.name} has {counted(len(self.table), 'row')} under its header, but there "
            f"are {data.occasions} occasions. It needs a header, then a row for each occasion. A "
            "value that no model needs, such as the first effort, may be NA."
        )


def _may_be_covariate(column: Column) -> bool:
    """Not dates or remarks, nor words that only name each occasion."""
    given = [level for level in column.levels if not cells.is_missing(level)]
    if len(given) < 2 or column.named(names.DATE) or holds_dates(column):
        return False
    numbers = sum(cells.number(level) is not None for level in given)
    return 2 * numbers > len(given) or len(given) < (~column.each(cells.is_missing)).sum()
