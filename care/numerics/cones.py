"""Null spaces and cones: the linear algebra of likelihoods whose maximum is at infinity."""

from __future__ import annotations

import numpy as np

from care.arrays import Array

ZERO = 1e-7
"""Designs hold small whole numbers, so anything below this is left over from rounding."""
_ALIASED = 1e-11
"""A column with less than this share of its sum of squares left over repeats earlier ones."""
_SLOPE = 1e-9
"""A row that would shorten a residual no faster than this does not shorten it. Rows may come
rounded to 11 decimals, and following that error would never end."""
_PASSES = 10
"""Times the number of rows. Lawson and Hanson allow 3, and most problems need less than 1."""


def null_spaces(matrices: Array) -> tuple[Array, Array]:
    """For matrices by [model, row, column]: which columns repeat earlier ones, and how.

    The second result is by [model, column, column]. For a column that repeats, it holds the
    combination of columns that is zero in every row. For any other it holds zeros.
    """
    products = matrices.transpose(0, 2, 1) @ matrices
    models, size, _ = products.shape
    combinations = np.tile(np.eye(size), (models, 1, 1))
    inverse_squares = np.zeros((models, size))
    for j in range(size):  # Gram-Schmidt, on all the matrices at once.
        earlier, product = combinations[:, :j, :j], products[:, j]
        shares = (earlier @ product[:, :j, None])[..., 0] * inverse_squares[:, :j]
        combinations[:, j, :j] = -(shares[:, None] @ earlier)[:, 0]
        rest = combinations[:, j, None, : j + 1]
        left = (rest @ products[:, : j + 1, : j + 1] @ rest.transpose(0, 2, 1))[:, 0, 0]
        np.divide(1, left, out=inverse_squares[:, j], where=left > _ALIASED * product[:, j])
    repeats = inverse_squares == 0
    return repeats, combinations * repeats[:, :, None]


def rows_that_can_fall(rows: Array) -> Array:
    """Which entries of `rows @ d` can be negative, for a d that makes none of them positive."""
    rows = _unit_rows(rows)
    falls = np.zeros(len(rows), dtype=bool)
    while not falls.all():
        # Rows already known to fall can be pushed down at will, so they constrain nothing.
        rest = rows[~falls]
        falling = rest @ _beyond_cone(rest, -rest.sum(axis=0)) < -ZERO
        if not falling.any():
            break
        falls[~falls] = falling
    return falls


def in_cone(rows: Array, target: Array) -> bool:
    """Whether `target` is a sum of `rows`, with no weight negative."""
    return not _beyond_cone(_unit_rows(rows), _unit_rows(target[None])[0]).any()


def _unit_rows(rows: Array) -> Array:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.where(lengths > ZERO, lengths, np.inf)


def _beyond_cone(rows: Array, target: Array) -> Array:
    """The unit direction from the cone of `rows` to `target`, or zeros if that is inside.

    No row rises in this direction, so it solves the linear programme of Farkas's lemma.
    It is the residual of Lawson and Hanson's non-negative least squares (1974, chapter 23).
    """
    weights, residual = np.zeros(len(rows)), target
    for _ in range(_PASSES * len(rows) + 1):
        length = float(np.linalg.norm(residual))
        if length < ZERO:
            return np.zeros_like(target)
        used = weights > 0
        slopes = np.where(used, 0, rows @ residual)
        if slopes.max(initial=0) < _SLOPE * max(length, 1):
            return residual / length
        used[slopes.argmax()] = True
        while True:
            trial = np.zeros(len(rows))
            trial[used] = np.linalg.lstsq(rows[used].T, target, rcond=None)[0]
            negative = np.flatnonzero(trial < 0)
            if not negative.size:
                break
            # Go towards the trial until a weight reaches zero, and let that row go.
            reach = weights[negative] / (weights - trial)[negative]
            weights = np.maximum(weights + reach.min() * (trial - weights), 0)
            used[negative[reach.argmin()]] = False
        weights, residual = trial, target - trial @ rows
    raise np.linalg.LinAlgError
