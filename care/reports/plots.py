"""Pictures of results: a panel for each thing that a result can show."""

from __future__ import annotations

import importlib.util
import io
import math
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from care.errors import InputError
from care.models.closed.loglinear.results import ClosedFit, LoglinearResult
from care.models.open.results import OpenResult
from care.models.results import Estimate, Fit, Result
from care.reports.layout import percent
from care.words import printable

FORMATS = ("png", "svg", "pdf")
_INK = "#1f5a8a"

Panel = Callable[[Any], None]
"""Draws on a matplotlib Axes."""


def _require_matplotlib() -> None:
    if not importlib.util.find_spec("matplotlib"):
        raise InputError("Plots need matplotlib. Install it with: python -m pip install matplotlib")


def picture_format(path: str) -> str:
    suffix = os.path.splitext(path)[1].lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf.")
    _require_matplotlib()
    return suffix


def plot(result: Result[Fit] | Sequence[Result[Fit]]) -> Any:
    """A matplotlib Figure. Residuals and the profile appear if the result has them."""
    _require_matplotlib()
    from matplotlib.figure import Figure

    results = result if isinstance(result, Sequence) else [result]
    panels = [(one, panel) for one in results for panel in _panels(one)]
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(6 * columns, 4 * rows), layout="constrained")
    figure.suptitle(_text(results[0].data.file))
    for number, (one, panel) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.spines[["top", "right"]].set_visible(False)
        panel(axes)
        if one.data.group:
            axes.set_title(f"{_text(one.data.group)}\n{axes.get_title()}")
    return figure


def picture(result: Result[Fit] | Sequence[Result[Fit]], path: str) -> bytes:
    """The plot in the format that `path` names, the same bytes each time."""
    format = picture_format(path)
    import matplotlib

    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    content = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "care"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern glyphs missing from the font.
        plot(result).savefig(content, format=format, dpi=120, metadata=undated.get(format))
    return content.getvalue()


def _text(label: str) -> str:
    return printable(label).replace("$", r"\$")


def _panels(result: Result[Fit]) -> Iterator[Panel]:
    if isinstance(result, OpenResult):
        fit, limits = result.fit, f"{percent(result.level)} intervals"
        yield partial(_over_time, fit.population, f"Abundance, with {limits}", 0.0)
        yield partial(_over_time, fit.survival, f"Survival, with {limits}", 0.5)
        if fit.cells:
            yield partial(_residuals_by_captures, result)
        return
    yield partial(_abundances, result)
    if isinstance(result, LoglinearResult):
        by_model = {fit.model: fit for fit in result.fits}
        order = result.fits if result.search else [by_model[r.model] for r in result.ranking]
        for best in [fit for fit in order if fit.profile and fit.profile.curve][:1]:
            yield partial(_profile, best, result.level)
        yield partial(_capture_frequencies, result)
        if result.summary:
            yield partial(_first_captures, result.summary.first_caught)
        if any(fit.cells for fit in result.fits):
            yield partial(_residual_boxes, [fit for fit in result.fits if fit.cells])


def _whole_ticks(axis: Any) -> None:
    axis.get_major_locator().set_params(integer=True)


def _abundances(result: Result[Fit], axes: Any) -> None:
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
        axes.plot(size.value, row, "o", color=_INK)
        if size.lower is not None:
            axes.plot([size.lower, size.upper or edge], [row, row], color=_INK)
            if size.upper is None:
                axes.plot(edge, row, ">", color=_INK)
    axes.axvline(caught, color="grey", linestyle=":")
    labels = [fit.model + " (LB)" * getattr(fit, "lower_bound", False) for fit in result.fits]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    logarithmic = edge > 20 * caught
    axes.set_xscale("log" if logarithmic else "linear")
    axes.set_xlabel(f"N{', log scale' * logarithmic} (dotted: the {caught} caught)")
    axes.set_title(f"Abundance by model, with {percent(result.level)} intervals")


def _log_counts(axes: Any, logs: dict[int, float], title: str, across: str, up: str) -> None:
    axes.plot(list(logs), list(logs.values()), "o-", color=_INK)
    axes.set(title=title, xlabel=across, ylabel=up)
    _whole_ticks(axes.xaxis)


def _capture_frequencies(result: LoglinearResult, axes: Any) -> None:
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


def _first_captures(new: Sequence[int], axes: Any) -> None:
    logs = {j: math.log(u) for j, u in enumerate(new, 1) if u}
    _log_counts(axes, logs, "New captures: straight under M0 and Mb", "i: occasion", "log(ui)")


def _residual_boxes(fits: Sequence[ClosedFit], axes: Any) -> None:
    axes.boxplot(
        [[cell.residual for cell in fit.cells] for fit in fits], medianprops={"color": _INK}
    )
    axes.set_xticks(range(1, len(fits) + 1), [fit.model for fit in fits], rotation=45, ha="right")
    _residual_axis(axes, fits[0].cells)


def _residual_axis(axes: Any, cells: Sequence[Any]) -> None:
    axes.axhline(0, color="grey", linestyle=":")
    if max(map(abs, axes.get_ylim())) > 50:
        axes.set_yscale("symlog")
    some = all(cell.observed for cell in cells)
    axes.set(title="Pearson residuals" + " of the observed histories" * some, ylabel="residual")


def _profile(fit: ClosedFit, level: float, axes: Any) -> None:
    assert fit.profile and fit.profile.cutoff
    sizes, drops = zip(*fit.profile.curve)
    axes.plot(sizes, [-drop for drop in drops], color=_INK)
    axes.axhline(-fit.profile.cutoff, color="grey", linestyle=":")
    bottom = -2.2 * fit.profile.cutoff
    size = fit.profile.abundance
    for limit in filter(None, (size.lower, size.upper)):
        axes.plot([limit, limit], [bottom, -fit.profile.cutoff], color="grey", linestyle="--")
        axes.annotate(f" {limit:.1f}", (limit, 0.97 * bottom))
    axes.set_ylim(bottom, 0.2)
    axes.set(xlabel="N", ylabel="log-likelihood, less its maximum")
    axes.set_title(f"Profile likelihood and {percent(level)} interval: {fit.model}")


def _over_time(estimates: Sequence[Estimate], title: str, shift: float, axes: Any) -> None:
    for period, e in enumerate(estimates, 1):
        if e.value is None:
            place = axes.get_xaxis_transform()
            axes.text(
                period + shift,
                0.05,
                "not estimable",
                transform=place,
                rotation=90,
                ha="center",
                color="grey",
            )
        elif e.lower is not None and e.upper is not None:
            axes.plot([period + shift] * 2, [e.lower, e.upper], color=_INK)
    values = [math.nan if e.value is None else e.value for e in estimates]
    axes.plot([period + shift for period in range(1, len(values) + 1)], values, "o-", color=_INK)
    axes.set_xlim(0.6, len(values) + 2 * shift + 0.4)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.03))
    axes.set(title=title, xlabel="period")
    _whole_ticks(axes.xaxis)


def _residuals_by_captures(result: OpenResult, axes: Any) -> None:
    cells = result.fit.cells
    axes.plot([c.captures for c in cells], [c.residual for c in cells], "o", color=_INK, alpha=0.5)
    axes.set_xlabel("number of captures")
    _whole_ticks(axes.xaxis)
    _residual_axis(axes, cells)
