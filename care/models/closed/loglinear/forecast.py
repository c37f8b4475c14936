"""The fit and forecast of new captures."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import logsumexp

from care.arrays import Array
from care.captures.summaries import first_occasions
from care.models.closed.loglinear.columns import BETA, RECAPTURE, WAIT
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.results import NewCaptures
from care.models.closed.loglinear.specification import Specification
from care.models.poisson.fitting import PoissonFit
from care.models.poisson.heterogeneity import TAU
from care.models.poisson.structure import INTERCEPT
from care.models.results import NO_EFFECTS

FORECAST_OCCASIONS = 5
"""As many as Rcapture forecasts."""
_TINY = 1e-300
"""Stands in for a fitted count of zero, which would be divided by."""


def new_captures(
    population: ClosedPopulation, model: Specification, fit: PoissonFit
) -> NewCaptures:
    """Histories that were left out count with their observed frequencies."""
    t, point, observed = population.occasions, fit.maximum.point, population.observed
    structure = population.structure(model, by_occasion=True)
    paths = observed.left_out.applied_to(structure).paths()
    # All animals first caught on occasion j make the same move then.
    singles = np.eye(t, dtype=bool)
    moves = paths.trace([stage.symbols_of(singles) for stage in structure.stages])
    fitted = np.diag(paths.shares_of_moves(point, moves)[:t]) * math.exp(paths.log_total(point))
    first = first_occasions(observed.caught)
    fitted = fitted + np.bincount(first, np.where(observed.kept, 0, observed.counts), t)
    actual = np.bincount(first, observed.counts, t)
    occasion = np.arange(1, t + 1)
    mean = float(np.average(occasion, weights=fitted))
    return NewCaptures(
        tuple(fitted.tolist()),
        tuple(_forecast(model, fit.coefficients, t, fitted[-1]).tolist()),
        float(((actual - fitted) ** 2 / np.maximum(fitted, _TINY)).sum()),
        mean,
        float(np.average((occasion - mean) ** 2, weights=fitted)),
    )


def _forecast(model: Specification, values: dict[str, float], t: int, last: float) -> Array:
    """E[p (1 - p)^(j - 1)] over the animals' logits, where the model implies their spread."""
    ahead = np.arange(1, FORECAST_OCCASIONS + 1)
    if model.behaviour and not model.free_first:
        return last * np.exp(ahead * (values[WAIT] - np.logaddexp(0, values[RECAPTURE])))
    spread, tau = model.heterogeneity, values.get(TAU, 0.0)
    shifts: Array
    if model.effects == NO_EFFECTS and model.design is None:
        shifts, log_weights = np.zeros(1), np.zeros(1)
    elif spread and not model.time and (mixing := spread.logit_shifts(tau)):
        shifts, log_weights = mixing
    else:
        return np.zeros(0)
    logits = values[BETA] + shifts
    terms = log_weights - logsumexp(log_weights) + logits - ahead[:, None] * np.logaddexp(0, logits)
    return np.exp(values[INTERCEPT] + logsumexp(terms, axis=1))
