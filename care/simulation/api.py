"""`care.simulate` and `care.study`."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING

from care.captures.data import CaptureTimes, Histories
from care.errors import InputError
from care.models.closed.loglinear.specification import split_models
from care.models.diagnosis import check_level
from care.notes import Note
from care.numerics.replication import DEFAULT_SEED, Progress, Runner, generator
from care.simulation.families import FAMILIES
from care.simulation.generators import draw
from care.simulation.presets import DEFAULT_REPLICATES, Preset, presets
from care.simulation.scenario import Parameters, Scenario
from care.simulation.study import StudyResult, run_study
from care.simulation.trials import Trial
from care.words import listed

__all__ = ["DEFAULT_SEED", "simulate", "study"]

if TYPE_CHECKING:
    from typing_extensions import Unpack


def simulate(
    family: str | None = None,
    *,
    preset: str | None = None,
    seed: int = DEFAULT_SEED,
    **parameters: Unpack[Parameters],
) -> Histories | CaptureTimes:
    """One simulated data set, which any analysis accepts.

    `family` is markov, logistic, continuous, heterogeneous, open, survival, robust, closed or
    lists. `parameters` are the fields of `care.simulation.scenario.Scenario`.
    """
    chosen = _choose(family, preset, parameters)
    if len(chosen) > 1:
        raise InputError("One data set needs one scenario. To compare several, give --replicates.")
    data, _ = draw(chosen[0].scenario, generator(seed))
    if not data.animals:
        if chosen[0].scenario.kind.of_cases:
            raise InputError("No case was listed in this simulation. Raise --size or --reach.")
        raise InputError("No animal was caught in this simulation. Raise the size or the effort.")
    data = replace(data, source=data.source.noting(Note("seed", seed=seed)))
    return data.collapsed() if isinstance(data, Histories) else data


def study(
    family: str | None = None,
    *,
    preset: str | None = None,
    replicates: int | None = None,
    estimators: str | Iterable[str] = (),
    tests: bool = False,
    replications: int = 500,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **parameters: Unpack[Parameters],
) -> StudyResult:
    """How `estimators` behave over `replicates` simulated data sets.

    `occasions`, `end_time` or `lists` may be a list, to compare amounts of effort. `tests` adds
    how often each test rejects and each warning is given. `replications` is the size of each Mtbh
    bootstrap. The result depends on `seed`, and not on `jobs` or `executor`.
    """
    check_level(level)
    chosen = _choose(family, preset, parameters)
    trials = [
        Trial(
            one.scenario,
            [*dict.fromkeys(split_models(estimators))]
            or one.estimators
            or one.scenario.kind.estimators,
            level,
            replications,
            tests or one.tests,
        )
        for one in chosen
    ]
    replicates = chosen[0].replicates if replicates is None else replicates
    return run_study(trials, replicates, Runner(seed, jobs, executor, progress))


def _choose(family: str | None, preset: str | None, parameters: Parameters) -> list[Preset]:
    if (family is None) == (preset is None):
        raise InputError(f"Name either a family ({listed(FAMILIES, joiner='or')}) or a --preset.")
    bases = (
        presets(preset) if preset else [Preset(Scenario(family=family or ""), DEFAULT_REPLICATES)]
    )
    chosen = []
    for base in bases:
        scenario, settings = base.scenario, dict(parameters)
        if unused := [
            f"--{key.replace('_', '-')}" for key in settings if key not in scenario.kind.parameters
        ]:
            raise InputError(f"The {scenario.family} family has no use for {listed(unused)}.")
        if "capture" in settings and settings.get("beta", scenario.beta) is not None:
            raise InputError(
                f"In {scenario.name or 'this scenario'}, the capture probabilities come from a "
                "beta distribution (--beta). Leave out --capture."
            )
        effort = scenario.kind.effort
        given = settings.get("capture", scenario.capture)
        usual = (
            len(given)
            if isinstance(given, list | tuple) and len(given) > 1
            else getattr(scenario, effort)
        )
        if isinstance(gaps := settings.get("intervals"), list | tuple) and gaps:
            usual = len(gaps) + 1
        amounts = settings.pop(effort, usual)
        amounts = list(amounts) if isinstance(amounts, Iterable) else [amounts]
        for amount in amounts:
            name = scenario.name or scenario.family
            if len(amounts) > 1:
                name += f", {effort.replace('_', ' ')} {amount:g}"
            chosen.append(
                replace(base, scenario=scenario.varied(name, settings | {effort: amount}))
            )
    return chosen
