"""Sums over exponentially many sequences, as sums over the paths through a layered graph.

A sequence has one symbol for each stage. Its features are the sums of those of its moves, and its
weight is exp(features @ point). The total weight, its gradient and its Hessian then take time in
proportion to the number of moves, however many sequences there are.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from care.arrays import Array

Move = tuple[Hashable, Mapping[str, float], float]
"""The next state, the features gained, and the log of the number of ways to make the move."""
Rule = Callable[[Any, int], Move | None]
"""The move from a state on a symbol, if that symbol is allowed there. Each rule has its own
type of state, which the sums only pass back to it."""

IMPOSSIBLE = -1e200
"""The log weight of a dead end. Minus infinity would give NaN when subtracted from itself."""
_BLOCK_CELLS = 60_000
"""Moves times columns in a block: few enough to stay in the processor's cache."""


class _Stage(NamedTuple):
    """Its moves are sorted by the state that they leave; the slices are within its block."""

    states: slice
    moves: slice
    target: Array
    first_of_state: Array
    move_of: Array
    """By [state of this stage, symbol]."""


class _Block:
    """Consecutive stages in shared arrays: few numpy calls for a small graph, and little memory
    for a large one. Its states are numbered stage by stage, and those it leads to come last."""

    def __init__(self, states: list[Hashable], index: Mapping[str, int]) -> None:
        self.frontier, self.inner = states, 0
        self._spans: list[tuple[slice, slice, list[int], list[int]]] = []
        self._index = index
        self._used: dict[int, int] = {}
        self._moves: list[tuple[int, int, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    def __len__(self) -> int:
        return len(self._moves)

    def add(self, symbols: int, rule: Rule) -> None:
        moves, entries, index, used = self._moves, self._entries, self._index, self._used
        first, beyond = len(moves), self.inner + len(self.frontier)
        following: dict[Hashable, int] = {}
        starts, move_of = [], []
        for number, state in enumerate(self.frontier, self.inner):
            start = len(moves)
            starts.append(start - first)
            for symbol in range(symbols):
                move_of.append(len(moves))
                if move := rule(state, symbol):
                    for name, value in move[1].items():
                        if value and name in index:
                            entries.append(
                                (len(moves), used.setdefault(index[name], len(used)), value)
                            )
                    moves.append(
                        (number, beyond + following.setdefault(move[0], len(following)), move[2])
                    )
            if len(moves) == start:  # A dead end still needs a move, to keep its place.
                moves.append((number, beyond, IMPOSSIBLE))
        self._spans.append((slice(self.inner, beyond), slice(first, len(moves)), starts, move_of))
        self.frontier, self.inner = list(following) or [None], beyond

    def finish(self) -> None:
        self.source, self.target, self.log_ways = map(np.array, zip(*self._moves))
        self.stages = [
            _Stage(
                states,
                moves,
                self.target[moves],
                np.array(starts),
                np.array(move_of).reshape(len(starts), -1),
            )
            for states, moves, starts, move_of in self._spans
        ]
        self.columns = np.array(list(self._used), dtype=np.intp)
        self.features = np.zeros((len(self), len(self._used)))
        if self._entries:
            rows, places, values = zip(*self._entries)
            self.features[rows, places] = values

    def shares(self, point: Array, log_beyond: Array) -> tuple[Array, Array]:
        """Each move's share of its state's weight, and the log weights of the first states."""
        logs = self.features @ point[self.columns] + self.log_ways
        ahead = np.concatenate([np.empty(self.inner), log_beyond])
        for stage in reversed(self.stages):
            through = logs[stage.moves] + ahead.take(stage.target)
            ahead[stage.states] = np.logaddexp.reduceat(through, stage.first_of_state)
        return np.exp(logs + ahead[self.target] - ahead[self.source]), ahead[self.stages[0].states]

    def masses(self, shares: Array, entering: Array) -> tuple[Array, Array]:
        """Each move's share of all the weight, and that of each state beyond the block."""
        masses = shares.copy()
        for stage in self.stages:
            through = masses[stage.moves]
            through *= entering.take(self.source[stage.moves])
            entering = np.bincount(stage.target, through)
        return masses, entering[self.inner :]

    def accumulate(self, shares: Array, masses: Array, beyond: Array, half: Array) -> Array:
        """Add this block's part of E[x x'] / 2; give the first states' mean features to come."""
        ahead = np.concatenate([np.empty((self.inner, beyond.shape[1])), beyond])
        to_come = np.zeros((len(self), beyond.shape[1]))
        to_come[:, self.columns] = self.features
        share = shares[:, None]
        for stage in reversed(self.stages):
            through = to_come[stage.moves]
            through += ahead.take(stage.target, axis=0)
            ahead[stage.states] = np.add.reduceat(
                through * share[stage.moves], stage.first_of_state
            )
        to_come[:, self.columns] -= self.features / 2
        half[self.columns] += self.features.T * masses @ to_come
        return ahead[self.stages[0].states]


class PathSum:
    def __init__(
        self, stages: Sequence[tuple[int, Rule]], start: Hashable, columns: Sequence[str]
    ) -> None:
        """`stages` are (number of symbols, rule). Features not in `columns` are ignored."""
        self.size = len(columns)
        index = {name: place for place, name in enumerate(columns)}
        self._blocks = [_Block([start], index)]
        for symbols, rule in stages:
            if len(self._blocks[-1]) * self.size > _BLOCK_CELLS:
                self._blocks.append(_Block(self._blocks[-1].frontier, index))
            self._blocks[-1].add(symbols, rule)
        for block in self._blocks:
            block.finish()
        self._ends = len(self._blocks[-1].frontier)

    def moments(self, point: Array) -> tuple[float, Array, Array]:
        """The log of the total weight, and the weighted means of x and of x x'."""
        log_total, shares = self._shares(point)
        ahead, half = np.zeros((self._ends, self.size)), np.zeros((self.size, self.size))
        for block, share, mass in reversed([*zip(self._blocks, shares, self._masses(shares))]):
            ahead = block.accumulate(share, mass, ahead, half)
        return log_total, ahead[0], half + half.T

    def log_total(self, point: Array) -> float:
        return self._shares(point)[0]

    def mean_of(self, point: Array, column: int) -> tuple[float, float]:
        log_total, mean, _ = self.moments(point)
        return log_total, mean[column]

    def trace(self, symbols: Sequence[Array]) -> list[Array]:
        """The moves of some allowed sequences: for each block, by [stage, sequence]."""
        state = np.zeros(len(symbols[0]), dtype=np.intp)
        remaining, traced = iter(symbols), []
        for block in self._blocks:
            moves = []
            for stage, symbol in zip(block.stages, remaining):
                moves.append(stage.move_of.take(state * stage.move_of.shape[1] + symbol))
                state = block.target.take(moves[-1]) - stage.states.stop
            traced.append(np.array(moves))
        return traced

    def shares_of_moves(self, point: Array, moves: Sequence[Array]) -> Array:
        """The share of the total weight that passes along each move, by [stage, sequence]."""
        masses = self._masses(self._shares(point)[1])
        return np.vstack([mass[move] for mass, move in zip(masses, moves)])

    def feature_totals(self, moves: Sequence[Array], weights: Array) -> Array:
        sums = np.zeros(self.size)
        for block, move in zip(self._blocks, moves):
            uses = np.bincount(move.ravel(), np.tile(weights, len(move)), len(block))
            sums[block.columns] += uses @ block.features
        return sums

    def log_weights(self, moves: Sequence[Array], point: Array) -> Array:
        parts = zip(self._blocks, moves)
        return np.vstack([(b.features @ point[b.columns])[move] for b, move in parts]).sum(axis=0)

    def log_ways(self, moves: Sequence[Array]) -> Array:
        return np.vstack([b.log_ways[move] for b, move in zip(self._blocks, moves)]).sum(axis=0)

    def _shares(self, point: Array) -> tuple[float, list[Array]]:
        log_ahead: Array = np.zeros(self._ends)
        shares = []
        for block in reversed(self._blocks):
            share, log_ahead = block.shares(point, log_ahead)
            shares.append(share)
        return float(log_ahead[0]), shares[::-1]

    def _masses(self, shares: list[Array]) -> list[Array]:
        entering: Array = np.ones(1)
        masses = []
        for block, share in zip(self._blocks, shares):
            mass, entering = block.masses(share, entering)
            masses.append(mass)
        return masses
