"""Sums over all subsets of some items, where a subset's features are its items and its size.

`paths.py` can do this too, with a state for each size, but its cost then grows as the cube of the
items in small steps. Here the items are halved again and again, and all that passes between two
halves is how many are chosen from each. Every term is a probability, so nothing cancels.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from care.arrays import Array
from care.numerics.paths import IMPOSSIBLE, Move

_LEAST_LOG = -150.0
"""A smaller share adds nothing to a sum of shares, and underflow in its products is slow."""


class _Groups:
    """Groups of equally many items, each made of two halves. Arrays are by group first."""

    def __init__(self, log_weights: Array) -> None:
        groups, self.items = log_weights.shape
        if self.items == 1:
            self.log_sums = np.column_stack([np.zeros(groups), log_weights])
            return
        if self.items % 2:
            log_weights = np.column_stack([log_weights, np.full(groups, IMPOSSIBLE)])
        self.halves = _Groups(log_weights.reshape(2 * groups, -1))
        first, second = self.halves.log_sums[::2], self.halves.log_sums[1::2]
        logs = first[:, :, None] + _shifted(second, IMPOSSIBLE)[:, :, : self.items + 1]
        top = logs.max(axis=1, keepdims=True)
        logs -= top
        self.split = np.exp(np.maximum(logs, _LEAST_LOG, out=logs), out=logs)
        """By [group, a, k]: the chance that a of k chosen items are in the first half."""
        total = self.split.sum(axis=1, keepdims=True)
        self.split /= total
        self.log_sums = (top + np.log(total))[:, 0]
        """By [group, k]: the log of the total weight of the subsets of k items."""

    def moments(self, chances: Array) -> tuple[Array, Array]:
        """From the `chances` of each size, by [group, k]: the chance that an item is chosen given
        the size, by [group, item, k], and that two both are, by [group, item, item]."""
        groups, items = len(chances), self.items
        if items == 1:
            return np.broadcast_to([0.0, 1.0], (groups, 1, 2)), chances[:, 1:, None]
        split = np.zeros((groups, 2, self.halves.items + 1, 2 * self.halves.items + 1))
        a, b = np.ogrid[: self.halves.items + 1, : self.halves.items + 1]
        split[:, 0, :, : items + 1] = self.split
        given_size = split[:, 0, a, a + b]
        split[:, 1, b, a + b] = given_size
        joint = given_size * np.column_stack([chances, np.zeros(groups)])[:, a + b]
        of_halves = np.stack([joint.sum(axis=2), joint.sum(axis=1)], axis=1)
        chosen, within = self.halves.moments(of_halves.reshape(2 * groups, -1))
        across = chosen[::2] @ joint @ chosen[1::2].transpose(0, 2, 1)
        both = np.block([[within[::2], across], [across.transpose(0, 2, 1), within[1::2]]])
        chosen = chosen.reshape(groups, 2, *chosen.shape[1:]) @ split
        chosen = chosen.reshape(groups, -1, split.shape[3])
        return chosen[:, :items, : items + 1], both[:, :items, :items]


def _shifted(rows: Array, fill: float) -> Array:
    """By [row, a, k]: `rows[row, k - a]`, or `fill` where there is no such entry."""
    edge = np.full((len(rows), rows.shape[1] - 1), fill)
    padded = np.hstack([edge, rows, edge])
    return sliding_window_view(padded, 2 * rows.shape[1] - 1, axis=1)[:, ::-1]


class SubsetSum:
    """It answers like a `PathSum` with a stage for each item, and a last one for the size."""

    def __init__(
        self, items: Sequence[str], endings: Sequence[Move | None], columns: Sequence[str]
    ) -> None:
        """`items` name a column each. `endings` are by size, and None refuses that size."""
        index = {name: place for place, name in enumerate(columns)}
        self.size = len(columns)
        self._items = np.array([index[name] for name in items])
        self._others = np.setdiff1d(np.arange(self.size), self._items)
        names = [columns[place] for place in self._others]
        self._features = np.array(
            [[move[1].get(name, 0) if move else 0 for name in names] for move in endings], float
        )
        self._log_ways = np.array([move[2] if move else IMPOSSIBLE for move in endings])
        self._last: tuple[bytes, _Groups] | None = None

    def _sizes(self, point: Array) -> tuple[float, Array, _Groups]:
        """The log of the total weight, and each size's share of it."""
        log_weights = point[self._items]
        if not self._last or self._last[0] != log_weights.tobytes():
            self._last = log_weights.tobytes(), _Groups(log_weights[None])
        whole = self._last[1]
        logs = whole.log_sums[0] + self._features @ point[self._others] + self._log_ways
        log_total = float(np.logaddexp.reduce(logs))
        return log_total, np.exp(logs - log_total), whole

    def log_total(self, point: Array) -> float:
        return self._sizes(point)[0]

    def mean_of(self, point: Array, column: int) -> tuple[float, float]:
        """The log of the total weight, and the weighted mean of one feature of the size."""
        log_total, chances, _ = self._sizes(point)
        return log_total, (chances @ self._features)[self._others.tolist().index(column)]

    def moments(self, point: Array) -> tuple[float, Array, Array]:
        """The log of the total weight, and the weighted means of x and of x x'."""
        log_total, chances, whole = self._sizes(point)
        chosen, both = whole.moments(np.where(chances < np.exp(_LEAST_LOG), 0, chances)[None])
        weighted = chances[:, None] * self._features
        across = chosen[0] @ weighted
        square = np.block([[both[0], across], [across.T, weighted.T @ self._features]])
        mean = np.r_[both[0].diagonal(), weighted.sum(axis=0)]
        order = np.argsort(np.r_[self._items, self._others])
        return log_total, mean[order], square.take(order, axis=0).take(order, axis=1)

    def trace(self, symbols: Sequence[Array]) -> list[Array]:
        """Which items each subset has, by [item, subset], and the subsets' sizes."""
        chosen = np.array(symbols[: len(self._items)], dtype=bool)
        return [chosen, chosen.sum(axis=0)]

    def feature_totals(self, moves: Sequence[Array], weights: Array) -> Array:
        sums = np.zeros(self.size)
        sums[self._items] = moves[0] @ weights
        sums[self._others] = weights @ self._features[moves[1]]
        return sums

    def log_weights(self, moves: Sequence[Array], point: Array) -> Array:
        return point[self._items] @ moves[0] + (self._features @ point[self._others])[moves[1]]

    def log_ways(self, moves: Sequence[Array]) -> Array:
        return self._log_ways[moves[1]]
