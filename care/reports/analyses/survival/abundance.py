"""Abundance on each occasion and, with --arrivals, the arrivals and the total."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.models.open.survival.results import Count, SurvivalResult
from care.reports.cells import Cell, Number, percent
from care.reports.document import Block, Paragraph, Section, Table

_STAND_INS = {
    "trap": "With trap, an unmarked animal is given the chance of one missed last time.",
    "new": "With new in capture, an unmarked animal is given the chance of one marked long ago.",
}


def has_arrivals(result: SurvivalResult) -> bool:
    return result.fits[0].arrivals_formula is not None


def headline(result: SurvivalResult) -> Iterator[Block]:
    if not (has_arrivals(result) and result.ranking):
        return
    total = result.total
    if total.value is None:
        yield Paragraph(
            "The total that ever used the site cannot be estimated.",
            f"The reason: {total.reason}. It needs capture on the first occasion, and arrivals "
            "around any not surveyed. If arrivals were steady, try --arrivals interval; if "
            "capture was, --capture 1.",
        )
        return
    upper = "no upper limit" if total.upper is None else f"{total.upper:,.0f}"
    yield Paragraph(
        f"In all, {total.value:,.0f} animals used the site "
        f"({percent(result.level)} interval {total.lower:,.0f} to {upper}).",
        "That is all those present on at least one occasion, caught or not"
        + (f": {total.reason}." if total.reason else "."),
    )


def blocks(result: SurvivalResult) -> Iterator[Block]:
    source = ", averaged over the models" if result.ranking[1:] else ""
    method = (
        "The limits allow for chance in the real number, as well as in the estimate."
        if has_arrivals(result)
        else "Each animal caught stands for 1 / its chance of capture (Horvitz-Thompson)."
    )
    text = [f"The number present on each occasion{source}.", method]
    text.append("Unmarked animals are taken to be as easy to catch as marked ones.")
    terms = {(term.process, term.name) for term in result.influences}
    text += [words for name, words in _STAND_INS.items() if ("capture", name) in terms]
    if ("survival", "new") in terms:
        text.append("Animals only passing through are counted too.")
    yield Section("Abundance", [" ".join(text), _table(result, result.abundance)])
    if has_arrivals(result):
        about = (
            f"The number that arrive or are born in each interval and stay to its end{source}. "
            "Under --arrivals 1, every interval expects as many, whatever its length; under "
            "--arrivals interval, the number follows its length."
        )
        yield Section("Arrivals", [about, _table(result, result.arrivals)])


def _table(result: SurvivalResult, counts: Sequence[Count]) -> Table:
    present = counts[0].caught is not None
    marks = {reason: "" for count in counts if (reason := count.reason)}
    marks = {reason: f"({number})" for number, reason in enumerate(marks, 1)}
    rows: list[list[Cell]] = []
    for count in counts:
        when: list[Cell] = [f"{count.occasion}-{count.occasion + 1}"]
        if present:
            when = [str(count.occasion), count.caught]
        figures = [Number(value, 1) for value in (count.value, count.lower, count.upper)]
        rows.append([*when, *figures, marks[count.reason] if count.reason else ""])
    first = ["Occasion", "Caught"] if present else ["From, to"]
    headers = [*first, "Estimate", f"{percent(result.level)} lower", "upper", ""]
    remarks = [f"{mark} {reason[0].upper()}{reason[1:]}." for reason, mark in marks.items()]
    return Table(headers, rows, left=(0, -1), remarks=remarks)
