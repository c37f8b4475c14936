"""A simulation study: many data sets for each scenario, summarised for each estimator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.numerics.replication import Runner
from care.simulation.trials import Outcomes, Trial

_ARRAY_CHUNK_CELLS = 25_000
"""Data sets times occasions that are solved side by side. Changing it changes seeded results."""
_CHUNK = 10
"""Data sets that a worker fits one by one between reports of progress. The same holds."""


@dataclass(frozen=True)
class Performance:
    """Every figure but `no_estimate` is over the data sets that gave a finite estimate."""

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


@dataclass(frozen=True)
class StudyResult:
    analysis: str
    replicates: int
    seed: int
    level: float
    scenarios: tuple[ScenarioResult, ...]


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
        )
        for trial, chunks in zip(trials, runner.run(tasks, replicates))
    )
    return StudyResult("simulate", replicates, runner.seed, trials[0].level, scenarios)


def _performances(trial: Trial, chunks: list[Outcomes], replicates: int) -> Iterator[Performance]:
    keys = list(dict.fromkeys(key for chunk in chunks for key in chunk.figures))
    if not keys:
        yield from (Performance(estimator, "N", None, 1.0) for estimator in trial.estimators)
    for key in keys:
        rows = np.vstack([chunk.figures[key] for chunk in chunks if key in chunk.figures])
        yield _performance(*key, rows, replicates)


def _performance(estimator: str, quantity: str, rows: Array, replicates: int) -> Performance:
    true_mean = float(rows[:, 0].mean())
    truth, value, se, lower, upper = rows[np.isfinite(rows[:, 1])].T
    missing = 1 - len(value) / replicates
    if len(value) < 2:
        return Performance(estimator, quantity, true_mean, missing)
    # An estimate on a boundary, with no interval, covers only if it is exactly right.
    covered = np.where(np.isnan(lower), value == truth, (lower <= truth) & (truth <= upper))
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


def _rejections(chunks: list[Outcomes], level: float) -> Iterator[Rejections]:
    for name in dict.fromkeys(name for chunk in chunks for name in chunk.p_values):
        p_values = np.concatenate([chunk.p_values.get(name, []) for chunk in chunks])
        yield Rejections(name, len(p_values), float((p_values < 1 - level).mean()))
