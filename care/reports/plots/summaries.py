"""Pictures of summary counts: the data against the fitted line, or the estimates of all sites."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from care.models.closed.summaries.results import SummaryResult
from care.models.closed.summaries.two_sample import tails
from care.models.results import Estimate
from care.reports.cells import percent
from care.reports.plots.axes import (
    ANSWER,
    BAND,
    FAINT,
    INK,
    interval,
    key,
    name_rows,
    size_axis,
    whole_ticks,
)
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROWS_IN_A_PANEL = 15  # More names would overlap.
_CURVE_POINTS = 120

Named = tuple[str, Estimate]


def panels(result: SummaryResult) -> Iterator[Panel]:
    title = f"Estimates, with {percent(result.level)} intervals"
    if result.groups:
        sites = [(one.data.group or "", one.estimate) for one in result.groups]
        for start in range(0, len(sites), _ROWS_IN_A_PANEL):
            yield partial(_intervals, sites[start : start + _ROWS_IN_A_PANEL], title, None)
        return
    if result.samples and result.samples[0].recaptured is None:
        yield partial(_depletion, result)
    elif result.tests:
        yield partial(_share_marked, result)
    elif result.samples and result.estimate.lower:
        yield partial(_plausible_sizes, result)
    others = [(fit.model, fit.abundance) for fit in result.fits if not fit.notes]
    yield partial(_intervals, [("Answer", result.estimate), *others], title, 0)


def _intervals(sizes: Sequence[Named], title: str, answer: int | None, axes: Axes) -> None:
    edge = max([1.0, *(e.upper or 1.5 * (e.value or e.lower or 0) for _, e in sizes)])
    for row, (_, size) in enumerate(sizes):
        interval(axes, size, row, edge, "" if row == answer else None)
        if size.lower is None and size.value is None:
            axes.text(0.02 * edge, row, "no estimate", color=FAINT, va="center")
    name_rows(axes, [name for name, _ in sizes], answer)
    axes.set(xlim=(0, 1.04 * edge), title=title, ylabel="Site" if answer is None else "Estimator")
    size_axis(axes)
    key(axes)


def _depletion(result: SummaryResult, axes: Axes) -> None:
    passes = result.samples
    before = [*accumulate((one.caught for one in passes[:-1]), initial=0)]
    rates = [one.caught / (one.effort or 1) for one in passes]
    axes.plot(before, rates, "o", color=INK, label="Observed", clip_on=False)
    if result.estimate.value is not None:
        fitted = [one.expected or 0 for one in passes]
        taken = [*accumulate(fitted[:-1], initial=0), result.estimate.value]
        rates = [*(catch / (one.effort or 1) for catch, one in zip(fitted, passes)), 0]
        axes.plot(taken, rates, color=ANSWER, label="Fitted, reaching 0 at N")
        key(axes)
    axes.set_ylim(bottom=0)
    whole_ticks(axes)
    label = "Catch per unit of effort" if passes[0].effort else "Catch"
    axes.set(title="The catch of each pass", xlabel="Number removed before the pass", ylabel=label)


def _share_marked(result: SummaryResult, axes: Axes) -> None:
    samples, size = [one for one in result.samples if one.caught], result.estimate
    marks = [one.at_large or 0 for one in samples]
    shares = [(one.recaptured or 0) / one.caught for one in samples]
    axes.plot(marks, shares, "o", color=INK, label="Observed", clip_on=False)
    if size.value and size.lower and size.upper:
        ends = [0, max(marks)]
        axes.plot(ends, [0, ends[1] / size.value], color=ANSWER, label="Marks / N")
        low, high = ([0, ends[1] / limit] for limit in (size.upper, size.lower))
        axes.fill_between(
            ends, low, high, color=BAND, linewidth=0, label=f"{percent(result.level)} interval"
        )
        key(axes)
    axes.set_ylim(bottom=0)
    whole_ticks(axes)
    axes.set(
        title="Marked animals in each sample",
        xlabel="Marks at large",
        ylabel="Share of the catch marked",
    )


def _plausible_sizes(result: SummaryResult, axes: Axes) -> None:
    """The exact test of each N, whose crossings of the dotted line are the limits."""
    size, second = result.estimate, result.samples[1]
    counts = (second.at_large or 0, second.caught, second.recaptured or 0)
    seen, lower = counts[0] + counts[1] - counts[2], size.lower or 1
    removed = result.data.animals - seen
    reach = (size.upper or 4 * lower) - lower + 4
    first = max(seen, int(lower - removed - reach / 5))
    sizes = sorted({first + int(1.5 * reach * i / _CURVE_POINTS) for i in range(_CURVE_POINTS)})
    chances = [min(1, 2 * min(tails(n, *counts))) for n in sizes]
    axes.plot([removed + n for n in sizes], chances, color=INK)
    axes.axhline(1 - result.level, color=FAINT, linestyle=":", label=f"P = {1 - result.level:.2g}")
    if size.value is not None:
        axes.axvline(size.value, color=ANSWER, linewidth=1, label="Estimate")
        axes.axvspan(
            lower,
            size.upper or lower,
            color=BAND,
            linewidth=0,
            label=f"{percent(result.level)} interval",
        )
    axes.set_ylim(0, 1.05)
    axes.set(title="How well each N suits the recaptures", ylabel="Exact P")
    size_axis(axes)
    key(axes)
