"""A simulation study: many data sets for each scenario, summarised for each estimator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from care.arrays import Array
from care.display import Displayed
from care.errors import InputError
from care.numerics.replication import Runner

if TYPE_CHECKING:
    from care.simulation.trials import Outcomes, Trial

_ARRAY_CHUNK_CELLS = 25_000
"""Data sets times occasions that are solved side by side. Changing it changes seeded results."""
_CHUNK = 10
"""Data sets that a worker fits one by one between reports of progress. The same holds."""


@dataclass(frozen=True)
class Performance:
    """From `mean` to `coverage`, figures are over the data sets that gave a finite estimate.

    The rest are over all data sets. In their medians an absent estimate or limit counts as
    infinitely far away, so that declining to answer never helps; an infinite median is None.
    """

    estimator: str
    quantity: str
    truth: float | None
    no_estimate: float
    mean: float | None = None
    median: float | None = None
    sample_se: float | None = None
    mean_se: float | None = None
    rmse: float | None = None
    coverage: float | None = None
    overall_coverage: float = 0.0
    """A lower limit alone covers a truth that is not below it. No answer at all does not cover."""
    median_error: float | None = None
    """Absolute, as a share of the truth."""
    median_width: float | None = None
    """Of the interval, as a share of the truth."""
    median_ratio: float | None = None
    """Of the upper limit to the lower."""


@dataclass(frozen=True)
class AveragePerformance:
    """The mean over the scenarios of each figure of `Performance` that has the same name."""

    estimator: str
    no_estimate: float | None
    overall_coverage: float | None
    median_error: float | None
    median_width: float | None
    median_ratio: float | None


@dataclass(frozen=True)
class Warned:
    estimator: str
    warning: str
    share: float
    """Of all the data sets."""


@dataclass(frozen=True)
class Rejections:
    test: str
    made: int
    share: float


@dataclass(frozen=True)
class ScenarioResult:
    name: str
    description: str
    mean_animals: float
    mean_captures: float
    estimators: tuple[Performance, ...]
    tests: tuple[Rejections, ...]
    warnings: tuple[Warned, ...] = ()
    of_cases: bool = False
    """Whether the animals are cases, and the captures their entries on lists."""


@dataclass(frozen=True)
class StudyResult(Displayed):
    analysis: str
    replicates: int
    seed: int
    level: float
    scenarios: tuple[ScenarioResult, ...]
    averages: tuple[AveragePerformance, ...] = ()
    """For each estimator, in a study that includes a whole procedure."""


def run_study(trials: Sequence[Trial], replicates: int, runner: Runner) -> StudyResult:
    if replicates < 2:
        raise InputError("A study needs 2 replicates or more.")
    tasks = [
        (
            trial,
            max(_ARRAY_CHUNK_CELLS // trial.scenario.occasions, 1) if trial.as_arrays else _CHUNK,
        )
        for trial in trials
    ]
    scenarios = tuple(
        ScenarioResult(
            trial.scenario.name or trial.scenario.family,
            trial.scenario.description,
            sum(chunk.animals for chunk in chunks) / replicates,
            sum(chunk.captures for chunk in chunks) / replicates,
            tuple(_performances(trial, chunks, replicates)),
            tuple(_rejections(chunks, trial.level)),
            tuple(_warned(trial, chunks, replicates)) if trial.tests else (),
            trial.scenario.kind.of_cases,
        )
        for trial, chunks in zip(trials, runner.run(tasks, replicates))
    )
    averages = tuple(_averages(scenarios)) if any(trial.procedures for trial in trials) else ()
    return StudyResult("simulate", replicates, runner.seed, trials[0].level, scenarios, averages)


def _performances(trial: Trial, chunks: list[Outcomes], replicates: int) -> Iterator[Performance]:
    keys = list(dict.fromkeys(key for chunk in chunks for key in chunk.figures))
    if not keys:
        yield from (Performance(estimator, "N", None, 1.0) for estimator in trial.estimators)
    for key in keys:
        rows = np.vstack([chunk.figures[key] for chunk in chunks if key in chunk.figures])
        yield _over_all(_performance(*key, rows, replicates), rows, replicates)


def _performance(estimator: str, quantity: str, rows: Array, replicates: int) -> Performance:
    true_mean = float(rows[:, 0].mean())
    truth, value, se, lower, upper = rows[np.isfinite(rows[:, 1])].T
    missing = 1 - len(value) / replicates
    if len(value) < 2:
        return Performance(estimator, quantity, true_mean, missing)
    covered = _covered(truth, value, lower, upper)
    return Performance(
        estimator,
        quantity,
        true_mean,
        missing,
        mean=float(value.mean()),
        median=float(np.median(value)),
        sample_se=float((value - truth).std(ddof=1)),
        mean_se=float(se[np.isfinite(se)].mean()) if np.isfinite(se).any() else None,
        rmse=float(np.sqrt(((value - truth) ** 2).mean())),
        coverage=float(covered.mean()) if np.isfinite(lower).any() else None,
    )


def _covered(truth: Array, value: Array, lower: Array, upper: Array) -> Array:
    """An estimate on a boundary, with no interval, covers only if it is exactly right."""
    return np.where(np.isnan(lower), value == truth, (lower <= truth) & (truth <= upper))


def _over_all(performance: Performance, rows: Array, replicates: int) -> Performance:
    """A data set in which nothing was caught has no row, but counts among the `replicates`."""
    truth, value, _, lower, upper = rows.T

    def median_of_ratios(above: Array, below: Array) -> float | None:
        ratios = np.full(replicates, np.inf)
        known = np.flatnonzero(np.isfinite(above) & (below > 0))
        ratios[known] = above[known] / below[known]
        middle = float(np.median(ratios))
        return middle if np.isfinite(middle) else None

    with np.errstate(invalid="ignore", over="ignore"):
        return replace(
            performance,
            overall_coverage=int(_covered(truth, value, lower, upper).sum()) / replicates,
            median_error=median_of_ratios(abs(value - truth), truth),
            median_width=median_of_ratios(upper - lower, truth),
            median_ratio=median_of_ratios(upper, lower),
        )


def _averages(scenarios: Sequence[ScenarioResult]) -> Iterator[AveragePerformance]:
    def mean(figures: Sequence[float | None]) -> float | None:
        known = [figure for figure in figures if figure is not None]
        return sum(known) / len(known) if len(known) == len(figures) else None

    everyone = [row for scenario in scenarios for row in scenario.estimators]
    for estimator in dict.fromkeys(row.estimator for row in everyone):
        rows = [row for row in everyone if row.estimator == estimator]
        yield AveragePerformance(
            estimator,
            mean([row.no_estimate for row in rows]),
            mean([row.overall_coverage for row in rows]),
            mean([row.median_error for row in rows]),
            mean([row.median_width for row in rows]),
            mean([row.median_ratio for row in rows]),
        )


def _warned(trial: Trial, chunks: list[Outcomes], replicates: int) -> Iterator[Warned]:
    # It loads every analysis, and the hints of `care.report` need only this module's classes.
    from care.simulation.procedures import PROCEDURES

    for name in trial.procedures:
        for code in PROCEDURES[name].warnings:
            yield Warned(name, code, sum(c.warnings[name, code] for c in chunks) / replicates)


def _rejections(chunks: list[Outcomes], level: float) -> Iterator[Rejections]:
    for name in dict.fromkeys(name for chunk in chunks for name in chunk.p_values):
        p_values = np.concatenate([chunk.p_values.get(name, []) for chunk in chunks])
        yield Rejections(name, len(p_values), float((p_values < 1 - level).mean()))
