"""Short cuts for a long study with time effects, which has hundreds of cells and coefficients."""

from __future__ import annotations

import numpy as np
from scipy.special import logit

from care.arrays import Array
from care.models.closed.logistic.rows import Rows, Tally
from care.numerics.linear import MANY_COLUMNS
from care.numerics.roots import positive_root

_ROUNDING = 1e-14
"""Beside the largest component of a table, a smaller one than this is rounding."""
_INFINITE_LOGIT = 45.0
"""Of a cell where no animal, or every one, was caught. Its information is then below rounding."""
_MOST_UNSEEN = 1e3
"""For each animal caught. Beyond this the climb itself must decide whether N is finite."""


class CellColumns:
    """Products with the cells' design. A time effect's column is zero in all but a few cells."""

    def __init__(self, cells: Array) -> None:
        self._cells, self._sparse = cells, None
        if cells.shape[1] >= MANY_COLUMNS:
            from scipy.sparse import csr_matrix

            self._sparse = csr_matrix(cells).T.tocsr()

    def totals(self, by_cell: Array) -> Array:
        """From [point, cell, anything] to [point, column, anything]."""
        if self._sparse is None:
            return self._cells.T @ by_cell
        return np.stack([self._sparse @ one for one in by_cell])

    def square(self, weights: Array) -> Array:
        """X' diag(weights) X, for weights by [point, cell]."""
        if (sparse := self._sparse) is None:
            return self._cells.T * weights[:, None] @ self._cells
        return np.stack([(sparse.multiply(one) @ sparse.T).toarray() for one in weights])


def lost_information(
    rows: Rows, columns: CellColumns, p: Array, own: Array, shares: Array
) -> Array:
    """The variance of the scores over the nodes, summed over rows that share one table `p`.

    `p` is by [cell, node], `shares` by [node, row], and `own`, the scores of the latent effect's
    parameters, by [parameter, node, row]. Every cell's p is much the same smooth function of the
    node, so the table has a few components, and a row's variance is a sum of as few squares,
    however many the nodes.
    """
    size = rows.cells.shape[1] + len(own)
    if not (np.isfinite(p).all() and np.isfinite(shares).all()):
        return np.full((size, size), np.nan)
    by_cell, sizes, _ = np.linalg.svd(p * np.sqrt(shares @ rows.counts), full_matrices=False)
    by_cell = by_cell[:, sizes > _ROUNDING * sizes[0]]
    by_node = np.broadcast_to((by_cell.T @ p)[:, :, None], (by_cell.shape[1], *shares.shape))
    parts = np.concatenate([own, by_node])
    parts -= np.einsum("pnr,nr->pr", parts, shares)[:, None]
    parts *= np.sqrt(shares * rows.counts)
    roots = np.asarray(np.linalg.qr(parts.T, mode="r"))  # By [row, square, part].
    squares = len(own) + int((sizes**2 > _ROUNDING * sizes[0] ** 2).sum())
    lost = np.zeros((size, size))
    for root in np.moveaxis(roots, 0, -1)[:squares]:
        expected = by_cell @ root[len(own) :]
        expected *= rows.exposure
        scores = np.vstack([-columns.totals(expected[None])[0], root[: len(own)]])
        lost += scores @ scores.T
    return lost


def saturated_maximum(tally: Tally) -> Array | None:
    """The maximum, if each of many cells has a probability of its own, and N is plainly finite.

    Given N, each probability is a proportion, so one equation in N takes the place of a climb.
    """
    seen, never = tally.seen, tally.never
    cells, size = seen.cells.shape
    if cells != size or size < MANY_COLUMNS or len(seen.animals):
        return None
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    try:
        design = splu(csc_matrix(seen.cells))
    except RuntimeError:  # Some columns repeat others.
        return None
    hits, trials = design.solve(tally.totals, "T").round(), seen.exposure @ seen.counts
    unmarked = design.solve(never.exposure[:, 0] @ never.cells, "T").round()
    caught = never.counts.sum()

    def chances(unseen: Array) -> Array:
        return np.where(hits > 0, hits / (trials + unmarked * unseen), 0.0)

    def score(unseen: Array) -> Array:
        log_missed = np.log1p(-chances(unseen)[unmarked > 0]) @ unmarked[unmarked > 0]
        return 1 + log_missed / np.log1p(caught / unseen)

    with np.errstate(all="ignore"):
        unseen = positive_root(score, np.array([_MOST_UNSEEN * caught]))
        if not 0 < unseen[0] < np.inf:
            return None
        return design.solve(np.clip(logit(chances(unseen)), -_INFINITE_LOGIT, _INFINITE_LOGIT))
