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
from care.numerics.batch import Regressions, poisson_regressions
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
    aliased, combinations = null_spaces(designs[:, occupied])
    ranks = (~aliased).sum(axis=1)
    statuses = np.array([Status.CONVERGED] * len(designs), dtype=object)
    vanishing = np.zeros(designs.shape[:2], dtype=bool)
    margins, undetermined = np.zeros_like(aliased), np.zeros_like(aliased)

    # The rank test: where the occupied cells alone fix every coefficient, nothing can run away.
    if aliased.any():
        # By [model, change, column]: the changes that move no occupied cell, padded with zeros.
        columns = np.argsort(~aliased, axis=1, kind="stable")[:, : aliased.sum(axis=1).max()]
        free = np.take_along_axis(combinations, columns[:, :, None], axis=1)
        empty_rows = designs[:, ~occupied]
        moves = empty_rows @ free.transpose(0, 2, 1)
        moves[np.abs(moves) < ZERO] = 0
        ranks += (~null_spaces(moves)[0]).sum(axis=1)

        margins = _empty_margins(designs, occupied)
        emptied = (empty_rows @ margins[:, :, None])[..., 0] > 0
        gone, statuses = _limits(moves, free[:, :, 0], emptied)
        vanishing[:, ~occupied] = gone

        # The empty cells that remain fix some of the changes. The columns of the others go.
        still_free, mixtures = null_spaces(moves * ~gone[:, :, None])
        undetermined = (np.abs(mixtures @ free) > ZERO).any(axis=1)
        np.put_along_axis(aliased, columns, still_free & free.any(axis=2), axis=1)
        fits = _fit_what_remains(designs, counts, vanishing, aliased)
    else:
        fits = poisson_regressions(designs, counts)

    # A row of zeros was fitted a mean of 1, which cost 1 in log-likelihood.
    values = fits.values + vanishing.sum(axis=1)
    points = np.where(undetermined, np.nan, fits.points)
    points[margins] = -np.inf
    variances = fits.intercept_variances
    for model, status in enumerate(statuses):
        if status in _INTERCEPTS:
            points[model, 0] = _INTERCEPTS[status]
            variances[model] = 0 if status.usable else np.inf
        if not fits.converged[model]:
            statuses[model] = Status.NOT_CONVERGED
    return TableFits(points, values, np.exp(points[:, 0]), variances, ranks, statuses, vanishing)


def _fit_what_remains(designs: Array, counts: Array, cells: Array, columns: Array) -> Regressions:
    """With these `cells` and `columns` set to zero. Models left the same are fitted once."""
    models, kept_first = np.arange(len(designs))[:, None], columns.argsort(axis=1, kind="stable")
    remains = designs.transpose(0, 2, 1)[models, kept_first]
    remains[columns[models, kept_first]] = 0
    remains *= ~cells[:, None]
    first: dict[bytes, int] = {}
    twins = [first.setdefault(design.tobytes(), model) for model, design in enumerate(remains)]
    distinct, place = np.unique(twins, return_inverse=True)
    fits = poisson_regressions(remains[distinct].transpose(0, 2, 1), counts)
    points = np.zeros(columns.shape)
    points[models, kept_first] = fits.points[place]
    return Regressions(
        points, fits.values[place], fits.intercept_variances[place], fits.converged[place]
    )


def _empty_margins(designs: Array, occupied: Array) -> Array:
    """By [model, column]: those that count only empty cells, as when two lists share no case."""
    never_negative = designs.min(axis=1) >= 0
    return never_negative & designs.any(axis=1) & ~designs[:, occupied].any(axis=1)


def _limits(moves: Array, unseen: Array, emptied: Array) -> tuple[Array, Array]:
    """Which empty cells vanish, and each model's status.

    `moves`, by [model, empty cell, change], and `unseen`, by [model, change], are what the free
    changes do to the log means. Cells `emptied` with a margin have vanished already.
    """
    vanishing = emptied.copy()
    moves = np.concatenate([moves * ~emptied[:, :, None], unseen[:, None]], axis=1)
    matters = np.abs(moves).max(axis=1) > ZERO
    statuses = np.array([Status.CONVERGED] * len(moves), dtype=object)
    for model in np.flatnonzero(matters.any(axis=1)):
        programme = moves[model].T[matters[model]].round(_DECIMALS) + 0.0  # No negative zeros.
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
