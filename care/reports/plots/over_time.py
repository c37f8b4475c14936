"""Panels for an open population."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from care.models.open.results import OpenResult
from care.models.results import Estimate
from care.reports.cells import percent
from care.reports.plots.axes import INK, not_estimable, residual_axis, whole_ticks
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def panels(result: OpenResult) -> Iterator[Panel]:
    fit, limits = result.fit, f"{percent(result.level)} intervals"
    yield partial(_over_time, fit.population, f"Abundance, with {limits}", "Number present", 0.0)
    yield partial(
        _over_time, fit.survival, f"Survival, with {limits}", "Survival to the next period", 0.5
    )
    if fit.cells:
        yield partial(_residuals_by_captures, result)


def _over_time(
    estimates: Sequence[Estimate], title: str, up: str, shift: float, axes: Axes
) -> None:
    for period, e in enumerate(estimates, 1):
        if e.value is None:
            not_estimable(axes, period + shift)
        elif e.lower is not None and e.upper is not None:
            axes.plot([period + shift] * 2, [e.lower, e.upper], color=INK)
    values = [math.nan if e.value is None else e.value for e in estimates]
    axes.plot([period + shift for period in range(1, len(values) + 1)], values, "o-", color=INK)
    if not estimates:
        axes.text(0.5, 0.5, "no estimates", transform=axes.transAxes, ha="center")
    axes.set_xlim(0.6, max(len(values), 1) + 2 * shift + 0.4)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.03))
    axes.set(title=title, xlabel="Period", ylabel=up)
    whole_ticks(axes)


def _residuals_by_captures(result: OpenResult, axes: Axes) -> None:
    cells = result.fit.cells
    axes.plot([c.captures for c in cells], [c.residual for c in cells], "o", color=INK, alpha=0.5)
    axes.set_xlabel("Number of captures")
    whole_ticks(axes)
    residual_axis(axes, cells)
