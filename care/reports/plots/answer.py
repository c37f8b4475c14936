"""The picture of `care closed`: each model's N beside its weight, and the answer across them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from care.models.closed.answer.results import ClosedResult
from care.reports.plots.axes import (
    ANSWER,
    BAND,
    interval,
    key,
    mark_seen,
    name_rows,
    size_axis,
    stated,
)
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MODELS = 15  # More names would overlap.
_REACH = 2.5
"""The axis ends at this many times the most unseen that the answer allows. An interval of a model
without weight can be far longer, and would squash the rest."""


def panels(result: ClosedResult) -> Iterator[Panel]:
    yield partial(_models_and_answer, result)


def _models_and_answer(result: ClosedResult, axes: Axes) -> None:
    answer, caught = result.estimate, result.data.animals
    ranks = result.ranking[:_MOST_MODELS] if result.method == "average" else ()
    sizes = [result[rank.model].abundance for rank in ranks]
    edge = max([caught + 1.0, *(e.upper or 2 * (e.lower or 0) for e in (answer, *sizes))])
    if answer.upper:
        edge = min(edge, caught + _REACH * max(answer.upper - caught, 1))
        axes.axvspan(answer.lower or caught, answer.upper, color=BAND, linewidth=0)
    if answer.value is not None:
        axes.axvline(answer.value, color=ANSWER, linewidth=1)
    interval(axes, answer, 0, edge, "Model average" if ranks else "Estimate")
    for row, size in enumerate(sizes, 1):
        interval(axes, size, row, edge)
    first = {"average": "Average", "chapman": "Chapman"}.get(result.method) or result.fits[0].model
    name_rows(axes, [first, *(f"{rank.model} ({_weight(rank.weight)})" for rank in ranks)], 0)
    mark_seen(axes, caught)
    margin = 0.03 * (edge - caught)
    axes.set_xlim(caught - margin, edge + margin)
    size_axis(axes)
    cut = f", best {len(ranks)} of {len(result.ranking)}" if ranks != result.ranking else ""
    axes.set(title=_title(result), ylabel=f"Model (weight){cut}" if ranks else "Estimator")
    key(axes)


def _weight(share: float) -> str:
    return f"{share:.0%}" if round(share, 2) else "<1%"


def _title(result: ClosedResult) -> str:
    if any(warning.code == "open" for warning in result.warnings):
        return "Do not quote: it does not look closed"
    if result.estimate.value is None:
        return "The data give no estimate of N"
    return stated(result.estimate, result.level)
