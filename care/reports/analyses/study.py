"""The report of a simulation study."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields

from care.reports import structured
from care.reports.cells import Cell, Number, percent
from care.reports.document import (
    Banner,
    Block,
    Section,
    Table,
)
from care.reports.record import Report
from care.simulation.study import Performance, ScenarioResult, StudyResult

CSV_COLUMNS = ("scenario", *(field.name for field in fields(Performance)), "test", "made", "share")


def csv_rows(result: StudyResult) -> Iterator[structured.Row]:
    for scenario in result.scenarios:
        for row in (*scenario.estimators, *scenario.tests):
            yield {"scenario": scenario.name} | structured.as_row(row)


def _share(value: float | None) -> Number:
    return Number(None if value is None else 100 * value, 1)


def blocks(result: StudyResult) -> Iterator[Block]:
    yield Banner("a simulation study", "the estimators of CARE's own reports")
    yield f"{result.replicates} simulated data sets for each scenario, from seed {result.seed}."
    for scenario in result.scenarios:
        yield Section(scenario.name, [*_scenario(scenario, result.level)])
    yield (
        "S.E. is the sample standard error of the estimates, and Est.S.E. the mean of their "
        f"estimated ones. Cover% is how often the {percent(result.level)} interval held the true "
        "value. None% is the share of data sets with no finite estimate; those take no part in the "
        "other columns, and every finite estimate does, however large."
    )


def _scenario(scenario: ScenarioResult, level: float) -> Iterator[Block]:
    yield (
        f"{scenario.description}. On average {scenario.mean_animals:.1f} animals were caught, "
        f"in {scenario.mean_captures:.1f} captures."
    )
    several = len({row.quantity for row in scenario.estimators}) > 1
    rows: list[list[Cell]] = [
        [
            f"{row.estimator} {row.quantity}" if several else row.estimator,
            *(
                Number(value, 3 if row.quantity.startswith("p") else 1)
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
    yield Table(headers, rows)
    if scenario.tests:
        rejected = f"Rejected at {percent(round(1 - level, 10))} (%)"
        yield Table(
            ["Test", "Made", rejected],
            [(t.test, t.made, _share(t.share)) for t in scenario.tests],
        )


REPORT = Report[StudyResult](
    blocks=blocks, panels=lambda result: (), csv_rows=csv_rows, csv_columns=CSV_COLUMNS
)
