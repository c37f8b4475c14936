"""The counts that these estimators start from, and what each of them returns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.arrays import Array, totals
from care.captures.data import Histories
from care.errors import InputError
from care.models.closed.sample import Sample
from care.notes import Note


@dataclass(frozen=True, eq=False)
class Frequencies:
    """`counts[i]` animals were caught `times[i]` times each."""

    times: Array
    counts: Array
    occasions: int

    @property
    def animals(self) -> float:
        return float(self.counts.sum())

    def f(self, k: int) -> float:
        """The number caught exactly k times."""
        return float(self.counts[self.times == k].sum())


@dataclass(frozen=True)
class Unseen:
    """What a formula gives for the number never caught, which may be negative, and Var(N)."""

    number: float
    variance: float
    notes: tuple[Note, ...] = ()


Outcome = Unseen | Note
"""A note is the reason why there is no estimate."""


def surveyed(sample: Sample) -> Histories:
    """The distinct histories. An occasion that was not surveyed was no chance of capture."""
    data = sample.histories.plain
    if not data.unsurveyed:
        return data
    return data.rows_picked([j for j in range(data.occasions) if j not in data.unsurveyed])


def frequencies_of(sample: Sample) -> Frequencies:
    data = sample.data
    if isinstance(data, Histories):
        data = sample.shared(surveyed)
        counts, occasions = totals(data.caught.sum(axis=1) - 1, data.counts), data.occasions
    elif data.occasions is None:
        raise InputError(Note("needs_bounded_occasions", file=data.source.name))
    else:
        counts, occasions = data.frequencies, data.occasions
    return Frequencies(np.arange(1.0, len(counts) + 1), counts.astype(float), occasions)


def delta_variance(counts: Array, slopes: Array, size: float) -> float:
    """Var(N) when `counts` are multinomial out of N, and `slopes` are the derivatives of N."""
    return float(counts @ slopes**2 - (counts @ slopes) ** 2 / size)
