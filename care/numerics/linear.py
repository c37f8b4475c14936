"""Linear algebra for design matrices and the delta method."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from care.arrays import Array

_ALIASED = 1e-6
"""A column with less than this share of its length left over repeats the earlier ones."""
_COMPLEX_STEP = 1e-30
"""Nothing is subtracted, so the step can be small enough to leave no error at all."""


def independent_columns(matrix: Array) -> list[int]:
    """The columns that are not combinations of the ones before them."""
    basis = np.zeros((min(matrix.shape), len(matrix)))
    kept: list[int] = []
    for index, column in enumerate(matrix.T):
        known = basis[: len(kept)]
        rest = column - (known @ column) @ known
        rest -= (known @ rest) @ known
        length = np.linalg.norm(rest)
        if length > _ALIASED * np.linalg.norm(column):
            basis[len(kept)] = rest / length
            kept.append(index)
    return kept


def jacobian(function: Callable[[Array], Array], point: Array) -> Array:
    """Derivatives by complex steps, exact to rounding. `function` must take complex input."""
    return (
        np.array(
            [function(point + 1j * _COMPLEX_STEP * unit).imag for unit in np.eye(len(point))]
        ).T
        / _COMPLEX_STEP
    )
