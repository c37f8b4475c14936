"""Everything a user can say about how to read a file."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypedDict, get_args

from care.errors import InputError
from care.readers.layouts.registry import LAYOUTS
from care.words import listed

Selection = str | int | Sequence[str | int] | None
"""Columns by name, by number from 1, or by range: "sex,age", "2-11", ["c1-c5", 9]."""

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
MarkedMeans = Literal["new", "before", "after", "released"]

CHOICES = {
    "layout": tuple(layout.name for layout in LAYOUTS),
    "date_order": get_args(DateOrder),
    "decimal": get_args(DecimalMark),
    "marked_means": get_args(MarkedMeans),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is a keyword of `care.read` and, with hyphens, a command-line flag."""

    layout: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: DecimalMark | None = None
    header: bool | None = None
    history: Selection = None
    id: Selection = None
    frequency: Selection = None
    ignore: Selection = None
    covariates: Selection = None
    categorical: Selection = None
    continuous: Selection = None
    reference: Mapping[str, object] = field(default_factory=dict)
    drop_missing: bool = False
    drop_losses: bool = False
    blank_is_zero: bool = False
    occasions: int | str | None = None
    groups: int | None = None
    when: Selection = None
    order: Selection = None
    date_order: DateOrder | None = None
    occasion_length: float | None = None
    start: str | float | None = None
    end_time: str | float | None = None
    first_value: bool = False
    changing: Selection = None
    pick: Selection = None
    pool: Sequence[int] | None = None
    by: Selection = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    marked_means: MarkedMeans | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"--{name.replace('_', '-')} is {listed(choices, joiner='or')}.")
        if self.occasion_length is not None and not 0 < self.occasion_length < math.inf:
            raise InputError("--occasion-length must be a number above 0.")
        if self.occasions not in (None, "unbounded") and (self.occasion_count or 0) < 2:
            raise InputError("--occasions must be a whole number, 2 or more, or 'unbounded'.")
        if not isinstance(self.reference, Mapping):
            raise InputError("The reference levels must be a dict, such as {'sex': 'f'}.")
        if not isinstance(self.columns, Mapping):
            raise InputError("The columns must be a dict, such as {'catch': 'trout'}.")
        if self.pool is not None:
            object.__setattr__(self, "pool", tuple(self.pool))
        if self.groups is not None and self.groups < 1:
            raise InputError("--groups must be 1 or more.")

    @property
    def given(self) -> dict[str, object]:
        """Those that differ from the defaults."""
        usual = vars(ReadOptions())
        given = {name: value for name, value in vars(self).items() if value is not usual[name]}
        return {name: v for name, v in given.items() if not isinstance(v, Mapping) or v}

    @property
    def occasion_count(self) -> int | None:
        return int(str(self.occasions)) if str(self.occasions).isdecimal() else None


class Reading(TypedDict, total=False):
    """`ReadOptions` as keywords, for type checkers. `by` belongs to `read_groups` alone."""

    layout: str | None
    sheet: str | int | None
    encoding: str | None
    delimiter: str | None
    decimal: DecimalMark | None
    header: bool | None
    history: Selection
    id: Selection
    frequency: Selection
    ignore: Selection
    covariates: Selection
    categorical: Selection
    continuous: Selection
    reference: Mapping[str, object]
    drop_missing: bool
    drop_losses: bool
    blank_is_zero: bool
    occasions: int | str | None
    groups: int | None
    when: Selection
    order: Selection
    date_order: DateOrder | None
    occasion_length: float | None
    start: str | float | None
    end_time: str | float | None
    first_value: bool
    changing: Selection
    pick: Selection
    pool: Sequence[int] | None
    columns: Mapping[str, str | int]
    marked_means: MarkedMeans | None
