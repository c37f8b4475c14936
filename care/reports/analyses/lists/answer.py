"""The first screen of `care lists`: the answer, and whatever bears on trusting it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.models.lists.results import Dependence, ListsResult
from care.models.results import Estimate
from care.notes import Note
from care.reports.analyses import data_notes, sections
from care.reports.analyses.closed_answer import limits, whole
from care.reports.cells import ABSENT, Cell, percent
from care.reports.document import Block, Bullets, Paragraph, Table
from care.words import counted, listed

_MOST_LISTS = 6
"""More would push the warnings off the screen, so they follow the warnings instead."""
OF_MODELS = frozenset({"vague_members"})
"""Notes that leave the answer as it is, and so follow the table of models."""


def blocks(result: ListsResult) -> Iterator[Block]:
    yield headline(result)
    tables = [*([_strata(result)] if result.groups else []), completeness(result)]
    early = 1 if len(tables[0].rows) <= _MOST_LISTS else 0
    yield from tables[:early]
    if items := [*findings(result), *_about_data(result)]:
        yield Bullets(items)
    yield from tables[early:]


def findings(result: ListsResult, said: Sequence[Note] = ()) -> list[str]:
    """Without the notes already `said` of the total."""
    notes = [note for note in result.notes if note not in said and note.code not in OF_MODELS]
    return [*_dependence(result), *sections.warning_items(result), *notes]


def headline(result: ListsResult) -> Paragraph:
    size, missed = result.estimate, result.missed
    text = f"Listed: {result.data.animals:,}."
    if missed.value is not None:
        text += f" Missed by all: {whole(missed.value)} ({limits(missed)})."
    elif missed.lower:
        text += f" Missed by all: {limits(missed)}."
    text = f"{text} {_method(result)}".strip()
    if size.value is not None:
        interval = f"{percent(result.level)} interval {limits(size)}"
        return Paragraph(f"N = {size.value:,.0f} cases ({interval})", text)
    if size.lower is None:
        return Paragraph("These lists give no estimate of N", text)
    return Paragraph(f"The lists cannot bound N. It is {limits(size)}", text)


def _method(result: ListsResult) -> str:
    if result.method == "total":
        return f"The total of {counted(len(result.groups), 'stratum', 'strata')}."
    if result.method == "chapman":
        return "The estimate is Chapman's." if result.estimate.value else ""
    return f"Models: {result.effort.fitted:,}." if result.effort else ""


def _share(value: float | None) -> str:
    return ABSENT if value is None else f"{value:.1%}"


def _share_limits(share: Estimate) -> str:
    if share.upper is None:
        return ABSENT
    if share.lower is None:
        return f"at most {_share(share.upper)}"
    return f"{_share(share.lower)} to {_share(share.upper)}"


def completeness(result: ListsResult) -> Table:
    rows: list[list[Cell]] = [
        [
            one.name,
            whole(one.cases),
            whole(one.only_here),
            _share(one.completeness.value),
            _share_limits(one.completeness),
        ]
        for one in result.lists
    ]
    headers = ["List", "Cases", "Only here", "Completeness", f"{percent(result.level)} interval"]
    return Table(headers, rows, rules=False)


def _strata(result: ListsResult) -> Table:
    rows: list[list[Cell]] = [
        [
            part.data.group,
            whole(part.data.animals),
            whole(part.estimate.value),
            limits(part.estimate),
            ", ".join(dict.fromkeys(warning.code for warning in part.warnings)),
        ]
        for part in result.groups
    ]
    warned = "Warnings" if any(part.warnings for part in result.groups) else ""
    headers = ["Stratum", "Listed", "N", f"{percent(result.level)} interval", warned]
    return Table(headers, rows, left=(0, -1), rules=False)


def direction(pair: Dependence) -> str:
    if pair.odds_ratio is None:
        return "" if pair.shared else "fewer"
    return "more" if pair.odds_ratio > 1 else "fewer"


def _dependence(result: ListsResult) -> Iterator[str]:
    if not (result.dependence and result.ranking):
        return
    kinds: dict[str, list[str]] = {}
    for pair in sorted(result.dependence, key=lambda pair: -pair.weight):
        if pair.clear:
            kinds.setdefault(direction(pair), []).append(" with ".join(pair.lists))
    parts = [
        f"{listed(pairs, 6)}{f' ({kind} cases shared than by chance)' if kind else ''}"
        for kind, pairs in sorted(kinds.items(), reverse=True)
    ]
    yield f"Dependent: {'; '.join(parts)}." if parts else "No pair of lists is clearly dependent."


def _about_data(result: ListsResult) -> Iterator[str]:
    yield from (note for note in result.data.notes if note.code not in data_notes.ROUTINE_IN_LISTS)
    yield from sections.unused_columns(result, "See --lists and --by.")
