"""The picture of `care closed`: each model's N beside its weight, and the answer across them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from care.models.closed.answer.results import ClosedResult
from care.models.results import Estimate
from care.reports.cells import percent
from care.reports.plots.axes import INK
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ANSWER = "#b3541e"
_MOST_MODELS = 15  # More names would overlap.
_REACH = 2.5
"""The axis ends at this many times the most unseen that the answer allows. An interval of a model
without weight can be far longer, and would squash the rest."""
_FAINTEST = 0.35  # The opacity of a model without weight.


def panels(result: ClosedResult) -> Iterator[Panel]:
    yield partial(_models_and_answer, result)


def _models_and_answer(result: ClosedResult, axes: Axes) -> None:
    answer, caught = result.estimate, result.data.animals
    ranks = result.ranking[:_MOST_MODELS] if result.method == "average" else ()
    sizes = [result[rank.model].abundance for rank in ranks]
    edge = max([caught + 1.0, *(e.upper or 2 * (e.lower or 0) for e in (answer, *sizes))])
    if answer.upper:
        edge = min(edge, caught + _REACH * max(answer.upper - caught, 1))
        axes.axvspan(answer.lower or caught, answer.upper, color=_ANSWER, alpha=0.1, linewidth=0)
    if answer.value is not None:
        axes.axvline(answer.value, color=_ANSWER, linewidth=1)
    _interval(axes, answer, 0, edge, _ANSWER, 1)
    for row, (rank, size) in enumerate(zip(ranks, sizes), 1):
        opacity = _FAINTEST + (1 - _FAINTEST) * rank.weight / ranks[0].weight
        _interval(axes, size, row, edge, INK, min(opacity, 1))
    first = {"average": "Average", "chapman": "Chapman"}.get(result.method) or result.fits[0].model
    labels = [first, *(f"{rank.model} ({rank.weight:.0%})" for rank in ranks)]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.axvline(caught, color="grey", linestyle=":")
    margin = 0.03 * (edge - caught)
    axes.set_xlim(caught - margin, edge + margin)
    axes.set(title=_title(result), xlabel=f"N (dotted: the {caught} seen; arrow: it goes on)")
    if ranks:
        cut = f", best {len(ranks)} of {len(result.ranking)}" if ranks != result.ranking else ""
        axes.set_ylabel(f"model (weight){cut}")


def _interval(axes: Axes, size: Estimate, row: int, edge: float, ink: str, opacity: float) -> None:
    if size.value is not None:
        axes.plot(size.value, row, "o", color=ink, alpha=opacity)
    if size.lower is not None:
        end = min(size.upper or edge, edge)
        axes.plot([min(size.lower, edge), end], [row, row], color=ink, alpha=opacity)
        if size.upper is None or size.upper > edge:
            axes.plot(edge, row, ">", color=ink, alpha=opacity)


def _title(result: ClosedResult) -> str:
    if any(warning.code == "open" for warning in result.warnings):
        return "Do not quote: it does not look closed"
    if result.estimate.value is None:
        return "The data give no estimate of N"
    return f"N = {result.estimate.value:,.0f}, with {percent(result.level)} intervals"
