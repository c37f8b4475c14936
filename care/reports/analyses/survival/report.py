"""The report of `care survival`: its answer on one screen, and then the evidence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.models.open.survival.results import Rate, SurvivalResult
from care.reports.analyses import sections
from care.reports.analyses.survival import abundance, answer, goodness, rows
from care.reports.analyses.survival.words import decimals_for, group_name, span
from care.reports.cells import Cell, Number, percent
from care.reports.document import Banner, Block, Bullets, Section, Table
from care.reports.methods import open_population as methods
from care.reports.plots import survival
from care.reports.record import Report
from care.words import listed

_MOST_MODELS = 16
"""The usual set with one group."""
_LONGEST_NAME = 38  # What a screen has left beside a model's figures.
_MARKS = {"confounded_by_design": "confounded", "bound_with_profile": "on a bound"}


def blocks(result: SurvivalResult) -> Iterator[Block]:
    method = "Cormack-Jolly-Seber (Lebreton et al. 1992)"
    if abundance.has_arrivals(result):
        method = "POPAN (Schwarz and Arnason 1996)"
    yield Banner("survival in an open population", method)
    yield from answer.blocks(result)
    if result.ranking:
        if answer.groups_have_table(result):
            yield Section("Survival by Group", [_rates(result, result.groups, "")])
        yield Section("Survival", [*_survival(result)])
        yield Section("Capture", [*_capture(result)])
        yield from abundance.blocks(result)
    yield Section("Models", [*_models(result)])
    yield from goodness.section(result)
    if result.ranking:
        yield Section("Coefficients", [*_coefficients(result)])
    yield sections.data_read(result)


def _brief(result: SurvivalResult) -> Iterator[Block]:
    yield from answer.blocks(result)
    if result.ranking and answer.groups_have_table(result):
        yield _rates(result, result.groups, "")


def _source(result: SurvivalResult, process: str) -> str:
    averaged = ", averaged over the models" if result.ranking[1:] else ""
    measured = any(term.process == process and term.measured for term in result.influences)
    return averaged + (", for an animal with the mean of each measurement" if measured else "")


def _survival(result: SurvivalResult) -> Iterator[Block]:
    yield f"The chance of surviving and staying, {span(result)}{_source(result, 'survival')}."
    yield _rates(result, result.survival, "From, to")
    if set(result.intervals) == {1}:
        unit = f"one {result.unit}" if result.unit else "taken to be equally long"
        yield f"An interval is the time from one occasion to the next. Each is {unit}."
    else:
        lengths = ", ".join(f"{length:.4g}" for length in result.intervals)
        yield (
            f"The intervals{f', in {result.unit}s,' if result.unit else ''} are {lengths}. Over "
            "one of length L, survival is the figure above to the power L."
        )


def _capture(result: SurvivalResult) -> Iterator[Block]:
    yield f"The chance that a marked animal is caught, if it is there{_source(result, 'capture')}."
    yield _rates(result, result.capture, "Occasion")


def _rates(result: SurvivalResult, rates: Sequence[Rate], when: str) -> Table:
    places = max(map(decimals_for, rates)) if when != "Occasion" else 3
    table: list[list[Cell]] = []
    reasons = {}
    for rate in rates:
        time = "all" if rate.occasion is None else str(rate.occasion)
        if rate.occasion and when == "From, to":
            time += f"-{rate.occasion + 1}"
        mark = _MARKS.get(rate.reason.code, "not estimable") if rate.reason else ""
        if rate.reason:
            reasons[mark] = rate.reason
        figures = [Number(value, places) for value in (rate.value, rate.lower, rate.upper)]
        table.append([group_name(rate.group), time, *figures, mark])
    headers = ["Group", when, "Estimate", f"{percent(result.level)} lower", "upper", ""]
    kept = [0] * any(rate.group for rate in rates) + [1] * bool(when) + [2, 3, 4, 5]
    remarks = [
        f"{(reason if reason.startswith(mark) else f'{mark}: {reason}').capitalize()}."
        for mark, reason in reasons.items()
    ]
    return Table(
        [headers[column] for column in kept],
        [[row[column] for column in kept] for row in table],
        left=(0, -1),
        remarks=remarks,
    )


def _models(result: SurvivalResult) -> Iterator[Block]:
    parts = "survival / capture" + (" / arrivals" if abundance.has_arrivals(result) else "")
    yield (
        f"A model is named {parts}: 1 is constant, and t differs from one time to the "
        "next. K is the number of parameters that the design can estimate."
    )
    shown = result.ranking[:_MOST_MODELS]
    failed = [fit for fit in result.fits if not fit.status.usable]
    table: list[list[Cell]] = []
    remarks: list[str] = []

    def name(model: str) -> str:
        if len(model) <= _LONGEST_NAME:
            return model
        remarks.append(f"Model {len(table) + 1} is {model}.")
        return f"Model {len(table) + 1}"

    for rank in shown:
        fit = result[rank.model]
        measures = [Number(rank.aic), Number(rank.difference), Number(rank.weight, 3)]
        table.append([name(rank.model), fit.parameter_count, *measures])
    if table:
        if rest := result.ranking[len(shown) :]:
            remarks.append(
                f"The other {len(rest)} models have {sum(rank.weight for rank in rest):.0%} of the "
                "weight; --format csv or json has them all."
            )
        yield Table(["Model", "K", result.criterion, "Delta", "Weight"], table, remarks=remarks)
    if failed:
        table, remarks = [], []
        for fit in failed:
            table.append([name(fit.model), fit.status.value])
        yield Table(["Model", "What happened"], table, left=(0, 1), remarks=remarks)
    by_note: dict[str, list[str]] = {}
    for fit in result.fits:
        for note in fit.notes:
            by_note.setdefault(note, []).append(fit.model)
    if by_note:
        yield Bullets([f"{listed(models, 4)}: {note}" for note, models in by_note.items()])


def _coefficients(result: SurvivalResult) -> Iterator[Block]:
    fit = result[result.ranking[0].model]
    deviance = Number(None if fit.log_likelihood is None else -2 * fit.log_likelihood, 4)
    yield (
        f"Of the {'best ' if result.ranking[1:] else ''}model, {fit.model}, on the logit scale. "
        f"Its -2 log likelihood is {deviance}. A level or a time is compared with the one that "
        "has no row."
    )
    table = sections.estimates(fit.parameters, result.level, "Term")
    meanings = dict.fromkeys(f"These are {p.meaning}." for p in fit.parameters if p.meaning)
    figures = [row[:-1] for row in table.rows]
    yield Table(table.headers[:-1], figures, remarks=[*table.remarks, *meanings])


REPORT = Report[SurvivalResult](
    blocks=blocks,
    methods=methods.survival,
    brief=_brief,
    panels=survival.panels,
    csv_rows=rows.csv_rows,
    csv_columns=rows.COLUMNS,
)
