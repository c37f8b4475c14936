"""The columns of each closed-population model, as a structure."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from care.arrays import Array
from care.captures.summaries import first_occasions
from care.errors import InputError
from care.models.closed.loglinear.specification import Specification, term_column
from care.models.poisson.structure import (
    INTERCEPT,
    ByCount,
    Stage,
    Structure,
    all_histories,
    log_choose,
)
from care.notes import Note
from care.numerics.paths import Move

BETA = "beta"
WAIT, RECAPTURE, LATE = "b1", "b2", "eta"
_MOST_REMEMBERED = 14
"""The walk has a state for each subset of the lists that it must remember."""
_MOST_DESIGN_OCCASIONS = 16
"""A design has a row for every history: 65,535 of them at 16 occasions."""
_MOST_WALKED = 30
"""With more occasions, sums by the number of captures are quicker than the walk."""
_MOST_IN_ONE_STAGE = 40
"""One stage for Mb has occasions squared symbols; past this, a stage an occasion is smaller."""


def log_inverse_factorial(occasions: int, k: int) -> float:
    """Takes the place of `log_choose` where the number of occasions has no limit."""
    return -math.lgamma(k + 1)


def closed_structure(
    model: Specification,
    occasions: int,
    most_captures: int,
    by_occasion: bool = False,
    log_ways: Callable[[int, int], float] = log_choose,
) -> Structure:
    """Without time effects one stage suffices, unless the caller must tell occasions apart."""
    if model.design is not None:
        return _from_design(model, occasions)
    if model.behaviour:
        return _behavioural(model, occasions, by_occasion)
    spread = model.heterogeneity
    extra = spread.columns(most_captures) if spread else ()
    bounded = frozenset(extra if spread and not spread.function else ())

    def ending(k: int, features: dict[str, float], ways: float = 0.0) -> Move | None:
        return (
            (None, features | {INTERCEPT: 1} | (spread.features(k) if spread else {}), ways)
            if k
            else None
        )

    if not (model.time or by_occasion):
        stage = Stage(lambda _, k: ending(k, {BETA: k}, log_ways(occasions, k)), range(occasions))
        return Structure((INTERCEPT, BETA, *extra), (stage,), nonnegative=bounded)
    mains = [term_column((j,)) if model.time else BETA for j in range(occasions)]
    stages = [_occasion(model, j, mains[j], occasions if spread else 1) for j in range(occasions)]
    stages.append(Stage(lambda state, _: ending(state[0], {})))
    columns = (INTERCEPT, *dict.fromkeys(mains), *map(term_column, model.interactions), *extra)
    by_count = None
    if model.time and not model.interactions and occasions > _MOST_WALKED:
        by_count = ByCount(tuple(mains), lambda k: ending(k, {}))
    return Structure(columns, tuple(stages), (0, frozenset()), bounded, by_count)


def _occasion(model: Specification, j: int, column: str, count_to: int) -> Stage:
    """The state is the captures so far, and those of them that a later interaction needs."""
    ending_here = [term for term in model.interactions if term[-1] == j]
    needed = {i for term in model.interactions if term[-1] > j for i in term if i <= j}
    if len(needed) > _MOST_REMEMBERED:
        raise InputError(Note("too_many_linked", model=model.name))

    by_outcome: tuple[dict[str, float], ...] = ({}, {column: 1.0})

    def rule(state: tuple[int, frozenset[int]], caught: int) -> Move:
        k, remembered = state
        features = by_outcome[caught]
        if model.interactions:
            met = [t for t in ending_here if caught and remembered.issuperset(t[:-1])]
            features = features | dict.fromkeys(map(term_column, met), 1.0)
            remembered = (remembered | {j} if caught else remembered) & needed
        return (k + caught if k < count_to else k, remembered), features, 0.0

    return Stage(rule, range(j, j + 1))


def _behavioural(model: Specification, occasions: int, by_occasion: bool) -> Structure:
    """Mb: occasions before the first capture, and recaptures. Mbh: also missing occasion 1.

    Histories alike in both are one symbol of a single stage, if that stage is not too large.
    """

    def whole(_: int, symbol: int) -> Move | None:
        wait, again = divmod(symbol, occasions)
        if wait + again >= occasions:
            return None
        features = {INTERCEPT: 1, WAIT: wait, RECAPTURE: again, LATE: wait > 0}
        return None, features, log_choose(occasions - wait - 1, again)

    def read(caught: Array) -> Array:
        return first_occasions(caught) * occasions + caught.sum(axis=1) - 1

    def stage(j: int) -> Stage:
        def rule(marked: int, caught: int) -> Move:
            unmarked = {WAIT: 1 - caught, LATE: j == 0 and not caught}
            return marked or caught, {RECAPTURE: caught} if marked else unmarked, 0.0

        return Stage(rule, range(j, j + 1))

    columns = (INTERCEPT, WAIT, RECAPTURE, *([LATE] if model.free_first else []))
    if not by_occasion and occasions <= _MOST_IN_ONE_STAGE:
        return Structure(columns, (Stage(whole, read=read, readings=occasions**2),))
    last = Stage(lambda marked, _: (None, {INTERCEPT: 1}, 0.0) if marked else None)
    return Structure(columns, (*map(stage, range(occasions)), last))


def _design_matrix(model: Specification, occasions: int) -> Array:
    if occasions > _MOST_DESIGN_OCCASIONS:
        raise InputError(Note("design_too_large", most=_MOST_DESIGN_OCCASIONS))
    histories = all_histories(occasions).astype(int)
    given = model.design(histories) if callable(model.design) else model.design
    matrix = np.asarray(given, dtype=float)
    if matrix.ndim != 2 or len(matrix) != len(histories) or not np.isfinite(matrix).all():
        raise InputError(Note("bad_design", rows=len(histories)))
    return matrix


def _from_design(model: Specification, occasions: int) -> Structure:
    """The state is the history so far, as a binary number."""
    design = _design_matrix(model, occasions)
    names = [f"x{j + 1}" for j in range(design.shape[1])]

    def ending(history: int, _: int) -> Move | None:
        return (
            (None, {INTERCEPT: 1, **dict(zip(names, design[-history]))}, 0.0) if history else None
        )

    stages = [
        Stage(lambda history, caught: (2 * history + caught, {}, 0.0), range(j, j + 1))
        for j in range(occasions)
    ]
    return Structure((INTERCEPT, *names), (*stages, Stage(ending)))
