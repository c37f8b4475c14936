"""Summary tables: how many were caught in each sample or pass, with no animal's history."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from care.arrays import totals
from care.captures.data import Histories, Source, last_occasions
from care.captures.described import Described
from care.captures.summaries import Counts, summarise
from care.notes import Note


@dataclass(frozen=True)
class Marking(Described):
    """Of the `caught` in sample j, `recaptured` bore one of the marks `at_large` before it."""

    caught: Counts
    recaptured: Counts
    at_large: Counts
    lost: Counts
    """Caught in sample j, and not released."""
    labels: tuple[str, ...] = ()
    source: Source = field(default_factory=Source)

    @classmethod
    def of_two(cls, marked: int, caught: int, recaptured: int, source: Source) -> Marking:
        return cls((marked, caught), (0, recaptured), (0, marked), (0, 0), source=source)

    @property
    def unmarked(self) -> Counts:
        return tuple(c - r for c, r in zip(self.caught, self.recaptured))

    @property
    def animals(self) -> int:
        """Known to be different. One released without a mark may have been caught again."""
        return max(map(sum, zip(self.at_large, self.unmarked, accumulate(self.lost, initial=0))))

    @property
    def captures(self) -> int:
        return self.at_large[0] + sum(self.caught)

    @property
    def occasions(self) -> int:
        return len(self.caught)

    @property
    def all_marked(self) -> bool:
        """Whether every animal caught was released with a mark, and no other has one."""
        return self.at_large == tuple(accumulate(self.unmarked[:-1], initial=0))


@dataclass(frozen=True)
class Removals(Described):
    """The animals taken out in each pass, and its effort if that is known."""

    catches: Counts
    effort: tuple[float, ...] = ()
    labels: tuple[str, ...] = ()
    source: Source = field(default_factory=Source)

    @property
    def animals(self) -> int:
        return sum(self.catches)

    captures = animals

    @property
    def occasions(self) -> int:
        return len(self.catches)

    @property
    def equal_effort(self) -> bool:
        return len(set(self.effort)) <= 1


@dataclass(frozen=True)
class Unusable(Described):
    """One site of several, whose counts cannot be used. The others go on without it."""

    fault: Note
    source: Source
    animals: int = 0
    captures: int = 0
    occasions: int = 0


Tally = Marking | Removals | Unusable


def marking_of(data: Histories) -> Marking:
    summary, lost = summarise(data), np.zeros(data.occasions, dtype=int)
    if data.lost is not None:
        lost = totals(last_occasions(data.caught), data.lost, data.occasions)
    at_large = tuple((summary.marked_before - (lost.cumsum() - lost)).tolist())
    counts = (summary.caught, summary.recaptured, at_large, tuple(lost.tolist()))
    return Marking(*counts, data.occasion_names, data.source)


def removals_of(data: Histories) -> Removals:
    """First captures: a mark takes an animal out of the unmarked population."""
    made = [j for j in range(data.occasions) if j not in data.unsurveyed]
    first, source = summarise(data).first_caught, data.source
    if recaptures := data.captures - data.animals:
        source = source.noting(Note("first_captures_only", recaptures=recaptures))
    labels = data.occasion_names and tuple(data.occasion_names[j] for j in made)
    return Removals(tuple(first[j] for j in made), (), labels, source)
