"""Removal by regression of the catch per effort: Leslie and Davis (1939), and DeLury (1947)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from care.arrays import Array
from care.captures.tallies import Removals
from care.models.closed.summaries.fits import failed, found, t_quantile
from care.models.estimates import RUNAWAY
from care.models.results import Estimate, Fit, Status
from care.notes import Note

_LEAST_PASSES = 3
"""A line through two points leaves nothing to measure its error by."""


class _Line(NamedTuple):
    intercept: float
    slope: float
    centre: float
    height_variance: float
    """Of the line at `centre`, where it is independent of the slope."""
    slope_variance: float

    def variance(self, by_intercept: float, by_slope: float) -> float:
        """Of a function with these derivatives, by the delta method."""
        tilt = by_slope - self.centre * by_intercept
        return by_intercept**2 * self.height_variance + tilt**2 * self.slope_variance


def _line(x: Array, y: Array) -> _Line:
    centred = x - x.mean()
    spread = float(centred @ centred) or math.inf
    slope = float(centred @ (y - y.mean())) / spread
    scatter = float(np.square(y - y.mean() - slope * centred).sum()) / (len(x) - 2)
    return _Line(y.mean() - slope * x.mean(), slope, x.mean(), scatter / len(x), scatter / spread)


def regressions(data: Removals, level: float) -> tuple[Fit, Fit]:
    if data.occasions < _LEAST_PASSES:
        cause, status = Note("needs_samples", least=_LEAST_PASSES), Status.NOT_IDENTIFIABLE
        return failed("Leslie", cause, status), failed("DeLury", cause, status)
    catches, effort = np.array(data.catches, dtype=float), np.array(data.effort)
    line = _line(catches.cumsum() - catches, catches / effort)
    leslie = _fit("Leslie", data, level, line, line.intercept, 1)
    if not catches.all():
        return leslie, failed("DeLury", Note("log_of_no_catch"), Status.NOT_IDENTIFIABLE)
    line = _line(effort.cumsum() - effort / 2, np.log(catches / effort))
    start = math.exp(line.intercept)
    return leslie, _fit("DeLury", data, level, line, start, start)


def _fit(name: str, data: Removals, level: float, line: _Line, start: float, gain: float) -> Fit:
    """N is the catch per effort at the `start` over q. `gain` is d start / d intercept."""
    q, seen = -line.slope, data.animals
    if q * RUNAWAY * seen <= start or q <= 0:
        return failed(name, Note("no_depletion"))
    size, se = start / q, math.sqrt(line.variance(gain / q, start / q**2))
    half = t_quantile(level, data.occasions - 2) * se
    value, lower, upper = (max(n, seen) for n in (size, size - half, size + half))
    catchability = Estimate(
        "q", q, math.sqrt(line.slope_variance), reason=Note("no_interval_given")
    )
    return found(name, Estimate("N", value, se, lower, upper), seen, catchability)
