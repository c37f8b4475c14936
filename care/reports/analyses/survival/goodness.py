"""The tests of fit in the report of `care survival`, and in its CSV."""

from __future__ import annotations

from collections.abc import Iterator

from care.models.open.survival.results import FitTest, Goodness, SurvivalResult
from care.reports.cells import Cell, Number, p_value
from care.reports.document import Block, Bullets, Section, Table
from care.reports.structured import Row, row_of

_LOOKS_FOR = {
    "3.SR": "transients",
    "3.Sm": "later effects of marking",
    "2.CT": "trap dependence",
    "2.CL": "longer trap effects",
}
_FIGURES = ("Chi-square", "df", "P")
_MOST_GROUPS = 12
"""More would bury the rest of the report."""
_LONGEST_LABEL = 30  # What a screen has left beside a group's figures.


def section(result: SurvivalResult) -> Iterator[Block]:
    if goodness := result.goodness_of_fit:
        yield Section("Goodness of Fit", [*_tables(goodness), Bullets(goodness.notes)])


def _figures(test: FitTest) -> list[Cell]:
    return [Number(test.statistic), test.df, p_value(test.p_value)]


def _tables(goodness: Goodness) -> Iterator[Block]:
    if not goodness.total.df:
        return
    groups = goodness.groups
    summed = f", summed over {len(groups)} groups" if groups else ""
    yield f"The tests of U-CARE, of the model t / t{summed}. A small P means a poor fit."
    rows: list[list[Cell]] = [
        [
            test.name,
            _LOOKS_FOR[test.name],
            *_figures(test),
            "" if test.z is None else Number(test.z),
        ]
        for test in goodness.tests
    ]
    rows.append(["Total", "", *_figures(goodness.total)])
    if goodness.answered and goodness.unanswered:
        rows.append(["", f"without {', '.join(goodness.answered)}", *_figures(goodness.unanswered)])
    key = "z is positive for transients, and negative for trap-happy animals."
    yield Table(["Test", "Looks for", *_FIGURES, "z"], rows, left=(0, 1), remarks=[key])
    if len(groups) > _MOST_GROUPS:
        yield "--format csv or json has the tests of each group."
    elif groups:
        yield _by_group(goodness)


def _by_group(goodness: Goodness) -> Table:
    rows: list[list[Cell]] = []
    remarks = []
    for number, group in enumerate(goodness.groups, 1):
        label = group.group
        if len(label) > _LONGEST_LABEL:
            remarks.append(f"Group {number} is {label}.")
            label = f"Group {number}"
        for test in (*group.tests, group.total):
            z = "" if test.z is None else Number(test.z)
            rows.append([label, test.name.replace("total", "Total"), *_figures(test), z])
            label = ""
    return Table(["Group", "Test", *_FIGURES, "z"], rows, left=(0, 1), remarks=remarks)


def csv_rows(result: SurvivalResult) -> Iterator[Row]:
    if not (goodness := result.goodness_of_fit):
        return
    rest = [goodness.unanswered] if goodness.answered and goodness.unanswered else []
    parts = [("", [*goodness.tests, goodness.total, *rest])]
    parts += [(group.group, [*group.tests, group.total]) for group in goodness.groups]
    for group, tests in parts:
        for test in tests:
            yield row_of("goodness_of_fit", test) | {"group": group, "z": test.z}
    for note in goodness.notes:
        yield {"section": "goodness_of_fit", "note": note}
