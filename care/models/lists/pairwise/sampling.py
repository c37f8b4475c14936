"""A weighted sample of models that stands for a family too large to fit.

One penalised fit of every term gives a quadratic stand-in for the log-likelihood, on which adding
or dropping a term costs almost nothing. Gibbs sampling draws models by their AIC weight under
that. Each model drawn is then fitted, and its weight corrected for the stand-in's error.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.blas import dger
from scipy.special import expit

from care.arrays import Array
from care.models.lists.pairwise.family import Family, Members
from care.models.lists.pairwise.moments import Moments
from care.numerics.replication import Progress, generator

TABLE_LISTS = 8
"""Up to here, models are fitted side by side on the whole table."""
_DRAWS = {6: 12_000, 7: 5_000, 8: 3_000, 12: 2_000, 16: 1_000, 20: 300}
"""For up to so many lists: what can be fitted in a few seconds."""
_SUMS_PER_MODEL, _LEAST_FITTED = 8, 50
"""An ordinary fit takes about five sums. Where coefficients run away it takes dozens, and fewer
models are fitted, so that a thin table takes no longer than a full one."""
_PENALTY = 1.0
"""On each term, as of a standard normal prior, so that an empty overlap has a curvature."""
_SLIGHT = 1e-6
"""A penalty and a ridge that only keep things finite."""
_CHAIN_CELLS, _LEAST_CHAINS = 100_000, 10
"""The matrices of the chains, which run side by side, together stay in the processor's cache."""
_WARM_UP = 20
"""Passes over the terms before a chain's models are counted."""
_LEAST_EFFECTIVE = 0.1
"""The share of the draws that the corrected weights must still be worth. Below it a few models
would decide the answer by luck, so the corrections are softened."""
_STREAM = 1
"""Of the seed's random streams, the one that the search uses."""


class StandIn:
    """The log-likelihood as `slope @ point - point @ curvature @ point / 2`."""

    def __init__(self, moments: Moments) -> None:
        self.always = always = moments.family.always
        columns = np.arange(len(moments.totals))
        penalty = np.where(columns < always, _SLIGHT, _PENALTY)
        top = moments.climb([moments.independent()], columns >= 0, penalty)
        self.curvature = top.information + _SLIGHT * np.eye(len(columns))
        self.slope = top.score + self.curvature @ top.point
        whole = np.block([[self.curvature, self.slope[:, None]], [self.slope, 0]])
        fixed = whole[:always, always:]
        self.matrix = whole[always:, always:] - fixed.T @ np.linalg.solve(
            whole[:always, :always], fixed
        )
        """For the terms alone, with their slopes as the last row and column."""

    def point(self, model: Array) -> Array:
        used = np.r_[np.ones(self.always, dtype=bool), model]
        point = np.zeros(len(used))
        point[used] = np.linalg.solve(self.curvature[np.ix_(used, used)], self.slope[used])
        return point


class Chains:
    """Each holds a model, and the stand-in's matrix swept on its terms (Goodnight 1979)."""

    def __init__(self, stand_in: StandIn, chains: int) -> None:
        self.swept = np.tile(stand_in.matrix, (chains, 1, 1))
        self.models = np.zeros((chains, len(stand_in.matrix) - 1), dtype=bool)

    @property
    def log_weights(self) -> Array:
        """Minus half the stand-in's AIC, but for a constant."""
        return -self.swept[:, -1, -1] / 2 - self.models.sum(axis=1)

    def update(self, thresholds: Array) -> None:
        """One pass. A term is held if its chance is above its threshold, by [chain, term]."""
        # Heterogeneity goes first, or many pairs would come in to do its work.
        for term in reversed(range(self.models.shape[1])):
            gain = self.swept[:, term, -1] ** 2 / np.abs(self.swept[:, term, term]) / 2
            wanted = expit(gain - 1) > thresholds[:, term]
            if (moved := np.flatnonzero(wanted != self.models[:, term])).size:
                column = self.swept[moved, term]
                pivot = column[:, term, None]
                for chain, left, right in zip(moved.tolist(), column, column / pivot):
                    # Less the outer product, in place: copying would take most of the time.
                    dger(-1.0, left, right, a=self.swept[chain].T, overwrite_a=True)
                self.swept[moved, term] = self.swept[moved, :, term] = column / np.abs(pivot)
                self.swept[moved, term, term] = -1 / pivot[:, 0]
                self.models[moved, term] = wanted[moved]


def sample_models(
    family: Family, seed: int, progress: Progress | None = None
) -> tuple[Members, Array]:
    """The models fitted, and the logarithms of their weights."""
    moments = Moments(family)
    stand_in = StandIn(moments)
    draws = next(number for lists, number in _DRAWS.items() if family.lists <= lists)
    peaks, heights = _peaks(stand_in)
    drawn, guessed = _draw(stand_in, draws, generator(seed, _STREAM))
    models, guessed = np.vstack([peaks, drawn]), np.r_[heights, guessed]
    # The model with every term is that with every pair over again.
    proper = np.flatnonzero(~models.all(axis=1))
    models, guessed, counted = models[proper], guessed[proper], proper >= len(peaks)
    first_met: dict[bytes, int] = {}
    same_as = np.array([first_met.setdefault(m.tobytes(), row) for row, m in enumerate(models)])
    first = np.array(list(first_met.values()))
    if family.lists <= TABLE_LISTS:
        members = family.fit(models[first], progress)
    else:
        members = _fit_in_turn(models[first], moments, stand_in, progress)
    if len(members) < len(first):  # The sample ends at the first model that was not fitted.
        counted[first[len(members)] :] = False
        first = first[: len(members)]
    visits = np.bincount(same_as[counted], minlength=len(models))[first]
    log_weights, met = np.full(len(first), -np.inf), visits > 0
    errors = -members.aics[met] / 2 - guessed[first[met]]
    log_weights[met] = np.log(visits[met]) + _softened(errors, visits[met])
    return members, log_weights


def _fit_in_turn(
    models: Array, moments: Moments, stand_in: StandIn, progress: Progress | None
) -> Members:
    parts = []
    for model in models:
        parts.append(moments.fit(model, stand_in.point(model)))
        spent = moments.sums_made > _SUMS_PER_MODEL * len(models) and len(parts) >= _LEAST_FITTED
        if progress:
            progress(len(models) if spent else len(parts), len(models))
        if spent:
            break
    return Members.joined(parts)


def _draw(stand_in: StandIn, draws: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Models, and their log weights under the stand-in."""
    many = max(_CHAIN_CELLS // stand_in.matrix.size, _LEAST_CHAINS)
    chains, models, log_weights = Chains(stand_in, many), [], []
    for done in range(_WARM_UP + -(-draws // many)):
        chains.update(random.random(chains.models.shape))
        if done >= _WARM_UP:
            models.append(chains.models.copy())
            log_weights.append(chains.log_weights)
    return np.vstack(models), np.concatenate(log_weights)


def _peaks(stand_in: StandIn) -> tuple[Array, Array]:
    """The best models that steps can find, with and without heterogeneity. A sample of a vast
    family never meets them, and the warnings compare models with the best."""
    chains = Chains(stand_in, 2)
    thresholds = np.full(chains.models.shape, 0.5)
    thresholds[:, -1] = 0, 1
    for _ in range(_WARM_UP):
        chains.update(thresholds)
    return chains.models, chains.log_weights


def _softened(errors: Array, visits: Array) -> Array:
    errors = errors - errors.max()
    while True:
        ratios = np.exp(errors)
        effective = (visits @ ratios) ** 2 / (visits @ ratios**2)
        if not effective < _LEAST_EFFECTIVE * visits.sum():
            return errors
        errors = 0.9 * errors
