"""The open-population and robust-design analyses, which differ only in their periods."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from care.captures.data import Histories, period_starts
from care.captures.summaries import Summary, m_array, summarise
from care.errors import InputError
from care.models import diagnosis, estimates, selection
from care.models.closed.loglinear.specification import parse_model, split_models
from care.models.open import demography
from care.models.open.figures import OpenEstimates
from care.models.open.periods import EMIGRATION, TRAP, Period, gamma, open_structure
from care.models.open.results import Alternative, OpenFit, OpenResult
from care.models.open.thin_data import open_notes
from care.models.poisson.fitting import Observed, PoissonFit, PoissonModel
from care.models.poisson.heterogeneity import TAU
from care.models.poisson.residuals import cells
from care.models.poisson.structure import LeftOut
from care.models.results import ChiSquareTest, Estimate, Status
from care.words import counted

CODINGS = ("counts", "histories")
MOST_PERIODS = 100
_NOTHING_ESTIMABLE = (
    "Nothing can be estimated: too few animals were recaptured for this model, or no period has a "
    "model of its own. Try a simpler model, or pool periods."
)


@dataclass(frozen=True)
class Study:
    analysis: str
    model: str
    periods: Sequence[Period]
    sizes: tuple[int, ...]
    free_ends: bool
    bounds: bool
    additions: dict[str, list[str]]
    """The larger models to test, by name, with the columns that each adds."""


def analyse_open(
    data: Histories,
    *,
    sizes: Sequence[int] | None = None,
    equal_capture: bool = False,
    bounds: bool = True,
    left_out: LeftOut | None = None,
    residual_limit: float | None = None,
    residuals: bool = False,
    level: float,
) -> OpenResult:
    sizes = tuple(map(int, [1] * data.occasions if sizes is None else sizes))
    pooled = data.plain.pooled(sizes)
    count = check_periods(len(sizes), 3)
    left_out = left_out or LeftOut()
    left_out.check(count)
    periods = [
        Period(
            i, range(i - 1, i), "beta" if equal_capture else f"beta{i}" * (1 < i < count) or None
        )
        for i in range(1, count + 1)
    ]
    additions = {"trap effect": [TRAP]}
    if count > 4 and not equal_capture:
        additions["trap effect by period"] = [f"{TRAP} {i}->{i + 1}" for i in range(2, count - 1)]
    model = f"Jolly-Seber, {'equal' if equal_capture else 'free'} capture probabilities"
    study = Study("open", model, periods, sizes, not equal_capture, bounds, additions)
    fit = _solve(study, Observed(pooled.caught, pooled.counts, left_out))
    if residual_limit is not None:
        if not residual_limit > 0:
            raise InputError("The residual above which histories are left out must be above 0.")
        large = {cell.history for cell in cells(fit) if cell.residual >= residual_limit}
        left_out = replace(left_out, patterns=left_out.patterns | large)
        fit = _solve(study, Observed(pooled.caught, pooled.counts, left_out))
    return _result(study, data, pooled, fit, residuals, level)


def analyse_robust(
    data: Histories,
    *,
    sizes: Sequence[int],
    models: str | Iterable[str],
    coding: str | None = None,
    bounds: bool = True,
    residuals: bool = False,
    level: float,
) -> OpenResult:
    sizes = tuple(map(int, sizes))
    periods, names = robust_periods(sizes, models, data.occasions)
    timed = any(period.time for period in periods)
    if coding not in (None, *CODINGS) or (timed and coding == "counts"):
        raise InputError("The coding is counts or histories, and time effects need histories.")
    by_counts = coding == "counts" or not (coding or timed)
    inner = [f"{EMIGRATION} {p.number}" for p in periods[1:-1] if not p.seen_column]
    additions = {"temporary emigration": [EMIGRATION]} if inner else {}
    if len(inner) > 1:
        additions["temporary emigration by period"] = inner
    model = ", ".join(names if len(set(names)) > 1 else names[:1])
    study = Study("robust", model, periods, sizes, False, bounds, additions)
    plain = data.plain
    fit = _solve(
        study, Observed(plain.caught, plain.counts, LeftOut(), sizes if by_counts else None)
    )
    return _result(study, data, plain.pooled(sizes), fit, residuals, level)


def check_periods(count: int, least: int) -> int:
    if not least <= count <= MOST_PERIODS:
        remedy = "use care loglinear" if count < least else "pool occasions with --periods"
        raise InputError(
            f"This analysis takes {least} to {MOST_PERIODS} periods, and there "
            f"{'is' if count == 1 else 'are'} {count}. Check --periods, or {remedy}."
        )
    return count


def robust_periods(
    sizes: tuple[int, ...], models: str | Iterable[str], occasions: int
) -> tuple[list[Period], list[str]]:
    """The periods, and the standard name of each one's model."""
    names, count = split_models(models), check_periods(len(sizes), 2)
    if len(names) not in (1, count):
        raise InputError(f"Give one model for all periods, or {count}, not {len(names)}.")
    described = [
        _robust_period(i + 1, range(start, start + size), names[i % len(names)])
        for i, (start, size) in enumerate(zip(period_starts(sizes, occasions), sizes))
    ]
    return [period for period, _ in described], [name for _, name in described]


def _robust_period(number: int, occasions: range, text: str) -> tuple[Period, str]:
    if text.lower() == "none":
        return Period(number, occasions, seen_column=f"delta (period {number})"), "none"
    model = parse_model(text, [""] * len(occasions))
    if model.behaviour or model.name.startswith("["):
        raise InputError(f"A period's model is none, M0, Mt, Mh or Mth, not {text}.")
    if len(occasions) == 1:
        return _robust_period(number, occasions, "none")
    if len(occasions) == 2 and model.heterogeneity:
        raise InputError(
            f"Period {number} has 2 occasions, and {model.name} needs 3. Give one model for each "
            "period, with M0, Mt or none for this one."
        )
    column = f"beta (period {number})"
    return Period(number, occasions, column, model.time, model.heterogeneity), model.name


def _solve(study: Study, observed: Observed) -> PoissonFit:
    count = len(study.periods)
    unbounded = (1, count - 1, count) if study.free_ends else ()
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
    neutral |= {gamma(j): 0.4 for j in range(1, 2 * count - 1)}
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
            tests.append(ChiSquareTest(name, note="the model with these terms did not converge"))
            continue
        models.append(Alternative(f"with {name}", larger.deviance, larger.df, larger.aic))
        effects += larger.estimates(columns, level)
        tests.append(selection.chi_square(name, fit.deviance - larger.deviance, fit.df - larger.df))
    # With free ends, gamma 1 and gamma I stand in for the first and last capture probabilities.
    ends = {gamma(1), gamma(len(study.periods))} if study.free_ends else set()
    closed = _refit(fit, [c for c in kept if c in ends or not c.startswith("gamma")], None)
    if closed.maximum.converged:
        models.append(Alternative("closed population", closed.deviance, closed.df, closed.aic))
        tests.append(
            selection.chi_square("closure", closed.deviance - fit.deviance, closed.df - fit.df)
        )
    return models, effects, tests


def _result(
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
            tests += constancy
        else:
            status = Status.NOT_CONVERGED
            notes = diagnosis.explain(status, data)
            fit = OpenFit(
                model=study.model,
                status=status,
                abundance=estimates.no_abundance(status),
                notes=notes,
            )
    notes = open_notes(pooled, summary, fit, study.free_ends)
    notes += diagnosis.vague_notes([fit], data.animals)
    if observed.left_out:
        animals = counted(int(observed.counts[~observed.kept].sum()), "animal")
        which = [*sorted(observed.left_out.patterns)]
        which += [f"any with {counted(k, 'capture')}" for k in sorted(observed.left_out.captures)]
        notes += (
            f"Histories left out of the fit ({animals}): {', '.join(which)}. Their observed less "
            "their fitted numbers are added to each abundance (Cormack's correction).",
        )
    return OpenResult(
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


def _fit(
    study: Study, solution: PoissonFit, summary: Summary, level: float
) -> tuple[OpenFit, list[ChiSquareTest]]:
    quantities = demography.Demography(solution, study.periods, study.free_ends).quantities()
    figures = OpenEstimates(solution, quantities, summary.caught, level)
    common_survival, survival_test = figures.common(demography.SURVIVAL, "survival")
    common_growth, growth_test = figures.common(demography.GROWTH, "growth")
    maximum, animals = solution.maximum, sum(summary.first_caught)
    status = Status.BOUNDARY if solution.at_zero or maximum.flat.size else Status.CONVERGED
    if not quantities.determined.any():
        status = Status.NOT_IDENTIFIABLE
    fit = OpenFit(
        model=study.model,
        status=status,
        abundance=figures.of(demography.TOTAL)[0],
        parameters=solution.estimates(solution.free_columns, level),
        log_likelihood=solution.log_likelihood,
        parameter_count=solution.rank,
        aic=solution.aic,
        bic=math.log(animals) * solution.rank - 2 * solution.log_likelihood,
        deviance=solution.deviance,
        df=solution.df,
        at_zero=solution.at_zero,
        notes=() if status.usable else (_NOTHING_ESTIMABLE,),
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
