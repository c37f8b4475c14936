"""What a terminal shows last: the estimate, the warnings, the files and the command."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from care.words import counted, listed

if TYPE_CHECKING:
    from care.cli.request import Outcome, Request
    from care.reports.document import Block

_COLUMNS = 80
_ROWS = 23
"""Of the smallest usual terminal, less one for the shell's prompt."""


class _Detail(NamedTuple):
    warnings: Literal["whole", "first sentence", "named"]
    notes: bool = False
    table_rows: int | None = None
    explained: bool = True
    """Whether the answer keeps the sentences that follow it."""


_DETAILS = (
    _Detail("whole", notes=True),
    _Detail("whole"),
    _Detail("first sentence"),
    _Detail("first sentence", table_rows=6),
    _Detail("first sentence", table_rows=6, explained=False),
    _Detail("named", table_rows=6, explained=False),
    _Detail("named", table_rows=2, explained=False),
)
"""From most to least. An estimate is never shown without word of each of its warnings."""


def last_screen(outcome: Outcome, request: Request, command: str, remark: str = "") -> str:
    from care.reports.brief import brief

    results = outcome if isinstance(outcome, list) else [outcome]
    files = [f"The full report is {f'in {request.output}' if request.output else 'above'}."]
    if request.plot:
        files.append(f"The plot is in {request.plot}.")
    # The command stays on one line, so that it can be copied into any shell.
    ending = [" ".join(files), "To repeat this analysis without questions:", f"  {command}"]
    rule = "=" * (_COLUMNS - 2)
    for summary in _summaries([brief(result) for result in results]):
        screen = "\n".join([rule, summary, *filter(None, [remark]), "", *ending])
        if rows_taken(screen) <= _ROWS:
            return screen
    return "\n".join([*ending, rule, summary])  # So long a command must not hide the answer.


def rows_taken(text: str) -> int:
    from prompt_toolkit.utils import get_cwidth

    return sum(max(1, math.ceil(get_cwidth(line) / _COLUMNS)) for line in text.split("\n"))


def _summaries(briefs: Sequence[Sequence[Block]]) -> Iterator[str]:
    """Ever shorter: less about each group, and then fewer groups."""
    for detail in _DETAILS:
        texts = [_text(blocks, detail) for blocks in briefs]
        yield "\n\n".join(texts)
    for kept in range(min(len(texts), _ROWS), 0, -1):
        rest = len(texts) - kept
        more = [f"The report has {counted(rest, 'more group')}."] if rest else []
        yield "\n".join([*texts[:kept], *more])


def _text(blocks: Sequence[Block], detail: _Detail) -> str:
    from care.reports.document import Bullets, Document, Paragraph, Table
    from care.reports.text import as_text

    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Bullets):
            if items := _items(block.items, detail):
                kept.append(Bullets(items))
        elif isinstance(block, Paragraph):
            # A lead that disowns the answer has no figure, and the first sentence gives it.
            kept += [block.lead, block.text if detail.explained else _first_sentence(block.text)]
        elif isinstance(block, Table) and detail.table_rows and block.rows[detail.table_rows + 1 :]:
            more = f"The report has {len(block.rows) - detail.table_rows} more rows."
            rows = block.rows[: detail.table_rows]
            kept.append(replace(block, rows=rows, footnotes=(*block.footnotes, more)))
        else:
            kept.append(block)
    return "\n".join(as_text(Document([block])).rstrip() for block in kept if block)


def _items(items: Sequence[str], detail: _Detail) -> list[str]:
    from care.reports.document import WarningItem

    if detail.notes:
        return list(items)
    warnings = [item for item in items if isinstance(item, WarningItem)]
    if detail.warnings == "whole" or not warnings:
        return list(warnings)
    if detail.warnings == "first sentence":
        return [WarningItem(w.code, _first_sentence(w.text), w.about) for w in warnings]
    names = listed(dict.fromkeys(warning.code for warning in warnings))
    count = counted(len(warnings), "WARNING", "WARNINGS")
    return [f"{count} in the report: {names}."]


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", text, maxsplit=1)[0]
