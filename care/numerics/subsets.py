"""Sums over all subsets of some items, where a subset's features are its items and its size.

`paths.py` can do this too, with a state for each size, but its cost then grows as the cube of the
items in small steps. Here the items are halved again and again, and all that passes between two
halves is how many are chosen from each. Every term is a probability, so nothing cancels.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view

from care.arrays import Array
from care.numerics.paths import IMPOSSIBLE, Move

_LEAST_LOG = -150.0
"""A smaller share adds nothing to a sum of shares, and underflow in its products is slow."""
_NEGLIGIBLE = 1e-60
"""Sizes this unlikely are left out of the moments. Most are, where few items are chosen."""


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
        the size, by [group, item, k], and that two both are, by [group, item, item].

        Sizes past the last of `chances` are left out.
        """
        (groups, sizes), items = chances.shape, self.items
        if items == 1:
            return np.broadcast_to([0.0, 1.0], (groups, 1, 2)), chances[:, 1:, None]
        counts = min(self.halves.items + 1, sizes)
        split = np.zeros((groups, 2, counts, 2 * counts))
        split[:, 0, :, :sizes] = self.split[:, :counts, :sizes]
        _by_other_half(split[:, 1])[:] = _by_other_half(split[:, 0]).transpose(0, 2, 1)
        padded = np.zeros((groups, 1, 2 * counts))
        padded[:, 0, :sizes] = chances
        joint = _by_other_half(split[:, 0] * padded)
        of_halves = np.stack([joint.sum(axis=2), joint.sum(axis=1)], axis=1)
        chosen, within = self.halves.moments(of_halves.reshape(2 * groups, -1))
        half = self.halves.items
        both = np.empty((groups, 2 * half, 2 * half))
        both[:, :half, :half], both[:, half:, half:] = within[::2], within[1::2]
        both[:, :half, half:] = chosen[::2] @ joint @ chosen[1::2].transpose(0, 2, 1)
        both[:, half:, :half] = both[:, :half, half:].transpose(0, 2, 1)
        chosen = chosen.reshape(groups, 2, half, counts) @ split[..., :sizes]
        return chosen.reshape(groups, -1, sizes)[:, :items], both[:, :items, :items]


def _by_other_half(table: Array) -> Array:
    """A view by [group, a, b] of `table[group, a, a + b]`."""
    (groups, counts, _), (by_group, by_a, by_k) = table.shape, table.strides
    return as_strided(table, (groups, counts, counts), (by_group, by_a + by_k, by_k))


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
        """`items` name consecutive columns. `endings` are by size, and None refuses a size."""
        index = {name: place for place, name in enumerate(columns)}
        self.size = len(columns)
        self._items = slice(index[items[0]], index[items[-1]] + 1)
        self._others = np.delete(np.arange(self.size), self._items)
        names = [columns[place] for place in self._others.tolist()]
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
        weighted = chances[:, None] * self._features
        # A steep feature can make a size matter whose chance is all but nothing.
        matters = np.maximum(chances, np.abs(weighted).max(axis=1)) > _NEGLIGIBLE
        sizes = np.flatnonzero(matters).max(initial=1) + 1
        chosen, both = whole.moments(np.where(chances > _NEGLIGIBLE, chances, 0)[None, :sizes])
        across = chosen[0] @ np.where(matters[:, None], weighted, 0)[:sizes]
        items, others = self._items, self._others
        mean, square = np.empty(self.size), np.empty((self.size, self.size))
        mean[items], mean[others] = both[0].diagonal(), weighted.sum(axis=0)
        square[items, items] = both[0]
        square[items, others], square[others, items] = across, across.T
        square[np.ix_(others, others)] = weighted.T @ self._features
        return log_total, mean, square

    def trace(self, symbols: Sequence[Array]) -> list[Array]:
        """Which items each subset has, by [item, subset], and the subsets' sizes."""
        chosen = np.array(symbols[: self._items.stop - self._items.start], dtype=bool)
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
