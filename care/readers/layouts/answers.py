"""What a layout answers: how well it fits a table, and the animals that it reads there."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from enum import IntEnum

from care.arrays import Array
from care.notes import Note
from care.readers.columns.typed import Table


@dataclass(frozen=True, eq=False)
class Animals:
    """Row i of `table` stands for `counts[i]` animals, lost on capture if negative.

    Either `caught` has their histories, or `times` has their captures, by `row`, up to `end`.
    """

    table: Table
    counts: Array
    caught: Array | None = None
    occasion_names: tuple[str, ...] = ()
    row: Array | None = None
    times: Array | None = None
    end: float = 0.0
    changing: Table | None = None
    """The covariates that may change, with a row for each of `times`."""
    notes: tuple[Note, ...] = ()
    occasion_dates: tuple[datetime.date, ...] = ()
    unsurveyed: tuple[int, ...] = ()
    unsurveyed_for: Array | None = None
    only_totals: bool = False
    """Whether only each row's number of captures is known, and not its history."""
    group: str | None = None
    """The group of --by, where the layout has itself divided the rows."""


class Strength(IntEnum):
    """How well a layout fits a table. Of equal answers, the first in the registry wins."""

    NONE = 0
    LAST_RESORT = 1
    POSSIBLE = 2
    """The values would suit."""
    LIKELY = 3
    """One column has a telling name."""
    STRONG = 4
    """Several columns agree."""
    DISTINCTIVE = 5
    """A column holds what no other layout has."""
    DECLARED = 6
    """The user's options imply it."""


@dataclass(frozen=True)
class Match:
    strength: Strength
    why: str
