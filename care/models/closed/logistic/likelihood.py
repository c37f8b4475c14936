"""Huggins's conditional likelihood, for capture probabilities on the logit scale.

The logit of a capture probability is a part for the (state, occasion) cell plus a part for the
animal, so no animals x occasions x coefficients array is ever built.
"""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.captures.summaries import states_before
from care.numerics.newton import Evaluation, Maximum, maximise

_BLOCK_CELLS = 40_000  # Blocks that stay in the processor's cache keep the cost linear.


class ConditionalLikelihood:
    """The conditional log-likelihood; cell coefficients come first, then the animals'."""

    def __init__(self, data: Histories, cells: Array, animals: Array) -> None:
        self.data, self.cells, self.animals = data, cells, animals
        self.cell_of = states_before(data.caught).astype(np.intp) * data.occasions
        self.cell_of += np.arange(data.occasions)
        rows = max(_BLOCK_CELLS // data.occasions, 1)
        self.blocks = [slice(at, at + rows) for at in range(0, len(data.counts), rows)]

    def __call__(self, point: Array) -> Evaluation:
        value, score, information = zip(*(self._block(point, rows) for rows in self.blocks))
        return sum(value), np.sum(score, axis=0), np.sum(information, axis=0)

    def unseen(self, point: Array) -> tuple[float, float, Array]:
        """The Horvitz-Thompson number unseen, its variance given `point`, and its gradient."""
        _, log_missed, slopes = self._never_caught(point, slice(None))
        odds = 1 / np.expm1(-log_missed)
        spread = self.data.counts * odds * (1 + odds)
        return float(self.data.counts @ odds), float(spread.sum()), -spread @ slopes

    def _logits(self, point: Array, rows: slice) -> tuple[Array, Array]:
        split = self.cells.shape[1]
        return self.cells @ point[:split], (self.animals[rows] @ point[split:])[:, None]

    def _never_caught(self, point: Array, rows: slice) -> tuple[Array, Array, Array]:
        """First-capture probabilities, log Q, and minus the gradient of log Q."""
        occasions = self.data.occasions
        by_cell, by_animal = self._logits(point, rows)
        p, log_miss = _logistic(by_cell[:occasions] + by_animal)
        slopes = [p @ self.cells[:occasions], p.sum(axis=1)[:, None] * self.animals[rows]]
        return p, log_miss.sum(axis=1), np.hstack(slopes)

    def _block(self, point: Array, rows: slice) -> Evaluation:
        counts, caught, cell_of = self.data.counts[rows], self.data.caught[rows], self.cell_of[rows]
        by_cell, by_animal = self._logits(point, rows)
        logits = by_cell[cell_of] + by_animal
        p, log_miss = _logistic(logits)
        first_p, log_missed, slopes = self._never_caught(point, rows)
        odds = 1 / np.expm1(-log_missed)
        value = counts @ ((caught * logits + log_miss).sum(axis=1) - np.log(-np.expm1(log_missed)))

        residuals = counts[:, None] * (caught - p)
        by_cell = np.bincount(cell_of.ravel(), residuals.ravel(), len(self.cells))
        score = np.r_[by_cell @ self.cells, residuals.sum(axis=1) @ self.animals[rows]]
        score -= (counts * odds) @ slopes

        unseen = (counts * odds)[:, None] * first_p * (1 - first_p)
        information = self._square(rows, cell_of, counts[:, None] * p * (1 - p), unseen)
        information -= slopes.T * (counts * odds * (1 + odds)) @ slopes
        return float(value), score, information

    def _square(self, rows: slice, cell_of: Array, weights: Array, unmarked: Array) -> Array:
        """The weighted sum of x x', over these cells and over each occasion's unmarked cell."""
        cells, animals = self.cells, self.animals[rows]
        with_ones = np.column_stack([np.ones(len(animals)), animals])
        sums = np.array(
            [
                np.bincount(cell_of.ravel(), (weights * c[:, None]).ravel(), len(cells))
                for c in with_ones.T
            ]
        )
        sums[:, : self.data.occasions] += with_ones.T @ unmarked
        cross = sums[1:] @ cells
        within = animals.T * (weights + unmarked).sum(axis=1) @ animals
        return np.block([[cells.T * sums[0] @ cells, cross.T], [cross, within]])

    def expected_information(self, point: Array) -> Array:
        """For the enduring response alone, where states b and c share their probabilities."""
        everyone, occasions, counts = slice(None), self.data.occasions, self.data.counts
        by_cell, by_animal = self._logits(point, everyone)
        marked_cells = np.tile(np.arange(occasions, 2 * occasions), (len(counts), 1))
        p, _ = _logistic(by_cell[marked_cells] + by_animal)
        first_p, log_miss = _logistic(by_cell[:occasions] + by_animal)
        log_unmarked = log_miss.cumsum(axis=1) - log_miss
        _, log_missed, slopes = self._never_caught(point, everyone)
        alike = (counts / -np.expm1(log_missed))[:, None]
        marked = alike * -np.expm1(log_unmarked) * p * (1 - p)
        unmarked = alike * np.exp(log_unmarked) * first_p * (1 - first_p)
        odds = 1 / np.expm1(-log_missed)
        square = self._square(everyone, marked_cells, marked, unmarked)
        return square - slopes.T * (counts * odds * (1 + odds)) @ slopes


def _logistic(logits: Array) -> tuple[Array, Array]:
    """p and log(1 - p)."""
    small = np.exp(-np.abs(logits))
    return np.where(logits > 0, 1.0, small) / (1 + small), -np.maximum(logits, 0) - np.log1p(small)


def maximise_likelihood(likelihood: ConditionalLikelihood) -> Maximum:
    data = likelihood.data
    share = (data.captures + 0.5) / (data.animals * data.occasions + 1)
    start = np.zeros(likelihood.cells.shape[1] + likelihood.animals.shape[1])
    start[0] = np.log(share / (1 - share))
    return maximise(likelihood, start)
