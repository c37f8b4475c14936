"""Columns that know what they hold: captures, numbers or labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.cells import compact
from care.readers.formats.records import Records
from care.readers.table.grid import Grid
from care.words import quoted

SAMPLE_LEVELS = 200
"""Distinct texts enough to judge what a column holds."""
_MAY_BE_THOUSANDS = r"-?[1-9]\d{{0,2}}[{}]\d{{3}}"


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    name: str | None
    levels: Sequence[str]
    codes: Array

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def flag_value(self) -> str:
        """How to name this column on a command line."""
        return self.name if self.name and self.name.isidentifier() else str(self.number)

    @cached_property
    def key(self) -> str | None:
        return None if self.name is None else cells.name_key(self.name)

    def named(self, names: Sequence[str]) -> bool:
        return self.key in names

    def cell(self, row: int) -> str:
        return self.levels[self.codes[row]]

    def each(self, convert: Callable[[str], object], dtype: type = bool) -> Array:
        return np.array([convert(level) for level in self.levels], dtype=dtype)[self.codes]

    def take(self, rows: Array) -> Column:
        levels, codes = compact(self.levels, self.codes[rows])
        return replace(self, levels=levels, codes=codes)

    @cached_property
    def is_binary(self) -> bool:
        return all(cells.outcome(level) is not None for level in self.levels)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether every cell that is not missing is a number, and one at least is."""
        numbers = (cells.number(v) is not None or cells.is_missing(v) for v in self.levels)
        return all(numbers) and not all(map(cells.is_missing, self.levels))

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and all((cells.number(v) or 0) % 1 == 0 for v in self.levels)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: tuple[Column, ...]
    lines: Array
    has_header: bool
    notes: tuple[Note, ...] = ()
    delimiter: str | None = None
    decimal: str | None = None
    unit: str = "line"
    ragged: str | None = None
    """What is wrong with the first row that is too long or too short."""
    layout: str | None = None
    """The layout, where the file's format fixes it."""

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Array) -> Table:
        columns = tuple(column.take(rows) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows])

    def at(self, row: int) -> str:
        return f"{self.name}, {self.unit} {self.lines[row]}"

    def require_rectangle(self) -> None:
        if self.ragged:
            raise InputError(self.ragged)

    def reject(self, column: Column, bad: Array, complaint: str) -> None:
        """Stop at the first row marked `bad`."""
        if bad.any():
            row = int(bad.argmax())
            cell = column.cell(row)
            held = f"holds {quoted(cell)}" if cell else "is blank"
            raise InputError(f"{self.at(row)}: {column.label} {held}, {complaint}")

    def numbers(self, column: Column, remedy: str = "Correct it.") -> Array:
        """The column's values, with NaN for those that are missing."""
        mark = self.decimal or self._decimal_mark(column)
        grouped = re.compile(rf"-?\d{{1,3}}([{'.' if mark == 'comma' else ','} ]\d{{3}})+(\D\d+)?")

        def value(cell: str) -> float:
            if self.decimal and grouped.fullmatch(cell):
                cell = re.sub(r"[. ]" if mark == "comma" else r"[, ]", "", cell)
            parsed = cells.number(cell)
            if parsed is None:
                return np.nan if cells.is_missing(cell) else np.inf
            return parsed

        values = column.each(value, float)
        self.reject(column, np.isinf(values), f"which is not a number. {remedy}")
        return values

    def _decimal_mark(self, column: Column) -> str:
        with_comma = [level for level in column.levels if "," in level]
        with_point = [level for level in column.levels if "." in level and level != "."]
        # With semicolons the comma is the expected decimal mark; elsewhere the point is.
        suspect, sign = (with_point, ".") if self.delimiter == ";" else (with_comma, ",")
        pattern = re.compile(_MAY_BE_THOUSANDS.format(sign))
        unclear = suspect and all(map(pattern.fullmatch, suspect))
        if unclear or (with_comma and with_point and any(map(pattern.match, suspect))):
            row = int(column.each(suspect.__contains__).argmax())
            raise AmbiguityError(
                f"{self.at(row)}: in {quoted(column.cell(row))} the '{sign}' may mark decimals or "
                "thousands. Give --decimal point or --decimal comma.",
                "decimal",
                "Which mark does this file use for decimals",
                ("point", "comma"),
            )
        return "comma" if with_comma else "point"


def merge_labels(
    column: Column, notes: list[Note], numeric: bool = True
) -> tuple[tuple[str, ...], Array]:
    """The sorted labels, and each row's place among them; -1 where it is missing.

    With `numeric`, a column of numbers is sorted by value, and 1 and 1.0 are one label.
    """
    numeric = numeric and column.is_numeric
    if not numeric:
        keys = cells.label_keys(column.levels)
        if len(set(keys)) == len(keys) and cells.MISSING.isdisjoint(keys):
            # Nothing to merge, as among the many tags of a large log.
            order = sorted(range(len(keys)), key=keys.__getitem__)
            return tuple(column.levels[i] for i in order), np.argsort(order)[column.codes]
    spellings: dict[tuple[float, str], list[int]] = {}
    for index, level in enumerate(column.levels):
        if not cells.is_missing(level):
            key = (cells.number(level) or 0.0, "") if numeric else (0.0, cells.label_key(level))
            spellings.setdefault(key, []).append(index)
    uses = np.bincount(column.codes, minlength=len(column.levels)).tolist()
    places = np.full(len(column.levels), -1)
    labels, merged = [], []
    for place, key in enumerate(sorted(spellings)):
        alike = sorted(spellings[key], key=lambda index: (-uses[index], column.levels[index]))
        for index in alike:
            places[index] = place
        labels.append(column.levels[alike[0]])
        if len(alike) > 1:
            merged.append([column.levels[index] for index in alike])
    if merged:
        notes.append(Note("labels_merged", column=column.label, spellings=merged))
    return tuple(labels), places[column.codes]


def typed_table(records: Records, grid: Grid, decimal: str | None) -> Table:
    return Table(
        name=records.name,
        columns=tuple(Column(*column) for column in grid.columns),
        lines=grid.lines,
        has_header=grid.has_header,
        notes=grid.notes,
        delimiter=records.delimiter,
        decimal=decimal,
        unit=records.unit,
        ragged=grid.ragged,
        layout=records.layout,
    )
