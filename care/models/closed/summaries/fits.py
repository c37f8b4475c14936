"""What the estimators for summary tables share."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from care.arrays import Array
from care.models.estimates import NEGLIGIBLE, no_abundance
from care.models.results import ChiSquareTest, Estimate, Fit, Status
from care.notes import Note
from care.numerics.intervals import chi_square_tail

_LEAST_EXPECTED = 2
"""With fewer expected in a cell, Pearson's statistic raises too many false alarms."""


def found(model: str, size: Estimate, seen: int, *parameters: Estimate) -> Fit:
    status = Status.CONVERGED if (size.value or 0) > seen + NEGLIGIBLE else Status.BOUNDARY
    return Fit(model=model, status=status, abundance=size, parameters=parameters)


def failed(model: str, cause: Note, status: Status = Status.NO_FINITE_ESTIMATE) -> Fit:
    notes = (Note("tally_no_estimate", cause=cause),)
    return Fit(model=model, status=status, abundance=no_abundance(status), notes=notes)


def t_quantile(level: float, df: int) -> float:
    return float(stdtrit(df, 0.5 + level / 2))


def whole_limits(value: float, se: float | None, lower: float, upper: float) -> Estimate:
    """Rounded outward to whole animals, and never short of the estimate."""
    low, high = min(lower, value) + NEGLIGIBLE, max(upper, value) - NEGLIGIBLE
    return Estimate("N", value, se, math.floor(low), math.ceil(high))


def pearson(
    name: str, observed: Sequence[int], expected: Array, variance: Array, fitted: int
) -> ChiSquareTest:
    """Neighbouring cells are pooled until enough are expected. `fitted` parameters cost df."""
    cells = [np.zeros(3)]
    for cell in np.column_stack([observed, expected, variance]):
        if cells[-1][1] >= _LEAST_EXPECTED:
            cells.append(np.zeros(3))
        cells[-1] += cell
    if len(cells) > 1 and cells[-1][1] < _LEAST_EXPECTED:
        cells[-2:] = [cells[-2] + cells[-1]]
    terms = [(seen - mean) ** 2 / spread for seen, mean, spread in cells if spread > NEGLIGIBLE]
    if (df := len(terms) - fitted) < 1:
        return untested(name)
    return ChiSquareTest(name, float(sum(terms)), df, chi_square_tail(sum(terms), df))


def untested(name: str) -> ChiSquareTest:
    return ChiSquareTest(name, note=Note("too_few_to_test"))
