"""Observed and fitted counts, with their Pearson residuals."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from care.arrays import Array
from care.models.poisson.fitting import TINY, Observed, PoissonFit
from care.models.poisson.results import Cell
from care.models.poisson.structure import all_histories, pattern_of

LISTED_OCCASIONS = 10
"""With more occasions than this, only the histories that were observed are listed."""


def cells(fit: PoissonFit) -> tuple[Cell, ...]:
    return cells_of(fit.model.observed, lambda caught: fit.model.fitted(caught, fit.maximum.point))


def cells_of(observed: Observed, fitted: Callable[[Array], Array]) -> tuple[Cell, ...]:
    """`fitted` gives the mean count of each of some histories."""
    periods, caught = observed.periods, observed.kept_histories

    def label(history: Array) -> str:
        if not periods:
            return pattern_of(history)
        return "-".join(str(part.sum()) for part in np.split(history, np.cumsum(periods)[:-1]))

    counts: dict[str, int] = {}
    for history, count in zip(caught, observed.counts[observed.kept].tolist()):
        counts[label(history)] = counts.get(label(history), 0) + count
    if observed.occasions <= LISTED_OCCASIONS:
        caught = all_histories(observed.occasions)
    elif periods and len(periods) == 1:
        caught = np.tri(observed.occasions, dtype=bool)[::-1]
    else:
        caught = caught[::-1]
    examples = {label(history): history for history in caught[~observed.left_out.covers(caught)]}
    means = fitted(np.array(list(examples.values()))).tolist()
    return tuple(
        Cell(name, int(history.sum()), count, mean, (count - mean) / math.sqrt(max(mean, TINY)))
        for (name, history), mean in zip(examples.items(), means)
        for count in [counts.get(name, 0)]
    )
