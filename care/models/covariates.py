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
from care.notes import Note
from care.numerics.linear import independent_columns
from care.numerics.newton import Maximum

MOST_LEVELS = 200
"""A column with more levels than this is a measurement or an id that was taken for a category."""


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
    notes: tuple[Note, ...] = ()


def covariate_design(covariates: Sequence[Covariate], weights: Array, prefix: str) -> Design:
    """Columns named as CARE-4 does, less those that are constant or repeat earlier ones."""
    terms, columns, notes = [], [], []
    for number, covariate in enumerate(covariates, 1):
        name, values, levels = covariate.name, covariate.values, covariate.levels
        if np.ptp(values) == 0:
            notes.append(Note("constant_covariate", name=name))
        elif len(levels) > MOST_LEVELS:
            raise InputError(
                Note("too_many_levels", name=name, levels=len(levels), limit=MOST_LEVELS)
            )
        elif levels:
            for index, level in enumerate(levels[:-1]):
                meaning = Note("means_level", name=name, level=level, reference=levels[-1])
                terms.append(Term(f"{prefix}{number}({index + 1})", meaning))
                columns.append((values == index).astype(float))
        else:
            centre, span = float(np.average(values, weights=weights)), float(np.ptp(values))
            spread = np.average(((values - centre) / span) ** 2, weights=weights)
            scale = span * float(np.sqrt(spread))
            terms.append(Term(f"{prefix}{number}", Note("means_slope", name=name), centre, scale))
            columns.append((values - centre) / scale)
    matrix = np.column_stack([np.ones(len(weights)), *columns])
    kept = independent_columns(matrix)[1:]
    notes += [
        Note("aliased_covariate", term=term.name, meaning=term.meaning)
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


def unbounded_cause(
    covariates: Sequence[Covariate],
    times_caught: Array,
    otherwise: Note = diagnosis.TOO_FEW_RECAPTURES,
) -> Note:
    """The likely reason that a model with these covariates has no finite N."""
    lacking = [
        (covariate.name, level)
        for covariate in covariates
        for value, level in _classes(covariate)
        if (times_caught[covariate.values == value] == 1).all()
    ]
    return Note("level_never_recaptured", levels=lacking) if lacking else otherwise


def _classes(covariate: Covariate) -> list[tuple[float, str]]:
    if covariate.levels:
        return list(enumerate(covariate.levels))
    values = np.unique(covariate.values)
    return [(value, f"{value:g}") for value in values] if len(values) == 2 else []
