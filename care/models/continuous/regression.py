"""Mth, Mh and Mbh, by the conditional likelihood of equations 2.11 to 2.13."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array
from care.captures.data import CaptureTimes
from care.choices import Memory
from care.models import diagnosis, estimates
from care.models.continuous.homogeneous import failure
from care.models.continuous.results import ContinuousFit
from care.models.covariates import Term, term_estimates, unbounded_cause
from care.models.results import Effects, Estimate, Status
from care.notes import Note
from care.numerics.newton import Evaluation, Maximum, maximise

INTERCEPT = Term("intercept", Note("means_baseline_captures"))
RATE_INTERCEPT = Term("intercept", Note("means_baseline_rate"))
LOG_PHI = Term("log phi", Note("means_recapture_ratio"))
_BLOCK_ROWS = 8_000  # Blocks that stay in the processor's cache keep the cost linear.
_LARGEST_LOG = 700  # The exponential of anything much larger overflows.


@dataclass(frozen=True, eq=False)
class ConditionalLikelihood:
    """exp(design @ point) is an unmarked animal's expected captures; any log phi comes last."""

    data: CaptureTimes
    design: Array
    behavioural: bool

    def __call__(self, point: Array) -> Evaluation:
        starts = range(0, len(self.design), _BLOCK_ROWS)
        parts = [self._block(point, slice(at, at + _BLOCK_ROWS)) for at in starts]
        value, score, information = zip(*parts)
        size = len(point)
        return sum(value), np.sum(score, axis=0)[:size], np.sum(information, axis=0)[:size, :size]

    def _block(self, point: Array, rows: slice) -> Evaluation:
        design, counts = self.design[rows], self.data.counts[rows]
        captures, marked = (
            self.data.times_caught[rows],
            1 - self.data.first_times[rows] / self.data.end,
        )
        log_phi = point[-1] if self.behavioural else 0.0
        log_rate = design @ point[: design.shape[1]]
        rate = np.exp(log_rate)
        seen = -np.expm1(-rate)
        mean, again = rate / seen, np.exp(log_phi) * rate * marked
        extra = again - rate * marked
        value = counts @ (
            captures * log_rate + (captures - 1) * log_phi - rate - extra - np.log(seen)
        )
        score = np.r_[counts * (captures - mean - extra) @ design, counts @ (captures - 1 - again)]
        information = np.empty((len(score), len(score)))
        information[:-1, :-1] = design.T * (counts * (mean * (1 + rate - mean) + extra)) @ design
        information[-1] = information[:, -1] = np.r_[counts * again @ design, counts @ again]
        return float(value), score, information

    def unseen(self, point: Array) -> tuple[float, float, Array]:
        """The Horvitz-Thompson number unseen, its variance given `point`, and its gradient."""
        rate = np.exp(self.design @ point[: self.design.shape[1]])
        odds = 1 / np.expm1(rate)
        spread = self.data.counts * odds * (1 + odds)
        gradient = -spread * rate @ self.design
        if self.behavioural:  # Phi has no bearing on a first capture.
            gradient = np.r_[gradient, 0.0]
        return float(self.data.counts @ odds), float(spread.sum()), gradient

    def maximise(self) -> Maximum:
        columns = self.design.shape[1]
        start = np.zeros(columns + 1 if self.behavioural else columns)
        start[0] = math.log(self.data.captures / self.data.animals)
        return maximise(self, start)


def fit_regression(
    likelihood: ConditionalLikelihood,
    maximum: Maximum,
    slopes: Sequence[Term],
    level: float,
    *,
    steady: bool,
) -> ContinuousFit:
    """With a `steady` baseline, the intercept is reported as a rate per unit of time."""
    data = likelihood.data
    with np.errstate(all="ignore"):
        unseen, variance, gradient = likelihood.unseen(maximum.point)
        status = estimates.abundance_status(maximum, data.animals, unseen, gradient / unseen)
    if not status.usable:
        response: Memory | None = "enduring" if likelihood.behavioural else None
        usual = diagnosis.usual_cause(Effects(time=not steady, behaviour=response))
        covariates = data.covariates if slopes else ()
        return failure(status, data, unbounded_cause(covariates, data.times_caught, usual))
    if status is Status.BOUNDARY:
        unseen = variance = 0.0
    terms = [RATE_INTERCEPT if steady else INTERCEPT, *slopes]
    if likelihood.behavioural:
        terms.append(LOG_PHI)
    parameters = term_estimates(terms, maximum, level)
    if steady:
        parameters[0] = _shifted(parameters[0], -math.log(data.end))
    notes = diagnosis.boundary_notes(data, unseen)
    if infinite := [p.name for p in parameters if p.value is None]:
        status = Status.BOUNDARY
        notes += (Note("rates_not_estimable", names=infinite),)
    return ContinuousFit(
        status=status,
        abundance=estimates.abundance(
            data.animals, unseen, variance + maximum.variance(gradient), level
        ),
        parameters=tuple(parameters),
        rate_ratios=rate_ratios(parameters, likelihood.behavioural),
        parameter_count=len(parameters),
        notes=notes,
    )


def _shifted(estimate: Estimate, shift: float) -> Estimate:
    if estimate.value is None or estimate.lower is None or estimate.upper is None:
        return estimate
    return replace(
        estimate,
        value=estimate.value + shift,
        lower=estimate.lower + shift,
        upper=estimate.upper + shift,
    )


def rate_ratios(parameters: Sequence[Estimate], behavioural: bool) -> tuple[Estimate, ...]:
    """The exponential of each coefficient but the intercept."""

    def exp(value: float | None) -> float | None:
        return None if value is None else math.exp(value) if value < _LARGEST_LOG else math.inf

    ratios = []
    for p in parameters[1:]:
        ratio = exp(p.value)
        se = None if ratio is None or p.se is None else ratio * p.se
        ratios.append(Estimate(p.name, ratio, se, exp(p.lower), exp(p.upper), p.reason, p.meaning))
    if behavioural:
        ratios[-1] = replace(ratios[-1], name="phi")
    return tuple(ratios)
