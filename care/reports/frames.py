"""A result as a pandas table: the rows of its CSV, with a type for each column."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from care.display import Displayed
from care.errors import InputError
from care.models.results import Fit, Result
from care.reports.notebook import reported
from care.reports.record import report_of
from care.reports.structured import Row, plain
from care.words import listed

if TYPE_CHECKING:
    from pandas import DataFrame

_FIGURES = ("estimate", "se", "lower", "upper")
_LABELS = ("group", "model", "section", "name", "note", "warnings")
"""An analysis's table always has these and the figures, so that code can rely on them."""
_WHOLE = ("parameter_count", "occasion", "caught", "only_here", "made")
_STUDY_SECTIONS = {"quantity": "estimators", "test": "tests", "warning": "warnings"}
"""A study's CSV has no sections. Each kind of row has a column that the others lack."""


def as_frame(shown: Displayed, section: str | None) -> DataFrame:
    try:
        import pandas
    except ImportError:
        raise InputError(
            "to_frame needs pandas. Install it with: python -m pip install pandas. Without it, "
            'care.report(result, "csv") has the same rows.'
        ) from None
    result = reported(shown)
    report = report_of(result.analysis)
    rows = list(report.csv_rows(result))
    always: tuple[str, ...] = ()
    if isinstance(result, Result):
        rows, always = [*_with_warnings(rows, result)], _LABELS + _FIGURES
        usual = [row for row in rows if "lower" in row]
    else:
        rows = [row | {"section": _study_section(row)} for row in rows]
        usual = [row for row in rows if row["section"] == "estimators"]
    rows = usual if section is None else _in_section(rows, section)
    columns = {
        name: [None if (cell := plain(row.get(name))) == "" else cell for row in rows]
        for name in (*report.csv_columns, "warnings")
    }
    return pandas.DataFrame(
        {
            name: pandas.Series(cells, dtype=_type_of(name, cells))
            for name, cells in columns.items()
            if name in always or any(cell is not None for cell in cells)
        }
    )


def _with_warnings(rows: Sequence[Row], result: Result[Fit]) -> Iterator[Row]:
    """On every row, so that no selection of rows loses them. A site or stratum has its own."""
    parts = [part for part in getattr(result, "groups", ()) if isinstance(part, Result)]
    codes: dict[object, str] = {
        one.data.group: ", ".join(dict.fromkeys(warning.code for warning in one.warnings))
        for one in (result, *parts)
    }
    for row in rows:
        yield row | {"warnings": codes.get(row.get("group"), codes[result.data.group])}


def _study_section(row: Row) -> str | None:
    return next((name for column, name in _STUDY_SECTIONS.items() if column in row), None)


def _in_section(rows: Sequence[Row], section: str) -> list[Row]:
    """Having no warnings is no mistake, and so gives an empty table."""
    sections = dict.fromkeys([*(row["section"] for row in rows), "warnings"])
    if section not in sections:
        raise InputError(
            f"This result has no section {section!r}. It has {listed(sections, len(sections))}."
        )
    return [row for row in rows if row["section"] == section]


def _type_of(name: str, cells: Sequence[object]) -> str:
    if name in _LABELS or any(isinstance(cell, str) for cell in cells):
        return "string"
    return "Int64" if name in _WHOLE else "float64"
