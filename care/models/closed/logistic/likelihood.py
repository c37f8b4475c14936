"""Huggins's conditional likelihood, for capture probabilities on the logit scale.

    logit p = the (state, occasion) cell's part + the animal's covariates' part + its latent effect

Each animal contributes P(its history) / P(ever caught), both averaged over the latent effect.
Parameters come in that order. Several points can be evaluated at once, and arrays are then by
[point, cell or parameter, node, row].
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.captures.summaries import MARKED, UNMARKED
from care.models.closed.logistic.latent import NO_LATENT, Latent
from care.models.closed.logistic.many_cells import CellColumns, lost_information
from care.models.closed.logistic.rows import Rows, Tally
from care.numerics.linear import MANY_COLUMNS
from care.numerics.newton import Evaluation

_BLOCK_CELLS = 60_000
"""Blocks that stay in the processor's cache keep the cost linear."""
_SHARED_BLOCK_CELLS = 2_000_000
"""Rows that share one table are multiplied by it as a matrix, which is quicker in large blocks."""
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
    """Some rows, at some points, as if each animal's node were known."""

    def __init__(self, rows: Rows, design: CellColumns, latent: Latent, points: Array) -> None:
        self.rows, self.design, self.latent = rows, design, latent
        split, own = rows.cells.shape[1], len(rows.animals)
        shifts = latent.effects(points)[:, :, None]
        if own:
            shifts = shifts + (points[:, split : split + own] @ rows.animals)[:, None]
        logits = (points[:, :split] @ rows.cells.T)[:, :, None, None] + shifts[:, None]
        self.p, log_miss = logistic(logits)
        self.log_shares = latent.log_shares(points)[:, :, None]
        # The cells' part of the captures' logits is left out: it is the same for every node.
        self.log_chances = rows.captures * shifts + _over_cells(log_miss, rows.exposure)

    def mix(self, log_chances: Array) -> tuple[Array, Array]:
        """The log of each row's mean chance over the nodes, and each node's share of it."""
        if not self.latent.parameters:
            return log_chances[:, 0], np.ones(log_chances.shape)
        joint = log_chances + self.log_shares
        top = joint.max(axis=1)
        shares = np.exp(joint - top[:, None])
        total = shares.sum(axis=1)
        return top + np.log(total), shares / total[:, None]

    @cached_property
    def _columns(self) -> Array:
        """Those that shift all of an animal's logits: its covariates, and the node."""
        rows, nodes = self.rows, self.latent.nodes
        if not self.latent.parameters:
            return rows.animals[:, None]
        columns = np.empty((len(rows.animals) + 1, len(nodes), len(rows.counts)))
        columns[:-1], columns[-1] = rows.animals[:, None], nodes[:, None]
        return columns

    def scores(self) -> Array:
        """The gradients of `log_chances`, in every parameter but the tilt."""
        expected = self.p * self.rows.exposure[:, None]
        points, cells, nodes, rows = expected.shape
        by_cell = -self.design.totals(expected.reshape(points, cells, -1))
        residuals = self.rows.captures - expected.sum(axis=1)
        parts = [by_cell.reshape(points, -1, nodes, rows), residuals[:, None] * self._columns]
        return np.concatenate(parts, axis=1)

    def with_tilt(self, scores: Array) -> Array:
        """The gradient of a node's log share in the tilt is the node, less the mean node."""
        if not self.latent.tilted:
            return scores
        nodes = self.latent.nodes[:, None]
        centred = nodes - (np.exp(self.log_shares) * nodes).sum(axis=1, keepdims=True)
        return np.concatenate([scores, centred[:, None] * np.ones(scores.shape[3])], axis=1)

    def total_score(self) -> Array:
        """With no latent effect, no row's own score is needed."""
        rows, expected = self.rows, self.p[:, :, 0] * self.rows.exposure
        by_animal = (rows.counts * (rows.captures - expected.sum(axis=1))) @ rows.animals.T
        return np.hstack([-expected @ rows.counts @ rows.cells, by_animal])

    def information(self, weights: Array) -> Array:
        """Minus the weighted Hessians of `log_chances`, in every parameter but the tilt."""
        variances = self.p * (1 - self.p) * self.rows.exposure[:, None]
        variances *= weights[:, None]
        variances = variances.reshape(*variances.shape[:2], -1)
        by_cell, by_animal = variances.sum(axis=2), variances.sum(axis=1)
        columns = self._columns.reshape(-1, variances.shape[2])
        return self._assemble(
            by_cell, variances @ columns.T, columns * by_animal[:, None] @ columns.T
        )

    def _assemble(self, by_cell: Array, across: Array, own: Array) -> Array:
        split = self.rows.cells.shape[1]
        matrix = np.empty((len(own), split + own.shape[1], split + own.shape[1]))
        matrix[:, :split, :split] = self.design.square(by_cell)
        matrix[:, :split, split:] = self.design.totals(across)
        matrix[:, split:, :split] = matrix[:, :split, split:].transpose(0, 2, 1)
        matrix[:, split:, split:] = own
        return matrix

    def seen_over_nodes(self, shares: Array) -> tuple[Array, Array | float]:
        return self.over_nodes(self.scores(), shares)

    def over_nodes(self, scores: Array, shares: Array) -> tuple[Array, Array | float]:
        """The rows' total score, and the information lost by not knowing their nodes.

        That is the variance of the scores over the nodes (Louis 1982).
        """
        scores = self.with_tilt(scores)
        mean = (scores * shares[:, None]).sum(axis=2)
        if not self.latent.parameters:
            return mean @ self.rows.counts, 0.0
        return mean @ self.rows.counts, _square(
            scores - mean[:, :, None], shares * self.rows.counts
        )


class _SharedBlock(_Block):
    """Rows without covariates share one table of p, so nothing need be by [cell, node, row]."""

    def _expected(self, weights: Array) -> Array:
        """By [point, cell, node]: the rows' weighted exposure."""
        return self.rows.exposure @ weights.transpose(0, 2, 1)

    def total_score(self) -> Array:
        return -(self.p[:, :, 0, 0] * (self.rows.exposure @ self.rows.counts)) @ self.rows.cells

    def information(self, weights: Array) -> Array:
        variances = (self.p * (1 - self.p))[..., 0] * self._expected(weights)
        nodes = self.latent.nodes[None][: self.latent.parameters]
        own = nodes * variances.sum(axis=1)[:, None] @ nodes.T
        return self._assemble(variances.sum(axis=2), variances @ nodes.T, own)

    def seen_over_nodes(self, shares: Array) -> tuple[Array, Array | float]:
        rows, p = self.rows, self.p[..., 0]
        residuals = rows.captures - _over_cells(self.p, rows.exposure)
        of_scale = residuals[:, None] * self._columns
        if rows.cells.shape[1] < MANY_COLUMNS:
            by_column = rows.cells.T[:, None] * p.transpose(0, 2, 1)[:, None]
            by_cell = -by_column.reshape(-1, len(rows.cells)) @ rows.exposure
            by_cell = by_cell.reshape(*by_column.shape[:3], -1)
            return self.over_nodes(np.concatenate([by_cell, of_scale], axis=1), shares)
        own, weights = self.with_tilt(of_scale), shares * rows.counts
        of_cells = -(p * self._expected(weights)).sum(axis=2) @ rows.cells
        score = np.hstack([of_cells, (own * weights[:, None]).sum(axis=(2, 3))])
        lost = [lost_information(rows, self.design, *each) for each in zip(p, own, shares)]
        return score, np.stack(lost)


class ConditionalLikelihood:
    def __init__(self, tally: Tally, latent: Latent = NO_LATENT) -> None:
        self.tally, self.latent = tally, latent
        self.size = len(tally.totals) + len(tally.seen.animals) + latent.parameters
        self._designs = {rows: CellColumns(rows.cells) for rows in (tally.seen, tally.never)}

    def __call__(self, point: Array) -> Evaluation:
        values, scores, informations = self.at_each(point[None])
        return float(values[0]), scores[0], informations[0]

    def at_each(self, points: Array) -> tuple[Array, Array, Array]:
        """The shares' own curvature is the same in both sums, and so is in neither."""
        totals = self.tally.totals
        value = points[:, : len(totals)] @ totals
        score, information = np.zeros(points.shape), np.zeros((len(points), self.size, self.size))
        score[:, : len(totals)] = totals
        but_tilt = information[:, :-1, :-1] if self.latent.tilted else information
        for block in self._blocks(self.tally.seen, points):  # Add log P(history).
            counts = block.rows.counts
            log_chance, shares = block.mix(block.log_chances)
            value += log_chance @ counts
            but_tilt += block.information(shares * counts)
            if self.latent.parameters:
                gradient, lost = block.seen_over_nodes(shares)
                score += gradient
                information -= lost
            else:
                score += block.total_score()
        for block in self._blocks(self.tally.never, points):  # Take away log P(ever caught).
            counts, caught = block.rows.counts, -np.expm1(block.log_chances)
            odds, of_missing = np.exp(block.log_chances) / caught, block.scores()
            log_chance, shares = block.mix(np.log(caught))
            gradient, lost = block.over_nodes(-odds[:, None] * of_missing, shares)
            value -= log_chance @ counts
            score -= gradient
            information += lost
            weights = shares * counts * odds
            but_tilt += block.information(weights) - _square(of_missing, weights / caught)
        return value, score, information

    def unseen(self, point: Array) -> Unseen:
        odds, slopes = [], []
        for block in self._blocks(self.tally.never, point[None]):
            log_missed, shares = block.mix(block.log_chances)
            caught = (np.exp(block.log_shares) * -np.expm1(block.log_chances)).sum(axis=1)[0]
            of_missing = (block.with_tilt(block.scores()) * shares[:, None]).sum(axis=2)[0]
            odds.append(np.exp(log_missed[0]) / caught)
            slopes.append(of_missing * odds[-1] / caught)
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
        everyone = replace(never, exposure=exposure, cells=seen.cells)
        alike = never.counts * (1 + unseen.odds)
        block = _Block(everyone, self._designs[seen], NO_LATENT, point[None])
        square = block.information(alike[None, None])[0]
        weights = never.counts / (unseen.odds * (1 + unseen.odds))
        return square - unseen.gradients * weights @ unseen.gradients.T

    def _blocks(self, rows: Rows, points: Array) -> Iterator[_Block]:
        design, each = self._designs[rows], len(points) * len(self.latent.nodes)
        if len(rows.animals) or len(rows.cells) < MANY_COLUMNS:
            kind, size = _Block, _BLOCK_CELLS // (each * len(rows.cells))
        else:
            kind, size = _SharedBlock, _SHARED_BLOCK_CELLS // (each + len(rows.cells))
        for part in rows.blocks(max(size, _LEAST_BLOCK)):
            yield kind(part, design, self.latent, points)


def _square(scores: Array, weights: Array) -> Array:
    """The weighted sum of the scores' outer products, over nodes and rows."""
    scores = scores.reshape(*scores.shape[:2], -1)
    return scores * weights.reshape(len(scores), 1, -1) @ scores.transpose(0, 2, 1)


def logistic(logits: Array) -> tuple[Array, Array]:
    """p and log(1 - p)."""
    small = np.exp(-np.abs(logits))
    return np.where(logits > 0, 1.0, small) / (1 + small), -np.maximum(logits, 0) - np.log1p(small)


def _over_cells(table: Array, exposure: Array) -> Array:
    """Each row's sum over its exposures. Without covariates, all rows share one table."""
    if table.shape[3] == 1:
        return table[..., 0].transpose(0, 2, 1) @ exposure
    return (table * exposure[:, None]).sum(axis=1)
