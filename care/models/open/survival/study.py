"""A study as the models see it: its steps, and its animals reduced to counts.

Step j runs from occasion j to j + 1. On each, an animal is in one of three states.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from care.arrays import Array, distinct_rows
from care.captures.data import Covariate, Histories, last_occasions
from care.captures.occasions import OccasionCovariate
from care.models.open.survival.formula import BUILT_IN, INTERVAL, NEW, TRAP

MISSED, CAUGHT, JUST_MARKED = STATES = range(3)
"""At the start of the step: not caught, caught again, or caught for the first time."""

_SHORTEST_MEAN = 1 / 15
"""Of the intervals. Below this, ordinary survival over one is a logit per unit so far below 0 that
it would pass for a bound, so the models work per mean interval instead."""


@dataclass(frozen=True, eq=False)
class Tally:
    """Counts of animals by [state, step, kind of animal]."""

    states: tuple[int, ...]
    """Those that the model tells apart. The first is `MISSED`."""
    examples: Array
    """A row of the data for each kind."""
    surveyed: Array
    """By [step, kind]: whether the animal could have been caught at the end of the step."""
    released: Array
    caught: Array
    """At the end of the step."""
    missed: Array
    """At the end of the step, but seen later."""
    vanished: Array
    """Released at the start of the step, and never seen again."""


def interval_covariate(lengths: Sequence[float] | Array) -> OccasionCovariate:
    """The last occasion has no interval, and repeats the one before."""
    return OccasionCovariate(INTERVAL, np.log([*lengths, lengths[-1]]))


class Study:
    def __init__(
        self,
        data: Histories,
        lengths: Sequence[float] | Array | None = None,
        occasional: Sequence[Covariate] = (),
    ) -> None:
        """`lengths` are in the unit that survival is per. `occasional` has every occasion."""
        self.data, self.occasional = data.losses_apart(), tuple(occasional)
        self.steps = data.occasions - 1
        self.intervals = np.ones(self.steps) if lengths is None else np.array(lengths, dtype=float)
        mean = float(self.intervals.mean())
        self.span = mean if mean < _SHORTEST_MEAN else 1.0
        """What the survival within a model is per, in the user's units."""
        self.lengths = self.intervals / self.span
        self.first = self.data.caught.argmax(axis=1)
        self.last = last_occasions(self.data.caught)
        lost = self.data.lost
        self.lost = np.zeros(len(self.first), dtype=bool) if lost is None else lost > 0
        self._tallies: dict[frozenset[str], Tally] = {}

    @property
    def names(self) -> tuple[str, ...]:
        """All that a formula can use."""
        return (*BUILT_IN, *(c.name for c in (*self.data.covariates, *self.occasional)))

    @cached_property
    def surveyed(self) -> Array:
        """For each occasion, whether any animal could have been caught."""
        surveyed = ~np.isin(np.arange(self.data.occasions), self.data.unsurveyed)
        if self.data.unsurveyed_for is not None:
            surveyed &= ~self.data.unsurveyed_for.all(axis=0)
        return surveyed

    @cached_property
    def releases(self) -> int:
        """Before the last occasion. This is the sample size of AICc."""
        data = self.data
        lost = data.counts[self.lost & (self.last < self.steps)].sum()
        return int(data.caught[:, :-1].sum(axis=1) @ data.counts - lost)

    def states_on(self, step: int) -> Array:
        """Of every row. Before its first capture, an animal counts as missed."""
        return np.where(self.first == step, JUST_MARKED, self.data.caught[:, step].astype(int))

    def tally(self, names: Sequence[str]) -> Tally:
        """Animals that differ in none of these `names` are of one kind."""
        covariates = [c for c in self.data.covariates if c.name in names]
        key = frozenset({NEW, TRAP, *(c.name for c in covariates)}.intersection(names))
        if key not in self._tallies:
            self._tallies[key] = self._tally(covariates, NEW in names, TRAP in names)
        return self._tallies[key]

    def _tally(self, covariates: Sequence[Covariate], new: bool, trap: bool) -> Tally:
        data, gaps = self.data, self.data.unsurveyed_for
        columns = [covariate.values for covariate in covariates]
        examples, kind = distinct_rows(
            [*columns, *(() if gaps is None else gaps.T)], len(self.lost)
        )
        surveyed = np.broadcast_to(self.surveyed[1:, None], (self.steps, len(examples)))
        if gaps is not None:
            surveyed = surveyed & ~gaps[examples, 1:].T

        as_caught = CAUGHT if trap else MISSED
        merged = [MISSED, as_caught, JUST_MARKED if new else as_caught]
        states, place = np.unique(merged, return_inverse=True)
        shape = (len(states), len(examples))
        counts = np.zeros((4, shape[0], self.steps, shape[1]), np.min_scalar_type(data.animals))
        for j in range(self.steps):
            cell = place[self.states_on(j)] * len(examples) + kind
            alive = (self.first <= j) & (j < self.last)
            vanished = (self.last == j) & ~self.lost
            released = (data.caught[:, j] & alive) | vanished
            caught = data.caught[:, j + 1] & alive
            for table, rows in zip(counts, (released, caught, alive & ~caught, vanished)):
                found = np.bincount(cell, data.counts * rows, shape[0] * shape[1])
                table[:, j] = found.reshape(shape)
        return Tally(tuple(states.tolist()), examples, surveyed, *counts)
