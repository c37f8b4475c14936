"""Panels for a closed population."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from care.models.closed.loglinear.results import ClosedFit, LoglinearResult, Profile, chosen_fit
from care.models.results import Fit, Rank, Result
from care.reports.cells import percent
from care.reports.plots.axes import (
    ANSWER,
    FAINT,
    INK,
    as_label,
    interval,
    key,
    mark_seen,
    name_rows,
    residual_axis,
    shortened,
    size_axis,
    whole_ticks,
)
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOG_SCALE = 20  # An interval that reaches this many times the catch would squash the others.
_CURVE_POINTS = 300
_PROFILE_DEPTH = 2.2  # The axis goes down this many times the drop that sets the limits.


def panels(result: Result[Fit]) -> Iterator[Panel]:
    ranking: Sequence[Rank] = getattr(result, "ranking", ())
    yield partial(_abundances, result, ranking[0].model if ranking else None, "AIC")


def loglinear_panels(result: LoglinearResult) -> Iterator[Panel]:
    best = chosen_fit(result.fits, result.ranking, bool(result.search))
    criterion = result.search.criterion.upper() if result.search else "AIC"
    yield partial(_abundances, result, best.model if best else None, criterion)
    if best and best.profile and best.profile.curve:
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


def _abundances(result: Result[Fit], best: str | None, criterion: str, axes: Axes) -> None:
    caught, chosen = result.data.animals, None
    shown = [e for fit in result.fits if (e := fit.abundance).value is not None]
    edge = max([caught + 1.0, *(e.upper or 1.15 * (e.value or 0) for e in shown)])
    for row, fit in enumerate(result.fits):
        if fit.abundance.value is None:
            words = "no estimate" if fit.status.usable else fit.status.value
            axes.annotate(words, (caught, row), (6, -3), textcoords="offset points", color=FAINT)
        elif fit.model == best and result.fits[1:]:
            chosen = row
            interval(axes, fit.abundance, row, edge, f"Chosen by {criterion}")
        else:
            interval(axes, fit.abundance, row, edge)
    mark_seen(axes, caught)
    names = [label(fit) for fit in result.fits]
    name_rows(axes, names, chosen)
    axes.set_xscale("log" if edge > _LOG_SCALE * caught else "linear")
    if not shown:
        axes.set_xlim(0.95 * caught, 2 * caught)
    size_axis(axes)
    bounds = names != [fit.model for fit in result.fits]
    axes.set_ylabel("Model (LB: lower bound)" if bounds else "Model")
    axes.set_title(f"Estimates, with {percent(result.level)} intervals")
    key(axes)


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
    up = r"$\log(f_i \,/\, \binom{t}{i})$" if t else r"$\log(f_i \, i!)$"
    up += ", $f_i$ = number caught $i$ times"
    _log_counts(axes, logs, "Convex if animals differ", "Number of captures, $i$", up)


def _first_captures(new: Sequence[int], axes: Axes) -> None:
    logs = {j: math.log(u) for j, u in enumerate(new, 1) if u}
    title = "New captures: straight under M0 and Mb"
    _log_counts(axes, logs, title, "Occasion", "log(number first caught)")


def _residual_boxes(fits: Sequence[ClosedFit], axes: Axes) -> None:
    axes.boxplot(
        [[cell.residual for cell in fit.cells] for fit in fits], medianprops={"color": INK}
    )
    names = [as_label(shortened(fit.model)) for fit in fits]
    axes.set_xticks(range(1, len(fits) + 1), names, rotation=45, ha="right", rotation_mode="anchor")
    axes.set_xlabel("Model")
    residual_axis(axes, fits[0].cells)


def _smooth(profile: Profile) -> tuple[list[float], list[float]]:
    """More points of the curve. Its signed root is nearly straight, and so is interpolated."""
    import numpy as np
    from scipy.interpolate import PchipInterpolator

    size, drops = profile.abundance, dict(profile.curve)
    assert size.value is not None and profile.cutoff
    drops[size.value] = 0.0
    sizes = np.array(sorted(drops))
    roots = np.sign(sizes - size.value) * np.sqrt([drops[n] for n in sizes])
    steps = np.linspace(0, len(sizes) - 1, _CURVE_POINTS)
    fine = np.interp(steps, np.arange(len(sizes)), sizes)
    return fine.tolist(), (-(PchipInterpolator(sizes, roots)(fine) ** 2)).tolist()


def _profile(fit: ClosedFit, level: float, axes: Axes) -> None:
    assert fit.profile and fit.profile.cutoff
    size, cutoff = fit.profile.abundance, fit.profile.cutoff
    sizes, heights = _smooth(fit.profile)
    axes.plot(sizes, heights, color=INK)
    axes.axhline(-cutoff, color=FAINT, linestyle=":")
    bottom = -_PROFILE_DEPTH * cutoff
    reach = f"to {size.upper:,.1f}" if size.upper else "or more"
    words = f"{percent(level)} profile interval, {size.lower:,.1f} {reach}"
    ends = [limit for limit in (size.lower, size.upper) if limit]
    axes.vlines(ends, bottom, -cutoff, color=ANSWER, linestyle="--", label=words)
    visible = [n for n, height in zip(sizes, heights) if height >= bottom] + ends
    margin = 0.05 * (max(visible) - min(visible)) + 0.5
    axes.set(xlim=(min(visible) - margin, max(visible) + margin), ylim=(bottom, 0.2))
    size_axis(axes)
    axes.set_ylabel("Log-likelihood, less its maximum")
    axes.set_title(f"Profile likelihood: {as_label(fit.model)}")
    key(axes)
