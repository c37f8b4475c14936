"""Pictures of results: a panel for each thing that a result can show."""

from __future__ import annotations

import importlib.util
import io
import math
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.errors import InputError
from care.models.deferred import in_detail
from care.models.results import Fit, Result
from care.reports.record import report_of
from care.words import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")


def _require_matplotlib() -> None:
    if not importlib.util.find_spec("matplotlib"):
        raise InputError("Plots need matplotlib. Install it with: python -m pip install matplotlib")


def picture_format(path: str) -> str:
    suffix = os.path.splitext(path)[1].lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf.")
    _require_matplotlib()
    return suffix


def plot(result: Result[Fit] | Sequence[Result[Fit]]) -> Figure:
    """A matplotlib Figure."""
    _require_matplotlib()
    from matplotlib.figure import Figure

    results = [in_detail(one) for one in (result if isinstance(result, Sequence) else [result])]
    panels = [(one, panel) for one in results for panel in report_of(one.analysis).panels(one)]
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(6 * columns, 4 * rows), layout="constrained")
    figure.suptitle(as_label(results[0].data.file))
    for number, (one, panel) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.spines[["top", "right"]].set_visible(False)
        panel(axes)
        if one.data.group:
            axes.set_title(f"{as_label(one.data.group)}\n{axes.get_title()}")
    return figure


def picture(result: Result[Fit] | Sequence[Result[Fit]], path: str) -> bytes:
    """The plot in the format that `path` names, the same bytes each time."""
    format = picture_format(path)
    import matplotlib

    undated: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    content = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "care"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern glyphs missing from the font.
        plot(result).savefig(content, format=format, dpi=120, metadata=undated.get(format))
    return content.getvalue()


def as_label(label: str) -> str:
    return printable(label).replace("$", r"\$")
