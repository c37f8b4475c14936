"""Panels for a simulation study: each estimator's coverage and error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from care.reports.cells import percent
from care.reports.plots.axes import FAINT, as_label, key, name_rows, series
from care.reports.record import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from care.simulation.study import Performance, StudyResult

_ROWS_IN_A_PANEL = 15  # More names would overlap.
_SPREAD = 0.6  # The share of a row over which its points are set apart.

Rows = list[tuple[str, dict[str, "Performance"]]]
"""Each row's name, and what it shows of each series."""


def panels(result: StudyResult) -> Iterator[Panel]:
    rows: Rows = []
    for scenario in result.scenarios:
        known = [row for row in scenario.estimators if row.truth is not None]
        quantities = list(dict.fromkeys(row.quantity for row in known))
        if len(result.scenarios) == 1:
            for row in known:
                name = f"{row.estimator} {row.quantity}" if quantities[1:] else row.estimator
                rows.append((name, {"": row}))
            continue
        for quantity in quantities:
            name = f"{scenario.name} {quantity}" if quantities[1:] else scenario.name
            rows.append((name, {row.estimator: row for row in known if row.quantity == quantity}))
    for start in range(0, len(rows), _ROWS_IN_A_PANEL):
        part = rows[start : start + _ROWS_IN_A_PANEL]
        yield partial(_coverage, result, part)
        yield partial(_error, result, part)


def _coverage(result: StudyResult, rows: Rows, axes: Axes) -> None:
    # As in the report: a whole procedure is judged on every data set, a model where it answered.
    overall = bool(result.averages)
    _points(axes, result, rows, lambda row: row.overall_coverage if overall else row.coverage)
    axes.axvline(100 * result.level, color=FAINT, linestyle=":")
    axes.set(
        title=f"Coverage of {percent(result.level)} intervals, {result.replicates:,} data sets",
        xlabel="Intervals that held the truth (%)",
        xlim=(min(axes.get_xlim()[0], 100 * result.level - 15), 102),
    )


def _error(result: StudyResult, rows: Rows, axes: Axes) -> None:
    _points(axes, result, rows, lambda row: row.median_error)
    axes.set(title="Error of the estimates", xlabel="Median error (% of the truth)")
    axes.set_xlim(0, 1.08 * axes.get_xlim()[1])


def _points(
    axes: Axes, result: StudyResult, rows: Rows, share: Callable[[Performance], float | None]
) -> None:
    names = list(dict.fromkeys(name for _, shown in rows for name in shown))
    for number, name in enumerate(names):
        shift = _SPREAD * (number - (len(names) - 1) / 2) / len(names)
        points = {
            place + shift: 100 * value
            for place, (_, shown) in enumerate(rows)
            if name in shown and (value := share(shown[name])) is not None
        }
        colour, marker, _ = series(number)
        axes.plot([*points.values()], [*points], marker, color=colour, label=as_label(name))
    name_rows(axes, [name for name, _ in rows])
    axes.set_ylabel("Scenario" if result.scenarios[1:] else "Estimator")
    axes.grid(axis="y", color="#e6e6e6")
    if names[1:]:
        key(axes)
