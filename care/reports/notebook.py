"""A result as a notebook or Python's prompt shows it: its brief, cut to fit."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, cast

from care.display import LONGEST_REPR, Displayed, clipped
from care.models.results import Fit, Result
from care.reports.brief import brief
from care.reports.document import Block, Document, Table
from care.reports.text import as_text
from care.words import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from care.simulation.study import StudyResult

_MORE = "print(care.report(result)) shows everything; result.to_frame() is a table."
_ROWS_TRIED = (40, 20, 10, 5, 0)
"""Tables give way first, since a warning matters more than another row."""
_LONGEST_SUBJECT = 300  # A path or a group's name can be of any length.
_SCREEN_DPI = 100


def reported(result: Displayed) -> Result[Fit] | StudyResult:
    return cast("Result[Fit] | StudyResult", result)


def as_repr(result: Displayed) -> str:
    subject, *blocks = brief(reported(result))
    for rows in _ROWS_TRIED:
        shown = [clipped(str(subject), _LONGEST_SUBJECT), *_with_rows(blocks, rows)]
        text = as_text(Document(shown))
        if len(whole := f"{text}\n{_MORE}") <= LONGEST_REPR:
            return whole
    warnings = result.warnings if isinstance(result, Result) else ()
    codes = listed(dict.fromkeys(warning.code for warning in warnings))
    end = f"\n\nCut short: read the rest before quoting.{f' Warnings: {codes}.' * bool(codes)}"
    end += f"\n{_MORE}"
    # At the end of a line, so that no number loses its last digits.
    return text[: LONGEST_REPR - len(end)].rpartition("\n")[0] + end


def as_html(result: Displayed) -> str:
    from care.reports.html import fragment

    return fragment([*_with_rows(brief(reported(result)), _ROWS_TRIED[0]), _MORE])


def _with_rows(blocks: Sequence[Block], most: int) -> Iterator[Block]:
    """With `most` rows in all the tables together."""
    left_out = 0
    for block in blocks:
        if not isinstance(block, Table):
            yield block
            continue
        rows = block.rows[:most]
        most, left_out = most - len(rows), left_out + len(block.rows) - len(rows)
        if rows:
            yield replace(block, rows=rows)
    if left_out:
        yield f"Rows not shown: {left_out:,}."


def plot(result: Result[Fit] | Sequence[Result[Fit]] | StudyResult) -> Figure:
    """A matplotlib Figure, which a notebook shows and `savefig` saves."""
    from care.reports import plots

    figure = plots.plot(result)
    # Until pyplot is used, a notebook does not know how to show a Figure.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def _png(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=_SCREEN_DPI)
    return content.getvalue()
