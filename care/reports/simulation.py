"""Simulated data as a file, and the report of a simulation study."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from care.captures.data import CaptureTimes, Histories
from care.reports import layout, sections, structured
from care.reports.layout import fixed, heading, paragraph, percent, table
from care.simulation.study import Performance, StudyResult

CSV_COLUMNS = ("scenario", *(field.name for field in fields(Performance)), "test", "made", "share")


def data_file(data: Histories | CaptureTimes) -> str:
    """CSV with a row for each animal, under a comment that says how it was simulated."""
    rows: list[list[Any]]
    if isinstance(data, Histories):
        names = [f"c{j + 1}" for j in range(data.occasions)]
        rows = data.caught.astype(int).tolist()
    else:
        names = [f"t{j + 1}" for j in range(data.times_caught.max())]
        each = np.split(data.times, data.times_caught.cumsum()[:-1])
        rows = [[*(f"{t:.8g}" for t in times), *[0] * (len(names) - len(times))] for times in each]
    lines = [
        ",".join(map(str, [*row, *(f"{c.values[i]:g}" for c in data.covariates)]))
        for i, row in enumerate(rows)
    ]
    header = ",".join(["id", *names, *(c.name for c in data.covariates)])
    animals = np.repeat(np.arange(len(lines)), data.counts).tolist()
    body = (f"{number},{lines[row]}" for number, row in enumerate(animals, 1))
    return "\n".join([f"# {' '.join(data.source.notes)}", header, *body]) + "\n"


def csv_rows(result: StudyResult) -> Iterator[dict[str, Any]]:
    for scenario in result.scenarios:
        for row in (*scenario.estimators, *scenario.tests):
            yield {"scenario": scenario.name} | structured.plain(row)


def _share(value: float | None) -> str:
    return layout.ABSENT if value is None else f"{100 * value:.1f}"


def blocks(result: StudyResult) -> Iterator[str]:
    yield sections.banner("a simulation study", "the estimators of CARE's own reports")
    yield f"{result.replicates} simulated data sets for each scenario, from seed {result.seed}."
    for scenario in result.scenarios:
        yield heading(scenario.name)
        yield paragraph(
            f"{scenario.description}. On average {scenario.mean_animals:.1f} animals were caught, "
            f"in {scenario.mean_captures:.1f} captures."
        )
        several = len({row.quantity for row in scenario.estimators}) > 1
        rows = [
            [
                f"{row.estimator} {row.quantity}" if several else row.estimator,
                *(
                    fixed(value, 3 if row.quantity.startswith("p") else 1)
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
        yield table(headers, rows)
        if scenario.tests:
            rejected = f"Rejected at {percent(round(1 - result.level, 10))} (%)"
            yield table(
                ["Test", "Made", rejected],
                ((t.test, t.made, _share(t.share)) for t in scenario.tests),
            )
    yield paragraph(
        "S.E. is the sample standard error of the estimates, and Est.S.E. the mean of their "
        f"estimated ones. Cover% is how often the {percent(result.level)} interval held the true "
        "value. None% is the share of data sets with no finite estimate; those take no part in the "
        "other columns, and every finite estimate does, however large."
    )
