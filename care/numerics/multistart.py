"""A rough climb from many starts side by side, for likelihoods with several maxima."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from care.arrays import Array

Objectives = Callable[[Array], tuple[Array, Array, Array]]
"""The log-likelihood, score and information at each of several points."""

_ITERATIONS = 60
_FIRST_REACH, _LONGEST_REACH = 1.0, 4.0
"""On the logit scale. Short steps keep each start in its own basin."""
_ENOUGH = 1e-4
"""A gain this small cannot change which maximum is the highest, to any purpose."""
_LEAST_CURVATURE = 1e-9
"""Keeps the step along a flat direction finite; its reach then limits it."""
_SAME_PLACE = 0.05
"""Starts that have come this near in every coordinate would end at one maximum."""


def highest_of(objectives: Objectives, starts: Array) -> Array:
    """A point near the highest maximum that Newton's steps reach from any of `starts`."""
    points = np.array(starts, dtype=float)
    reach, active = np.full(len(points), _FIRST_REACH), np.arange(len(points))
    with np.errstate(all="ignore"):
        values, scores, informations = objectives(points)
        active = active[_finite(values, informations)]
        values = np.where(np.isin(np.arange(len(points)), active), values, -np.inf)
        for _ in range(_ITERATIONS):
            steps = _steps(scores[active], informations[active], reach[active])
            going = ((steps * scores[active]).sum(axis=1) > _ENOUGH) & ~_repeats(points[active])
            active, steps = active[going], steps[going]
            if not len(active):
                break
            value, score, information = objectives(points[active] + steps)
            better = (value > values[active]) & _finite(value, information)
            moved = active[better]
            points[moved] += steps[better]
            values[moved], scores[moved] = value[better], score[better]
            informations[moved] = information[better]
            tried = np.minimum(np.linalg.norm(steps, axis=1), reach[active])
            reach[active] = np.where(
                better, np.minimum(2 * reach[active], _LONGEST_REACH), tried / 3
            )
    return points[values.argmax()]


def _finite(values: Array, informations: Array) -> Array:
    return np.isfinite(values) & np.isfinite(informations).all(axis=(1, 2))


def _steps(scores: Array, informations: Array, reach: Array) -> Array:
    """Newton's step, turned uphill where the curvature is upward, and within reach each way."""
    curvatures, directions = np.linalg.eigh(informations)
    moves = (scores[:, None] @ directions)[:, 0] / np.maximum(np.abs(curvatures), _LEAST_CURVATURE)
    return (directions @ np.clip(moves, -reach[:, None], reach[:, None])[:, :, None])[..., 0]


def _repeats(points: Array) -> Array:
    near = np.abs(points[:, None] - points).max(axis=2, initial=0) < _SAME_PLACE
    return np.tril(near, -1).any(axis=1)
