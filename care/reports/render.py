"""One result, or one for each group, in the format asked for."""

from __future__ import annotations

import datetime
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.errors import InputError
from care.models.results import Fit, Result
from care.reports import structured
from care.reports.document import Block, Document, Section
from care.reports.record import report_of
from care.reports.text import as_text

if TYPE_CHECKING:
    from care.simulation.study import StudyResult


def now() -> datetime.datetime:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.datetime.now()
    try:
        return datetime.datetime.fromtimestamp(int(epoch), datetime.timezone.utc)
    except (ValueError, OverflowError, OSError):
        raise InputError("SOURCE_DATE_EPOCH must be whole seconds since 1970, or unset.") from None


def report(result: Result[Fit] | Sequence[Result[Fit]] | StudyResult, format: str = "text") -> str:
    """The report of a result, or of a list with one for each group, in one of four formats.

    They are "text", "json", "csv" and "html", a self-contained page. Save any of them as UTF-8.
    """
    return render(result, format, now())


def render(
    result: Result[Fit] | Sequence[Result[Fit]] | StudyResult,
    format: str,
    started: datetime.datetime,
) -> str:
    results: Sequence[Result[Fit] | StudyResult] = (
        result if isinstance(result, Sequence) else [result]
    )
    if not results:
        raise InputError("There is no result to report.")
    if format == "json":
        if isinstance(result, Sequence):
            return structured.as_json({"groups": structured.plain(result)})
        return structured.as_json(structured.as_row(result))
    if format == "csv":
        rows = [row for one in results for row in report_of(one.analysis).csv_rows(one)]
        return structured.as_csv(report_of(results[0].analysis).csv_columns, rows)
    if format == "html":
        from care.reports.html.page import as_page

        return as_page(results, (started, now()))
    if format != "text":
        raise InputError(f"The format must be text, json, csv or html, not {format!r}.")
    return as_text(document(results, started))


def document(results: Sequence[Result[Fit] | StudyResult], started: datetime.datetime) -> Document:
    blocks: list[Block] = []
    for result in results:
        own = list(report_of(result.analysis).blocks(result))
        if isinstance(result, Result) and result.data.group:
            blocks.append(Section(f"Group: {result.data.group}", own, "group"))
        else:
            blocks += own
    return Document(blocks, (started, now()))
