"""What the panels share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.models.poisson.results import Cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1f5a8a"
_WILD_RESIDUAL = 50  # Beyond this, a linear scale would flatten all the other residuals.


def whole_ticks(axes: Axes) -> None:
    axes.locator_params(axis="x", integer=True)


def residual_axis(axes: Axes, cells: Sequence[Cell]) -> None:
    axes.axhline(0, color="grey", linestyle=":")
    if max(map(abs, axes.get_ylim())) > _WILD_RESIDUAL:
        axes.set_yscale("symlog")
    title = "Pearson residuals"
    if all(cell.observed for cell in cells):
        title += " of the observed histories"
    axes.set(title=title, ylabel="residual")
