"""Many log-linear models of one table, whose empty cells may leave some without an estimate.

The likelihood rises for ever along any change of coefficients that moves no occupied cell, raises
no empty one and lowers some. Those cells vanish: their fitted mean is zero. They are found before
fitting (Fienberg and Rinaldo 2012; Chan, Silverman and Vincent 2021), and what the same changes do
to the intercept says whether the number unseen is finite.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from care.arrays import Array
from care.models.results import Status
from care.numerics.batch import poisson_regressions
from care.numerics.cones import ZERO, in_cone, null_spaces, rows_that_can_fall

_BATCH_CELLS = 250_000
"""Designs of this size together stay in the processor's cache."""
_DECIMALS = 11
"""Rounded to this, the same programme from two models is recognised as the same."""
_REMEMBERED = 2048
"""Programmes whose answers are kept: more than the 6,893 models of five lists give rise to."""
_INTERCEPTS = {
    Status.BOUNDARY: -np.inf,
    Status.NO_FINITE_ESTIMATE: np.inf,
    Status.NOT_IDENTIFIABLE: np.nan,
}


@dataclass(frozen=True, eq=False)
class TableFits:
    """Each array is by model."""

    points: Array
    """Coefficients: minus infinity for an empty margin, and NaN for others with no finite value."""
    values: Array
    """Log-likelihoods without the factorials; the upper limit, where none is the greatest."""
    unseen: Array
    """Zero on the boundary, infinite with no finite estimate, and NaN if not identifiable."""
    intercept_variances: Array
    """Zero on the boundary, and infinite where there is no estimate."""
    ranks: Array
    """Of the whole design, so a coefficient lost with its empty cells still counts."""
    statuses: Array
    """`Status` objects, which speak of the number unseen alone."""
    vanishing: Array
    """By [model, cell]: whether the fitted mean is zero."""


def fit_designs(designs: Array, counts: Array) -> TableFits:
    """Fit `counts` to each of `designs`, by [model, cell, column].

    The cells are all those that can be seen, empty or not; the unseen cell is not among them.
    Column 0 is all ones, and its coefficient is the log of the number unseen. Columns of zeros
    may pad a small design to the width of the others.
    """
    designs, counts = np.asarray(designs, dtype=float), np.asarray(counts, dtype=float)
    many = max(_BATCH_CELLS // designs[0].size, 1)
    batches = [_fit(designs[i : i + many], counts) for i in range(0, len(designs), many)]
    return TableFits(*map(np.concatenate, zip(*(vars(batch).values() for batch in batches))))


def _fit(designs: Array, counts: Array) -> TableFits:
    occupied = counts > 0
    aliased, free = null_spaces(designs[:, occupied])
    ranks = (~aliased).sum(axis=1)
    statuses = np.empty(len(designs), dtype=object)
    statuses.fill(Status.CONVERGED)
    vanishing = np.zeros(designs.shape[:2], dtype=bool)
    margins = np.zeros_like(aliased)

    # The rank test: where the occupied cells alone fix every coefficient, nothing can run away.
    loose = aliased.any(axis=1)
    if loose.any():
        doubtful = designs[loose]
        margins[loose] = _empty_margins(doubtful, occupied)
        vanishing[np.ix_(loose, ~occupied)], statuses[loose] = _limits(
            doubtful[:, ~occupied], margins[loose], free[loose]
        )
        ranks[loose] = (~null_spaces(doubtful)[0]).sum(axis=1)
        aliased[loose], free[loose] = null_spaces(doubtful * ~vanishing[loose, :, None])
        designs = designs * (~vanishing[:, :, None] & ~aliased[:, None])

    fits = poisson_regressions(designs, counts)
    # A row of zeros was fitted a mean of 1, which cost 1 in log-likelihood.
    values = fits.values + vanishing.sum(axis=1)
    points = np.where((np.abs(free) > ZERO).any(axis=1), np.nan, fits.points)
    points[margins] = -np.inf
    variances = fits.intercept_variances
    for model, status in enumerate(statuses):
        if status in _INTERCEPTS:
            points[model, 0] = _INTERCEPTS[status]
            variances[model] = 0 if status.usable else np.inf
        if not fits.converged[model]:
            statuses[model] = Status.NOT_CONVERGED
    return TableFits(points, values, np.exp(points[:, 0]), variances, ranks, statuses, vanishing)


def _empty_margins(designs: Array, occupied: Array) -> Array:
    """By [model, column]: those that count only empty cells, as when two lists share no case."""
    never_negative = designs.min(axis=1) >= 0
    return never_negative & designs.any(axis=1) & ~designs[:, occupied].any(axis=1)


def _limits(empty_rows: Array, margins: Array, free: Array) -> tuple[Array, Array]:
    """Which empty cells vanish, and each status. `free` are the changes that move no other cell."""
    vanishing = (empty_rows @ margins[:, :, None])[..., 0] > 0
    # By [model, change, cell]: what each does to the cells still in doubt, and last to the unseen.
    moves = free @ (empty_rows * ~vanishing[:, :, None]).transpose(0, 2, 1)
    moves = np.concatenate([moves, free[:, :, :1]], axis=2)
    matters = (np.abs(moves) > ZERO).any(axis=2)
    statuses = np.empty(len(free), dtype=object)
    statuses.fill(Status.CONVERGED)
    for model in np.flatnonzero(matters.any(axis=1)):
        programme = moves[model, matters[model]].round(_DECIMALS) + 0.0  # No negative zeros.
        falls, statuses[model] = _solve(programme.tobytes(), len(programme))
        vanishing[model] |= falls
    return vanishing, statuses


@lru_cache(_REMEMBERED)
def _solve(programme: bytes, changes: int) -> tuple[Array, Status]:
    moves = np.frombuffer(programme).reshape(changes, -1).T
    cells, unseen = moves[:-1], moves[-1]
    # By Farkas's lemma, what is a positive sum of the empty cells cannot rise unless one does.
    cannot_rise, cannot_fall = in_cone(cells, unseen), in_cone(cells, -unseen)
    if cannot_rise:
        status = Status.CONVERGED if cannot_fall else Status.BOUNDARY
    else:
        status = Status.NO_FINITE_ESTIMATE if cannot_fall else Status.NOT_IDENTIFIABLE
    return rows_that_can_fall(cells), status
