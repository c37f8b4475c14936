"""The parts that the text reports of all analyses share."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from care.captures.data import ColumnRole
from care.models.results import ChiSquareTest, Estimate, Fit, Result
from care.reports import layout
from care.reports.layout import fixed, heading, paragraph, percent, significant, table, whole
from care.version import __version__
from care.words import listed


def banner(subject: str, methods: str) -> str:
    lines = [f"CARE {__version__}: {subject}", f"Methods: {methods}"]
    width = max(map(len, lines))
    edge = "#" * (width + 8)
    return "\n".join([edge, *(f"### {line:<{width}} ###" for line in lines), edge])


def data_read(result: Result[Fit]) -> Iterator[str]:
    data = result.data
    yield heading("Data Read")
    facts = {
        "File": data.file,
        "Group": data.group,
        "Layout": data.layout,
        "Animals": data.animals,
        "Occasions": data.occasions,
        "Captures": data.captures,
        "Losses": data.losses or None,
    }
    lines = [f"{label:<9} : {fact}" for label, fact in facts.items() if fact is not None]
    runs = [_run(list(run)) for _, run in itertools.groupby(data.columns, lambda c: c.role)]
    lines += [
        paragraph(run, f"{'' if i else 'Columns':<9} : ", " " * 14) for i, run in enumerate(runs)
    ]
    yield "\n".join(lines)
    if data.notes:
        yield layout.bullets(data.notes)


def _run(columns: list[ColumnRole]) -> str:
    first, last = columns[0], columns[-1]
    place = str(first.number) if first is last else f"{first.number}-{last.number}"
    names = [column.name for column in columns if column.name]
    brief = len(names) > 30 and first.role == "occasion"
    named = f"{names[0]} to {names[-1]}" if brief else ", ".join(names)
    return f"{place}{f' ({named})' if names else ''}: {first.role}"


def notes(result: Result[Fit]) -> Iterator[str]:
    """General notes, then each note on a model once, with all the models it concerns."""
    by_note: dict[str, list[str]] = {}
    for fit in result.fits:
        for note in fit.notes:
            by_note.setdefault(note, []).append(fit.model)
    items = [*result.notes, *(f"{listed(models, 12)}: {note}" for note, models in by_note.items())]
    if items:
        yield heading("Notes and Warnings")
        yield layout.bullets(items)


def tests(items: Sequence[ChiSquareTest], first: str = "Test") -> str:
    family = any(test.threshold for test in items)
    headers = [first, "Chi-square", "df", "P", *(["Level", "Significant"] if family else [])]
    rows = []
    for test in items:
        row = [test.name, fixed(test.statistic), whole(test.df), layout.p_value(test.p_value)]
        if test.threshold and test.p_value is not None:
            row += [f"{test.threshold:.2%}", "yes" if test.p_value < test.threshold else "no"]
        rows.append(row)
    remarks = layout.bullets(f"{test.name}: {test.note}." for test in items if test.note)
    return "\n".join(filter(None, [table(headers, rows), remarks]))


def estimates(
    items: Iterable[Estimate], level: float, first: str = "Parameter", decimals: int | None = None
) -> str:
    """A table of estimates, followed by the reason for each gap in it."""

    def show(value: float | None) -> str:
        return significant(value) if decimals is None else fixed(value, decimals)

    rows, reasons = [], dict[str, list[str]]()
    for e in items:
        upper = "unbounded" if e.upper is None and e.lower is not None else show(e.upper)
        rows.append([e.name, show(e.value), show(e.se), show(e.lower), upper, e.meaning or ""])
        if e.reason:
            reasons.setdefault(e.reason, []).append(e.name)
    headers = [first, "Estimate", "S.E.", f"{percent(level)} lower", "upper", ""]
    remarks = layout.bullets(f"{listed(names)}: {reason}." for reason, names in reasons.items())
    return "\n".join(filter(None, [table(headers, rows, left=(0, -1)), remarks]))


def abundance_cells(size: Estimate, decimals: int = 2) -> list[str]:
    return [
        fixed(size.value, decimals),
        fixed(size.se, decimals),
        layout.interval(size.lower, size.upper, decimals),
    ]
