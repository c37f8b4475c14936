"""How many animals are there? One estimate, from every model that the data support."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from care.arrays import totals
from care.captures.data import CaptureCounts, Covariate, Histories
from care.captures.summaries import summarise
from care.errors import InputError
from care.models import averaging, diagnosis
from care.models.closed import registry
from care.models.closed.answer.assessment import (
    Assessment,
    assess,
    average_of,
    confounded,
    fit_each,
)
from care.models.closed.answer.drivers import reading
from care.models.closed.answer.results import ClosedResult
from care.models.closed.answer.two_occasions import by_chapman
from care.models.closed.loglinear.specification import split_models
from care.models.closed.mixtures.fitting import group_rows
from care.models.closed.mixtures.results import MixtureFit
from care.models.closed.mixtures.solver import Solver
from care.models.closed.nonparametric.closure import closure_tests
from care.models.closed.sample import ClosedModel, Sample
from care.models.results import Caution, Estimate, Fit
from care.notes import Note
from care.numerics.replication import DEFAULT_SEED, Progress

_NOTABLE_WEIGHT = 0.1
"""With this much weight on models of unbounded N, the upper limit deserves a word of doubt."""


def analyse(
    data: Histories | CaptureCounts,
    *,
    occasional: Sequence[Covariate] = (),
    occasion_file: str | None = None,
    models: str | Iterable[str] | None = None,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    checked: bool = True,
    progress: Progress | None = None,
) -> ClosedResult:
    """Without `checked`, as in a simulation, there are no checks, cross-checks or warnings."""
    diagnosis.check_level(level)
    sample = Sample(data, level, occasional)
    if models is None and isinstance(data, Histories) and data.occasions == 2:
        return by_chapman(sample, occasion_file)
    named = None if models is None else _named(models, sample)
    assessment = assess(sample, seed, progress)
    fits = assessment.fits if named is None else fit_each(named, sample)
    solver = sample.shared(Solver)
    seen = solver.data
    result = ClosedResult(
        analysis="closed",
        data=diagnosis.describe(data),
        level=level,
        fits=fits,
        notes=diagnosis.closed_data_notes(data, losses_modelled=True) + solver.setting.notes,
        estimate=fits[0].abundance,
        method="model",
        groups=fits[0].groups,
        interpretation=reading(assessment.drivers) if data.captures > data.animals else None,
        drivers=assessment.drivers,
        caught_k_times=tuple(
            totals(seen.caught.sum(axis=1) - 1, seen.counts, seen.occasions).tolist()
        ),
        summary=summarise(data) if isinstance(data, Histories) else None,
        occasion_file=occasion_file,
    )
    if named is None or len(fits) > 1:
        result = _averaged(result, sample)
    else:
        notes = (Note("one_model_alone"), *diagnosis.vague_notes(fits, data.animals))
        result = replace(result, notes=result.notes + notes)
    if not checked:
        return result
    return replace(
        result,
        warnings=tuple(_warnings(result, assessment)),
        checks=assessment.checks,
        cross_checks=_cross_checks(sample),
        closure_tests=closure_tests(sample),
    )


def _named(models: str | Iterable[str], sample: Sample) -> list[ClosedModel]:
    names, found = split_models(models), {}
    for name in names or [""]:
        model = registry.find(name, "mixtures", "nonparametric", "markov", "loglinear")
        if model is None:
            raise InputError(Note("not_a_closed_model", name=name))
        if len(names) > 1 and model.family != "mixtures":
            raise InputError(Note("cannot_be_averaged", model=model.name))
        if not model.needs.met_by(sample.data):
            needs = model.needs
            raise InputError(
                Note(
                    "model_needs_more",
                    model=model.name,
                    order=needs.order,
                    occasions=needs.occasions,
                    covariates=needs.covariates,
                )
            )
        found[model.name] = model
    return list(found.values())


def _averaged(result: ClosedResult, sample: Sample) -> ClosedResult:
    average = average_of(result.fits, sample)
    notes = result.notes
    if average.bounded and average.unbounded_weight >= _NOTABLE_WEIGHT:
        notes += (Note("some_weight_unbounded", weight=average.unbounded_weight),)
    notes += diagnosis.vague_member_notes(result.fits, sample.data.animals)
    return replace(
        result,
        estimate=average.estimate,
        method="average",
        groups=tuple(_groups(result.fits, average, sample)),
        ranking=average.ranking,
        unbounded_weight=average.unbounded_weight,
        confounded=confounded(result.fits, sample.data.animals),
        notes=notes,
    )


def _groups(
    fits: Sequence[MixtureFit], average: averaging.Average, sample: Sample
) -> Iterator[Estimate]:
    data = sample.shared(Solver).data
    by_model = {fit.model: fit.groups for fit in fits if fit.groups}
    ranking = [rank for rank in average.ranking if rank.model in by_model]
    total = sum(rank.weight for rank in ranking)
    for place, (name, rows) in enumerate(group_rows(data)):
        caught = int(data.counts[rows].sum())
        if not (average.bounded and total):
            yield averaging.unbounded(caught, name)
            continue
        sizes = [by_model[rank.model][place] for rank in ranking]
        weights = [rank.weight / total for rank in ranking]
        yield averaging.mixture(sizes, weights, caught, sample.level, name)


def _warnings(result: ClosedResult, assessment: Assessment) -> Iterator[Caution]:
    yield from assessment.closure_warnings()
    if assessment.uneven:
        allowed = any(fit.effects.heterogeneity for fit in result.fits)
        yield Caution("heterogeneity", Note("uneven_catchability", allowed_for=allowed))
    yield from assessment.misfit_warnings()
    if rivals := averaging.rivals(result.fits, result.ranking):
        sizes = [(fit.model, fit.abundance.value) for fit in rivals]
        yield Caution("disagreement", Note("rivals_disagree", rivals=sizes))


def _cross_checks(sample: Sample) -> tuple[Fit, ...]:
    return tuple(
        model.apply(sample)
        for model in registry.models_of("nonparametric")
        if model.standard and model.needs.met_by(sample.data)
    )
