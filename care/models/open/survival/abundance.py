"""Abundance by Horvitz-Thompson: each animal caught stands for 1 / p (McDonald and Amstrup 2001).

An animal caught for the first time is given the chance of a marked one that was missed last time.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, log_expit

from care.arrays import Array
from care.models import estimates
from care.models.open.survival.design import Design
from care.models.open.survival.rates import Group, Rates, groups_of, is_category
from care.models.open.survival.results import Count
from care.models.open.survival.solution import Solution
from care.models.open.survival.study import JUST_MARKED, STATES
from care.models.results import Estimate
from care.notes import Note

_NAME = "abundance"
_BLOCK_CELLS = 100_000
"""Rows times steps at once, which keeps the memory small and the cost linear."""
_TINY = 1e-100
"""Stands for a chance of 0. Its square can still be divided by."""


@dataclass(frozen=True, eq=False)
class Sums:
    """By step, for the occasion that ends it."""

    unseen: Array
    sampling: Array
    """The variance if the chances were known."""
    gradients: Array
    with_score: Array
    """The covariance of the sum with the score, since the same captures give both."""

    def variances(self, covariance: Array) -> tuple[Array, Array]:
        """The usual two terms; and with the third, for the catch's covariance with the chances."""
        leverage = self.gradients @ covariance
        usual = self.sampling + (leverage * self.gradients).sum(axis=1)
        return usual, usual + 2 * (leverage * self.with_score).sum(axis=1)


def abundance(rates: Rates) -> tuple[Count, ...]:
    solution, study = rates.solution, rates.study
    fitted, generic = sums(solution, solution.maximum.point), sums(solution, solution.generic)
    usual, full = fitted.variances(solution.maximum.covariance)
    # The third term is itself estimated, and with few animals can outweigh the others.
    variances = rates.c_hat * np.where(full > 0, full, usual)
    groups = groups_of(study, solution.capture.formula.names, states=False)
    catches = [int(caught) for caught in study.data.counts @ study.data.caught]
    gaps = study.data.unsurveyed_for

    def estimate(step: int) -> Estimate:
        caught, unseen = catches[step + 1], float(fitted.unseen[step])
        if not study.surveyed[step + 1]:
            return Estimate(_NAME, reason=Note("abundance_not_surveyed"))
        chances = [rates.at("capture", group, step) for group in groups if _surveyed(group, step)]
        if solution.confounds(lambda point: (0.0, generic.gradients[step])):
            return Estimate(_NAME, reason=Note("number_confounded"))
        fixed = solution.maximum.determines(fitted.gradients[step], caught + unseen)
        if not (caught and fixed and all(chance.value for chance in chances)):
            return Estimate(_NAME, reason=Note("not_fixed_by_data"))
        size = estimates.abundance(caught, unseen, variances[step], rates.level, _NAME)
        size = _with_bounds(size, step)
        if gaps is not None and gaps[:, step + 1].any():
            return replace(size, reason=Note("abundance_partly_surveyed"))
        return size

    members = {group: _members(rates, group) for group in groups}

    def _surveyed(group: Group, step: int) -> bool:
        return gaps is None or not gaps[members[group], step + 1].all()

    def _with_bounds(size: Estimate, step: int) -> Estimate:
        """A chance of 1 adds no variance, so the upper limit takes its profile limit instead."""
        more, caught = 0.0, study.data.counts * study.data.caught[:, step + 1]
        for group in groups:
            if (chance := rates.at("capture", group, step)).value == 1:
                lower = chance.lower or 0
                more += caught[members[group]].sum() * (1 / lower - 1) if lower else math.inf
        if size.upper is not None and not more:
            return size
        reason = (
            Note("no_upper_limit_to_number") if math.isinf(more) else Note("bound_with_profile")
        )
        upper = (size.upper or catches[step + 1]) + more
        return replace(size, lower=size.lower or size.value, upper=upper, reason=reason)

    first = Estimate(_NAME, reason=Note("abundance_on_first_occasion"))
    sizes = [first, *map(estimate, range(study.steps))]
    return tuple(
        Count(**vars(size), occasion=j + 1, caught=catches[j]) for j, size in enumerate(sizes)
    )


def _members(rates: Rates, group: Group) -> Array:
    data, names = rates.study.data, rates.solution.capture.formula.names
    rows = np.ones(len(data.counts), dtype=bool)
    for covariate in data.covariates:
        if covariate.name in names and is_category(covariate):
            rows &= covariate.values == group.values[covariate.name]
    return rows


def sums(solution: Solution, point: Array) -> Sums:
    rows, size = len(solution.study.first), max(_BLOCK_CELLS // solution.study.steps, 1)
    blocks = [_block(solution, point, slice(row, row + size)) for row in range(0, rows, size)]
    return Sums(*(np.sum(parts, axis=0) for parts in zip(*blocks)))


class _Columns:
    """A design for some rows of the data. What goes in and out is by [step, row]."""

    def __init__(self, design: Design, values: dict[str, Array], states: Array) -> None:
        self.by_row = design.by_animal(values, states.shape[1])
        self.parts = [(design.by_step[:, state], states == state) for state in STATES]

    def logits(self, coefficients: Array) -> Array:
        return np.sum([by.T * coefficients @ self.by_row * at for by, at in self.parts], axis=0)

    def over_steps(self, slopes: Array) -> Array:
        return np.sum([by @ (slopes * at) for by, at in self.parts], axis=0) * self.by_row

    def over_rows(self, slopes: Array) -> Array:
        return np.sum([(slopes * at) @ self.by_row.T * by.T for by, at in self.parts], axis=0)


def _block(solution: Solution, point: Array, rows: slice) -> tuple[Array, Array, Array, Array]:
    study, split = solution.study, len(solution.survival.columns)
    data, steps, lengths = study.data, np.arange(study.steps)[:, None], study.lengths[:, None]
    first, last, counts = study.first[rows], study.last[rows], data.counts[rows]
    history = np.ascontiguousarray(data.caught[rows].T)
    caught, states = history[1:], np.where(first == steps, JUST_MARKED, history[:-1])
    values = {covariate.name: covariate.values[rows] for covariate in data.covariates}
    survival, capture = (_Columns(d, values, states) for d in (solution.survival, solution.capture))

    logits = survival.logits(point[:split])
    log_s, slope = lengths * log_expit(logits), lengths * expit(-logits)
    surveyed = study.surveyed[1:, None]
    if data.unsurveyed_for is not None:
        surveyed = surveyed & ~data.unsurveyed_for[rows, 1:].T
    logits = np.where(surveyed, capture.logits(point[split:]), -np.inf)
    s, p, q = np.exp(log_s), expit(logits), expit(-logits)
    hidden, chi = s * q, np.vstack([-np.expm1(log_s), np.ones(len(counts))])
    for j in reversed(range(study.steps)):
        chi[j] += hidden[j] * chi[j + 1]

    # The chance of lasting unseen from the last release to each step, over that release's chi.
    pull = ((last == steps) & ~study.lost[rows]) / np.maximum(chi[:-1], _TINY)
    for j in range(1, study.steps):
        pull[j] += pull[j - 1] * hidden[j - 1]
    marked, known = first <= steps, (first <= steps) & (steps < last)
    alive = known + pull * hidden * chi[1:]
    scores = np.vstack(
        [
            survival.over_steps(slope * (alive - pull * s)),
            capture.over_steps(marked * caught - alive * p),
        ]
    )
    stands_for = caught / np.maximum(p, _TINY)
    unseen = stands_for * q * counts
    gradients = np.pad(capture.over_rows(-unseen), ((0, 0), (split, 0)))
    with_score = (stands_for - (alive + caught * ~marked) * surveyed) * counts @ scores.T
    return unseen.sum(axis=1), (unseen * stands_for).sum(axis=1), gradients, with_score
