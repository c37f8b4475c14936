"""Panels for the continuous-time models."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from care.models.continuous.results import ContinuousFit, ContinuousResult
from care.reports.cells import percent
from care.reports.plots import closed
from care.reports.plots.axes import BAND, INK, key
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def panels(result: ContinuousResult) -> Iterator[Panel]:
    yield from closed.panels(result)
    # A steady baseline is a straight line, which shows nothing.
    for fit in result.fits:
        if fit.baseline and fit.effects.time:
            yield partial(_baseline, fit, result)


def _baseline(fit: ContinuousFit, result: ContinuousResult, axes: Axes) -> None:
    points = [*fit.baseline, fit.baseline[-1]]
    times = [0.0, *(point.time for point in fit.baseline), result.end_time]
    values, lower, upper = (
        [0.0, *(getattr(point, part) or math.nan for point in points)]
        for part in ("value", "lower", "upper")
    )
    axes.step(times, values, where="post", color=INK, label="Estimate")
    axes.plot([0, times[-1]], [0, values[-1]], ":", color=INK, label="Steady rate")
    if points[-1].upper is not None:
        words = f"{percent(result.level)} interval"
        axes.fill_between(times, lower, upper, step="post", color=BAND, label=words)
    axes.set(title=f"Cumulative baseline, {fit.model}", xlabel="Time")
    axes.set(ylabel="Captures expected per animal", xlim=(0, result.end_time), ylim=(0, None))
    key(axes)
