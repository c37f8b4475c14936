"""A result in a few lines: what was analysed, the answer and its source, and the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.models.results import Fit, Result
from care.reports.document import Block
from care.reports.record import report_of

if TYPE_CHECKING:
    from care.simulation.study import StudyResult


def brief(result: Result[Fit] | Sequence[Result[Fit]] | StudyResult) -> list[Block]:
    """A line that names the analysis and the data, a `Paragraph` with the answer, and then any
    tables and `Bullets`, whose warnings come before their notes. Of a list, each in turn.

    Whatever disowns the answer is in the `Paragraph`, so a caller short of room can cut the rest.
    """
    if isinstance(result, Sequence):
        return [block for one in result for block in brief(one)]
    subject = f"care {result.analysis}"
    if isinstance(result, Result):
        subject += f": {result.data.file}"
        subject += f", {result.data.group}" if result.data.group else ""
    return [subject, *report_of(result.analysis).brief(result)]
