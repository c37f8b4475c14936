"""A log-linear model as a walk along a capture history, and the histories left out of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.numerics.paths import Move, PathSum, Rule
from care.numerics.subsets import SubsetSum

INTERCEPT = "intercept"


@dataclass(frozen=True)
class Stage:
    """One step of the walk. Its symbol is the number of captures on `occasions`, unless it has
    its own way to `read` one from the whole history."""

    rule: Rule
    occasions: range = range(0)
    read: Callable[[Array], Array] | None = None
    readings: int = 2

    @property
    def symbols(self) -> int:
        return self.readings if self.read else len(self.occasions) + 1

    def symbols_of(self, caught: Array) -> Array:
        if self.read:
            return self.read(caught)
        if not self.occasions:
            return np.zeros(len(caught), dtype=bool)
        if len(self.occasions) == 1:
            return caught[:, self.occasions.start]
        return caught[:, self.occasions.start : self.occasions.stop].sum(axis=1)


@dataclass(frozen=True)
class ByCount:
    """A column for each occasion, and others that depend only on the number of captures."""

    occasions: tuple[str, ...]
    ending: Callable[[int], Move | None]


@dataclass(frozen=True)
class Structure:
    """The last stage must add the intercept, and refuse the history with no capture."""

    columns: tuple[str, ...]
    stages: tuple[Stage, ...]
    start: Hashable = 0
    nonnegative: frozenset[str] = frozenset()
    by_count: ByCount | None = None
    """The same model in a form that is quicker for long studies, if it has one."""

    def paths(self) -> PathSum:
        return PathSum([(s.symbols, s.rule) for s in self.stages], self.start, self.columns)

    def with_columns(self, columns: Iterable[str]) -> Structure:
        """Another model from the same features, with no bounds."""
        return replace(self, columns=tuple(columns), nonnegative=frozenset(), by_count=None)


@dataclass(frozen=True)
class LeftOut:
    """Histories that take no part in a fit: by their number of captures, or one by one."""

    captures: frozenset[int] = frozenset()
    patterns: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.captures or self.patterns)

    def check(self, occasions: int) -> None:
        for pattern in self.patterns:
            if len(pattern) != occasions or set(pattern) - set("01") or "1" not in pattern:
                raise InputError(
                    Note("bad_history_to_leave_out", pattern=pattern, occasions=occasions)
                )
        if not self.captures <= set(range(1, occasions + 1)):
            raise InputError(Note("bad_captures_to_leave_out", occasions=occasions))

    def covers(self, caught: Array) -> Array:
        covered = np.isin(caught.sum(axis=1), list(self.captures))
        for pattern in self.patterns:
            covered |= (caught == [digit == "1" for digit in pattern]).all(axis=1)
        return covered

    def cells(self, occasions: int, by_counts: bool = False) -> int:
        whole = sum(1 if by_counts else math.comb(occasions, k) for k in self.captures)
        return whole + sum(pattern.count("1") not in self.captures for pattern in self.patterns)

    def sums(self, structure: Structure) -> PathSum | SubsetSum:
        """Over the histories that are kept."""
        if self.patterns or not (form := structure.by_count):
            return self.applied_to(structure).paths()
        counts = range(len(form.occasions) + 1)
        endings = [None if k in self.captures else form.ending(k) for k in counts]
        return SubsetSum(form.occasions, endings, structure.columns)

    def applied_to(self, structure: Structure) -> Structure:
        """The walk also counts captures and follows the patterns, and then refuses a match."""
        if not self:
            return structure

        def watched(stage: Stage) -> Stage:
            def rule(state: tuple[Hashable, int, tuple[str, ...]], symbol: int) -> Move | None:
                inner, captures, matching = state
                move = stage.rule(inner, symbol)
                if move and stage.occasions:
                    captures += symbol if self.captures else 0
                    matching = tuple(p for p in matching if int(p[stage.occasions[0]]) == symbol)
                refused = stage is structure.stages[-1] and (matching or captures in self.captures)
                return None if refused or not move else ((move[0], captures, matching), *move[1:])

            return replace(stage, rule=rule)

        start = (structure.start, 0, tuple(sorted(self.patterns)))
        stages = tuple(map(watched, structure.stages))
        return replace(structure, stages=stages, start=start, by_count=None)


def pattern_of(history: Array) -> str:
    return (history.astype(np.uint8) + ord("0")).tobytes().decode()


def all_histories(occasions: int) -> Array:
    """Every history with a capture, from 11...1 down to 00...1: Rcapture's order."""
    numbers = np.arange(2**occasions - 1, 0, -1)
    return (numbers[:, None] >> np.arange(occasions - 1, -1, -1) & 1).astype(bool)


def log_choose(occasions: int, k: int) -> float:
    return math.log(math.comb(occasions, k))
