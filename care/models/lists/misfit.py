"""Whether any model of the family fits, judged against simulated tables.

The model with every pair contains all the others, so its deviance measures just what the family
leaves out, and no choice of model flatters it. On sparse cells that deviance is not chi-square.
"""

from __future__ import annotations

import numpy as np
from scipy.special import xlogy

from care.arrays import Array
from care.models.closed.answer.checks import WARNING_LEVEL, Check
from care.models.lists.family import Family
from care.notes import Note
from care.numerics.batch import poisson_regressions
from care.numerics.replication import generator

SIMULATED = 199
LEAST_LISTS = 4
"""With three, the model with every pair fits any table exactly."""
MOST_LISTS = 10
"""Each simulated table is fitted whole, and beyond this it has thousands of cells."""
_LEAST_DEVIANCE = 1.0
"""Where the margins fix every count, the deviances are rounding, and their order means nothing."""
_STREAM = 2
"""Of the seed's random streams, the one that this check uses."""


def check_fit(family: Family, seed: int) -> Check:
    if not LEAST_LISTS <= family.lists <= MOST_LISTS:
        return Check("fit", note=Note("lists_fit_unchecked", least=LEAST_LISTS, most=MOST_LISTS))
    design = family.design[:, :-1]
    means, deviances = _fit(design, family.counts[None])
    tables = generator(seed, _STREAM).multinomial(family.seen, means[0] / means.sum(), SIMULATED)
    observed, simulated = float(deviances[0]), _fit(design, tables.astype(float))[1]
    p_value = (1 + int((simulated >= observed - 1e-6).sum())) / (1 + SIMULATED)
    failed = p_value <= WARNING_LEVEL and observed > _LEAST_DEVIANCE
    return Check("fit", observed, float(simulated.mean()), p_value, failed)


def _fit(design: Array, tables: Array) -> tuple[Array, Array]:
    """The fitted means and the deviance of each table."""
    fits = poisson_regressions(np.broadcast_to(design, (len(tables), *design.shape)), tables)
    saturated = (xlogy(tables, tables) - tables).sum(axis=1)
    return np.exp(fits.points @ design.T), np.maximum(2 * (saturated - fits.values), 0)
