"""Linear algebra for design matrices and the delta method."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from care.arrays import Array

_ALIASED = 1e-6
"""A column with less than this share of its length left over repeats the earlier ones."""
_COMPLEX_STEP = 1e-30
"""Nothing is subtracted, so the step can be small enough to leave no error at all."""
MANY_COLUMNS = 40
"""From here on, arithmetic costs more than calls do, and it pays to use a matrix's structure."""
_UNCOUPLED = 1e-15
"""In a matrix scaled to entries of about 1, no eigenvalue can feel an entry this small."""


def positive_inverse(matrix: Array) -> Array | None:
    """The inverse of a symmetric matrix, if it is positive definite."""
    if len(matrix) < MANY_COLUMNS:
        try:
            root = np.linalg.inv(np.linalg.cholesky(matrix))
        except np.linalg.LinAlgError:
            return None
        return root.T @ root
    from scipy.linalg.lapack import dpotrf, dpotri

    root, failed = dpotrf(matrix, lower=True)
    if failed:
        return None
    lower = dpotri(root, lower=True, overwrite_c=True)[0]
    inverse = lower + lower.T
    np.fill_diagonal(inverse, lower.diagonal())
    return inverse


def eigen(matrix: Array) -> tuple[Array, Array]:
    """The eigenvalues and vectors of a scaled symmetric matrix, in no order.

    A long study has hundreds of empty cells. The coefficient of each is an eigenvector by itself.
    """
    if len(matrix) < MANY_COLUMNS:
        return np.linalg.eigh(matrix)
    coupled = np.flatnonzero((np.abs(matrix) > _UNCOUPLED).any(axis=0))
    values, vectors = matrix.diagonal().copy(), np.eye(len(matrix))
    block = np.ix_(coupled, coupled)
    values[coupled], vectors[block] = np.linalg.eigh(matrix[block])
    return values, vectors


def column_rank(matrix: Array) -> int:
    """The number of `independent_columns`."""
    if matrix.shape[1] < MANY_COLUMNS:
        return len(independent_columns(matrix))
    from scipy.linalg.lapack import dpstrf

    square = matrix.T @ matrix
    lengths = np.sqrt(np.where(square.diagonal() > 0, square.diagonal(), 1))
    return int(dpstrf(square / lengths / lengths[:, None], tol=_ALIASED**2 * len(square))[2])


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
