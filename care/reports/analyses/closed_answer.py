"""The first screen of `care closed`: the answer, and whatever bears on trusting it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from care.models.closed.answer.results import ClosedResult
from care.models.results import Estimate
from care.notes import Note
from care.reports.analyses import data_notes, sections
from care.reports.cells import ABSENT, percent
from care.reports.document import Block, Bullets, Paragraph, Table
from care.words import counted

_MOST_GROUPS = 3
"""More would push the warnings off the screen, so they follow the warnings instead."""
_DETAILS = frozenset(
    {"empty_occasions", "constant_covariate", "aliased_covariate", "vague_members"}
)
"""Notes of the analysis that leave the answer as it is. All its others are on the first screen."""


def blocks(result: ClosedResult) -> Iterator[Block]:
    yield _headline(result)
    if 0 < len(result.groups) <= _MOST_GROUPS:
        yield _groups(result)
    # In an open population, deaths and arrivals pass for a response to capture.
    if result.interpretation and not _looks_open(result):
        yield result.interpretation
    if items := [*sections.warning_items(result), *_doubts(result)]:
        yield Bullets(items)
    if len(result.groups) > _MOST_GROUPS:
        yield _groups(result)


def details(result: ClosedResult) -> tuple[Note, ...]:
    """The notes that the first screen leaves out."""
    return tuple(note for note in result.notes if note.code in _DETAILS)


def _doubts(result: ClosedResult) -> Iterator[str]:
    yield from (note for note in result.notes if note.code not in _DETAILS)
    if result.method == "model":
        yield from result.fits[0].notes
    if result.checks and result.checks.closure.note:
        yield f"Closure is assumed, and was not checked: {result.checks.closure.note}."
    yield from (note for note in result.data.notes if note.code in data_notes.CLOSED)
    if result.summary is None:
        yield "Counts of captures cannot show a response to capture, so none is allowed for."
    else:
        remedy = "To use one that describes the animal, name it with --covariates."
        yield from sections.unused_columns(result, remedy)


def _looks_open(result: ClosedResult) -> bool:
    return any(warning.code == "open" for warning in result.warnings)


def _headline(result: ClosedResult) -> Paragraph:
    data, answer = result.data, _answer(result)
    seen = f"Seen: {data.animals:,}, in {data.captures:,} captures"
    if data.occasions:
        seen += f" on {counted(data.occasions, 'occasion')}"
    text = (
        f"{seen}. {_method(result)} N is the catchable population: it omits animals that are "
        "almost never caught."
    )
    if _looks_open(result):
        lead = "DO NOT QUOTE THIS NUMBER: the population does not look closed."
        return Paragraph(lead, f"Taken as closed: {answer}. {text}")
    return Paragraph(answer, text)


def _answer(result: ClosedResult) -> str:
    size, level = result.estimate, percent(result.level)
    if size.value is None and size.lower is None:
        return f"{result.fits[0].model} gives no estimate of N from these data"
    if size.value is None:
        return f"The data cannot bound N. It is at least {_lower(size)}, with no upper limit"
    bound = result.method == "model" and is_lower_bound(result.fits[0])
    stated = f"N {'is at least' if bound else '='} {size.value:,.0f} animals"
    if size.lower is None:
        return f"{stated} (no interval can be given)"
    return f"{stated} ({level} interval {limits(size)})"


def is_lower_bound(fit: object) -> bool:
    return bool(getattr(fit, "lower_bound", False))


def _lower(size: Estimate) -> str:
    return ABSENT if size.lower is None else f"{math.floor(size.lower):,}"


def limits(size: Estimate) -> str:
    """In whole animals, rounded outward."""
    if size.lower is None:
        return ABSENT
    if size.upper is None:
        return f"{_lower(size)} or more"
    return f"{_lower(size)} to {math.ceil(size.upper):,}"


def whole(value: float | None) -> str:
    return ABSENT if value is None else f"{value:,.0f}"


def _method(result: ClosedResult) -> str:
    if result.method == "chapman":
        return "The estimate is Chapman's."
    if result.method == "model":
        return f"The model is {result.fits[0].model}."
    if result.estimate.value is None:
        return f"Models tried: {len(result.fits)}."
    if len(result.ranking) < len(result.fits):
        return f"Averaged over {len(result.ranking)} of {len(result.fits)} models."
    return f"Averaged over {counted(len(result.ranking), 'model')}."


def _groups(result: ClosedResult) -> Table:
    rows = [(group.name, whole(group.value), limits(group)) for group in result.groups]
    footnotes = []
    if result.method == "average" and result.estimate.value is not None:
        footnotes = ["Each N is a median over the models, so groups need not add to the total."]
    headers = ["Group", "N", f"{percent(result.level)} interval"]
    return Table(headers, rows, rules=False, footnotes=footnotes)
