"""Whether any model of the family fits.

The model with every pair contains all the others, so its deviance measures just what the family
leaves out, and no choice of model flatters it. On sparse cells that deviance is not chi-square,
so it is judged against simulated tables. Many lists get a test of one degree of freedom instead.
"""

from __future__ import annotations

import numpy as np
from scipy.special import xlogy

from care.arrays import Array
from care.models.closed.answer.checks import WARNING_LEVEL, Check
from care.models.lists.pairwise.family import Family
from care.models.lists.pairwise.moments import Moments
from care.notes import Note
from care.numerics.batch import poisson_regressions
from care.numerics.intervals import chi_square_tail
from care.numerics.replication import generator

SIMULATED = 199
LEAST_LISTS = 4
"""With three, the model with every pair fits any table exactly."""
DEVIANCE_LISTS = 7
"""With more, the cells are so many that their deviance hides all but the grossest misfit."""
_LEAST_VARIANCE = 1e-3
"""Of the score. With less, the model's own terms fix it, as when no case is on three lists."""
_LEAST_DEVIANCE = 1.0
"""Where the margins fix every count, the deviances are rounding, and their order means nothing."""
_STREAM = 2
"""Of the seed's random streams, the one that this check uses."""


def check_fit(family: Family, best: Array, seed: int) -> Check:
    """`best` is the model of lowest AIC."""
    if family.lists < LEAST_LISTS:
        return Check("fit", note=Note("lists_fit_unchecked", least=LEAST_LISTS))
    return _deviance(family, seed) if family.lists <= DEVIANCE_LISTS else _shape(family, best)


def _shape(family: Family, best: Array) -> Check:
    """The score test of adding log(number of lists) to the best model with heterogeneity.

    That column bends the model most among the cases on few lists, from which N is extrapolated.
    """
    moments, data = Moments(family), family.data
    top, used, empty = moments.maximum(np.r_[best[:-1], True], moments.independent())
    free, sums = used & ~empty, moments.by_number_of_lists(top.point)[1:]
    column = np.log(np.arange(1, family.lists + 1))
    products = column @ sums[:, free]
    slopes = np.linalg.lstsq(top.information[np.ix_(free, free)], products, rcond=None)[0]
    variance = float(column**2 @ sums[:, 0] - products @ slopes)
    if not top.converged or variance < _LEAST_VARIANCE:
        return Check("fit", note=Note("too_few_overlaps_to_check"))
    score = np.log(data.caught.sum(axis=1)) @ data.counts - products[0] - slopes @ top.score[free]
    statistic = float(score**2 / variance)
    p_value = chi_square_tail(statistic, 1)
    return Check("shape", statistic, 1.0, p_value, p_value <= WARNING_LEVEL)


def _deviance(family: Family, seed: int) -> Check:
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
