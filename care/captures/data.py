"""The three kinds of capture data: histories, capture times and counts of captures."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from care.arrays import Array, distinct_rows, freeze, totals
from care.errors import InputError


@dataclass(frozen=True)
class ColumnRole:
    number: int
    name: str
    role: str


@dataclass(frozen=True)
class Source:
    """Where data came from, and everything that was decided while reading them."""

    name: str = "data"
    layout: str = "capture histories"
    columns: tuple[ColumnRole, ...] = ()
    notes: tuple[str, ...] = ()
    losses: int = 0
    group: str | None = None

    def noting(self, *notes: str) -> Source:
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True, eq=False)
class Covariate:
    """Numbers, or, with `levels`, indices into them. The last level is the reference."""

    name: str
    values: Array
    levels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze(self.values)

    def take(self, rows: Array) -> Covariate:
        """The covariate on these rows, without the levels that none of them has."""
        values = self.values[rows]
        if not self.levels:
            return Covariate(self.name, values)
        present, values = np.unique(values, return_inverse=True)
        return Covariate(self.name, values, tuple(self.levels[level] for level in present))


@dataclass(frozen=True, eq=False)
class Histories:
    """Row i of `caught` is the history of `counts[i]` animals. No row is all zeros."""

    caught: Array
    counts: Array
    covariates: tuple[Covariate, ...] = ()
    occasion_names: tuple[str, ...] = ()
    source: Source = field(default_factory=Source)

    def __post_init__(self) -> None:
        freeze(self.caught, self.counts)

    @property
    def animals(self) -> int:
        return int(self.counts.sum())

    @property
    def occasions(self) -> int:
        return int(self.caught.shape[1])

    @property
    def captures(self) -> int:
        return int(self.caught.sum(axis=1) @ self.counts)

    def collapsed(self) -> Histories:
        """Equal rows merged and sorted, so that no result can depend on the order of rows."""
        columns = [*self.caught.T, *(covariate.values for covariate in self.covariates)]
        first, place = distinct_rows(columns, len(self.counts))
        return replace(
            self,
            caught=self.caught[first],
            counts=totals(place, self.counts),
            covariates=tuple(covariate.take(first) for covariate in self.covariates),
        )

    @cached_property
    def plain(self) -> Histories:
        """The distinct histories, without covariates."""
        return replace(self, covariates=()).collapsed()

    def pooled(self, sizes: tuple[int, ...]) -> Histories:
        """One occasion for each run of `sizes` occasions: caught if caught in any of them."""
        return replace(self, caught=pool(self.caught, sizes), occasion_names=()).collapsed()

    def as_times(self) -> CaptureTimes:
        """Occasion j as time j, ending at the last occasion."""
        row, occasion = np.nonzero(self.caught)
        return CaptureTimes(
            row, occasion + 1.0, self.counts, float(self.occasions), self.covariates, self.source
        )


@dataclass(frozen=True, eq=False)
class CaptureTimes:
    """Capture c befell the `counts[row[c]]` animals of a row at `times[c]`, between 0 and `end`.

    Captures are sorted by row, then by time, and every row has one at least.
    """

    row: Array
    times: Array
    counts: Array
    end: float
    covariates: tuple[Covariate, ...] = ()
    source: Source = field(default_factory=Source)

    def __post_init__(self) -> None:
        freeze(self.row, self.times, self.counts)

    @property
    def animals(self) -> int:
        return int(self.counts.sum())

    @property
    def captures(self) -> int:
        return int(self.counts[self.row].sum())

    @cached_property
    def times_caught(self) -> Array:
        return np.bincount(self.row)

    @cached_property
    def is_first(self) -> Array:
        return np.diff(self.row, prepend=-1) > 0

    @cached_property
    def first_times(self) -> Array:
        return self.times[self.is_first]


@dataclass(frozen=True, eq=False)
class CaptureCounts:
    """`frequencies[k - 1]` animals were caught k times. With no `occasions`, k has no limit."""

    frequencies: Array
    occasions: int | None
    source: Source = field(default_factory=Source)

    def __post_init__(self) -> None:
        freeze(self.frequencies)

    @property
    def animals(self) -> int:
        return int(self.frequencies.sum())

    @property
    def captures(self) -> int:
        return int(self.frequencies @ np.arange(1, len(self.frequencies) + 1))


Captures = Histories | CaptureTimes | CaptureCounts


def period_starts(sizes: tuple[int, ...], occasions: int) -> list[int]:
    if min(sizes, default=0) < 1 or sum(sizes) != occasions:
        raise InputError(
            f"The periods {','.join(map(str, sizes))} add up to {sum(sizes)} occasions, but the "
            f"data have {occasions}. Give each period's number of occasions, 1 or more."
        )
    return [sum(sizes[:period]) for period in range(len(sizes))]


def pool(caught: Array, sizes: tuple[int, ...]) -> Array:
    return np.logical_or.reduceat(caught, period_starts(sizes, caught.shape[1]), axis=1)
