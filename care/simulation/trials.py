"""Estimators applied to simulated data, through the same code that reports use."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from care.arrays import Array
from care.captures.data import CaptureTimes, Histories
from care.errors import InputError
from care.models import estimates
from care.models.closed.markov import analysis as markov
from care.models.closed.markov import chain
from care.models.closed.markov.models import ChainModel
from care.models.continuous import analysis as continuous
from care.models.continuous.registry import MODELS as CONTINUOUS_MODELS
from care.models.open.jolly_seber import analyse_open
from care.models.open.robust import analyse_robust
from care.models.results import ChiSquareTest, Estimate
from care.numerics.intervals import log_limits
from care.numerics.replication import Runner
from care.simulation import generators
from care.simulation.estimators import ClosedEstimator, closed_estimator
from care.simulation.generators import Rng
from care.simulation.scenario import Scenario
from care.words import listed

Finding = tuple[str, Estimate | ChiSquareTest]
"""What an estimator found."""


@dataclass
class Outcomes:
    """By (estimator, quantity): rows of truth, estimate, S.E. and limits; NaN where absent."""

    figures: dict[tuple[str, str], Array] = field(default_factory=dict)
    p_values: dict[str, list[float]] = field(default_factory=dict)
    animals: int = 0
    captures: int = 0


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    estimators: Sequence[str]
    level: float
    replications: int
    tests: bool

    @property
    def as_arrays(self) -> bool:
        simple = self.scenario.family == "markov" and not self.tests
        return simple and all(isinstance(e.model, ChainModel) for e in self._closed.values())

    @property
    def _closed(self) -> dict[str, ClosedEstimator]:
        return {name: closed_estimator(name, self.scenario.occasions) for name in self.estimators}

    def __call__(self, rng: Rng, many: int) -> Outcomes:
        return self._together(rng, many) if self.as_arrays else self._one_by_one(rng, many)

    def _together(self, rng: Rng, many: int) -> Outcomes:
        counts = generators.markov_transitions(self.scenario, rng, many)
        outcomes = Outcomes(
            animals=int(counts[:, 0, :, 1].sum()), captures=int(counts[..., 1].sum())
        )
        for estimator, chosen in self._closed.items():
            assert isinstance(chosen.model, ChainModel)
            fit = chain.solve(chosen.model.sharing, counts, chosen.conditional)
            unseen = np.where(fit.identifiable & np.isfinite(fit.unseen), fit.unseen, np.nan)
            with np.errstate(all="ignore"):
                se = np.sqrt(fit.variance)
                interior = np.where(unseen < estimates.NEGLIGIBLE, np.nan, unseen)
                lower, upper = log_limits(interior, se, self.level)
            truth = np.full(many, self.scenario.size)
            columns = [truth, fit.caught + unseen, se, fit.caught + lower, fit.caught + upper]
            outcomes.figures[estimator, "N"] = np.column_stack(columns)
        return outcomes

    def _one_by_one(self, rng: Rng, many: int) -> Outcomes:
        outcomes, rows = Outcomes(), defaultdict(list)
        for _ in range(many):
            data, truth = generators.draw(self.scenario, rng)
            outcomes.animals += data.animals
            outcomes.captures += data.captures
            for estimator, found in self._analyse(data, rng) if data.animals else ():
                if isinstance(found, ChiSquareTest):
                    if self.tests and found.p_value is not None:
                        name = f"{estimator}: {found.name}".removeprefix(": ")
                        outcomes.p_values.setdefault(name, []).append(found.p_value)
                elif found.name in truth:
                    upper = (
                        math.inf if found.upper is None and found.lower is not None else found.upper
                    )
                    row = (truth[found.name], found.value, found.se, found.lower, upper)
                    rows[estimator, found.name].append(row)
        outcomes.figures = {key: np.array(values, dtype=float) for key, values in rows.items()}
        return outcomes

    def _analyse(self, data: Histories | CaptureTimes, rng: Rng) -> Iterable[Finding]:
        if isinstance(data, CaptureTimes):
            return self._continuous(data, rng)
        data = data.collapsed()
        if self.scenario.family in ("open", "robust"):
            return (found for name in self.estimators for found in self._open(data, name))
        findings: list[Finding] = [
            (name, estimate(data, self.level)) for name, estimate in self._closed.items()
        ]
        if self.tests:
            result = markov.analyse(data)
            findings += [
                ("", test) for test in result.likelihood_ratio_tests + result.goodness_of_fit
            ]
        return findings

    def _continuous(self, data: CaptureTimes, rng: Rng) -> list[Finding]:
        names = [model.name for model in CONTINUOUS_MODELS]
        if not set(self.estimators) <= set(names):
            raise InputError(f"The estimators for capture times are {listed(names)}.")
        result = continuous.analyse(
            data,
            replications=self.replications if "Mtbh" in self.estimators else 0,
            runner=Runner(int(rng.integers(2**62))),
            level=self.level,
        )
        return [(name, result[name].abundance) for name in self.estimators]

    def _open(self, data: Histories, estimator: str) -> Iterator[Finding]:
        scenario = self.scenario
        if scenario.family == "robust":
            sizes = [scenario.occasions] * scenario.periods
            result = analyse_robust(data, sizes=sizes, models=estimator, level=self.level)
        elif estimator in ("free", "equal"):
            result = analyse_open(data, equal_capture=estimator == "equal", level=self.level)
        else:
            raise InputError("The estimators for an open population are free and equal.")
        fit = result.fit
        # With free capture probabilities the total is not that of all the animals ever present.
        total = [] if estimator == "free" else [fit.abundance]
        for found in (*fit.population, *total, *fit.survival, *fit.arrivals, *fit.capture):
            yield estimator, found
        yield from ((estimator, test) for test in result.tests)
