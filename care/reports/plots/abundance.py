"""The panel of abundance in `care survival`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from care.models.open.survival.results import SurvivalResult
from care.reports.cells import percent
from care.reports.plots.axes import INK, key, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def panel(result: SurvivalResult, axes: Axes) -> None:
    figures = [(n.occasion, n.caught, n.value, n.lower, n.upper) for n in result.abundance]
    occasions, caught, values, lowers, uppers = np.array(figures, dtype=float).reshape(-1, 5).T
    axes.bar(occasions, caught, color="lightgrey", label="Caught")
    axes.vlines(occasions, lowers, uppers, color=INK)
    axes.plot(occasions, values, "o-", color=INK, label="Present")
    title = f"Abundance, with {percent(result.level)} intervals"
    axes.set(title=title, xlabel="Occasion", ylabel="Animals")
    whole_ticks(axes)
    key(axes)
