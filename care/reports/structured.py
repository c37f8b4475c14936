"""JSON and CSV. Both follow the fields of the result objects."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum

from care.models.poisson.results import Cell
from care.models.results import ChiSquareTest, Estimate, Fit, Rank, Result
from care.version import __version__
from care.words import printable

FORMAT_VERSION = 1
_FIT_COLUMNS = ("log_likelihood", "parameter_count", "deviance", "aic", "bic")
CSV_COLUMNS = (
    *("group", "model", "section", "name", "estimate", "se", "lower", "upper", "status"),
    *(*_FIT_COLUMNS, "aic_weight", "statistic", "df", "p_value", "observed", "meaning", "note"),
)
_ROW_TYPES = (Estimate, ChiSquareTest, Cell)
_RENAMED = {"value": "estimate", "reason": "note"}
_RENAMED |= {"history": "name", "fitted": "estimate", "residual": "statistic"}

Row = dict[str, object]


def plain(value: object) -> object:
    """`value` as the lists, dicts and scalars of JSON."""
    if value is None or type(value) in (str, int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if is_dataclass(value):
        return as_row(value)
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value.value if isinstance(value, Enum) else value


def as_row(record: object) -> Row:
    """The fields of a dataclass, each made plain."""
    assert is_dataclass(record)
    return {field.name: plain(getattr(record, field.name)) for field in fields(record)}


def as_json(document: Row) -> str:
    head: Row = {"format_version": FORMAT_VERSION, "program": f"CARE {__version__}"}
    return json.dumps(head | document, indent=2, allow_nan=False) + "\n"


def as_csv(columns: Sequence[str], rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(plain(row.get(column))) for column in columns] for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    """Text that a spreadsheet will not run as a formula."""
    if not isinstance(cell, str):
        return cell
    if cell.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + printable(cell)
    return printable(cell)


def items_in(value: object, also: tuple[type, ...] = ()) -> Sequence[object]:
    """The things in a field of a result that each get a row of the CSV."""
    items = value if isinstance(value, tuple) else [value]
    return [item for item in items if isinstance(item, _ROW_TYPES + also)]


def csv_rows(
    result: Result[Fit],
    ranking: Sequence[Rank] = (),
    searched: Sequence[Fit] = (),
    items: Callable[[object], Sequence[object]] = items_in,
) -> Iterator[Row]:
    """A row for each model's N; then one for every other estimate, test, warning and note."""
    group: Row = {"group": result.data.group}
    weights = {rank.model: rank.weight for rank in ranking}
    for section, fit in [
        *(("abundance", f) for f in result.fits),
        *(("search", f) for f in searched),
    ]:
        row = row_of(section, fit.abundance) | group | {"model": fit.model, "status": fit.status}
        row |= {column: getattr(fit, column, None) for column in (*_FIT_COLUMNS, "df")}
        yield row | {
            "aic_weight": weights.get(fit.model),
            "note": " ".join(fit.notes) or row["note"],
        }
    for fit in result.fits:
        yield from (row | group | {"model": fit.model} for row in nested_rows(fit, items))
    yield from (row | group for row in nested_rows(result, items))
    yield from remark_rows(result)


def remark_rows(result: Result[Fit]) -> Iterator[Row]:
    """Its warnings, what was read, and its notes."""
    group: Row = {"group": result.data.group}
    for warning in result.warnings:
        yield group | {"section": "warnings", "name": warning.code, "note": warning.text}
    if about_checks := getattr(result, "about_checks", None):
        yield group | {"section": "checks", "note": about_checks}
    data = result.data
    facts = [
        f"{data.file}: {data.layout}; {data.animals} animals; {data.occasions or 'no'} occasions"
    ]
    facts += [f"column {c.number} {c.name}: {c.role}" for c in data.columns]
    for section, notes in (("data", (*facts, *data.notes)), ("notes", result.notes)):
        yield from (group | {"section": section, "note": note} for note in notes)


def nested_rows(
    holder: Fit | Result[Fit], items: Callable[[object], Sequence[object]]
) -> Iterator[Row]:
    for field in fields(holder):
        if field.name != "abundance":
            yield from (row_of(field.name, item) for item in items(getattr(holder, field.name)))


def row_of(section: str, item: object) -> Row:
    row = {_RENAMED.get(key, key): value for key, value in as_row(item).items()}
    return row | {"section": section}
