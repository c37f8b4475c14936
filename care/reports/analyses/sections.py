"""The parts that the reports of all analyses share."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from care.captures.data import ColumnRole
from care.models.results import ChiSquareTest, Estimate, Fit, Result
from care.reports.cells import Cell, Interval, Number, p_value, percent, significant
from care.reports.document import (
    Block,
    Bullets,
    Facts,
    Section,
    Table,
    WarningItem,
)
from care.words import listed, numbered

_MOST_OCCASION_NAMES = 30  # More would fill the screen; the first and last say enough.
_MOST_MODEL_NAMES = 12  # Enough to name every model of a standard table beside a note.


def data_read(result: Result[Fit], occasion_file: str | None = None) -> Section:
    data = result.data
    facts: dict[str, Cell | list[str]] = {
        "File": data.file,
        "Occasion file": occasion_file,
        "Group": data.group,
        "Layout": data.layout,
        "Animals": data.animals,
        "Occasions": data.occasions,
        "Captures": data.captures,
        "Losses": data.losses or None,
        "Columns": [
            column_run(list(run)) for _, run in itertools.groupby(data.columns, lambda c: c.role)
        ],
    }
    blocks: list[Block] = [
        Facts({label: fact for label, fact in facts.items() if fact is not None})
    ]
    if data.notes:
        blocks.append(Bullets(data.notes))
    return Section("Data Read", blocks)


def column_run(columns: list[ColumnRole]) -> str:
    first, last = columns[0], columns[-1]
    place = str(first.number) if first is last else f"{first.number}-{last.number}"
    names = [column.name for column in columns if column.name]
    brief = len(names) > _MOST_OCCASION_NAMES and first.role == "occasion"
    named = f"{names[0]} to {names[-1]}" if brief else ", ".join(names)
    return f"{place}{f' ({named})' if names else ''}: {first.role}"


def unused_columns(result: Result[Fit], remedy: str = "") -> Iterator[str]:
    if unused := [column.name or column.number for column in result.data.columns if column.unused]:
        yield f"Not used: {numbered('column', unused)}. {remedy}".rstrip()


def warning_items(result: Result[Fit]) -> list[str]:
    """Each with the code that the JSON and the manual know it by."""
    return [WarningItem(warning.code, warning.text) for warning in result.warnings]


def answer_note(result: Result[Fit], reason: str | None, notes: Sequence[str] = ()) -> str:
    """For the `estimate` row of a CSV, so that the row cannot mislead when read alone."""
    return " ".join(filter(None, [reason, *warning_items(result), *notes]))


def warnings(result: Result[Fit], about_checks: str) -> Section:
    found: Block = (
        Bullets(warning_items(result)) if result.warnings else "The checks raised no warning."
    )
    return Section("Warnings", [found, about_checks])


def notes(result: Result[Fit], fits: Sequence[Fit] | None = None) -> Iterator[Section]:
    """General notes, then each note on a model once, with all the models it concerns."""
    by_note: dict[str, list[str]] = {}
    for fit in result.fits if fits is None else fits:
        for note in fit.notes:
            by_note.setdefault(note, []).append(fit.model)
    said = {warning.text for warning in result.warnings}
    items = [
        *(note for note in result.notes if note not in said),
        *(f"{listed(models, _MOST_MODEL_NAMES)}: {note}" for note, models in by_note.items()),
    ]
    if items:
        yield Section("Notes and Warnings", [Bullets(items)])


def tests(items: Sequence[ChiSquareTest], first: str = "Test") -> Table:
    family = any(test.threshold for test in items)
    headers = [first, "Chi-square", "df", "P", *(["Level", "Significant"] if family else [])]
    rows = []
    for test in items:
        row: list[Cell] = [test.name, Number(test.statistic), test.df, p_value(test.p_value)]
        if test.threshold and test.p_value is not None:
            row += [
                Number(test.threshold, 2, "percent"),
                "yes" if test.p_value < test.threshold else "no",
            ]
        rows.append(row)
    remarks = [f"{test.name}: {test.note}." for test in items if test.note]
    return Table(headers, rows, remarks=remarks)


def estimates(
    items: Iterable[Estimate], level: float, first: str = "Parameter", decimals: int | None = None
) -> Table:
    """A table of estimates, followed by the reason for each gap in it."""

    def show(value: float | None) -> Number:
        return significant(value) if decimals is None else Number(value, decimals)

    rows: list[list[Cell]] = []
    reasons: dict[str, list[str]] = {}
    for e in items:
        upper = "unbounded" if e.upper is None and e.lower is not None else show(e.upper)
        rows.append([e.name, show(e.value), show(e.se), show(e.lower), upper, e.meaning or ""])
        if e.reason:
            reasons.setdefault(e.reason, []).append(e.name)
    headers = [first, "Estimate", "S.E.", f"{percent(level)} lower", "upper", ""]
    remarks = [f"{listed(names)}: {reason}." for reason, names in reasons.items()]
    return Table(headers, rows, left=(0, -1), remarks=remarks)


def abundance_cells(size: Estimate, decimals: int = 2) -> list[Cell]:
    return [
        Number(size.value, decimals),
        Number(size.se, decimals),
        Interval(size.lower, size.upper, decimals),
    ]
