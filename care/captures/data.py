"""The three kinds of capture data: histories, capture times and counts of captures."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from care.arrays import Array, as_keys, distinct_rows, freeze, totals
from care.captures.described import Described
from care.errors import InputError
from care.notes import Note

NOT_USED = "not used"


@dataclass(frozen=True)
class ColumnRole:
    number: int
    name: str
    role: str

    @property
    def unused(self) -> bool:
        """Nothing claimed it, and the user did not say to ignore it."""
        return self.role == NOT_USED


@dataclass(frozen=True)
class Source:
    """Where data came from, and everything that was decided while reading them."""

    name: str = "data"
    layout: str = "capture histories"
    columns: tuple[ColumnRole, ...] = ()
    notes: tuple[Note, ...] = ()
    losses: int = 0
    group: str | None = None
    options: Mapping[str, object] = field(default_factory=dict, compare=False)
    """The reading options that were given, for advice that reads the file again."""

    def noting(self, *notes: Note) -> Source:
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
class Histories(Described):
    """Row i of `caught` is the history of `counts[i]` animals. No row is all zeros."""

    caught: Array
    counts: Array
    covariates: tuple[Covariate, ...] = ()
    occasion_names: tuple[str, ...] = ()
    source: Source = field(default_factory=Source)
    lost: Array | None = None
    """How many of each row's animals were not released at their last capture; None if none.

    A count rather than a mark, so that a loss never splits a row in two.
    """
    occasion_dates: tuple[datetime.date, ...] = ()
    """The first day of each occasion, where the file gives dates."""
    unsurveyed: tuple[int, ...] = ()
    """The occasions, from 0, on which no animal could have been caught."""
    unsurveyed_for: Array | None = None
    """Shaped as `caught`: where only some rows' animals could not have been caught."""
    file_occasions: tuple[tuple[str, ...], ...] = ()
    """What --pick calls the file's occasions that make up each of these; by default 1, 2, ..."""

    def __post_init__(self) -> None:
        freeze(self.caught, self.counts)
        freeze(*(array for array in (self.lost, self.unsurveyed_for) if array is not None))

    @property
    def animals(self) -> int:
        return int(self.counts.sum())

    @property
    def occasions(self) -> int:
        return int(self.caught.shape[1])

    @property
    def captures(self) -> int:
        return int(self.caught.sum(axis=1) @ self.counts)

    @property
    def losses(self) -> int:
        return 0 if self.lost is None else int(self.lost.sum())

    @property
    def surveyed(self) -> list[int]:
        return [j for j in range(self.occasions) if j not in self.unsurveyed]

    @property
    def in_file(self) -> tuple[tuple[str, ...], ...]:
        return self.file_occasions or tuple((str(j + 1),) for j in range(self.occasions))

    def check_sizes(self, sizes: Sequence[int]) -> None:
        """Runs that add up only without the empty occasions are told how to leave those out."""
        if sum(sizes) == self.occasions:
            return
        for kept in (self.surveyed, np.flatnonzero(self.caught.any(axis=0)).tolist()):
            if len(kept) == sum(sizes):
                empty = [self.in_file[j] for j in range(self.occasions) if j not in kept]
                keep = [self.in_file[j] for j in kept]
                raise InputError(Note("periods_omit_empty", sizes=sizes, empty=empty, keep=keep))

    def losses_apart(self) -> Histories:
        """The same animals, in rows whose animals were all lost or all released."""
        if self.lost is None:
            return self
        released, lost = np.flatnonzero(self.counts > self.lost), np.flatnonzero(self.lost)
        return replace(
            self.take(np.r_[released, lost]),
            counts=np.r_[(self.counts - self.lost)[released], self.lost[lost]],
            lost=np.r_[np.zeros_like(released), self.lost[lost]],
        )

    def take(self, rows: Array) -> Histories:
        return replace(
            self,
            caught=self.caught[rows],
            counts=self.counts[rows],
            covariates=tuple(covariate.take(rows) for covariate in self.covariates),
            lost=None if self.lost is None else _if_any(self.lost[rows]),
            unsurveyed_for=None if self.unsurveyed_for is None else self.unsurveyed_for[rows],
        )

    def collapsed(self) -> Histories:
        """Equal rows merged and sorted, so that no result can depend on the order of rows."""
        columns = [*as_keys(self.caught), *(covariate.values for covariate in self.covariates)]
        if self.unsurveyed_for is not None:
            columns += as_keys(self.unsurveyed_for)
        first, place = distinct_rows(columns, len(self.counts))
        lost = None if self.lost is None else totals(place, self.lost)
        in_order = np.array_equal(first, np.arange(len(place))) and not self.covariates
        rows = self if in_order else self.take(first)  # A long study's copy is large.
        return replace(rows, counts=totals(place, self.counts), lost=lost)

    @cached_property
    def plain(self) -> Histories:
        """The distinct histories, without covariates. With `unsurveyed_for`, 1.1 is not 101."""
        return replace(self, covariates=()).collapsed()

    def pooled(self, sizes: tuple[int, ...]) -> Histories:
        """One occasion for each run of `sizes` occasions: caught if caught in any of them."""
        return self.rows_pooled(sizes).collapsed()

    def rows_pooled(self, sizes: tuple[int, ...]) -> Histories:
        """As `pooled`, row for row. A run was surveyed if any of its occasions was."""
        self.check_sizes(sizes)
        starts, in_file = period_starts(sizes, self.occasions), self.in_file
        for_all = np.isin(np.arange(self.occasions), self.unsurveyed)
        for_some = self.unsurveyed_for
        if for_some is not None:
            for_some = np.logical_and.reduceat(for_some | for_all, starts, axis=1)
        dates = self.occasion_dates
        return replace(
            self,
            caught=pool(self.caught, sizes),
            occasion_names=(),
            occasion_dates=dates and tuple(min(dates[j : j + n]) for j, n in zip(starts, sizes)),
            unsurveyed=tuple(np.flatnonzero(np.logical_and.reduceat(for_all, starts)).tolist()),
            unsurveyed_for=for_some,
            file_occasions=tuple(sum(in_file[j : j + n], ()) for j, n in zip(starts, sizes)),
        )

    def rows_picked(self, picked: Sequence[int]) -> Histories:
        """These occasions in this order, row for row. The caller drops rows left with no capture.

        An animal stays lost only if its last capture is still its last.
        """
        caught, lost, for_some = self.caught[:, picked], self.lost, self.unsurveyed_for
        in_file = self.in_file
        if lost is not None and picked:
            same_last = np.array(picked)[last_occasions(caught)] == last_occasions(self.caught)
            lost = _if_any(np.where(same_last, lost, 0))
        return replace(
            self,
            caught=caught,
            lost=lost,
            occasion_names=self.occasion_names and tuple(self.occasion_names[j] for j in picked),
            occasion_dates=self.occasion_dates and tuple(self.occasion_dates[j] for j in picked),
            unsurveyed=tuple(new for new, old in enumerate(picked) if old in self.unsurveyed),
            unsurveyed_for=None if for_some is None else for_some[:, picked],
            file_occasions=tuple(in_file[j] for j in picked),
        )

    def as_times(self) -> CaptureTimes:
        """Occasion j as time j, ending at the last occasion."""
        row, occasion = np.nonzero(self.caught)
        end = float(self.occasions)
        return CaptureTimes(
            row, occasion + 1.0, self.counts, end, self.covariates, self.source, self.lost
        )


@dataclass(frozen=True, eq=False)
class CaptureTimes(Described):
    """Capture c befell the `counts[row[c]]` animals of a row at `times[c]`, between 0 and `end`.

    Captures are sorted by row, then by time, and every row has one at least.
    """

    row: Array
    times: Array
    counts: Array
    end: float
    covariates: tuple[Covariate, ...] = ()
    source: Source = field(default_factory=Source)
    lost: Array | None = None
    """As in `Histories`."""

    def __post_init__(self) -> None:
        freeze(self.row, self.times, self.counts)
        if self.lost is not None:
            freeze(self.lost)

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
class CaptureCounts(Described):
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


def last_occasions(caught: Array) -> Array:
    return caught.shape[1] - 1 - caught[:, ::-1].argmax(axis=1)


def _if_any(lost: Array) -> Array | None:
    return lost if lost.any() else None


def pool(caught: Array, sizes: tuple[int, ...]) -> Array:
    return np.logical_or.reduceat(caught, period_starts(sizes, caught.shape[1]), axis=1)
