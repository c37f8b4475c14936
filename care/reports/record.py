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

    from care.reports.methods.citations import Bibliography

ANALYSES = {
    "closed": "care.reports.analyses.closed:REPORT",
    "lists": "care.reports.analyses.lists.report:REPORT",
    "survival": "care.reports.analyses.survival.report:REPORT",
    "markov": "care.reports.analyses.markov:REPORT",
    "continuous": "care.reports.analyses.continuous:REPORT",
    "loglinear": "care.reports.analyses.loglinear:REPORT",
    "open": "care.reports.analyses.open_population:OPEN",
    "robust": "care.reports.analyses.open_population:ROBUST",
    "two-sample": "care.reports.analyses.summaries.report:TWO_SAMPLE",
    "schnabel": "care.reports.analyses.summaries.report:SCHNABEL",
    "removal": "care.reports.analyses.summaries.report:REMOVAL",
    "simulate": "care.reports.analyses.study:REPORT",
}
"""Where the `Report` for each `result.analysis` is. By name, so that a run loads only its own."""

ResultT = TypeVar("ResultT")
Panel = Callable[["Axes"], None]


@dataclass(frozen=True, kw_only=True)
class Report(Generic[ResultT]):
    blocks: Callable[[ResultT], Iterable[Block]]
    brief: Callable[[ResultT], Iterable[Block]]
    """The answer and the warnings alone: see `brief.py`."""
    opens_with_answer: bool = True
    """Whether the blocks before the first section are the answer. If not, a page adds `brief`."""
    methods: Callable[[ResultT, Bibliography], Iterable[str]] = lambda result, cite: ()
    """What was done, in sentences. One that begins with a line break starts a paragraph."""
    panels: Callable[[ResultT], Iterable[Panel]]
    csv_rows: Callable[[ResultT], Iterable[Row]]
    csv_columns: Sequence[str] = CSV_COLUMNS


def report_of(analysis: str) -> Report[object]:
    module, _, name = ANALYSES[analysis].partition(":")
    return getattr(import_module(module), name)
