"""From a maximised likelihood to estimates with intervals and an honest status."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from care.arrays import Array
from care.models.results import Estimate, Status
from care.notes import Note
from care.numerics.intervals import log_limits, logit_limits, normal_limits
from care.numerics.newton import Maximum

NEGLIGIBLE = 1e-6
"""A number unseen, a variance or a distance from 0 or 1 that is no more than rounding."""
RUNAWAY = 1e4
"""Unseen animals for each one caught, past which a flat likelihood is taken to be unbounded."""
_NEARLY_NONE = 1e-3
"""A number unseen so small that the fit may have been on its way to zero."""
_SOME = 0.1
"""If this many unseen fit as well as nearly none, the data do not force N to the boundary."""


def abundance(
    caught: float, unseen: float, variance: float | None, level: float, name: str = "N"
) -> Estimate:
    """N with Chao's log-transformed interval, which cannot fall below the number caught."""
    if variance is None or not 0 <= variance < math.inf:
        return Estimate(name, caught + unseen, reason=Note("no_variance"))
    se = math.sqrt(variance)
    if unseen < NEGLIGIBLE:
        reason = Note("n_is_number_caught")
        return Estimate(name, caught, se if variance > NEGLIGIBLE else None, reason=reason)
    lower, upper = log_limits(unseen, se, level)
    return Estimate(name, caught + unseen, se, caught + float(lower), caught + float(upper))


def no_abundance(status: Status) -> Estimate:
    return Estimate("N", reason=Note("failed", status=status.value))


def probability(name: str, value: float, variance: float, level: float) -> Estimate:
    if abs(value - round(value)) < NEGLIGIBLE and round(value) in (0, 1):
        return Estimate(name, round(value), reason=Note("on_boundary"))
    if not 0 <= variance < math.inf:
        return Estimate(name, value, reason=Note("no_variance"))
    se = math.sqrt(variance)
    if not 0 < value < 1:
        return Estimate(name, value, se, reason=Note("not_a_probability"))
    return Estimate(name, value, se, *logit_limits(value, se, level))


def coefficients(
    labels: Iterable[tuple[str, str | None]], maximum: Maximum, weights: Array, level: float
) -> tuple[Estimate, ...]:
    """The estimates of `weights @ parameters`, with a (name, meaning) for each row."""
    values = (weights @ maximum.point).tolist()
    errors = np.sqrt(np.maximum((weights @ maximum.covariance * weights).sum(axis=1), 0)).tolist()
    return tuple(
        Estimate(name, value, se, *normal_limits(value, se, level), meaning=meaning)
        if not maximum.flat.size or maximum.determines(row, float(np.linalg.norm(row)))
        else Estimate(name, reason=Note("infinite_coefficient"), meaning=meaning)
        for (name, meaning), row, value, se in zip(labels, weights, values, errors)
    )


def abundance_status(maximum: Maximum, caught: float, unseen: float, gradient: Array) -> Status:
    """Whether the data fix the number unseen, given the `gradient` of its logarithm."""
    runaway = not unseen < RUNAWAY * caught
    if not maximum.converged:
        return Status.NO_FINITE_ESTIMATE if runaway else Status.NOT_CONVERGED
    if math.isfinite(unseen) and maximum.determines(gradient):
        return Status.CONVERGED if unseen >= NEGLIGIBLE else Status.BOUNDARY
    if runaway:
        return Status.NO_FINITE_ESTIMATE
    if unseen == 0 or (
        unseen < _NEARLY_NONE and maximum.equally_good(gradient, math.log(_SOME / unseen)) is None
    ):
        return Status.BOUNDARY
    return Status.NOT_IDENTIFIABLE
