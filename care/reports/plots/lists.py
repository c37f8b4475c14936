"""The pictures of `care lists`: how the lists overlap, and each model's N against its weight."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from care.models.lists.results import ListsResult
from care.reports.cells import percent
from care.reports.plots.axes import (
    ANSWER,
    BAND,
    FAINT,
    INK,
    as_label,
    interval,
    key,
    limits,
    mark_seen,
    name_rows,
    shortened,
    size_axis,
    stated,
)
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 20  # More would leave no room for their counts.
_REACH = 2.0
"""The axis ends at this many times the most missed that the answer allows. An interval of a model
without weight can be far longer, and would squash the rest."""


def panels(result: ListsResult) -> Iterator[Panel]:
    yield partial(_overlaps, result)
    if result.groups:
        yield partial(_strata, result)
    elif result.ranking:
        yield partial(_models, result)
    elif result.estimate.lower is not None:
        yield partial(_strata, result)


def _overlaps(result: ListsResult, axes: Axes) -> None:
    """An UpSet plot (Lex et al. 2014): bars above the line, and their lists as dots below it."""
    from matplotlib.ticker import MaxNLocator

    every = sorted((o for o in result.overlaps if o.cases), key=lambda o: -o.cases)
    shown, tallest, lists = every[:_MOST_BARS], every[0].cases, len(result.lists)
    step = tallest * min(0.14, 1.7 / lists)
    rows = {one.name: -step * place for place, one in enumerate(result.lists, 1)}
    bars = axes.bar(range(len(shown)), [o.cases for o in shown], color=INK, width=0.7)
    counts = [f"{overlap.cases:,}" for overlap in shown]
    crowded = len(shown) * len(counts[0]) > 36
    axes.bar_label(bars, counts, fontsize=7, padding=2, rotation=90 * crowded)
    size = 6 if lists <= 8 else 4
    for place, overlap in enumerate(shown):
        axes.plot([place] * lists, [*rows.values()], "o", color="#dddddd", markersize=size)
        on = [rows[name] for name in overlap.lists]
        axes.plot([place] * len(on), on, "o-", color="black", markersize=size, linewidth=1)
    ticks = [t for t in MaxNLocator(4, integer=True).tick_values(0, tallest) if 0 <= t <= tallest]
    names = [f"{as_label(shortened(one.name))} ({one.cases:,})" for one in result.lists]
    axes.set_yticks([*rows.values(), *ticks], [*names, *(f"{tick:,.0f}" for tick in ticks)])
    axes.tick_params(axis="y", labelsize=9 if lists <= 8 else 7)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.spines["bottom"].set_visible(False)
    cut = f" (largest {len(shown)} of {len(every)})" if len(shown) < len(every) else ""
    axes.set(
        title=f"How the {result.data.animals:,} cases overlap",
        xlabel=f"On these lists and no other{cut}",
        ylabel="List (size) and cases",
        xticks=[],
        ylim=(-step * (lists + 0.6), tallest * (1.3 if crowded else 1.1)),
    )


def _models(result: ListsResult, axes: Axes) -> None:
    answer, seen = result.estimate, result.data.animals
    ranks = result.ranking
    fits = [result[rank.model] for rank in ranks]
    edge = max(seen + 1.0, *(f.abundance.upper or 2 * (f.abundance.lower or 0) for f in fits))
    if answer.upper:
        edge = max(min(edge, seen + _REACH * max(answer.upper - seen, 1)), answer.upper)
        band = f"{percent(result.level)} interval"
        axes.axvspan(answer.lower or seen, answer.upper, color=BAND, linewidth=0, label=band)
    if answer.value is not None:
        axes.axvline(answer.value, color="black", linewidth=1, label="Model average")
    kinds = ((False, INK, "o", INK, "Cases alike"), (True, ANSWER, "s", "white", "Cases differ"))
    for uneven, ink, marker, fill, label in kinds:
        for rank, fit in zip(ranks, fits):
            if fit.effects.heterogeneity != uneven:
                continue
            size, weight = fit.abundance, 100 * rank.weight
            limits(axes, size, weight, edge, ink, 0.7)
            if size.value is not None and size.value <= edge:
                axes.plot(size.value, weight, marker, color=ink, mfc=fill, ms=4.5, label=label)
                label = ""
    mark_seen(axes, seen, "Listed")
    margin, top = 0.03 * (edge - seen), 100 * max(rank.weight for rank in ranks)
    fitted = result.effort.fitted if result.effort else len(ranks)
    cut = f"\n(best {len(ranks)} of {fitted:,})" if len(ranks) < fitted else ""
    axes.set(
        title=_title(result),
        ylabel=f"Model weight, %{cut}",
        xlim=(seen - margin, edge + margin),
        ylim=(-0.03 * top, 1.08 * top),
    )
    size_axis(axes, "Number of cases, N")
    key(axes)


def _strata(result: ListsResult, axes: Axes) -> None:
    parts = [*result.groups, result]
    sizes = [part.estimate for part in parts]
    edge = max(result.data.animals + 1.0, *(e.upper or 2 * (e.lower or 0) for e in sizes))
    for row, part in enumerate(parts):
        interval(axes, part.estimate, row, edge, "" if part is result else None)
    listed = [part.data.animals for part in parts]
    axes.plot(listed, range(len(parts)), "|", color=FAINT, markersize=12, label="Listed")
    names = [part.data.group or "" for part in result.groups]
    name_rows(axes, [*names, "Total" if names else result.method.title()], len(names))
    axes.set(title=_title(result), ylabel="Stratum" if names else "Estimator")
    size_axis(axes, "Number of cases, N")
    key(axes)


def _title(result: ListsResult) -> str:
    if result.estimate.value is None:
        return "The lists give no estimate of N"
    return stated(result.estimate, result.level)
