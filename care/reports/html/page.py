"""One self-contained page: the answers, the plots, the methods, and then the evidence."""

from __future__ import annotations

import base64
import datetime
import itertools
import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from care.errors import InputError
from care.models.results import Fit, Result
from care.reports.document import Banner, Block, Section
from care.reports.html import style
from care.reports.html.elements import elements, escaped, heading, tagged
from care.reports.methods.citations import Bibliography
from care.reports.plots import picture
from care.reports.record import report_of
from care.version import __version__

if TYPE_CHECKING:
    from care.simulation.study import StudyResult

_NOTHING_FETCHED = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
"""Tells the browser to run no script and to make no request, whatever the page holds."""
_TO_ADAPT = (
    "A draft to adapt for a paper. Check each reference before you cite it. "
    "The authors cited did not write this program."
)


class _Part(NamedTuple):
    """One result's report, taken apart."""

    result: Result[Fit] | StudyResult
    group: str | None
    subject: str
    answer: Sequence[Block]
    evidence: Sequence[Block]


def as_page(
    results: Sequence[Result[Fit] | StudyResult], times: Sequence[datetime.datetime]
) -> str:
    parts = [_taken_apart(result) for result in results]
    title = parts[0].subject[:1].upper() + parts[0].subject[1:]
    file = results[0].data.file if isinstance(results[0], Result) else ""
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_FETCHED}">',
        tagged("title", f"{title}: {os.path.basename(file)}" if file else title),
        f"<style>\n{style.BLOCKS}{style.PAGE}</style>",
        "</head>",
        '<body><main class="care">',
        heading(title, 1),
        tagged("p", f"{file} · CARE {__version__}" if file else f"CARE {__version__}", "source"),
        *_answers(parts),
        *_plots(parts),
        *_methods(parts),
        *_evidence(parts, times),
        "</main></body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def _taken_apart(result: Result[Fit] | StudyResult) -> _Part:
    report = report_of(result.analysis)
    blocks = list(report.blocks(result))
    subject = next((block.subject for block in blocks if isinstance(block, Banner)), "Report")
    blocks = [block for block in blocks if not isinstance(block, Banner)]
    if not isinstance(result, Result):  # A study's tables are its answer.
        return _Part(result, None, subject, blocks, [])
    if not report.opens_with_answer:
        return _Part(result, result.data.group, subject, [*report.brief(result)], blocks)
    answer = list(itertools.takewhile(lambda block: not isinstance(block, Section), blocks))
    return _Part(result, result.data.group, subject, answer, blocks[len(answer) :])


def _answers(parts: Sequence[_Part]) -> Iterator[str]:
    for part in parts:
        yield '<div class="answer">' if part.evidence else "<div>"
        if part.group:
            yield heading(f"Group: {part.group}", 2)
        yield from elements(part.answer, 3 if part.group else 2)
        yield "</div>"


def _plots(parts: Sequence[_Part]) -> Iterator[str]:
    for part in parts:
        if drawing := _drawing(part.result):
            about = f"Plots of the results{f' for {part.group}' if part.group else ''}"
            yield (
                f'<figure><img alt="{escaped(about)}. Their figures are in the '
                f'tables." src="data:image/svg+xml;base64,{drawing}"></figure>'
            )


def _drawing(result: Result[Fit] | StudyResult) -> str | None:
    """As an image, and not as elements of the page, so that no label in it can be markup."""
    try:
        return base64.b64encode(picture(result, "plot.svg")).decode("ascii")
    except (InputError, ImportError):  # No matplotlib, or nothing to plot.
        return None


def _methods(parts: Sequence[_Part]) -> Iterator[str]:
    cite = Bibliography()
    yield from ('<section class="methods">', heading("Methods", 2), tagged("p", _TO_ADAPT, "small"))
    for part in parts:
        sentences = [*report_of(part.result.analysis).methods(part.result, cite)]
        if part.group:
            sentences.insert(0, f"We analysed the group {part.group} alone.")
        yield from (tagged("p", text) for text in _paragraphs(sentences))
    yield tagged("p", f"All calculations were made with CARE version {__version__}.")
    if references := cite.references():
        yield heading("References", 3)
        yield from (tagged("p", reference, "reference small") for reference in references)
    yield "</section>"


def _paragraphs(sentences: Sequence[str]) -> list[str]:
    paragraphs: list[list[str]] = [[]]
    for sentence in sentences:
        if sentence.startswith("\n"):
            paragraphs.append([])
        paragraphs[-1].append(sentence.strip())
    return [" ".join(paragraph) for paragraph in paragraphs]


def _evidence(parts: Sequence[_Part], times: Sequence[datetime.datetime]) -> Iterator[str]:
    for part in parts:
        blocks = part.evidence
        if part.group:
            blocks = [Section(f"Details for group: {part.group}", blocks, "group")]
        elif opening := [*itertools.takewhile(lambda b: not isinstance(b, Section), blocks)]:
            # Otherwise it would seem to belong to the references.
            blocks = [Section("The Full Report", opening), *blocks[len(opening) :]]
        yield from elements(blocks, 2, times)
