"""Panels for a closed population."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from care.models.closed.loglinear.results import ClosedFit, LoglinearResult
from care.models.results import Fit, Result
from care.reports.cells import percent
from care.reports.plots.axes import INK, residual_axis, whole_ticks
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOG_SCALE = 20  # An interval that reaches this many times the catch would squash the others.


def panels(result: Result[Fit]) -> Iterator[Panel]:
    yield partial(_abundances, result)


def loglinear_panels(result: LoglinearResult) -> Iterator[Panel]:
    yield from panels(result)
    by_model = {fit.model: fit for fit in result.fits}
    order = result.fits if result.search else [by_model[r.model] for r in result.ranking]
    for best in [fit for fit in order if fit.profile and fit.profile.curve][:1]:
        yield partial(_profile, best, result.level)
    if result.caught_k_times:
        yield partial(_capture_frequencies, result)
    if result.summary:
        yield partial(_first_captures, result.summary.first_caught)
    if any(fit.cells for fit in result.fits):
        yield partial(_residual_boxes, [fit for fit in result.fits if fit.cells])


def label(fit: Fit) -> str:
    """The model's name, marked if it estimates only a lower bound."""
    return f"{fit.model} (LB)" if getattr(fit, "lower_bound", False) else fit.model


def _abundances(result: Result[Fit], axes: Axes) -> None:
    caught = result.data.animals
    shown = [e for fit in result.fits if (e := fit.abundance).value is not None]
    edge = max([caught + 1.0, *(e.upper or 1.15 * (e.value or 0) for e in shown)])
    for row, fit in enumerate(result.fits):
        size = fit.abundance
        if size.value is None:
            axes.annotate(
                fit.status.value, (caught, row), (6, -3), textcoords="offset points", color="grey"
            )
            continue
        axes.plot(size.value, row, "o", color=INK)
        if size.lower is not None:
            axes.plot([size.lower, size.upper or edge], [row, row], color=INK)
            if size.upper is None:
                axes.plot(edge, row, ">", color=INK)
    axes.axvline(caught, color="grey", linestyle=":")
    labels = [label(fit) for fit in result.fits]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    logarithmic = edge > _LOG_SCALE * caught
    axes.set_xscale("log" if logarithmic else "linear")
    across = "N, log scale" if logarithmic else "N"
    axes.set_xlabel(f"{across} (dotted: the {caught} caught)")
    axes.set_title(f"Abundance by model, with {percent(result.level)} intervals")


def _log_counts(axes: Axes, logs: dict[int, float], title: str, across: str, up: str) -> None:
    axes.plot(list(logs), list(logs.values()), "o-", color=INK)
    axes.set(title=title, xlabel=across, ylabel=up)
    whole_ticks(axes)


def _capture_frequencies(result: LoglinearResult, axes: Axes) -> None:
    t = result.data.occasions
    logs = {
        k: math.log(f) + (-math.log(math.comb(t, k)) if t else math.lgamma(k + 1))
        for k, f in enumerate(result.caught_k_times, 1)
        if f
    }
    up = "log(fi / C(t, i))" if t else "log(fi i!)"
    _log_counts(
        axes, logs, "Heterogeneity: a convex curve suggests it", "i: number of captures", up
    )


def _first_captures(new: Sequence[int], axes: Axes) -> None:
    logs = {j: math.log(u) for j, u in enumerate(new, 1) if u}
    _log_counts(axes, logs, "New captures: straight under M0 and Mb", "i: occasion", "log(ui)")


def _residual_boxes(fits: Sequence[ClosedFit], axes: Axes) -> None:
    axes.boxplot(
        [[cell.residual for cell in fit.cells] for fit in fits], medianprops={"color": INK}
    )
    axes.set_xticks(range(1, len(fits) + 1), [fit.model for fit in fits], rotation=45, ha="right")
    residual_axis(axes, fits[0].cells)


def _profile(fit: ClosedFit, level: float, axes: Axes) -> None:
    assert fit.profile and fit.profile.cutoff
    sizes, drops = zip(*fit.profile.curve)
    axes.plot(sizes, [-drop for drop in drops], color=INK)
    axes.axhline(-fit.profile.cutoff, color="grey", linestyle=":")
    bottom = -2.2 * fit.profile.cutoff
    size = fit.profile.abundance
    for limit in filter(None, (size.lower, size.upper)):
        axes.plot([limit, limit], [bottom, -fit.profile.cutoff], color="grey", linestyle="--")
        axes.annotate(f" {limit:.1f}", (limit, 0.97 * bottom))
    axes.set_ylim(bottom, 0.2)
    axes.set(xlabel="N", ylabel="log-likelihood, less its maximum")
    axes.set_title(f"Profile likelihood and {percent(level)} interval: {fit.model}")
