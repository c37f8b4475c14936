"""What a study's estimators find in one data set, by the same code that reports use."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from care.captures.data import CaptureTimes, Histories
from care.errors import InputError
from care.models.closed.markov import analysis as markov
from care.models.continuous import analysis as continuous
from care.models.continuous.registry import MODELS as CONTINUOUS_MODELS
from care.models.open.jolly_seber import analyse_open
from care.models.open.results import OpenResult
from care.models.open.robust import analyse_robust
from care.models.open.survival import analysis as survival
from care.models.open.survival.formula import INTERVAL
from care.models.open.survival.study import interval_covariate
from care.models.results import Caution, ChiSquareTest, Estimate
from care.numerics.replication import Runner
from care.simulation.estimators import FADING_PREFIX, closed_estimator, fading_estimates
from care.simulation.procedures import PROCEDURES
from care.simulation.scenario import Scenario
from care.words import listed

Finding = tuple[str, Estimate | ChiSquareTest | Caution]
"""An estimator, and something that it found."""

_EQUAL_CAPTURE = {"free": False, "equal": True}
_SEEDS = 2**62
"""Each bootstrap draws its own seed from this many."""


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    estimators: Sequence[str]
    level: float
    replications: int
    tests: bool


def in_closed(plan: Plan, data: Histories, _: np.random.Generator) -> Iterator[Finding]:
    for name in plan.estimators:
        if name in PROCEDURES:
            answer = PROCEDURES[name].answer(data, plan.level, plan.tests)
            yield name, answer.estimate
            # Two warnings may share a code, and a data set counts once.
            yield from ((name, one) for one in {w.code: w for w in answer.warnings}.values())
        elif name.startswith(FADING_PREFIX):
            yield from ((name, found) for found in fading_estimates(name, data, plan.level))
        else:
            yield name, closed_estimator(name, data.occasions)(data, plan.level)
    if plan.tests and not plan.scenario.kind.of_cases:  # Lists have no order in time.
        result = markov.analyse(data)
        yield from (("", test) for test in result.likelihood_ratio_tests + result.goodness_of_fit)


def in_times(plan: Plan, data: CaptureTimes, rng: np.random.Generator) -> Iterator[Finding]:
    known = {model.name: model for model in CONTINUOUS_MODELS}
    if not set(plan.estimators) <= set(known):
        raise InputError(f"The estimators for capture times are {listed(known)}.")
    result = continuous.analyse(
        data,
        replications=plan.replications,
        runner=Runner(int(rng.integers(_SEEDS))),
        level=plan.level,
        models=[known[name] for name in plan.estimators],
    )
    yield from ((fit.model, fit.abundance) for fit in result.fits)


def in_open(plan: Plan, data: Histories, _: np.random.Generator) -> Iterator[Finding]:
    for name in plan.estimators:
        if name == "survival":
            yield from ((name, found) for found in _survival_and_total(plan, data))
            continue
        if name not in _EQUAL_CAPTURE:
            raise InputError("The estimators for an open population are free, equal and survival.")
        equal = _EQUAL_CAPTURE[name]
        # With free capture probabilities the total is not that of all the animals ever present.
        yield from _demography(
            name, analyse_open(data, equal_capture=equal, level=plan.level), equal
        )


def _survival_and_total(plan: Plan, data: Histories) -> Iterator[Estimate]:
    """The answers of `care survival` with no formula, and then with `--arrivals interval`."""
    gaps, level = plan.scenario.gaps, plan.level
    yield survival.analyse(data, intervals=gaps, level=level).estimate
    steady = [interval_covariate(gaps)]
    total = survival.analyse(
        data, intervals=gaps, level=level, arrivals=INTERVAL, occasional=steady
    ).total
    yield replace(total, name="N(total)")


def in_robust(plan: Plan, data: Histories, _: np.random.Generator) -> Iterator[Finding]:
    sizes = [plan.scenario.occasions] * plan.scenario.periods
    for name in plan.estimators:
        result = analyse_robust(data, sizes=sizes, models=name, level=plan.level)
        yield from _demography(name, result, with_total=True)


def _demography(name: str, result: OpenResult, with_total: bool) -> Iterator[Finding]:
    fit = result.fit
    total = [fit.abundance] if with_total else []
    for estimate in (*fit.population, *total, *fit.survival, *fit.arrivals, *fit.capture):
        yield name, estimate
    yield from ((name, test) for test in result.tests)
