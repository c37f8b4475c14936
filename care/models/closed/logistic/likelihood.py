"""Huggins's conditional likelihood, for capture probabilities on the logit scale.

    logit p = the (state, occasion) cell's part + the animal's covariates' part + its latent effect

Each animal contributes P(its history) / P(ever caught), both averaged over the latent effect.
Parameters come in that order. Several points can be evaluated at once, and arrays are then by
[point, cell or parameter, node, row].
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array
from care.captures.summaries import MARKED, UNMARKED
from care.models.closed.logistic.latent import NO_LATENT, Latent
from care.models.closed.logistic.rows import Rows, Tally
from care.numerics.newton import Evaluation

_BLOCK_CELLS = 60_000
"""Blocks that stay in the processor's cache keep the cost linear."""
_LEAST_BLOCK = 16
"""Rows. With fewer, the calls would cost more than the cache saves."""


@dataclass(frozen=True, eq=False)
class Unseen:
    """For each kind of animal seen: the odds of being missed, and the gradient of those odds."""

    odds: Array
    gradients: Array

    def total(self, counts: Array) -> tuple[float, float, Array]:
        """The Horvitz-Thompson number unseen, its variance at these parameters, its gradient."""
        variance = counts @ (self.odds * (1 + self.odds))
        return float(counts @ self.odds), float(variance), self.gradients @ counts


class _Block:
    """Some rows, at some points."""

    def __init__(self, rows: Rows, latent: Latent, points: Array) -> None:
        self.rows, self.latent = rows, latent
        split, own = rows.cells.shape[1], len(rows.animals)
        shifts = latent.effects(points)[:, :, None]
        if own:
            shifts = shifts + (points[:, split : split + own] @ rows.animals)[:, None]
        logits = (points[:, :split] @ rows.cells.T)[:, :, None, None] + shifts[:, None]
        self.p, log_miss = logistic(logits)
        self.log_shares = latent.log_shares(points)[:, :, None]
        # The cells' part of the captures' logits is left out: it is the same for every node.
        self.given_node = rows.captures * shifts + _over_cells(log_miss, rows.exposure)
        self.log_chance, self.posterior = self.given_node[:, 0], np.ones((1, 1, 1))
        if latent.parameters:
            joint = self.given_node + self.log_shares
            top = joint.max(axis=1)
            self.posterior = np.exp(joint - top[:, None])
            total = self.posterior.sum(axis=1)
            self.posterior /= total[:, None]
            self.log_chance = top + np.log(total)

    def complement(self) -> Array:
        """One less each row's chance, accurate even where that chance is nearly 1."""
        return (np.exp(self.log_shares) * -np.expm1(self.given_node)).sum(axis=1)

    def _columns(self) -> Array:
        """Those that shift all of an animal's logits: its covariates, and the node."""
        rows, nodes = self.rows, self.latent.nodes
        if not self.latent.parameters:
            return rows.animals[:, None]
        columns = np.empty((len(rows.animals) + 1, len(nodes), len(rows.counts)))
        columns[:-1], columns[-1] = rows.animals[:, None], nodes[:, None]
        return columns

    def scores(self) -> Array:
        """The gradient of each row's log chance, if its node were known."""
        expected = self.p * self.rows.exposure[:, None]
        points, cells, nodes, rows = expected.shape
        by_cell = -self.rows.cells.T @ expected.reshape(points, cells, -1)
        residuals = self.rows.captures - expected.sum(axis=1)
        parts = [by_cell.reshape(points, -1, nodes, rows), residuals[:, None] * self._columns()]
        if self.latent.tilted:
            centred = self.latent.nodes[:, None] - self._mean_node()[:, None, None]
            parts.append(np.broadcast_to(centred[:, None], (points, 1, nodes, rows)))
        return np.concatenate(parts, axis=1)

    def _mean_node(self) -> Array:
        return np.exp(self.log_shares[:, :, 0]) @ self.latent.nodes

    def mean_scores(self, scores: Array) -> Array:
        return (scores * self.posterior[:, None]).sum(axis=2)

    def total_score(self, weights: Array) -> Array:
        """With no latent effect, no row's own score is needed."""
        expected = self.p[:, :, 0] * self.rows.exposure
        by_cell = -(expected @ weights[:, :, None])[..., 0] @ self.rows.cells
        by_animal = (weights * (self.rows.captures - expected.sum(axis=1))) @ self.rows.animals.T
        return np.hstack([by_cell, by_animal])

    def information(self, weights: Array, size: int) -> Array:
        """The weighted information of the rows, if their nodes were known."""
        cells, split = self.rows.cells, self.rows.cells.shape[1]
        variances = self.p * (1 - self.p) * self.rows.exposure[:, None]
        variances *= (self.posterior * weights[:, None])[:, None]
        variances = variances.reshape(*variances.shape[:2], -1)
        columns = self._columns().reshape(-1, variances.shape[2])
        rest = slice(split, split + len(columns))
        matrix = np.zeros((len(variances), size, size))
        matrix[:, :split, :split] = cells.T * variances.sum(axis=2)[:, None] @ cells
        matrix[:, :split, rest] = cells.T @ (variances @ columns.T)
        matrix[:, rest, :split] = matrix[:, :split, rest].transpose(0, 2, 1)
        matrix[:, rest, rest] = columns * variances.sum(axis=1)[:, None] @ columns.T
        if self.latent.tilted:
            centred = self.latent.nodes - self._mean_node()[:, None]
            spread = (np.exp(self.log_shares[:, :, 0]) * centred**2).sum(axis=1)
            matrix[:, -1, -1] = spread * weights.sum(axis=1)
        return matrix

    def lost_information(self, scores: Array, mean: Array, weights: Array) -> Array:
        """What is lost by not knowing the nodes (Louis 1982): the scores' variance over them."""
        centred = (scores - mean[:, :, None]).reshape(*scores.shape[:2], -1)
        shares = (self.posterior * weights[:, None]).reshape(len(scores), 1, -1)
        return centred * shares @ centred.transpose(0, 2, 1)


class ConditionalLikelihood:
    def __init__(self, tally: Tally, latent: Latent = NO_LATENT) -> None:
        self.tally, self.latent = tally, latent
        self.size = len(tally.totals) + len(tally.seen.animals) + latent.parameters

    def __call__(self, point: Array) -> Evaluation:
        values, scores, informations = self.at_each(point[None])
        return float(values[0]), scores[0], informations[0]

    def at_each(self, points: Array) -> tuple[Array, Array, Array]:
        totals = self.tally.totals
        value = points[:, : len(totals)] @ totals
        score, information = np.zeros(points.shape), np.zeros((len(points), self.size, self.size))
        score[:, : len(totals)] = totals
        for rows in self._split(self.tally.seen, len(points)):
            block, weights = (
                _Block(rows, self.latent, points),
                np.tile(rows.counts, (len(points), 1)),
            )
            value += block.log_chance @ rows.counts
            information += block.information(weights, self.size)
            if not self.latent.parameters:
                score += block.total_score(weights)
                continue
            scores = block.scores()
            mean = block.mean_scores(scores)
            score += mean @ rows.counts
            information -= block.lost_information(scores, mean, weights)
        for rows in self._split(self.tally.never, len(points)):
            block = _Block(rows, self.latent, points)
            seen, scores = block.complement(), block.scores()
            odds, mean = np.exp(block.log_chance) / seen, block.mean_scores(scores)
            weights = rows.counts * odds
            value -= np.log(seen) @ rows.counts
            score += (mean @ weights[:, :, None])[..., 0]
            information += block.information(weights, self.size)
            information -= mean * (weights * (1 + odds))[:, None] @ mean.transpose(0, 2, 1)
            if self.latent.parameters:
                information -= block.lost_information(scores, mean, weights)
        return value, score, information

    def unseen(self, point: Array) -> Unseen:
        odds, slopes = [], []
        for rows in self._split(self.tally.never, 1):
            block = _Block(rows, self.latent, point[None])
            odds.append((np.exp(block.log_chance) / block.complement())[0])
            slopes.append(block.mean_scores(block.scores())[0] * odds[-1] * (1 + odds[-1]))
        return Unseen(np.concatenate(odds), np.hstack(slopes))

    def expected_information(self, point: Array) -> Array:
        """With no latent effect, and a response that is the same for all marked animals."""
        seen, never, cell_of = self.tally.seen, self.tally.never, self.tally.cell_of_state
        split, unseen = seen.cells.shape[1], self.unseen(point)
        first_logits = seen.cells[cell_of[UNMARKED]] @ point[:split]
        _, log_miss = logistic(first_logits[:, None] + point[split:] @ never.animals)
        log_unmarked = log_miss.cumsum(axis=0) - log_miss
        exposure = np.zeros((len(seen.cells), len(never.counts)))
        np.add.at(exposure, cell_of[UNMARKED], np.exp(log_unmarked))
        np.add.at(exposure, cell_of[MARKED], -np.expm1(log_unmarked))
        everyone = _Block(
            replace(never, exposure=exposure, cells=seen.cells), NO_LATENT, point[None]
        )
        square = everyone.information(never.counts[None] * (1 + unseen.odds), self.size)[0]
        weights = never.counts / (unseen.odds * (1 + unseen.odds))
        return square - unseen.gradients * weights @ unseen.gradients.T

    def _split(self, rows: Rows, points: int) -> list[Rows]:
        each = points * len(rows.cells) * len(self.latent.nodes)
        size = max(_BLOCK_CELLS // each, _LEAST_BLOCK)
        return [rows] if len(rows.counts) <= size else list(rows.blocks(size))


def logistic(logits: Array) -> tuple[Array, Array]:
    """p and log(1 - p)."""
    small = np.exp(-np.abs(logits))
    return np.where(logits > 0, 1.0, small) / (1 + small), -np.maximum(logits, 0) - np.log1p(small)


def _over_cells(table: Array, exposure: Array) -> Array:
    """Each row's sum over its exposures. Without covariates, all rows share one table."""
    if table.shape[3] == 1:
        return table[..., 0].transpose(0, 2, 1) @ exposure
    return (table * exposure[:, None]).sum(axis=1)
