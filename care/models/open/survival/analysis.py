"""What is survival? The models asked for, or the usual ones, ranked and averaged."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from functools import partial

from care.arrays import Array
from care.captures.data import Covariate, Histories
from care.captures.occasions import lacking
from care.errors import InputError
from care.models import diagnosis, selection
from care.models.deferred import later
from care.models.open.popan import fitting as popan
from care.models.open.popan.numbers import Numbers
from care.models.open.popan.solution import solve as solve_with_arrivals
from care.models.open.survival import average, cautions, counts
from care.models.open.survival.fitting import describe
from care.models.open.survival.formula import TIME, Formula, parse
from care.models.open.survival.influences import curves, influences
from care.models.open.survival.rates import Rates
from care.models.open.survival.results import SurvivalFit, SurvivalResult
from care.models.open.survival.solution import solve
from care.models.open.survival.study import Study
from care.models.results import Estimate
from care.notes import Note
from care.numerics.replication import Progress

Formulas = str | Iterable[str] | None


def analyse(
    data: Histories,
    *,
    survival: Formulas = None,
    capture: Formulas = None,
    arrivals: Formulas = None,
    intervals: Sequence[float] | Array | None = None,
    unit: str | None = None,
    occasional: Sequence[Covariate] = (),
    level: float = 0.95,
    progress: Progress | None = None,
) -> SurvivalResult:
    """`intervals` are in the `unit` that survival is per. `occasional` has every occasion."""
    diagnosis.check_level(level)
    study = Study(data, intervals, occasional)
    entries: Sequence[Formula | None] = [None]
    if arrivals is not None:
        survival, capture, entries = _for_arrivals(study, survival, capture, arrivals)
        study = popan.without_covariates(study)
    pairs = model_set(study, survival, capture)
    goodness = cautions.assess(study, pairs)
    c_hat = cautions.inflation(goodness)
    models, fits = {}, []
    for pair, entry in itertools.product(pairs, entries):
        rates, fit = _fit(study, pair, entry, level, c_hat)
        fits.append(fit)
        models[fit.model] = rates
        if progress:
            progress(len(fits), len(pairs) * len(entries))
    ranking = selection.rank_by_aic(fits, lambda fit: fit.qaicc)
    weighted = [(models[rank.model], rank.weight) for rank in ranking]
    notes = [] if study.span == 1 else [Note("logits_per_mean_interval", span=study.span)]
    if arrivals is not None:
        notes += diagnosis.vague_notes(fits, data.animals)
    common = partial(
        SurvivalResult,
        analysis="survival",
        data=diagnosis.describe(data),
        level=level,
        fits=tuple(fits),
        ranking=ranking,
        criterion="QAICc" if c_hat > 1 else "AICc",
        c_hat=c_hat,
        goodness_of_fit=goodness,
        warnings=cautions.warnings(goodness, weighted, arrivals is not None),
        releases=study.releases,
        intervals=tuple(study.intervals.tolist()),
        unsurveyed=tuple(j for j, done in enumerate(study.surveyed, 1) if not done),
        unit=unit,
        notes=tuple(notes),
    )
    if not weighted:
        reason = fits[0].notes[0]
        return common(
            estimate=Estimate("survival", reason=reason), total=Estimate("N", reason=reason)
        )
    ranked = [(fit, rank.weight) for rank in ranking for fit in fits if fit.model == rank.model]
    return common(
        estimate=average.average(weighted, Rates.mean_survival, level),
        influences=influences(weighted, ranking),
        curves=later(partial(curves, weighted, ranking)),
        groups=later(partial(average.by_group, weighted, level)),
        survival=later(partial(average.table, weighted, "survival", level)),
        capture=later(partial(average.table, weighted, "capture", level)),
        total=later(partial(counts.total, ranked, level)),
        abundance=later(partial(counts.table, ranked, "abundance_by_occasion", level)),
        arrivals=later(partial(counts.table, ranked, "arrivals", level)),
    )


def _fit(
    study: Study, pair: tuple[Formula, Formula], entry: Formula | None, level: float, c_hat: float
) -> tuple[Rates, SurvivalFit]:
    if entry is None:
        rates = Rates(solve(study, *pair), level, c_hat)
        return rates, describe(rates)
    numbers = Numbers(solve_with_arrivals(study, *pair, entry), level, c_hat)
    return numbers, popan.describe(numbers)


def _for_arrivals(
    study: Study, survival: Formulas, capture: Formulas, arrivals: str | Iterable[str]
) -> tuple[Formulas, Formulas, list[Formula]]:
    """Checked while the study still has its covariates, so that a refusal can say what they are."""
    given = [[] if texts is None else _given(texts, study) for texts in (survival, capture)]
    entries = _given(arrivals, study)
    popan.check([*given[0], *given[1], *entries], study)
    survival, capture = ([formula.text for formula in some] or ["1", TIME] for some in given)
    return survival, capture, entries


def model_set(study: Study, survival: Formulas, capture: Formulas) -> list[tuple[Formula, Formula]]:
    """Every formula for survival with every one for capture.

    With neither given, each covariate is tried in turn, and then all of them together. With one
    given, the other is constant or `t`.
    """
    plain = [parse("1"), parse(TIME)]
    if survival is not None or capture is not None:
        left, right = (plain if f is None else _given(f, study) for f in (survival, capture))
        return list(itertools.product(left, right))
    names = [covariate.name for covariate in study.data.covariates]
    pairs = list(itertools.product(plain, plain))
    for some in [[name] for name in names] + [names] * (len(names) > 1):
        own = [
            Formula(" + ".join(terms), tuple((name,) for name in terms))
            for terms in (some, [*some, TIME])
        ]
        pairs += itertools.product(plain + own, plain + own)
    for covariate in study.occasional:
        own = [Formula(covariate.name, ((covariate.name,),))]
        needs = range(study.steps), [j for j in study.data.surveyed if j]
        left, right = (plain if lacking(covariate, some) else plain + own for some in needs)
        pairs += itertools.product(left, right)
    return list(dict.fromkeys(pairs))


def _given(texts: str | Iterable[str], study: Study) -> list[Formula]:
    several = [texts] if isinstance(texts, str | int) else list(texts)
    if not several:
        raise InputError(Note("bad_formula", formula="", found=None))
    formulas = [parse(text).resolved(study.names) for text in several]
    distinct = {frozenset(map(frozenset, f.terms)): f for f in reversed(formulas)}
    return [formula for formula in dict.fromkeys(formulas) if formula in distinct.values()]
