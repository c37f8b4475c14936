"""The numbers arriving and present: what a model expects, and how far the real ones may be."""

from __future__ import annotations

import math

import numpy as np

from care.arrays import Array
from care.models.open.popan.likelihood import Chances, Paths, PopanLikelihood

_NUDGE = 1e-5
"""Of a parameter, for a slope that only sets the width of an interval."""


def expected(model: PopanLikelihood, point: Array) -> tuple[Array, Array]:
    """By [entering or present, occasion], and their gradients. Losses leave the population."""
    study, at, unseen = model.study, Chances(model, point), math.exp(point[-1])
    losses = np.bincount(study.last, study.data.counts * study.lost, len(at.b))
    entering = (model.animals + unseen) * at.b
    d_entering = entering[:, None] * at.d_log_b
    d_entering[:, -1] = unseen * at.b
    present, d_present = entering.copy(), d_entering.copy()
    for j in range(study.steps):
        staying = (present[j] - losses[j]) * at.s[j]
        present[j + 1] += staying
        d_present[j + 1] += d_present[j] * at.s[j] + staying * at.d_log_s[j]
    return np.array([entering, present]), np.array([d_entering, d_present])


def error_variances(model: PopanLikelihood, point: Array, covariance: Array) -> Array:
    """Of each estimate less the real number T, which itself varies about what is expected.

    With g the gradient of the estimate and h that of E(T | captures), the covariance of the score
    with T is g - h. So the variance is var T - g'Vg + 2 g'Vh.
    """
    numbers, gradients = expected(model, point)
    nudges = _NUDGE * np.eye(len(point))
    changes = [_hidden(model, point + nudge) - _hidden(model, point - nudge) for nudge in nudges]
    given_captures = np.stack(changes, axis=-1) / (2 * _NUDGE)
    binomial = numbers * (1 - numbers / (model.animals + math.exp(point[-1])))
    return binomial + (gradients @ covariance * (2 * given_captures - gradients)).sum(axis=-1)


def _hidden(model: PopanLikelihood, point: Array) -> Array:
    """The same numbers given the captures, short of marked animals known to be alive."""
    study, at = model.study, Chances(model, point)
    paths = Paths(model, at)
    counts = paths.caught * model.first_caught + paths.died * math.exp(point[-1])
    entering, ending = counts.sum(axis=1), counts.sum(axis=0)
    present = np.cumsum(entering - ending) + ending

    vanished = np.bincount(study.last, study.data.counts * ~study.lost, len(at.b))
    hidden, chi = at.s[:-1] * at.q[1:], np.ones(len(at.b))
    for j in reversed(range(study.steps)):
        chi[j] = at.death[j] + hidden[j] * chi[j + 1]
    alive = 0.0
    for j in range(study.steps):
        alive = (alive + vanished[j]) * hidden[j] * chi[j + 1] / chi[j]
        present[j + 1] += alive
    return np.array([entering, present])
