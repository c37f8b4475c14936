"""One result, or one for each group, in the format asked for."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from care.errors import InputError
from care.models.results import Fit, Result
from care.reports import structured
from care.reports.layout import heading
from care.words import printable

if TYPE_CHECKING:
    from care.simulation.study import StudyResult

TEXT_MODULES = {
    "markov": "markov",
    "continuous": "continuous",
    "loglinear": "loglinear",
    "open": "open_population",
    "robust": "open_population",
}
"""For each analysis, the module of this package whose `blocks` lays out its text."""


def now() -> datetime.datetime:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.datetime.now()
    try:
        return datetime.datetime.fromtimestamp(int(epoch), datetime.timezone.utc)
    except (ValueError, OverflowError, OSError):
        raise InputError("SOURCE_DATE_EPOCH must be whole seconds since 1970, or unset.") from None


def report(result: Result[Fit] | Sequence[Result[Fit]] | StudyResult, format: str = "text") -> str:
    """The report of a result, or of a list with one for each group, as "text", "json" or "csv"."""
    return render(result, format, now())


def render(result: Any, format: str, started: datetime.datetime) -> str:
    grouped = isinstance(result, Sequence)
    results = result if grouped else [result]
    if not results:
        raise InputError("There is no result to report.")
    if format in ("text", "csv") and not isinstance(results[0], Result):
        from care.reports import simulation

        if format == "csv":
            return structured.as_csv(simulation.CSV_COLUMNS, list(simulation.csv_rows(result)))
        return "\n\n".join(simulation.blocks(result)) + "\n"
    if format == "json":
        document = structured.plain(result)
        return structured.as_json({"groups": document} if grouped else document)
    if format == "csv":
        rows = [row for one in results for row in structured.csv_rows(one)]
        return structured.as_csv(structured.CSV_COLUMNS, rows)
    if format != "text":
        raise InputError(f"The format must be text, json or csv, not {format!r}.")
    blocks = [block for one in results for block in _blocks(one, started)]
    return printable("\n\n".join(blocks)) + "\n"


def _blocks(result: Result[Fit], started: datetime.datetime) -> Iterator[str]:
    if result.data.group:
        yield heading(f"Group: {result.data.group}", "########")
    module = import_module(f"care.reports.{TEXT_MODULES[result.analysis]}")
    # Only CARE-4's layout has time stamps.
    stamps = [(started, now())] if result.analysis == "markov" else []
    yield from module.blocks(result, *stamps)
