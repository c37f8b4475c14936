"""A deviance judged against tables simulated from the fit: on sparse cells it is not chi-square."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from care.arrays import Array
from care.models.poisson.fitting import TINY, PoissonFit
from care.models.poisson.structure import all_histories
from care.numerics.batch import poisson_regressions
from care.numerics.replication import generator

MOST_CELLS = 255
"""Those of eight occasions. Refitting hundreds of larger tables would take seconds."""
_ROUNDING = 1e-6
"""Deviances this close are those of equal tables."""


class FittedTable(NamedTuple):
    """Plain arrays, so that a result can keep it without keeping a user's functions."""

    design: Array
    """By [cell, column]. Columns held at zero stay there, and so are absent."""
    log_means: Array
    animals: int
    deviance: float


def fitted_table(fit: PoissonFit) -> FittedTable | None:
    """None if it has too many cells to list."""
    model, observed = fit.model, fit.model.observed
    by_counts, occasions = bool(observed.periods), observed.occasions
    if (occasions if by_counts else 2**occasions - 1) > MOST_CELLS:
        return None
    caught = np.tri(occasions, dtype=bool) if by_counts else all_histories(occasions)
    caught = caught[~observed.left_out.covers(caught)]
    moves, units = model.moves_of(caught), np.eye(len(model.columns))[~fit.maximum.at_zero]
    design = np.column_stack([model.paths.log_weights(moves, unit) for unit in units])
    means = np.maximum(model.fitted(caught, fit.maximum.point), TINY)
    return FittedTable(design, np.log(means), int(observed.cell_counts.sum()), fit.deviance)


def p_value(table: FittedTable, replicates: int, seed: int) -> float:
    """The share of simulated tables, each refitted, whose deviance is as large."""
    means = np.exp(table.log_means)
    counts = generator(seed).multinomial(table.animals, means / means.sum(), replicates)
    # A cell that the fit empties is empty in every table, and adds nothing to a deviance.
    used = counts.any(axis=0) | (means > _ROUNDING)
    counts, design = counts[:, used].astype(float), table.design[used]
    design = design / np.maximum(np.abs(design).max(axis=0), 1)
    designs = np.broadcast_to(design, (replicates, *design.shape))
    with np.errstate(all="ignore"):
        refits = poisson_regressions(designs, counts, table.log_means[used])
    deviances = 2 * ((xlogy(counts, counts) - counts).sum(axis=1) - refits.values)
    return (1 + int((deviances >= table.deviance - _ROUNDING).sum())) / (1 + replicates)
