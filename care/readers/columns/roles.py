"""Choosing columns, and keeping account of what each one is used for."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Sequence
from functools import partial

from care.captures.data import NOT_USED, ColumnRole
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.typed import Column, Table
from care.readers.options import ReadOptions, Selection
from care.words import listed, quoted

OCCASION = "occasion"
NONE = "none"
_ID = "animal id"
_DESCRIBING = ("group", "categorical", "covariate")


def select(selection: Selection, labels: Sequence[str | None], what: str, source: str) -> list[int]:
    """Positions from 0 of the items chosen by name, number or range. Names come before numbers."""
    if selection is None:
        return []
    if isinstance(selection, str):
        parts: list[str | int] = [selection] if selection in labels else [*selection.split(",")]
    else:
        parts = list(selection) if isinstance(selection, Iterable) else [selection]

    by_name = partial(_by_name, labels, what, source)

    def by_number(text: str) -> int | None:
        digits = re.fullmatch(r"\s*#?(\d{1,6})\s*", text)
        return int(digits[1]) - 1 if digits and 1 <= int(digits[1]) <= len(labels) else None

    def resolve(part: str | int) -> Iterable[int]:
        text = f"#{part}" if isinstance(part, numbers.Integral) else str(part)
        spans = [(text[: m.start()], text[m.end() :]) for m in re.finditer("[-:]", text)]
        for ends in [(text, text), *spans]:
            for find in (by_name, by_number):
                first, last = find(ends[0]), find(ends[1])
                if first is not None and last is not None and first <= last:
                    return range(first, last + 1)
        known = f": {listed(filter(None, labels), 20)}" if any(labels) else ""
        raise InputError(
            f"{source} has no {what} {quoted(str(part))}. Use a name, a number or a rising range; "
            f"it has {len(labels)}{known}."
        )

    chosen = [position for part in parts for position in resolve(part)]
    if len(set(chosen)) < len(chosen):
        raise InputError(f"{source}: a {what} is chosen twice in '{selection}'. Name each once.")
    return chosen


def _by_name(labels: Sequence[str | None], what: str, source: str, text: str) -> int | None:
    for key in (str.strip, cells.label_key):
        found = [i for i, label in enumerate(labels) if label and key(label) == key(text)]
        if len(found) > 1:
            raise InputError(f"{source} has more than one {what} {quoted(text)}. Use numbers.")
        if found:
            return found[0]
    return None


class Roles:
    """The columns of one table. What the user names is taken first; detection gets the rest."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        self.notes: list[Note] = []
        self._roles: dict[int, str] = {}
        self.take(options.ignore, "ignored")
        self.id: list[Column] = []
        self.history = self.take(options.history, OCCASION)
        self.id = self.take(options.id, _ID)
        self.frequency = self.take(options.frequency, "frequency")
        self.when = self.take(options.when, "when caught")
        self.by = self.take(options.by, "group, analysed separately")
        self.categorical = self.take(options.categorical, "categorical covariate")
        self.untyped = self.take(options.covariates, "covariate")
        self.continuous = self.take(options.continuous, "continuous covariate")
        self.changing = self._chosen(options.changing)
        undeclared = [c.number for c in self.changing if c not in self.covariates]
        self.untyped += self.take(undeclared or None, "covariate")
        for flag, columns in (("--frequency", self.frequency), ("--by", self.by)):
            if len(columns) > 1:
                raise InputError(f"{flag} takes one column.")

    @property
    def covariates(self) -> list[Column]:
        return [*self.categorical, *self.untyped, *self.continuous]

    def _chosen(self, selection: Selection) -> list[Column]:
        if isinstance(selection, str) and selection == NONE:
            return []
        by_number = {column.number: column for column in self.table.columns}
        labels = [
            by_number[n].name if n in by_number else None for n in range(1, max(by_number) + 1)
        ]
        positions = select(selection, labels, "column", self.table.name)
        return [by_number[p + 1] for p in positions if p + 1 in by_number]

    def take(self, selection: Selection, role: str) -> list[Column]:
        columns = self._chosen(selection)
        for column in columns:
            # In --id species,tag the species may also be a group or a covariate.
            shares = self._roles.get(column.number) == _ID and len(self.id) > 1
            if column.number in self._roles and not (shares and role.startswith(_DESCRIBING)):
                raise InputError(
                    f"{self.table.name}: {column.label} is given two roles, "
                    f"{self._roles[column.number]} and {role}. Choose one."
                )
        self.assign(columns, role)
        return columns

    def assign(self, columns: Iterable[Column], role: str) -> None:
        self._roles.update((column.number, role) for column in columns)

    def free(self) -> list[Column]:
        return [column for column in self.table.columns if column.number not in self._roles]

    def named(self, known: Sequence[str]) -> list[Column]:
        """The free columns with one of these names, in the order of the names."""
        found = [column for column in self.free() if column.named(known)]
        return sorted(found, key=lambda column: known.index(column.key or ""))

    def candidates(self) -> list[Column]:
        """The columns that may hold captures."""
        return self.history or [c for c in self.free() if not c.named(names.COVARIATE)]

    def has_occasion_columns(self) -> bool:
        """Whether there are columns of 0 and 1 enough for a history."""
        return sum(column.is_binary for column in self.candidates()) >= 2

    def summary(self) -> tuple[ColumnRole, ...]:
        return tuple(
            ColumnRole(c.number, c.name or "", self._roles.get(c.number, NOT_USED))
            for c in self.table.columns
        )
