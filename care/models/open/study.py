"""What Jolly-Seber and the robust design share: all but the make-up of their periods."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from care.captures.data import Histories
from care.captures.summaries import Summary, m_array, summarise
from care.models import diagnosis, estimates, selection
from care.models.deferred import changed, with_detail
from care.models.open import demography
from care.models.open.figures import OpenEstimates
from care.models.open.periods import Period, gamma, gammas, open_structure
from care.models.open.results import Alternative, OpenFit, OpenResult
from care.models.open.thin_data import open_notes
from care.models.open.timing import timing_notes
from care.models.poisson.fitting import Observed, PoissonFit, PoissonModel
from care.models.poisson.heterogeneity import TAU
from care.models.poisson.residuals import cells
from care.models.results import ChiSquareTest, Effects, Estimate, Likelihood, Status
from care.notes import Note

_START_GAMMA = 0.4
"""Some arrivals and some deaths in every interval, so that the climb starts off the bounds."""


@dataclass(frozen=True, kw_only=True)
class Study:
    analysis: str
    model: str
    effects: Effects
    periods: Sequence[Period]
    sizes: tuple[int, ...]
    free_ends: bool
    """Whether the first and last capture probabilities are free, and so cannot be estimated."""
    bounds: bool
    additions: dict[str, list[str]]
    """The larger models to test, by name, with the columns that each adds."""
    blind: Sequence[int]
    """The periods, from 1, with no capture and a capture probability of their own."""
    least_periods: int
    advice: tuple[Note, ...] = ()


def solve(study: Study, observed: Observed) -> PoissonFit:
    count = len(study.periods)
    unbounded: tuple[int, ...] = ()
    if study.free_ends:
        # Empty periods at either end move the ends inward.
        seen = [number for number in range(1, count + 1) if number not in study.blind]
        unbounded = (1, count - 1, count, seen[0], seen[-1] - 1, 2 * count - seen[-1])
    structure = open_structure(study.periods, unbounded, study.bounds)
    neutral: dict[str, float] = {}
    ceilings = {}
    for period in study.periods:
        size, span = len(period.occasions), slice(period.occasions.start, period.occasions.stop)
        captures = observed.caught[:, span].sum(axis=1)
        share = (observed.counts @ captures + 1) / (
            observed.counts @ (captures > 0) * (size + 1) + 2
        )
        logit = math.log(share / (1 - share))
        neutral |= dict.fromkeys(period.capture_columns, logit)
        if period.seen_column:
            neutral[period.seen_column] = -math.log(2**size - 1)
        if period.heterogeneity and period.heterogeneity.function:
            ceilings[period.own(TAU)] = period.heterogeneity.features(size)[TAU]
    neutral |= dict.fromkeys(gammas(count), _START_GAMMA)
    return PoissonModel(structure, observed).fit(neutral, ceilings=ceilings)


def _refit(fit: PoissonFit, columns: Sequence[str], start: dict[str, float] | None) -> PoissonFit:
    model = PoissonModel(fit.model.structure.with_columns(columns), fit.model.observed)
    return model.fit(fit.neutral, start)


def _alternatives(
    study: Study, fit: PoissonFit, level: float
) -> tuple[list[Alternative], list[Estimate], list[ChiSquareTest]]:
    """Each starts from the fitted model, with its zeros held."""
    kept = fit.free_columns
    effects: list[Estimate] = []
    models, tests = [], []
    for name, columns in study.additions.items():
        larger = _refit(fit, kept + columns, fit.coefficients)
        if not larger.maximum.converged:
            tests.append(ChiSquareTest(name, note=Note("added_terms_not_converged")))
            continue
        models.append(Alternative(f"with {name}", larger.deviance, larger.df, larger.aic))
        effects += larger.estimates(columns, level)
        tests.append(selection.chi_square(name, fit.deviance - larger.deviance, fit.df - larger.df))
    # With free ends, gamma 1 and gamma I stand in for the first and last capture probabilities.
    ends = {gamma(1), gamma(len(study.periods))} if study.free_ends else set()
    turnover = set(gammas(len(study.periods))) - ends
    closed = _refit(fit, [column for column in kept if column not in turnover], None)
    if closed.maximum.converged:
        models.append(Alternative("closed population", closed.deviance, closed.df, closed.aic))
        tests.append(
            selection.chi_square("closure", closed.deviance - fit.deviance, closed.df - fit.df)
        )
    return models, effects, tests


def result_of(
    study: Study,
    data: Histories,
    pooled: Histories,
    solution: PoissonFit,
    residuals: bool,
    level: float,
) -> OpenResult:
    diagnosis.check_level(level)
    summary, observed = summarise(pooled), solution.model.observed
    alternatives: list[Alternative] = []
    effects: list[Estimate] = []
    tests: list[ChiSquareTest] = []
    with np.errstate(all="ignore"):
        if solution.maximum.converged:
            fit, constancy = _fit(study, solution, summary, level)
            fit = replace(fit, cells=cells(solution) if residuals else ())
            alternatives, effects, tests = _alternatives(study, solution, level)
            if not fit.status.usable:
                # P = 1 would read as a finding, when the data can say nothing either way.
                tests = [ChiSquareTest(t.name, note=Note("model_in_test_failed")) for t in tests]
            tests += constancy
        else:
            status = Status.NOT_CONVERGED
            fit = OpenFit(
                status=status,
                abundance=estimates.no_abundance(status),
                notes=diagnosis.explain(status, data),
            )
    fit = replace(fit, model=study.model, effects=study.effects)
    notes = timing_notes(data, pooled, study.sizes, study.blind, study.least_periods)
    notes += open_notes(pooled, summary, fit, study.periods, study.free_ends)
    notes += study.advice
    notes += diagnosis.vague_notes([fit], data.animals)
    if observed.left_out:
        notes += (
            Note(
                "left_out_of_open_fit",
                animals=int(observed.counts[~observed.kept].sum()),
                histories=sorted(observed.left_out.patterns),
                captures=sorted(observed.left_out.captures),
            ),
        )
    result = OpenResult(
        analysis=study.analysis,
        data=diagnosis.describe(data),
        level=level,
        fits=(fit,),
        notes=notes,
        periods=study.sizes,
        coding="counts" if observed.periods else "histories",
        summary=summary,
        m_array=m_array(pooled),
        alternatives=tuple(alternatives),
        effects=tuple(effects),
        tests=tuple(tests),
    )
    return with_detail(result, lambda: _with_residuals(result, solution))


def _with_residuals(result: OpenResult, solution: PoissonFit) -> OpenResult:
    if result.fit.cells or not solution.maximum.converged:
        return result
    with np.errstate(all="ignore"):
        return changed(result, fits=(replace(result.fit, cells=cells(solution)),))


def _fit(
    study: Study, solution: PoissonFit, summary: Summary, level: float
) -> tuple[OpenFit, list[ChiSquareTest]]:
    quantities = demography.Demography(
        solution, study.periods, study.free_ends, study.blind
    ).quantities()
    figures = OpenEstimates(solution, quantities, summary.caught, level)
    common_survival, survival_test = figures.common(demography.SURVIVAL, "survival")
    common_growth, growth_test = figures.common(demography.GROWTH, "growth")
    maximum, animals = solution.maximum, sum(summary.first_caught)
    by_counts = bool(solution.model.observed.periods)
    status = Status.BOUNDARY if solution.at_zero or maximum.flat.size else Status.CONVERGED
    if not quantities.determined.any():
        status = Status.NOT_IDENTIFIABLE
    fit = OpenFit(
        status=status,
        abundance=figures.of(demography.TOTAL)[0],
        parameters=solution.estimates(solution.free_columns, level),
        log_likelihood=solution.log_likelihood,
        likelihood=Likelihood.POISSON_COUNTS if by_counts else Likelihood.POISSON,
        parameter_count=solution.rank,
        aic=solution.aic,
        bic=math.log(animals) * solution.rank - 2 * solution.log_likelihood,
        deviance=solution.deviance,
        df=solution.df,
        at_zero=solution.at_zero,
        notes=() if status.usable else (Note("nothing_estimable"),),
        capture=figures.of(demography.CAPTURE),
        survival=figures.of(demography.SURVIVAL),
        population=figures.of(demography.POPULATION),
        arrivals=figures.of(demography.ARRIVALS),
        growth=figures.of(demography.GROWTH),
        common_survival=common_survival,
        common_growth=common_growth,
        covariance=figures.matrix(),
    )
    return fit, [survival_test, growth_test]
