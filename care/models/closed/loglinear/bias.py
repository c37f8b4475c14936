"""Small-sample bias corrections, by adjusting frequencies (Rivest and Levesque 2001)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from care.arrays import Array
from care.captures.data import CaptureCounts, Histories
from care.captures.summaries import summarise
from care.models import estimates
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.specification import Specification
from care.models.closed.summaries.two_sample import chapman_unseen
from care.models.poisson.heterogeneity import TAU
from care.models.poisson.structure import LeftOut
from care.models.results import Estimate
from care.notes import Note
from care.numerics.newton import Evaluation, maximise
from care.numerics.roots import positive_root

Correction = tuple[float, float] | None
"""The number unseen and the variance of N, if they are finite."""


_NO_DECLINE = 1e-7
"""New captures that fall by less than this share an occasion are not falling."""


def no_correction(population: ClosedPopulation) -> Estimate:
    if population.observed.left_out or population.unbounded:
        return Estimate("N", reason=Note("no_correction_for_table"))
    return Estimate("N", reason=Note("no_correction_for_model"))


def _least_occasions(model: Specification) -> int:
    """The corrections adjust the first two frequencies, or three for N to rest on."""
    if model.free_first:
        return 4
    return 3 if model.behaviour or model.heterogeneity or model.own_terms else 2


def bias_corrected(population: ClosedPopulation, model: Specification) -> Estimate:
    data, t, spread = population.data, population.occasions, model.heterogeneity
    per_history = spread.per_history(t) if model.time and spread else None
    whole_table = not (population.observed.left_out or population.unbounded)
    unusual = bool(model.interactions) or model.design is not None
    unusual = unusual or bool(model.time and spread and not per_history)
    if unusual or not whole_table or t < _least_occasions(model):
        return no_correction(population)
    if per_history:
        correction = _adjusted_histories(population, model, per_history)
    elif isinstance(data, Histories) and model.time:
        correction = _time(summarise(data).caught, data.animals)
    elif isinstance(data, Histories) and model.behaviour:
        new = summarise(data).first_caught
        correction = _removal(new[1:] if model.free_first else new)
    else:
        frequencies = population.frequencies.astype(float)
        chao = spread and spread.bounded
        correction = (
            chao_corrected(frequencies[0], frequencies[1], t)
            if chao
            else _adjusted_counts(frequencies, model)
        )
    if correction is None:
        return Estimate("N", reason=Note("no_estimate_with_correction"))
    return estimates.abundance(data.animals, max(correction[0], 0), correction[1], population.level)


def _refit(
    population: ClosedPopulation, model: Specification, added: Array | float = 0.0
) -> Correction:
    status, unseen, variance = population.assess(model, population.solve(model, added))
    return (unseen, variance) if status.usable else None


def _adjusted_counts(frequencies: Array, model: Specification) -> Correction:
    added = [-0.5, 1.0]
    if model.heterogeneity:
        h1, h2, h3 = (model.heterogeneity.features(k)[TAU] for k in (1, 2, 3))
        if h3 - 2 * h2 + h1 == 0:
            return None
        c = (h2 - 2 * h1) / (h3 - 2 * h2 + h1)
        added = [-(1 + c) / 2, 1 + c, (1 - c) / 2]
    frequencies[: len(added)] += added
    adjusted = CaptureCounts(np.maximum(frequencies, 0), len(frequencies))
    return _refit(ClosedPopulation(adjusted, LeftOut(), 0.95), model)


def chao_corrected(f1: float, f2: float, t: int) -> tuple[float, float]:
    unseen = (t - 1) * f1 * (f1 - 1) / (2 * t * (f2 + 1))
    spread = f1 * (f1 - 1) * (f1**2 + 4 * f1 * f2 + 3 * f1 - 6 * f2 - 6)
    return unseen, unseen + (t - 1) ** 2 * spread / (4 * t**2 * (f2 + 1) ** 2 * (f2 + 2))


def _adjusted_histories(
    population: ClosedPopulation, model: Specification, per_history: Sequence[float]
) -> Correction:
    assert model.heterogeneity
    t, columns = population.occasions, population.structure(model).columns
    added = np.zeros(len(columns))
    for k, amount in enumerate(per_history, 1):
        features = model.heterogeneity.features(k)
        mean = [1, *[k / t] * t, *(features.get(name, 0) for name in columns[t + 1 :])]
        added += amount * math.comb(t, k) * np.array(mean)
    return _refit(population, model, added)


def _time(each: Sequence[int], caught: int) -> Correction:
    t = len(each)
    if t == 2:
        return chapman_unseen(each[0], each[1], sum(each) - caught)
    adjusted, seen = np.array(each) + (t + 2) / (2 * t), caught + t / 2

    def score(unseen: Array) -> Array:
        return 1 + np.log1p(-adjusted / (seen + unseen)).sum() / np.log1p(seen / unseen)

    unseen = float(positive_root(score, np.array([seen**2 * 10]))[0])
    if not 0 < unseen < math.inf:
        return (0.0, 0.0) if unseen == 0 else None
    size = seen + unseen
    return unseen, 1 / (1 / unseen + (t - 1) / size - float((1 / (size - adjusted)).sum()))


def _removal(new: Sequence[int]) -> Correction:
    """Fit log u_j = a + b (j - 1); the rest of that geometric series is unseen."""
    counts = np.array(new, dtype=float)
    counts[:3] = np.maximum(counts[:3] + np.array([2, -1, -1]), 0)
    design = np.column_stack([np.ones(len(counts)), np.arange(len(counts))])

    def likelihood(point: Array) -> Evaluation:
        means = np.exp(design @ point)
        value = counts @ design @ point - means.sum()
        return float(value), (counts - means) @ design, design.T * means @ design

    maximum = maximise(likelihood, np.array([math.log(counts.mean()), 0.0]))
    first, ratio = np.exp(maximum.point)
    if ratio > 1 - _NO_DECLINE:
        return None
    size = first / (1 - ratio)
    variance = maximum.variance(size * np.array([1, ratio / (1 - ratio)])) - size
    return float(size - sum(new)), float(variance)
