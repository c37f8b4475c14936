"""Pictures of results: a panel for each thing that a result can show."""

from __future__ import annotations

import importlib.util
import io
import math
import os
import textwrap
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.errors import InputError
from care.models.deferred import in_detail
from care.models.results import Fit, Result
from care.reports.plots import fonts
from care.reports.plots.axes import as_label as as_label
from care.reports.record import Panel, report_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from care.simulation.study import StudyResult

    Drawable = Result[Fit] | Sequence[Result[Fit]] | StudyResult

FORMATS = ("png", "svg", "pdf")
TITLES = {
    "closed": "Size of a closed population",
    "lists": "Number of cases, from overlapping lists",
    "survival": "Survival and capture of marked animals",
    "markov": "Population size under models of response to capture",
    "continuous": "Population size from continuous capture times",
    "loglinear": "Population size under log-linear models",
    "open": "An open population under the Jolly-Seber model",
    "robust": "An open population under the robust design",
    "two-sample": "Population size from two samples",
    "schnabel": "Population size from a series of samples",
    "removal": "Population size from removals",
    "simulate": "Estimators on simulated data",
}
_ALONE, _AMONG_OTHERS = (6.5, 4.8), (5.0, 4.2)
"""A panel's inches. Two across, shrunk to a journal's page, still have 7-point letters."""
_TITLE_LETTERS = 46  # As many as fit across a panel.
_PADDING = 0.08  # Inches around each panel.
_DOTS_PER_INCH = 300  # What journals ask for.
_MOST_DOTS = 30_000  # In height. Dozens of groups would otherwise exhaust the memory.
_TRUETYPE, _OUTLINES = 42, 3
"""How a PDF holds its fonts. Publishers want the first, but not every system font allows it."""


def _require_matplotlib() -> None:
    if not importlib.util.find_spec("matplotlib"):
        raise InputError("Plots need matplotlib. Install it with: python -m pip install matplotlib")


def picture_format(path: str) -> str:
    suffix = os.path.splitext(path)[1].lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf.")
    _require_matplotlib()
    return suffix


def plot(result: Drawable) -> Figure:
    """A matplotlib Figure, with a lettered panel for each thing that the result can show."""
    _require_matplotlib()
    from matplotlib.figure import Figure

    results = result if isinstance(result, Sequence) else [result]
    panels = [panel for one in results for panel in _panels_of(one)]
    if not panels:
        raise InputError("There is nothing to plot.")
    # Groups with three panels each get a row each.
    columns = 3 if len(panels) == 3 * len(results) > 3 else min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    width, height = _AMONG_OTHERS if panels[1:] else _ALONE
    figure = Figure(figsize=(width * columns, height * rows))
    figure.set_layout_engine("constrained", w_pad=_PADDING, h_pad=_PADDING)
    figure.suptitle(TITLES[results[0].analysis], fontweight="bold")
    for number, (group, panel) in enumerate(panels):
        last_place = rows * columns if number + 1 == len(panels) else number + 1
        axes = figure.add_subplot(rows, columns, (number + 1, last_place))
        axes.spines[["top", "right"]].set_visible(False)
        panel(axes)
        lines = [as_label(group)] if group else []
        lines += axes.get_title().splitlines()
        if panels[1:]:
            lines[0] = f"({_letter(number)}) {lines[0]}"
        axes.set_title("\n".join(textwrap.fill(n, _TITLE_LETTERS) for n in lines), fontsize=11)
    _set_fonts(figure)
    return figure


def _panels_of(result: Result[Fit] | StudyResult) -> list[tuple[str | None, Panel]]:
    group = result.data.group if isinstance(result, Result) else None
    return [(group, panel) for panel in report_of(result.analysis).panels(in_detail(result))]


def _letter(number: int) -> str:
    """a to z, then aa, ab and so on."""
    before, last = divmod(number, 26)
    return (_letter(before - 1) if before else "") + chr(ord("a") + last)


def _set_fonts(figure: Figure) -> None:
    """On each text, not in matplotlib's settings, so that they hold whoever saves the figure."""
    from matplotlib.text import Text

    texts = figure.findobj(Text)
    families = fonts.families_for("".join(text.get_text() for text in texts))
    for text in texts:
        text.set(fontfamily=families, usetex=False)


def picture(result: Drawable, path: str) -> bytes:
    """The plot in the format that `path` names, the same bytes each time."""
    format = picture_format(path)
    import matplotlib

    undated: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    content, figure = io.BytesIO(), plot(result)
    dpi = min(_DOTS_PER_INCH, _MOST_DOTS / figure.get_figheight())
    embedding = _OUTLINES if figure.axes[0].title.get_fontfamily()[1:] else _TRUETYPE
    with (
        matplotlib.rc_context({"svg.hashsalt": "care", "pdf.fonttype": embedding}),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")  # They concern letters that no installed font has.
        figure.savefig(content, format=format, dpi=dpi, metadata=undated.get(format))
    return content.getvalue()
