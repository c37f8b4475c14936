"""What the panels share. Colour never carries a meaning alone, so that all survive greyscale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.models.poisson.results import Cell
from care.models.results import Estimate
from care.reports.cells import percent
from care.words import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1f5a8a"
ANSWER = "#b3541e"
FAINT = "#666666"
BAND = "#ebe4df"
_COLOURS = (INK, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_MARKERS = "os^DvP"
_DASHES = ("-", "--", ":", "-.")
_LONGEST_NAME = 30  # A longer one would leave its panel no room.
_KEY_LETTERS = 60  # As many as fit across a panel.
_WILD_RESIDUAL = 50  # Beyond this, a linear scale would flatten all the other residuals.
_NARROW_LOG_AXIS = 300  # Within this ratio, powers of ten alone are too few ticks.


def as_label(label: str) -> str:
    """A user's words, in which matplotlib must not take a pair of $ for mathematics."""
    return printable(label).replace("$", r"\$")


def shortened(name: str) -> str:
    """Without its middle, since long names tend to differ at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def series(number: int) -> tuple[str, str, str]:
    """The colour, marker and dashes of one group among several."""
    colour, marker, dashes = (kind[number % len(kind)] for kind in (_COLOURS, _MARKERS, _DASHES))
    return colour, marker, dashes


def key(axes: Axes) -> None:
    """The legend, below the panel, where it can hide no data."""
    from matplotlib.transforms import ScaledTranslation

    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return
    assert axes.figure
    under_label = ScaledTranslation(0, -0.45, axes.figure.dpi_scale_trans)
    axes.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=axes.transAxes + under_label,
        ncols=max(1, _KEY_LETTERS // (max(map(len, labels)) + 3)),
        frameon=False,
        fontsize="small",
        columnspacing=1,
    )


def name_rows(axes: Axes, names: Sequence[str], chosen: int | None = None) -> None:
    """From the top down, with the `chosen` row in bold."""
    axes.set_yticks(range(len(names)), [as_label(shortened(name)) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)
    if chosen is not None:
        axes.get_yticklabels()[chosen].set_fontweight("bold")


def interval(axes: Axes, size: Estimate, y: float, edge: float, chosen: str | None = None) -> None:
    """A point and its limits, cut at `edge`. A `chosen` one is a diamond, with that in the key."""
    ink, marker = (INK, "o") if chosen is None else (ANSWER, "D")
    if size.value is not None and size.value <= edge:
        axes.plot(size.value, y, marker, color=ink, markersize=5 if chosen is None else 7)
        axes.lines[-1].set_label(chosen or "")
    limits(axes, size, y, edge, ink, 1.2 if chosen is None else 2.2)


def limits(axes: Axes, size: Estimate, y: float, edge: float, ink: str, width: float) -> None:
    if size.lower is None:
        return
    ends = [min(size.lower, edge), min(size.upper or edge, edge)]
    axes.plot(ends, [y, y], color=ink, linewidth=width, zorder=1.9)
    if size.upper is None or size.upper > edge:
        words = "Interval continues"
        first = all(line.get_label() != words for line in axes.lines)
        axes.plot(edge, y, ">", color=FAINT, markersize=5, label=words if first else "")


def stated(size: Estimate, level: float) -> str:
    """An estimate with its interval, as a title."""
    words = f"N = {size.value:,.0f}"
    if size.lower is None:
        return words
    reach = f"to {size.upper:,.0f}" if size.upper else "or more"
    return f"{words} ({percent(level)} interval {size.lower:,.0f} {reach})"


def mark_seen(axes: Axes, count: int, word: str = "Seen") -> None:
    axes.axvline(count, color=FAINT, linestyle=":", label=f"{word} ({count:,})")


def size_axis(axes: Axes, label: str = "Population size, N") -> None:
    """Whole numbers in full: never an offset, nor a power of ten in the corner."""
    from matplotlib.ticker import LogLocator, NullFormatter

    if axes.get_xscale() == "log":
        low, high = axes.get_xlim()
        steps = (1, 3) if high < _NARROW_LOG_AXIS * low else (1,)
        axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=6))
        axes.xaxis.set_minor_formatter(NullFormatter())
        label += " (log scale)"
    else:
        axes.locator_params(axis="x", nbins=5, integer=True)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set_xlabel(label)


def not_estimable(axes: Axes, x: float) -> None:
    place = axes.get_xaxis_transform()
    axes.text(x, 0.05, "not estimable", transform=place, rotation=90, ha="center", color=FAINT)


def whole_ticks(axes: Axes) -> None:
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)


def residual_axis(axes: Axes, cells: Sequence[Cell]) -> None:
    axes.axhline(0, color=FAINT, linestyle=":")
    largest = max(map(abs, axes.get_ylim()))
    if largest > _WILD_RESIDUAL:
        axes.set_yscale("symlog")
    elif largest < 1:  # Or a perfect fit's rounding errors would fill the panel.
        axes.set_ylim(-1, 1)
    title = "Pearson residuals"
    if all(cell.observed for cell in cells):
        title += ", observed histories"
    axes.set(title=title, ylabel="Residual")
