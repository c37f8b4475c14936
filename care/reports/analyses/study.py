"""The report of a simulation study."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from care.reports import structured
from care.reports.cells import ABSENT, Cell, Number, percent
from care.reports.document import (
    Banner,
    Block,
    Paragraph,
    Section,
    Table,
)
from care.reports.methods import by_method
from care.reports.plots import studies
from care.reports.record import Report
from care.simulation.study import AveragePerformance, Performance, ScenarioResult, StudyResult
from care.words import counted

CSV_COLUMNS = (
    *("scenario", "estimator", "quantity", "truth", "no_estimate", "mean", "median", "sample_se"),
    *("mean_se", "rmse", "coverage", "test", "made", "share"),
    *("overall_coverage", "median_error", "median_width", "median_ratio", "warning"),
)


def csv_rows(result: StudyResult) -> Iterator[structured.Row]:
    for scenario in result.scenarios:
        for row in (*scenario.estimators, *scenario.tests, *scenario.warnings):
            yield {"scenario": scenario.name} | structured.as_row(row)


def _share(value: float | None) -> Number:
    return Number(None if value is None else 100 * value, 1)


def blocks(result: StudyResult) -> Iterator[Block]:
    yield Banner("a simulation study", "the estimators of CARE's own reports")
    yield f"{result.replicates} simulated data sets for each scenario, from seed {result.seed}."
    if result.averages:
        yield from _of_procedures(result)
    else:
        yield from _of_models(result)


def _brief(result: StudyResult) -> Iterator[Block]:
    scenarios = counted(len(result.scenarios), "scenario")
    lead = f"A study of {scenarios}, with {result.replicates:,} simulated data sets in each"
    cover = f"Cover% is how often the {percent(result.level)} interval held the true value"
    if result.averages:
        text = "Figures are over all data sets, and averaged over the scenarios"
        yield Paragraph(lead, f"The seed is {result.seed}. {text}. {cover}.")
        yield _answers(result.averages)
        return
    text = "None% have no finite estimate, and take no part in the other columns"
    yield Paragraph(lead, f"The seed is {result.seed}. {cover}. {text}.")
    for scenario in result.scenarios:
        table = _estimates(scenario)
        yield Table([scenario.name, *table.headers[1:]], table.rows)


def _of_procedures(result: StudyResult) -> Iterator[Block]:
    if len(result.scenarios) > 1:
        title = f"Average over the {len(result.scenarios)} scenarios"
        yield Section(title, [_answers(result.averages)])
    for scenario in result.scenarios:
        parts = [_setting(scenario), _answers(scenario.estimators), *_tests(scenario, result.level)]
        yield Section(scenario.name, parts)
    yield (
        f"Every figure is over all the data sets. Cover% is how often the {percent(result.level)} "
        "interval held the true N: a lower limit alone does if N is not below it, and no answer "
        "does not. Error% is the median distance of the estimate from N, Width/N the median width "
        "of the interval, and Upper/lower the median ratio of its limits. In these an absent "
        f"estimate or limit counts as infinite, and {ABSENT} is an infinite median. None% is the "
        "share of data sets with no finite estimate."
    )


def _answers(performances: Iterable[Performance | AveragePerformance]) -> Table:
    rows: list[list[Cell]] = [
        [
            row.estimator,
            _share(row.overall_coverage),
            _share(row.median_error),
            Number(row.median_width),
            Number(row.median_ratio),
            _share(row.no_estimate),
        ]
        for row in performances
    ]
    return Table(["", "Cover%", "Error%", "Width/N", "Upper/lower", "None%"], rows)


def _of_models(result: StudyResult) -> Iterator[Block]:
    for scenario in result.scenarios:
        parts = [_setting(scenario), _estimates(scenario), *_tests(scenario, result.level)]
        yield Section(scenario.name, parts)
    yield (
        "S.E. is the sample standard error of the estimates, and Est.S.E. the mean of their "
        f"estimated ones. Cover% is how often the {percent(result.level)} interval held the true "
        "value. None% is the share of data sets with no finite estimate; those take no part in the "
        "other columns, and every finite estimate does, however large."
    )


def _setting(scenario: ScenarioResult) -> Block:
    if scenario.of_cases:
        return f"{scenario.description}. On average {scenario.mean_animals:.1f} cases were listed."
    return (
        f"{scenario.description}. On average {scenario.mean_animals:.1f} animals were caught, "
        f"in {scenario.mean_captures:.1f} captures."
    )


def _decimals(quantity: str) -> int:
    """Numbers of animals are N and B, with any period in brackets. The rest are chances."""
    return 1 if quantity.partition("(")[0] in ("N", "B") else 3


def _estimates(scenario: ScenarioResult) -> Table:
    several = len({row.quantity for row in scenario.estimators}) > 1
    rows: list[list[Cell]] = [
        [
            f"{row.estimator} {row.quantity}" if several else row.estimator,
            *(
                Number(value, _decimals(row.quantity))
                for value in (
                    row.truth,
                    row.mean,
                    row.median,
                    row.sample_se,
                    row.mean_se,
                    row.rmse,
                )
            ),
            _share(row.coverage),
            _share(row.no_estimate),
        ]
        for row in scenario.estimators
    ]
    headers = ["", "True", "Mean", "Median", "S.E.", "Est.S.E.", "RMSE", "Cover%", "None%"]
    return Table(headers, rows)


def _tests(scenario: ScenarioResult, level: float) -> Iterator[Block]:
    if scenario.warnings:
        yield Table(
            ["Warning", "Given (%)"],
            [(f"{w.estimator}: {w.warning}", _share(w.share)) for w in scenario.warnings],
        )
    if scenario.tests:
        rejected = f"Rejected at {percent(round(1 - level, 10))} (%)"
        yield Table(
            ["Test", "Made", rejected],
            [(t.test, t.made, _share(t.share)) for t in scenario.tests],
        )


REPORT = Report[StudyResult](
    blocks=blocks,
    brief=_brief,
    methods=by_method.study,
    panels=studies.panels,
    csv_rows=csv_rows,
    csv_columns=CSV_COLUMNS,
)
