"""Panels for survival and capture: over time, and against each measurement."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from care.models.open.survival.results import Curve, Rate, SurvivalResult
from care.reports.analyses.survival.words import group_name, span
from care.reports.cells import percent
from care.reports.plots import abundance, as_label
from care.reports.plots.axes import key, not_estimable, series, whole_ticks
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPREAD = 0.3
"""The share of the usual interval over which groups are set apart, so that their bars show."""
_NEAR_ONE = 0.7
"""If every limit is above this, as for daily survival, an axis from 0 would hide the changes."""


def panels(result: SurvivalResult) -> Iterator[Panel]:
    yield partial(_over_time, result, "survival", result.survival)
    yield partial(_over_time, result, "capture", result.capture)
    if result.abundance:
        yield partial(abundance.panel, result)
    for pair in dict.fromkeys((curve.process, curve.covariate) for curve in result.curves):
        curves = [curve for curve in result.curves if (curve.process, curve.covariate) == pair]
        yield partial(_against, result, curves)


def _over_time(result: SurvivalResult, process: str, rates: Sequence[Rate], axes: Axes) -> None:
    equal = set(result.intervals) == {1}
    times = list(accumulate(result.intervals, initial=1.0 if equal else 0.0))
    if process == "survival":
        places = {j: (times[j - 1] + times[j]) / 2 for j in range(1, len(times))}
    else:
        dated = [rate.occasion for rate in rates if rate.occasion]
        every = (j for j in range(2, len(times) + 1) if j not in result.unsurveyed)
        places = {j: times[j - 1] for j in dated or every}
    groups = list(dict.fromkeys(rate.group for rate in rates))
    usual = sorted(result.intervals)[len(result.intervals) // 2]
    for number, group in enumerate(groups):
        own = {rate.occasion: rate for rate in rates if rate.group == group}
        points = [own.get(occasion) or own[None] for occasion in places]
        shift = _SPREAD * usual * (number - (len(groups) - 1) / 2) / len(groups)
        across, (colour, marker, dashes) = [x + shift for x in places.values()], series(number)
        lower, upper = _drawn(r.lower for r in points), _drawn(r.upper for r in points)
        axes.vlines(across, lower, upper, color=colour)
        style, label = marker + dashes, as_label(group_name(group))
        axes.plot(across, _drawn(r.value for r in points), style, color=colour, label=label)
    known = {rate.occasion for rate in rates if rate.value is not None}
    for x in (x for occasion, x in places.items() if not known & {occasion, None}):
        not_estimable(axes, x)
    axes.set_xlim(times[0] - usual / 3, times[-1] + usual / 3)
    since = f"{result.unit}s" if result.unit else "time"
    axes.set_xlabel("Occasion" if equal else f"{since.capitalize()} since the first occasion")
    axes.set_title(f"{process.capitalize()}, with {percent(result.level)} intervals")
    whole_ticks(axes)
    _finish(axes, result, process, [rate.lower for rate in rates], len(groups))


def _against(result: SurvivalResult, curves: Sequence[Curve], axes: Axes) -> None:
    for number, curve in enumerate(curves):
        (colour, _, dashes), chances = series(number), curve.chances
        lower, upper = _drawn(c.lower for c in chances), _drawn(c.upper for c in chances)
        axes.fill_between(curve.values, lower, upper, color=colour, alpha=0.2, linewidth=0)
        label = as_label(group_name(curve.group))
        axes.plot(curve.values, _drawn(c.value for c in chances), dashes, color=colour, label=label)
    first = curves[0]
    title = f"{first.process.capitalize()} and {first.covariate}, {percent(result.level)} band"
    axes.set(
        title=f"{as_label(title)}\nModel {as_label(first.model)}", xlabel=as_label(first.covariate)
    )
    lowers = [chance.lower for curve in curves for chance in curve.chances]
    _finish(axes, result, first.process, lowers, len(curves))


def _finish(
    axes: Axes, result: SurvivalResult, process: str, lowers: Sequence[float | None], groups: int
) -> None:
    least = min((lower for lower in lowers if lower is not None), default=0)
    bottom = least - (1 - least) / 10 if _NEAR_ONE < least < 1 else 0
    axes.set_ylim(bottom, 1 + 0.03 * (1 - bottom))
    axes.set_ylabel(
        f"Apparent survival {span(result)}" if process == "survival" else "Probability of capture"
    )
    if groups > 1:
        key(axes)


def _drawn(values: Iterable[float | None]) -> list[float]:
    return [math.nan if value is None else value for value in values]
