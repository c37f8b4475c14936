"""The answer on one screen, or one table of all sites, and then the evidence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from care.models.closed.summaries.results import SummaryResult
from care.models.results import Fit
from care.reports import structured
from care.reports.analyses import sections
from care.reports.analyses.closed_answer import limits, whole
from care.reports.cells import Cell, Interval, Number, p_value, percent, significant
from care.reports.document import Banner, Block, Bullets, Paragraph, Section, Table, WarningItem
from care.reports.methods import by_method
from care.reports.plots import summaries
from care.reports.record import Report
from care.words import counted, listed


class Words(NamedTuple):
    banner: Banner
    unit: tuple[str, str]
    method: str
    assumes: str
    intervals: str


_MARKS = (
    "It assumes a closed population, marks that are kept and noticed, and marked and unmarked "
    "animals that are equally easy to catch."
)
_WORDS = {
    "two-sample": Words(
        Banner("population size from two samples", "Petersen (1896) and Chapman (1951)"),
        ("sample", "samples"),
        "The estimate is Chapman's, with exact limits.",
        f"{_MARKS} Two samples cannot test this.",
        "Both have the exact hypergeometric limits.",
    ),
    "schnabel": Words(
        Banner("population size from several samples", "Schnabel (1938) and others"),
        ("sample", "samples"),
        "The estimate is Schnabel's, in Chapman's form, with exact Poisson limits.",
        _MARKS,
        "Schumacher-Eschmeyer's limits rest on the scatter of a few points about a line.",
    ),
    "removal": Words(
        Banner("population size by removal", "Moran (1951), Zippin (1956) and others"),
        ("pass", "passes"),
        "The estimate is by maximum likelihood, with likelihood-ratio limits.",
        "It assumes a closed population whose animals are all equally easy to catch, in every "
        "pass. Where they are not, N is usually too low.",
        "These intervals are each method's own, for comparison: log-transformed for the "
        "first, profile for Moran, and t limits for the regressions. p is the chance of "
        "capture in a pass, and q the catchability for a unit of effort.",
    ),
}


def blocks(result: SummaryResult) -> Iterator[Block]:
    words = _WORDS[result.analysis]
    yield words.banner
    yield from _sites(result, words) if result.groups else _one(result, words)
    # Its notes were on the first screen.
    yield sections.data_read(replace(result, data=replace(result.data, notes=())))
    yield from sections.notes(replace(result, notes=()), _worth_a_note(result))


def _brief(result: SummaryResult) -> Iterator[Block]:
    words = _WORDS[result.analysis]
    if result.groups:
        alone = f"Each is analysed alone. {words.method} {words.assumes}"
        yield Paragraph(f"N at each of {counted(len(result.groups), 'site')}", alone)
        yield from (block for block in _sites(result, words) if isinstance(block, Table | Bullets))
    else:
        yield from (block for block in _one(result, words) if not isinstance(block, Section))


def _worth_a_note(result: SummaryResult) -> list[Fit]:
    """Where all fail, the first screen has said why."""
    return [*result.fits] if any(fit.status.usable for fit in result.fits) else []


def _about_the_data(result: SummaryResult) -> Iterator[str]:
    yield from result.data.notes
    yield from sections.unused_columns(result)


def _answer(result: SummaryResult) -> str:
    size, level = result.estimate, percent(result.level)
    if size.value is not None:
        return f"N = {whole(size.value)} animals ({level} interval {limits(size)})"
    if size.lower is None:
        return "These counts give no estimate of N"
    return f"The data cannot bound N. It is at least {int(size.lower):,}, with no upper limit"


def _one(result: SummaryResult, words: Words) -> Iterator[Block]:
    seen = f"Seen: {result.data.animals:,}, in {counted(len(result.samples), *words.unit)}."
    method = f" {words.method}" if result.estimate.value is not None else ""
    yield Paragraph(_answer(result), f"{seen}{method} {words.assumes}")
    if items := [*sections.warning_items(result), *result.notes, *_about_the_data(result)]:
        yield Bullets(items)
    if any(fit.status.usable for fit in result.fits):
        yield Section("Estimators", [_estimators(result), words.intervals])
    if result.samples:
        yield Section("Counts", [_counts(result, words)])
    if result.tests:
        yield Section("Checks", [sections.tests(result.tests)])


def _estimators(result: SummaryResult) -> Table:
    rows: list[list[Cell]] = []
    for fit in result.fits:
        size = fit.abundance
        rate = [f"{p.name} {significant(p.value)}" for p in fit.parameters]
        remark = "" if fit.status.usable else "no estimate"
        remark = "prior only" if fit.notes and fit.status.usable else remark
        figures = (Number(size.value, 1), Number(size.se, 1), Interval(size.lower, size.upper, 1))
        rows.append([fit.model, *figures, remark or "".join(rate)])
    return Table(["", "N", "S.E.", f"{percent(result.level)} interval", ""], rows, left=(0, -1))


def _counts(result: SummaryResult, words: Words) -> Table:
    samples = result.samples
    columns: dict[str, list[Cell]] = {
        words.unit[0].title(): [one.name for one in samples],
        "Effort": [f"{one.effort:g}" if one.effort else None for one in samples],
        "Marks at large": [one.at_large for one in samples],
        "Caught": [one.caught for one in samples],
        "Recaptured": [one.recaptured for one in samples],
    }
    if result.tests:
        columns["Expected"] = [Number(one.expected, 1) for one in samples]
    columns = {name: cells for name, cells in columns.items() if cells[0] is not None}
    return Table(list(columns), list(zip(*columns.values())))


def _site_names(result: SummaryResult) -> tuple[str, list[str]]:
    """A heading and a short name for each: 'site = upper' is 'upper' under 'site'."""
    names = [one.data.group or "" for one in result.groups]
    heads = [part.partition(" = ")[0] for part in names[0].split(", ") if " = " in part]
    for head in heads:
        names = [name.replace(f"{head} = ", "", 1) for name in names]
    return ", ".join(heads) or "Site", names


def _remark(one: SummaryResult) -> str:
    if not one.fits:
        return "not read"
    if one.warnings:
        return one.warnings[0].code
    return "no estimate" if one.estimate.value is None else ""


def _sites(result: SummaryResult, words: Words) -> Iterator[Block]:
    head, names = _site_names(result)
    columns: dict[str, list[Cell]] = {
        head: [*names],
        "Seen": [one.data.animals if one.fits else None for one in result.groups],
        "N": [whole(one.estimate.value) for one in result.groups],
        f"{percent(result.level)} interval": [limits(one.estimate) for one in result.groups],
    }
    if any(test.p_value is not None for one in result.groups for test in one.tests):
        columns["Check P"] = [p_value(_least_p(one)) for one in result.groups]
    columns[""] = [_remark(one) for one in result.groups]
    yield Table(list(columns), list(zip(*columns.values())), left=(0, -1))
    yield f"Each of the {len(names)} is analysed alone. {words.method} {words.assumes}"
    said: dict[str, list[str]] = {}
    for name, one in zip(names, result.groups):
        own = [note for note in one.data.notes if note not in result.data.notes]
        for item in (*sections.warning_items(one), *one.notes, *own):
            said.setdefault(item, []).append(name)
    items = [_led_by(f"{listed(sites, len(sites))}: ", item) for item, sites in said.items()]
    if items := [*result.notes, *items, *_about_the_data(result)]:
        yield Bullets(items)
    models = list(dict.fromkeys(fit.model for one in result.groups for fit in one.fits))
    rows = [[name, *_sizes(one, models)] for name, one in zip(names, result.groups)]
    more = "The JSON and the CSV have their standard errors and intervals."
    yield Section("N by Each Estimator", [Table([head, *models], rows), more])


def _led_by(sites: str, item: str) -> str:
    if isinstance(item, WarningItem):
        return WarningItem(item.code, item.text, sites)
    return sites + item


def _least_p(one: SummaryResult) -> float | None:
    return min((test.p_value for test in one.tests if test.p_value is not None), default=None)


def _sizes(one: SummaryResult, models: list[str]) -> list[Cell]:
    """A figure that needs a note of its own is left to the JSON, which has the note."""
    sizes = {fit.model: fit.abundance.value for fit in one.fits if not fit.notes}
    return [Number(sizes.get(model), 1) for model in models]


def _csv_rows(result: SummaryResult) -> Iterator[structured.Row]:
    """Each site's answer first, with its warnings, so that one row cannot mislead."""
    sites = result.groups or (result,)
    for one in sites:
        said = sections.answer_note(one, None, one.notes)
        about: structured.Row = {"group": one.data.group, "model": one.method, "note": said}
        yield structured.row_of("estimate", one.estimate) | about
    for one in sites:
        yield from (row for row in structured.csv_rows(one) if row["section"] != "estimate")
        for sample in one.samples:
            observed = sample.caught if sample.recaptured is None else sample.recaptured
            figures = {"name": sample.name, "observed": observed, "estimate": sample.expected}
            yield {"group": one.data.group, "section": "samples", **figures}
    for note in result.notes if result.groups else ():
        yield {"section": "notes", "note": note}


TWO_SAMPLE = Report[SummaryResult](
    blocks=blocks,
    methods=by_method.two_sample,
    brief=_brief,
    panels=summaries.panels,
    csv_rows=_csv_rows,
)
SCHNABEL = replace(TWO_SAMPLE, methods=by_method.schnabel)
REMOVAL = replace(TWO_SAMPLE, methods=by_method.removal)
