"""Sums over exponentially many sequences, as sums over the paths through a layered graph.

A sequence has one symbol for each stage. Its features are the sums of those of its moves, and its
weight is exp(features @ point). The total weight, its gradient and its Hessian then take time in
proportion to the number of moves, however many sequences there are.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from care.arrays import Array

Move = tuple[Any, Mapping[str, float], float]
"""The next state, the features gained, and the log of the number of ways to make the move."""
Rule = Callable[[Any, int], Move | None]
"""The move from a state on a symbol, if that symbol is allowed there."""

_IMPOSSIBLE = -1e200


@dataclass(frozen=True, eq=False)
class _Layer:
    """The moves of one stage, sorted by the state that they leave."""

    source: Array
    target: Array
    first_of_source: Array
    move_of: Array
    """By [state, symbol]."""
    log_ways: Array
    columns: Array
    features: Array


class PathSum:
    def __init__(
        self, stages: Sequence[tuple[int, Rule]], start: Any, columns: Sequence[str]
    ) -> None:
        """`stages` are (number of symbols, rule). Features not in `columns` are ignored."""
        self.size = len(columns)
        index = {name: place for place, name in enumerate(columns)}
        self._layers = []
        states = [start]
        for symbols, rule in stages:
            layer, states = _compile(states, symbols, rule, index)
            self._layers.append(layer)
        self._ends = len(states)

    def moments(self, point: Array) -> tuple[float, Array, Array]:
        """The log of the total weight, and the weighted means of x and of x x'."""
        log_total, shares, masses = self._flow(point)
        ahead = np.zeros((self._ends, self.size))
        half = np.zeros((self.size, self.size))
        for layer, share, mass in zip(self._layers[::-1], shares[::-1], masses[::-1]):
            # `ahead` is the mean of the features still to come, from each state and then each move.
            ahead = ahead[layer.target]
            ahead[:, layer.columns] += layer.features
            weighted = layer.features.T * mass
            block = weighted @ ahead
            block[:, layer.columns] -= weighted @ layer.features / 2
            half[layer.columns] += block
            ahead *= share[:, None]
            ahead = np.add.reduceat(ahead, layer.first_of_source)
        return log_total, ahead[0], half + half.T

    def log_total(self, point: Array) -> float:
        return self._flow(point)[0]

    def shares_of_moves(self, point: Array, moves: Sequence[Array]) -> list[Array]:
        """For each stage, the share of the total weight that passes along these moves."""
        return [mass[move] for mass, move in zip(self._flow(point)[2], moves)]

    def trace(self, symbols: Sequence[Array]) -> list[Array]:
        """The move made at each stage by each of some allowed sequences."""
        state = np.zeros(len(symbols[0]), dtype=np.intp)
        moves = []
        for layer, symbol in zip(self._layers, symbols):
            moves.append(layer.move_of[state, symbol.astype(np.intp)])
            state = layer.target[moves[-1]]
        return moves

    def feature_totals(self, moves: Sequence[Array], weights: Array) -> Array:
        sums = np.zeros(self.size)
        for layer, move in zip(self._layers, moves):
            sums[layer.columns] += np.bincount(move, weights, len(layer.source)) @ layer.features
        return sums

    def log_weights(self, moves: Sequence[Array], point: Array) -> Array:
        parts = zip(self._layers, moves)
        return np.sum([(layer.features @ point[layer.columns])[m] for layer, m in parts], axis=0)

    def log_ways(self, moves: Sequence[Array]) -> Array:
        return np.sum([layer.log_ways[move] for layer, move in zip(self._layers, moves)], axis=0)

    def _flow(self, point: Array) -> tuple[float, list[Array], list[Array]]:
        """The log total; each move's share of its own state's weight; and of all the weight."""
        log_ahead = np.zeros(self._ends)
        shares = []
        for layer in self._layers[::-1]:
            logs = layer.features @ point[layer.columns] + layer.log_ways + log_ahead[layer.target]
            log_ahead = np.logaddexp.reduceat(logs, layer.first_of_source)
            shares.append(np.exp(logs - log_ahead[layer.source]))
        shares.reverse()
        reached: Array = np.ones(1)
        masses = []
        for layer, share in zip(self._layers, shares):
            masses.append(reached[layer.source] * share)
            reached = np.bincount(layer.target, masses[-1])
        return float(log_ahead[0]), shares, masses


def _compile(
    states: list[Any], symbols: int, rule: Rule, index: Mapping[str, int]
) -> tuple[_Layer, list[Any]]:
    following: dict[Any, int] = {}
    used: dict[int, int] = {}
    source: list[int] = []
    target, log_ways, starts, move_of, entries = [], [], [], [], []
    for number, state in enumerate(states):
        starts.append(len(source))
        for symbol in range(symbols):
            move_of.append(len(source))
            if move := rule(state, symbol):
                for name, value in move[1].items():
                    if value and name in index:
                        entries.append(
                            (len(source), used.setdefault(index[name], len(used)), value)
                        )
                source.append(number)
                target.append(following.setdefault(move[0], len(following)))
                log_ways.append(move[2])
        if len(source) == starts[-1]:  # A dead end still needs a move, to keep its place.
            source.append(number)
            target.append(0)
            log_ways.append(_IMPOSSIBLE)
    features = np.zeros((len(source), len(used)))
    if entries:
        rows, places, values = zip(*entries)
        features[rows, places] = values
    layer = _Layer(
        np.array(source),
        np.array(target),
        np.array(starts),
        np.array(move_of).reshape(len(states), symbols),
        np.array(log_ways, dtype=float),
        np.array(list(used), dtype=np.intp),
        features,
    )
    return layer, list(following) or [None]
