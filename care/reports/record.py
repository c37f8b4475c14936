"""How an analysis is reported, and the list of analyses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Generic, TypeVar

from care.reports.document import Block
from care.reports.structured import CSV_COLUMNS, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ANALYSES = {
    "closed": "care.reports.analyses.closed:REPORT",
    "lists": "care.reports.analyses.lists.report:REPORT",
    "survival": "care.reports.analyses.survival.report:REPORT",
    "markov": "care.reports.analyses.markov:REPORT",
    "continuous": "care.reports.analyses.continuous:REPORT",
    "loglinear": "care.reports.analyses.loglinear:REPORT",
    "open": "care.reports.analyses.open_population:OPEN",
    "robust": "care.reports.analyses.open_population:ROBUST",
    "two-sample": "care.reports.analyses.summaries.report:REPORT",
    "schnabel": "care.reports.analyses.summaries.report:REPORT",
    "removal": "care.reports.analyses.summaries.report:REPORT",
    "simulate": "care.reports.analyses.study:REPORT",
}
"""Where the `Report` for each `result.analysis` is. By name, so that a run loads only its own."""

ResultT = TypeVar("ResultT")
Panel = Callable[["Axes"], None]


@dataclass(frozen=True, kw_only=True)
class Report(Generic[ResultT]):
    blocks: Callable[[ResultT], Iterable[Block]]
    brief: Callable[[ResultT], Iterable[Block]] = lambda result: ()
    """The answer and the warnings alone: see `brief.py`."""
    panels: Callable[[ResultT], Iterable[Panel]]
    csv_rows: Callable[[ResultT], Iterable[Row]]
    csv_columns: Sequence[str] = CSV_COLUMNS


def report_of(analysis: str) -> Report[object]:
    module, _, name = ANALYSES[analysis].partition(":")
    return getattr(import_module(module), name)
