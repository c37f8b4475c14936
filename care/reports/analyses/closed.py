"""The report of `care closed`: its answer on one screen, and then the evidence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from care.models.averaging import FAR_TOO_MANY
from care.models.closed.answer.checks import Check, Checks
from care.models.closed.answer.results import ClosedResult
from care.models.results import Effects, Fit, Status
from care.reports import structured
from care.reports.analyses import closed_answer, sections
from care.reports.analyses.closed_answer import limits, whole
from care.reports.cells import Cell, Number, percent
from care.reports.document import Banner, Block, Bullets, Section, Table
from care.reports.methods import closed as methods
from care.reports.plots import answer
from care.reports.record import Report

_NEGLIGIBLE_WEIGHT = 0.05
"""A model with less barely moves the answer, so its notes are left to the JSON and the CSV."""
_KEY = (
    "In a name, t is time; b a lasting response to capture, and e one that lasts one occasion; h "
    "differences between animals, with normal logits or in two classes; +cov and +occ the "
    "covariates of animals and occasions. M0 has none of these. A boundary fit has a parameter at "
    "its limit, as when it finds no differences between animals; its N stands."
)


def blocks(result: ClosedResult) -> Iterator[Block]:
    yield Banner("the size of a closed population", "Huggins (1989), Pledger (2000) and others")
    yield from closed_answer.blocks(result)
    if result.fits:
        yield Section("Models", [*_models(result)])
    yield from _coefficients(result)
    if result.cross_checks:
        yield Section("Cross-Checks", [*_cross_checks(result)])
    if checks := [*_checks(result)]:
        yield Section("Checks", checks)
    yield sections.data_read(result, result.occasion_file)
    yield from sections.notes(
        replace(result, notes=closed_answer.details(result)), _worth_a_note(result)
    )


def _status(fit: Fit) -> str:
    return "" if fit.status is Status.CONVERGED else fit.status.value


def _models(result: ClosedResult) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    for rank in result.ranking:
        fit = result[rank.model]
        measures = [Number(rank.difference, 1), Number(rank.weight, 3)]
        rows.append([*_size_cells(fit), *measures, _status(fit)])
    ranked = {rank.model for rank in result.ranking}
    others = [fit for fit in result.fits if fit.model not in ranked]
    headers = ["Model", "N", f"{percent(result.level)} interval"]
    if result.method != "average":
        rows = [
            [*_size_cells(f), Number(f.abundance.se), Number(f.aic), _status(f)]
            for f in result.fits
        ]
        yield Table([*headers, "S.E.", "AIC", ""], rows, left=(0, -1))
    else:
        if rows:
            yield Table([*headers, "Delta AIC", "Weight", ""], rows, left=(0, -1))
        if others:
            rows = [[fit.model, _why_left_out(fit, result)] for fit in others]
            yield Table(["Not in the average", "Status"], rows, left=(0, 1))
    if result.ranking and result.estimate.value is None:
        yield (
            f"Do not quote these figures. The models left out have {result.unbounded_weight:.0%} "
            "of the support, and the weights are shares of the remainder."
        )
    if result.method == "average":
        yield _KEY


def _size_cells(fit: Fit) -> list[Cell]:
    return [fit.model, whole(fit.abundance.value), limits(fit.abundance)]


def _why_left_out(fit: Fit, result: ClosedResult) -> str:
    if fit.model in result.confounded:
        return "cannot tell time from a lasting response"
    if fit.abundance.value is None:
        return fit.status.value
    if fit.abundance.value >= FAR_TOO_MANY * result.data.animals:
        return f"N is over {FAR_TOO_MANY} times the number seen"
    return "there is no recapture to test it"


def _coefficients(result: ClosedResult) -> Iterator[Block]:
    best = [result[rank.model] for rank in result.ranking[:1]]
    for fit in result.fits if result.method == "model" else best:
        if fit.parameters:
            # Beside the figures, the meanings would not fit a screen.
            bare = [replace(parameter, meaning=None) for parameter in fit.parameters]
            table = sections.estimates(bare, result.level, "Coefficient")
            parts: list[Block] = [table]
            if meanings := [f"{p.name}: {p.meaning}" for p in fit.parameters if p.meaning]:
                parts.append(Bullets(meanings))
            if result.method == "average":
                parts.insert(
                    0, "The model with most weight, on the logit of the chance of capture."
                )
            yield Section(f"Coefficients of {fit.model}", parts)


def _cross_checks(result: ClosedResult) -> Iterator[Block]:
    yield (
        "These take no part in the estimate, and each interval takes its own assumptions as true. "
        "The true N may lie above the interval of a lower bound."
    )
    rows: list[list[Cell]] = []
    for fit in result.cross_checks:
        remark = "lower bound" if closed_answer.is_lower_bound(fit) else ""
        rows.append([*_size_cells(fit), _allows_for(fit.effects), _status(fit) or remark])
    headers = ["Estimator", "N", f"{percent(result.level)} interval", "Allows for", ""]
    key = "t: time; b: a lasting response to capture; h: differences between animals"
    yield Table(headers, rows, left=(0, 3, -1), footnotes=[key])


def _allows_for(effects: Effects) -> str:
    letters = {"t": effects.time, "b": effects.enduring, "h": effects.heterogeneity}
    return ", ".join(letter for letter, present in letters.items() if present)


def _checks(result: ClosedResult) -> Iterator[Block]:
    if result.checks:
        yield from _simulated_checks(result.checks)
    if result.closure_tests:
        yield (
            "The textbook tests of closure follow, for comparison only. No warning rests on them, "
            "because they reject most closed populations that have a response to capture."
        )
        table = sections.tests(result.closure_tests)
        yield replace(table, headers=["Test", "Chi-square or z", "df", "P"])


def _simulated_checks(checks: Checks) -> Iterator[Block]:
    both = (checks.closure, checks.fit)
    made = [check for check in both if check.p_value is not None]
    if made:
        yield (
            f"The data are set against {checks.simulated} closed data sets simulated from "
            f"{checks.model}, with seed {checks.seed}. Closure is judged by the mean length of "
            "the gaps between captures that skip an occasion, which deaths and arrivals shorten; "
            "fit by a chi-square of the summary counts."
        )
        rows: list[list[Cell]] = [
            [c.name, Number(c.observed), Number(c.expected), Number(c.p_value, 3), _verdict(c)]
            for c in made
        ]
        yield Table(["Check", "Observed", "Expected", "P", ""], rows, left=(0, -1))
    if unmade := [f"No check of {check.name}: {check.note}." for check in both if check.note]:
        yield Bullets(unmade)


def _verdict(check: Check) -> str:
    return "fails" if check.failed else "no warning"


def _worth_a_note(result: ClosedResult) -> Sequence[Fit]:
    """Failed models, those with real weight, and cross-checks. A lone model's notes came first."""
    slight = {rank.model for rank in result.ranking if rank.weight < _NEGLIGIBLE_WEIGHT}
    slight.update(result.confounded)
    fits = () if result.method == "model" else result.fits
    return [*(fit for fit in fits if fit.model not in slight), *result.cross_checks]


def _csv_rows(result: ClosedResult) -> Iterator[structured.Row]:
    """The answer first, with the codes of its warnings, so that one row cannot mislead."""
    group: structured.Row = {"group": result.data.group}
    model = result.fits[0].model if result.method == "model" else result.method
    rows = list(structured.csv_rows(result, result.ranking))
    first = next(row for row in rows if row["section"] == "estimate")
    rows.remove(first)
    yield first | {"model": model, "note": sections.answer_note(result, result.estimate.reason)}
    yield from rows
    for fit in result.cross_checks:
        row = structured.row_of("cross_checks", fit.abundance) | group
        yield row | {
            "model": fit.model,
            "status": fit.status,
            "note": " ".join(fit.notes) or row["note"],
        }
    for check in (result.checks.closure, result.checks.fit) if result.checks else ():
        figures = {"observed": check.observed, "estimate": check.expected, "p_value": check.p_value}
        yield group | figures | {"section": "checks", "name": check.name, "note": check.note}
    if result.interpretation:
        yield group | {"section": "interpretation", "note": result.interpretation}


REPORT = Report[ClosedResult](
    blocks=blocks,
    methods=methods.closed,
    brief=closed_answer.blocks,
    panels=answer.panels,
    csv_rows=_csv_rows,
)
