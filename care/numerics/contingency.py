"""Tests of independence in many tables of two rows at once, as U-CARE makes them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, gammaln

from care.arrays import Array

LEAST_EXPECTED = 2
"""With a smaller expected count, Pearson's statistic is not chi-square. This is U-CARE's limit."""
_SAME_CHANCE = 1e-7
"""Fisher's test counts tables as likely as the one seen; rounding must not split such ties."""


class Independence(NamedTuple):
    """A figure for each table."""

    chi_square: Array
    df: Array
    sparse: Array
    """Whether it took Fisher's test, which has little power."""
    root: Array
    """For two columns: the root of `chi_square`, positive if the diagonal has too many."""


def has_both_rows(tables: Array) -> Array:
    return np.asarray(tables.sum(axis=2).min(axis=1) > 0)


def independence(tables: Array, widths: Array) -> Independence:
    """`tables` is by [table, row, column], with zeros beyond each one's width."""
    tables, widths = _merged(tables, widths)
    expected = _expected(tables)
    testable = has_both_rows(tables) & (tables.any(axis=1).sum(axis=1) > 1)
    squares = (tables - expected) ** 2 / np.where(expected > 0, expected, 1)
    chi_square = np.where(testable, squares.sum(axis=(1, 2)), 0.0)
    sparse = testable & _is_sparse(tables, widths)
    if sparse.any():
        chi_square[sparse] = chdtri(1, fisher(tables[sparse, :, :2]))
    root = np.sign(tables[:, 0, 0] - expected[:, 0, 0]) * np.sqrt(chi_square)
    return Independence(chi_square, np.where(testable, widths - 1, 0), sparse, root)


def _expected(tables: Array) -> Array:
    rows, columns = tables.sum(axis=2, keepdims=True), tables.sum(axis=1, keepdims=True)
    return np.asarray(rows * columns / np.maximum(rows.sum(axis=1, keepdims=True), 1))


def _is_sparse(tables: Array, widths: Array) -> Array:
    within = np.arange(tables.shape[2]) < widths[:, None]
    return np.asarray(((_expected(tables).min(axis=1) < LEAST_EXPECTED) & within).any(axis=1))


def _merged(tables: Array, widths: Array) -> tuple[Array, Array]:
    """Merges the last two columns of each sparse table, and turns its thinner end to the back."""
    tables, widths = tables.astype(float), widths.copy()
    columns, todo = np.arange(tables.shape[2]), np.flatnonzero(widths > 2)
    while len(todo := todo[(widths[todo] > 2) & _is_sparse(tables[todo], widths[todo])]):
        widths[todo] -= 1
        last = widths[todo] - 1
        tables[todo, :, last] += tables[todo, :, last + 1]
        tables[todo, :, last + 1] = 0
        turned = todo[tables[todo, :, 0].sum(axis=1) < tables[todo, :, last].sum(axis=1)]
        backwards = widths[turned, None] - 1 - columns
        order = np.where(backwards >= 0, backwards, columns)
        tables[turned] = np.take_along_axis(tables[turned], order[:, None], axis=2)
    return tables, widths


def fisher(tables: Array) -> Array:
    """The two-sided exact P of each 2 x 2 table."""
    # With the smaller row and column first, the corner runs from 0 to the smaller of their totals.
    rows, columns = tables.sum(axis=2), tables.sum(axis=1)
    seen = tables[np.arange(len(tables)), rows.argmin(axis=1), columns.argmin(axis=1)]
    row, column, total = rows.min(axis=1), columns.min(axis=1), rows.sum(axis=1)
    sizes = np.minimum(row, column).astype(int) + 1
    table, starts = np.repeat(np.arange(len(tables)), sizes), np.cumsum(sizes) - sizes
    corner = np.arange(len(table)) - starts[table]
    row, column, total = row[table], column[table], total[table]
    cells = np.array([corner, row - corner, column - corner, total - row - column + corner])
    logs = -gammaln(cells + 1).sum(axis=0)
    logs -= np.maximum.reduceat(logs, starts)[table]
    as_rare = logs <= logs[starts + seen.astype(int)][table] + _SAME_CHANCE
    p_values = np.bincount(table, np.exp(logs) * as_rare) / np.bincount(table, np.exp(logs))
    return np.asarray(np.clip(p_values, np.finfo(float).tiny, 1))
