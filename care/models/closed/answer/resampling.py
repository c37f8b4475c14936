"""Data sets drawn from a fitted model, and the counts by which they are compared with the data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.arrays import Array
from care.captures.data import last_occasions
from care.captures.summaries import JUST_CAUGHT, MARKED, UNMARKED, first_occasions
from care.models.closed.logistic.likelihood import logistic
from care.models.closed.logistic.solution import Solution

_MOST_KINDS = 1000
"""Of animals, by their covariates. A sample of this many stands for any number."""
_MOST_PAIRED = 10
"""Occasions. With more, the overlaps of pairs are too many and too thin to add anything."""


@dataclass(frozen=True, eq=False)
class Tallies:
    """Each has a row for each data set."""

    frequencies: Array
    """Animals by their number of captures."""
    gaps: Array
    """Recaptures by the number of occasions since the capture before, from 0."""
    each: Array
    """Animals caught on each occasion."""
    first: Array
    last: Array
    pairs: Array
    """Animals caught on both of each pair of occasions."""


def draw_seen(solution: Solution, animals: int, loss: float, rng: np.random.Generator) -> Array:
    """Histories of animals that are caught at least once. `loss` is the chance at each capture."""
    chances, weights = _kinds(solution, rng)
    kind = rng.choice(len(weights), animals, p=weights / weights.sum())
    state, gone = np.full(animals, UNMARKED), np.zeros(animals, dtype=bool)
    caught = np.zeros((chances.shape[1], animals), dtype=bool)
    for j, now in enumerate(caught):
        now[:] = (rng.random(animals) < chances[state, j, kind]) & ~gone
        state = np.where(now, JUST_CAUGHT, np.minimum(state, MARKED))
        if loss:
            gone |= now & (rng.random(animals) < loss)
    return np.ascontiguousarray(caught.T)


def _kinds(solution: Solution, rng: np.random.Generator) -> tuple[Array, Array]:
    """Chances of capture by [state, occasion, kind of animal], and each kind's share of those seen.

    An unmarked animal's chance is given that it will be caught, then or later.
    """
    tally, latent, point = (
        solution.likelihood.tally,
        solution.likelihood.latent,
        solution.maximum.point,
    )
    counts, own, split = tally.never.counts, tally.never.animals, len(tally.totals)
    if len(counts) > _MOST_KINDS:
        own = own[:, rng.choice(len(counts), _MOST_KINDS, p=counts / counts.sum())]
        counts = np.ones(_MOST_KINDS)
    shifts = (point[split : split + len(own)] @ own)[:, None] + latent.effects(point[None])
    logits = (tally.seen.cells @ point[:split])[tally.cell_of_state]
    chances, log_miss = logistic(logits[:, :, None] + shifts.ravel())
    still_caught = -np.expm1(log_miss[UNMARKED, ::-1].cumsum(axis=0)[::-1])
    np.divide(chances[UNMARKED], still_caught, chances[UNMARKED], where=still_caught > 0)
    seen = np.exp(latent.log_shares(point[None])) * still_caught[0].reshape(shifts.shape)
    return chances, (seen * (counts / seen.sum(axis=1))[:, None]).ravel()


def tallies(caught: Array, counts: Array, sets: int = 1) -> Tallies:
    """The rows are those of `sets` data sets of one size, one after another."""
    rows, occasions = caught.shape
    offset = np.arange(rows) // (rows // sets) * occasions

    def count(row: Array | slice, place: Array) -> Array:
        return np.bincount(offset[row] + place, counts[row], sets * occasions).reshape(sets, -1)

    row, occasion = np.nonzero(caught)
    again, everyone = row[1:] == row[:-1], slice(None)
    pairs = np.zeros((sets, 0))
    if occasions <= _MOST_PAIRED:
        table = caught.reshape(sets, -1, occasions).astype(float)
        both = table.transpose(0, 2, 1) * counts.reshape(sets, 1, -1) @ table
        one, other = np.triu_indices(occasions, 1)
        pairs = both[:, one, other]
    return Tallies(
        frequencies=count(everyone, np.bincount(row, minlength=rows) - 1),
        gaps=count(row[1:][again], np.diff(occasion)[again]),
        each=count(row, occasion),
        first=count(everyone, first_occasions(caught)),
        last=count(everyone, last_occasions(caught)),
        pairs=pairs,
    )
