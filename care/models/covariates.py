"""Covariates as standardised design columns, so that units and origin cannot affect a fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from care.arrays import Array
from care.captures.data import Covariate
from care.errors import InputError
from care.models import diagnosis, estimates
from care.models.results import Estimate
from care.numerics.linear import independent_columns
from care.numerics.newton import Maximum
from care.words import listed

MOST_LEVELS = 200


@dataclass(frozen=True)
class Term:
    """A coefficient, whose design column is (value - centre) / scale."""

    name: str
    meaning: str
    centre: float = 0.0
    scale: float = 1.0


@dataclass(frozen=True, eq=False)
class Design:
    terms: tuple[Term, ...]
    matrix: Array
    notes: tuple[str, ...] = ()


def covariate_design(covariates: Sequence[Covariate], weights: Array, prefix: str) -> Design:
    """Columns named as CARE-4 does, less those that are constant or repeat earlier ones."""
    terms, columns, notes = [], [], []
    for number, covariate in enumerate(covariates, 1):
        name, values, levels = covariate.name, covariate.values, covariate.levels
        if np.ptp(values) == 0:
            notes.append(
                f"The covariate {name} has one value throughout, so its effect cannot be "
                "estimated. It is left out."
            )
        elif len(levels) > MOST_LEVELS:
            raise InputError(
                f"The covariate {name} has {len(levels)} levels, and the limit is {MOST_LEVELS}. "
                "If it is a measurement, declare it continuous."
            )
        elif levels:
            for index, level in enumerate(levels[:-1]):
                meaning = f"{name} = {level}, against {levels[-1]}"
                terms.append(Term(f"{prefix}{number}({index + 1})", meaning))
                columns.append((values == index).astype(float))
        else:
            centre, span = float(np.average(values, weights=weights)), float(np.ptp(values))
            spread = np.average(((values - centre) / span) ** 2, weights=weights)
            scale = span * float(np.sqrt(spread))
            terms.append(Term(f"{prefix}{number}", f"{name}, per unit", centre, scale))
            columns.append((values - centre) / scale)
    matrix = np.column_stack([np.ones(len(weights)), *columns])
    kept = independent_columns(matrix)[1:]
    notes += [
        f"{term.name} ({term.meaning}) repeats what earlier covariates already say, so its "
        "effect cannot be told from theirs. It is left out."
        for index, term in enumerate(terms, 1)
        if index not in kept
    ]
    return Design(tuple(terms[index - 1] for index in kept), matrix[:, kept], tuple(notes))


def to_user_units(terms: Sequence[Term]) -> Array:
    """The matrix that turns fitted coefficients, intercept first, into the reported ones."""
    matrix = np.diag([1 / term.scale for term in terms])
    matrix[0] -= [term.centre / term.scale for term in terms]
    return matrix


def term_estimates(terms: Sequence[Term], maximum: Maximum, level: float) -> list[Estimate]:
    labels = [(term.name, term.meaning) for term in terms]
    return list(estimates.coefficients(labels, maximum, to_user_units(terms), level))


def unbounded_cause(covariates: Sequence[Covariate], times_caught: Array) -> str:
    """The likely reason that a model with these covariates has no finite N."""
    lacking = [
        f"{covariate.name} = {level}"
        for covariate in covariates
        for value, level in _classes(covariate)
        if (times_caught[covariate.values == value] == 1).all()
    ]
    if not lacking:
        return diagnosis.TOO_FEW_RECAPTURES
    return (
        f"no animal with {listed(lacking, joiner='or')} was recaptured, so any number like them "
        "could have been missed. Merge that level with another, or leave the covariate out"
    )


def _classes(covariate: Covariate) -> list[tuple[float, str]]:
    if covariate.levels:
        return list(enumerate(covariate.levels))
    values = np.unique(covariate.values)
    return [(value, f"{value:g}") for value in values] if len(values) == 2 else []
