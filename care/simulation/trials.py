"""Estimators applied to simulated data, through the same code that reports use."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from care.arrays import Array
from care.captures.data import CaptureTimes, Histories
from care.captures.summaries import transition_counts
from care.errors import InputError
from care.models import estimates
from care.models.closed.logistic import likelihood as logistic
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.profile import profile
from care.models.closed.loglinear.specification import parse_model
from care.models.closed.markov import analysis as markov
from care.models.closed.markov import chain
from care.models.closed.markov.plain import fit_plain
from care.models.continuous import analysis as continuous
from care.models.open import analysis as open_analysis
from care.models.poisson.structure import LeftOut
from care.models.results import ChiSquareTest, Estimate
from care.numerics.intervals import log_limits
from care.numerics.replication import Runner
from care.simulation import generators
from care.simulation.generators import Rng
from care.simulation.scenario import Scenario
from care.words import listed

DEFAULT_ESTIMATORS = {
    "markov": ("Mt", "Mb", "MM1b", "MM1tb"),
    "logistic": ("MM*0", "MM*h", "MM*bh"),
    "continuous": ("Mth", "Mbh", "Mtb", "Mtbh"),
    "heterogeneous": ("M0", "Mh Chao", "Mh Poisson2", "Mh Darroch"),
    "open": ("free",),
    "robust": ("M0",),
}
_LOGISTIC = {logistic.model_name(effects): effects for effects in logistic.EFFECTS}

Finding = tuple[str, Estimate | ChiSquareTest]
"""What an estimator found."""


@dataclass
class Outcomes:
    """By (estimator, quantity): rows of truth, estimate, S.E. and limits; NaN where absent."""

    figures: dict[tuple[str, str], Array] = field(default_factory=dict)
    p_values: dict[str, list[float]] = field(default_factory=dict)
    animals: int = 0
    captures: int = 0


def _chain_model(estimator: str) -> tuple[str, str] | None:
    found = re.fullmatch(r"(\w+)(?:\(([CU]MLE)\))?", estimator)
    return (found[1], found[2] or "CMLE") if found and found[1] in chain.MODELS else None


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
        return simple and all(map(_chain_model, self.estimators))

    def __call__(self, rng: Rng, many: int) -> Outcomes:
        return self._together(rng, many) if self.as_arrays else self._one_by_one(rng, many)

    def _together(self, rng: Rng, many: int) -> Outcomes:
        counts = generators.markov_transitions(self.scenario, rng, many)
        outcomes = Outcomes(
            animals=int(counts[:, 0, :, 1].sum()), captures=int(counts[..., 1].sum())
        )
        for estimator in self.estimators:
            model, method = _chain_model(estimator) or ("", "")
            fit = chain.solve(model, counts, method == "CMLE")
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
        findings: list[Finding] = [(name, self._closed(data, name)) for name in self.estimators]
        if self.tests:
            result = markov.analyse(data)
            findings += [
                ("", test) for test in result.likelihood_ratio_tests + result.goodness_of_fit
            ]
        return findings

    def _continuous(self, data: CaptureTimes, rng: Rng) -> list[Finding]:
        if not set(self.estimators) <= set(continuous.MODELS):
            raise InputError(f"The estimators for capture times are {listed(continuous.MODELS)}.")
        result = continuous.analyse(
            data,
            replications=self.replications if "Mtbh" in self.estimators else 0,
            runner=Runner(int(rng.integers(2**62))),
            level=self.level,
        )
        return [(name, result[name].abundance) for name in self.estimators]

    def _closed(self, data: Histories, estimator: str) -> Estimate:
        if plain := _chain_model(estimator):
            return fit_plain(*plain, data, transition_counts(data), self.level).abundance
        if estimator in _LOGISTIC:
            setting, _ = markov.logistic_setting(data, (), time_effects=True, memory="ephemeral")
            return logistic.fit_logistic(_LOGISTIC[estimator], data, setting, self.level).abundance
        prefix, _, name = estimator.rpartition(":")
        if prefix not in ("", "loglinear", "profile"):
            raise InputError(f"An estimator's prefix is loglinear: or profile:, not {prefix}:.")
        population = ClosedPopulation(data, LeftOut(), self.level)
        model = parse_model(name, [""] * data.occasions)
        if model.name == "Mtb":
            return population.fit_mtb(model).abundance
        solution = population.solve(model)
        fit = population.result(model, solution)
        if prefix == "profile" and fit.status.usable:
            return profile(population, model, solution, points=0).abundance
        return fit.abundance

    def _open(self, data: Histories, estimator: str) -> Iterator[Finding]:
        scenario = self.scenario
        if scenario.family == "robust":
            sizes = [scenario.occasions] * scenario.periods
            result = open_analysis.analyse_robust(
                data, sizes=sizes, models=estimator, level=self.level
            )
        elif estimator in ("free", "equal"):
            result = open_analysis.analyse_open(
                data, equal_capture=estimator == "equal", level=self.level
            )
        else:
            raise InputError("The estimators for an open population are free and equal.")
        fit = result.fit
        # With free capture probabilities the total is not that of all the animals ever present.
        total = [fit.abundance] * (estimator != "free")
        for found in (*fit.population, *total, *fit.survival, *fit.arrivals, *fit.capture):
            yield estimator, found
        yield from ((estimator, test) for test in result.tests)
