"""A formula as columns. Each is a part that varies by animal, times one that varies by step."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from care.arrays import Array
from care.captures.data import Covariate
from care.errors import InputError
from care.models.covariates import MOST_LEVELS
from care.models.open.survival.formula import NEW, TIME, TRAP, Formula
from care.models.open.survival.study import JUST_MARKED, MISSED, STATES, Study
from care.notes import Note
from care.numerics.linear import independent_columns

Process = Literal["survival", "capture"]
_MOST_COLUMNS = 1000
"""Fitting more would take hours, and no study supports them."""


@dataclass(frozen=True)
class Factor:
    """One level of a variable, or, with no `level`, its value centred and scaled."""

    name: str
    label: str
    level: int | None = None
    centre: float = 0.0
    scale: float = 1.0

    def of(self, values: Array) -> Array:
        return (values - self.centre) / self.scale if self.level is None else values == self.level


Column = tuple[Factor, ...]


@dataclass(frozen=True, eq=False)
class Design:
    formula: Formula
    columns: tuple[Column, ...]
    """The first is the intercept."""
    by_step: Array
    """By [column, state, step]."""
    aliased: tuple[str, ...] = ()
    """The names in the formula that add no column."""

    @property
    def labels(self) -> list[str]:
        return [":".join(f.label for f in column) or "intercept" for column in self.columns]

    def by_animal(self, values: Mapping[str, Array], animals: int) -> Array:
        """By [column, animal], from the `values` of the individual covariates."""
        parts = np.ones((len(self.columns), animals))
        for part, column in zip(parts, self.columns):
            for factor in column:
                if factor.name in values:
                    part *= factor.of(values[factor.name])
        return parts

    def to_user_units(self) -> tuple[Array, bool]:
        """The matrix that gives the reported coefficients, and whether they are still centred.

        An interaction that lacks its main effects has no form with the origin at zero.
        """
        place = {frozenset(column): index for index, column in enumerate(self.columns)}
        scales = np.array([math.prod(f.scale for f in column) for column in self.columns])
        matrix = np.zeros((len(scales), len(scales)))
        for index, column in enumerate(self.columns):
            centred = [factor for factor in column if factor.centre]
            for size in range(len(centred) + 1):
                for gone in itertools.combinations(centred, size):
                    if (rest := frozenset(column).difference(gone)) not in place:
                        return np.diag(1 / scales), True
                    matrix[place[rest], index] += math.prod(-factor.centre for factor in gone)
        return matrix / scales, False


def design(formula: Formula, process: Process, study: Study, from_first: bool = False) -> Design:
    """An occasion's covariate applies to capture on it, and to survival over the step after.

    `from_first` puts capture on the first occasion ahead of the steps.
    """
    occasions = np.arange(study.steps) + (1 if process == "capture" else 0)
    used = study.surveyed[1:] if process == "capture" else np.ones(study.steps, dtype=bool)
    if from_first:
        occasions, used = np.arange(study.steps + 1), study.surveyed
    states = np.array(STATES)[:, None]
    values = {c.name: c.values[occasions] for c in study.occasional}
    values |= {TIME: occasions, NEW: states == JUST_MARKED, TRAP: states != MISSED}

    factors = {c.name: _factors(c, np.ones(len(c.values))) for c in study.occasional}
    for covariate in study.data.covariates:
        if covariate.name in formula.names:
            factors[covariate.name] = _factors(covariate, study.data.counts)
    periods = [Factor(TIME, f"t{j + 1}", j) for j in occasions[used].tolist()]
    # The first period is the reference, because the last is so often confounded.
    factors[TIME] = periods[1:] + periods[:1]
    factors |= {NEW: [Factor(NEW, NEW)], TRAP: [Factor(TRAP, TRAP)]}

    columns = tuple(itertools.islice(_columns(formula, factors), _MOST_COLUMNS + 1))
    if len(columns) > _MOST_COLUMNS:
        raise InputError(Note("formula_too_large", formula=formula.text))
    by_step = np.ones((len(columns), len(STATES), len(occasions)))
    for part, column in zip(by_step, columns):
        for factor in column:
            if factor.name in values:
                part *= factor.of(values[factor.name])
    return _without_aliases(Design(formula, columns, by_step), used, study)


def _factors(covariate: Covariate, weights: Array) -> list[Factor]:
    """The last is the reference, where there are levels."""
    name, values, levels = covariate.name, covariate.values, covariate.levels
    if len(levels) > MOST_LEVELS:
        raise InputError(Note("too_many_levels", name=name, levels=len(levels), limit=MOST_LEVELS))
    if levels:
        return [Factor(name, f"{name}={level}", code) for code, level in enumerate(levels)]
    centre, span = float(np.average(values, weights=weights)), float(np.ptp(values))
    if not span:
        return []
    spread = np.average(((values - centre) / span) ** 2, weights=weights)
    return [Factor(name, name, None, centre, span * math.sqrt(spread))]


def _columns(formula: Formula, factors: Mapping[str, list[Factor]]) -> Iterator[Column]:
    """As in R, a reference level is left out only where a simpler term stands for it."""
    yield ()
    present = {frozenset(term) for term in ((), *formula.terms)}
    for term in formula.terms:
        choices = []
        for name in term:
            levels = factors[name]
            categorical = levels and levels[0].level is not None
            choices.append(
                levels[:-1] if categorical and frozenset(term) - {name} in present else levels
            )
        yield from itertools.product(*choices)


def _without_aliases(whole: Design, used: Array, study: Study) -> Design:
    data = study.data
    values = {c.name: c.values for c in data.covariates if c.name in whole.formula.names}
    own = [tuple(f for f in column if f.name in values) for column in whole.columns]
    distinct = {column: index for index, column in enumerate(dict.fromkeys(own))}
    animals = Design(whole.formula, tuple(distinct), whole.by_step)
    # A triangular factor has the lengths and angles of its tall matrix, in a few rows.
    across = np.asarray(np.linalg.qr(animals.by_animal(values, len(data.counts)).T, mode="r"))
    steps = whole.by_step[:, :, used].reshape(len(own), -1).T
    grid = across[:, None, [distinct[column] for column in own]] * steps
    kept = independent_columns(grid.reshape(-1, len(own))) or [0]
    columns = tuple(whole.columns[index] for index in kept)
    named = {factor.name for column in columns for factor in column}
    aliased = tuple(name for name in whole.formula.names if name not in named)
    return Design(whole.formula, columns, whole.by_step[kept], aliased)
