"""What every layout delivers: rows of animals, before covariates are read or rows dropped."""

from __future__ import annotations

from dataclasses import dataclass

from care.arrays import Array
from care.readers.table import Table


@dataclass(frozen=True, eq=False)
class Animals:
    """Row i of `table` stands for `counts[i]` animals, lost on capture if negative.

    Either `caught` has their histories, or `times` has their captures, by `row`, up to `end`.
    """

    layout: str
    table: Table
    counts: Array
    caught: Array | None = None
    occasion_names: tuple[str, ...] = ()
    row: Array | None = None
    times: Array | None = None
    end: float = 0.0
    notes: tuple[str, ...] = ()
