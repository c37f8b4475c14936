"""The first screen of `care survival`: the answer, and whatever bears on trusting it."""

from __future__ import annotations

from collections.abc import Iterator

from care.models.open.survival.results import SurvivalResult
from care.models.results import Estimate
from care.reports.analyses import data_notes, sections
from care.reports.analyses.survival import abundance
from care.reports.analyses.survival.words import chance, decimals_for, group_name, span
from care.reports.cells import percent
from care.reports.document import Block, Bullets, Paragraph
from care.words import counted, listed, numbered

_MOST_GROUPS = 4
"""More would push the warnings off the screen, so they have a table of their own."""
_CLEAR = 4.0
"""A gain in the criterion this large makes the best model with a term 7 times as likely."""
_MOST_WEIGHT = 0.5
"""A term that no pair of models tests is mentioned if the answer mostly rests on it."""
_TERMS = {"t": "time", "new": "being newly marked", "trap": "being caught last time"}


def blocks(result: SurvivalResult) -> Iterator[Block]:
    yield _headline(result)
    yield from abundance.headline(result)
    if result.estimate.value is not None:
        yield Bullets([*_groups(result), *_influences(result), _meaning(result)])
    if items := [*sections.warning_items(result), *result.notes, *_doubts(result)]:
        yield Bullets(items)


def groups_have_table(result: SurvivalResult) -> bool:
    return len(result.groups) > _MOST_GROUPS


def _headline(result: SurvivalResult) -> Paragraph:
    data, estimate = result.data, result.estimate
    seen = f"{data.animals:,} animals were marked, on {data.occasions} occasions"
    undated = not result.unit and set(result.intervals) == {1}
    seen += " taken as equally spaced" * undated
    if data.losses:
        seen += f"; {data.losses:,} died or were removed on capture"
    if estimate.value is None:
        why = str(estimate.reason)
        why = why if why.endswith(".") else f"{why[0].upper()}{why[1:]}."
        return Paragraph("Survival cannot be estimated.", f"{why} {seen}.")
    places, models = decimals_for(estimate), len(result.ranking)
    over = "from one occasion to the next" if undated else span(result)
    lead = (
        f"Survival is {chance(estimate.value, places)} {over} "
        f"({percent(result.level)} interval {_limits(estimate)})."
    )
    source = f"averaged over {models} models" if models > 1 else "from one model"
    if measured := [t.name for t in result.influences if t.measured and t.process == "survival"]:
        source = f"at the mean {listed(measured)}, {source}"
    bound = f" It is {estimate.reason}." if estimate.reason else ""
    return Paragraph(lead, f"It is the mean for the study, {source}.{bound} {seen}.")


def _limits(estimate: Estimate) -> str:
    places = decimals_for(estimate)
    return f"{chance(estimate.lower, places)} to {chance(estimate.upper, places)}"


def _groups(result: SurvivalResult) -> Iterator[str]:
    if groups_have_table(result):
        yield f"Survival in each of {len(result.groups)} groups is in the table below."
    elif result.groups:
        parts = [
            f"{group_name(rate.group)}: {chance(rate.value, decimals_for(rate))} "
            f"({_limits(rate)}{', on a bound' if rate.reason else ''})"
            if rate.value is not None
            else f"{group_name(rate.group)}: not estimable"
            for rate in result.groups
        ]
        yield f"For {'; for '.join(parts)}."


def _influences(result: SurvivalResult) -> Iterator[str]:
    for process in ("survival", "capture"):
        verdicts: dict[str, list[str]] = {}
        for term in result.influences:
            if term.process != process or (term.gain is None and term.weight < _MOST_WEIGHT):
                continue
            verdicts.setdefault(_verdict(term.gain), []).append(_TERMS.get(term.name, term.name))
        clauses = [
            f"{verdict} {listed(verdicts[verdict], joiner='or' if 'no' in verdict else 'and')}"
            for verdict in map(_verdict, (_CLEAR, 1, -1, None))
            if verdict in verdicts
        ]
        yield f"{process.capitalize()} {'; it '.join(clauses) or 'is taken to be constant'}."


def _verdict(gain: float | None) -> str:
    if gain is None:
        return "is taken to vary with"
    if gain >= _CLEAR:
        return "varies with"
    return "may vary with" if gain > 0 else "shows no clear change with"


def _meaning(result: SurvivalResult) -> str:
    text = "This is apparent survival: an animal that leaves for good counts as dead."
    if any(term.process == "survival" and term.name == "new" for term in result.influences):
        text += (
            " In models with new, it is that of residents: animals past their first interval "
            "after marking."
        )
    return text


def _doubts(result: SurvivalResult) -> Iterator[str]:
    notes = result.data.notes
    for note in (note for note in notes if note.code in data_notes.SURVIVAL):
        yield note + " Those count as not surveyed." * (note.code == "unsurveyed_for_some")
    if result.unsurveyed:
        yield f"Not surveyed, and allowed for: {numbered('occasion', result.unsurveyed)}."
    if failed := sum(not fit.status.usable for fit in result.fits) * bool(result.ranking):
        yield f"{counted(failed, 'model')} could not be fitted: see Models."
    arrivals = abundance.has_arrivals(result)
    remedy = "--by can analyse groups apart." if arrivals else "A formula can name one."
    yield from sections.unused_columns(result, remedy)
