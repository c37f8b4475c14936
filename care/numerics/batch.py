"""Thousands of small Poisson regressions on one table, solved side by side."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.arrays import Array

_ITERATIONS = 100
"""A fit on its way to infinity gains 1/e as much at each step, and needs about 30."""
_HALVINGS = 40
"""After this many, a step is a trillionth of its length."""
_RIDGE = 1e-12
"""Keeps the information invertible where columns are aliased."""
_RIDGE_ANIMALS = 100
"""With more animals than this the ridge grows with them, to stay above rounding error."""
_LARGEST_LOG = 300
"""Caps a trial mean, so that its products stay finite."""
_START_COUNT = 0.05
"""Added to each count for the first guess, so that an empty cell has a logarithm."""
_GAIN_AT_MAXIMUM = 1e-9
"""A step that promises less log-likelihood than this changes no ranking."""
_ROUNDING = 1e-13
"""A log-likelihood that falls by less than this share has not fallen."""


@dataclass(frozen=True, eq=False)
class Regressions:
    points: Array
    values: Array
    """Log-likelihoods, without the factorials."""
    intercept_variances: Array
    """Vast where the intercept is not determined."""
    converged: Array


def poisson_regressions(designs: Array, counts: Array, offsets: Array | float = 0.0) -> Regressions:
    """Fit `counts` to each of `designs`, by [model, cell, column], whose column 0 is all ones.

    `counts` is one table for all the models, or a row for each. `offsets` add to the log means.
    """
    models, cells, size = designs.shape
    counts = np.broadcast_to(counts, (models, cells))
    points, values = np.zeros((models, size)), np.zeros(models)
    variances, converged = np.zeros(models), np.zeros(models, dtype=bool)
    active, unit = np.arange(models), np.eye(size)
    ridge = _RIDGE * np.maximum((designs**2).max(axis=1), 1)[:, :, None] * unit
    ridge *= max(counts[0].sum() / _RIDGE_ANIMALS, 1)

    def solve(means: Array, targets: Array) -> Array:
        information = designs.transpose(0, 2, 1) * means[:, None] @ designs + ridge
        right = np.stack(
            [(targets[:, None] @ designs)[:, 0], np.tile(unit[0], (len(designs), 1))], 2
        )
        return np.linalg.solve(information, right)

    def evaluate(point: Array) -> tuple[Array, Array]:
        logs = (designs @ point[:, :, None])[..., 0] + offsets
        means = np.exp(np.minimum(logs, _LARGEST_LOG))
        return means, (logs * counts - means).sum(axis=1)

    means = counts + _START_COUNT
    point = solve(means, means * (np.log(means) - offsets))[..., 0]
    means, value = evaluate(point)
    for _ in range(_ITERATIONS):
        solution = solve(means, counts - means)
        step = solution[..., 0]
        gain = ((counts - means) * (designs @ step[:, :, None])[..., 0]).sum(axis=1)
        points[active], values[active], variances[active] = point, value, solution[:, 0, 1]
        going = gain > _GAIN_AT_MAXIMUM
        converged[active[~going]] = True
        if not going.any():
            break
        if not going.all():
            active, designs, ridge = active[going], designs[going], ridge[going]
            point, step, value, counts = point[going], step[going], value[going], counts[going]
        for _ in range(_HALVINGS):
            means, trial = evaluate(point + step)
            worse = trial < value - _ROUNDING * np.abs(value)
            if not worse.any():
                break
            step[worse] /= 2
        point, value = point + step, trial
    return Regressions(points, values, variances, converged)
