"""Linear algebra for design matrices and the delta method."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from care.arrays import Array


def independent_columns(matrix: Array) -> list[int]:
    """The columns that are not combinations of the ones before them."""
    basis = np.zeros((min(matrix.shape), len(matrix)))
    kept: list[int] = []
    for index, column in enumerate(matrix.T):
        known = basis[: len(kept)]
        rest = column - (known @ column) @ known
        rest -= (known @ rest) @ known
        length = np.linalg.norm(rest)
        if length > 1e-6 * np.linalg.norm(column):
            basis[len(kept)] = rest / length
            kept.append(index)
    return kept


def jacobian(function: Callable[[Array], Array], point: Array) -> Array:
    """Derivatives by complex steps, exact to rounding. `function` must take complex input."""
    step = 1e-30
    return (
        np.array([function(point + 1j * step * unit).imag for unit in np.eye(len(point))]).T / step
    )
