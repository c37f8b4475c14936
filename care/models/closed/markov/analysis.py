"""CARE-4's two analyses: every model, then the comparisons between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial
from typing import get_args

from care.arrays import Array
from care.captures.data import Covariate, Histories
from care.captures.summaries import summarise
from care.choices import Memory
from care.errors import InputError
from care.models import diagnosis, selection
from care.models.closed.logistic.design import setting_of
from care.models.closed.markov.cautions import cautions
from care.models.closed.markov.interpretation import interpret
from care.models.closed.markov.models import ChainModel
from care.models.closed.markov.plain import goodness_of_fit, transitions_of
from care.models.closed.markov.results import MarkovFit, MarkovResult, Transitions
from care.models.closed.registry import models_of
from care.models.closed.review import Review
from care.models.closed.sample import Sample
from care.models.deferred import later
from care.models.results import ChiSquareTest, Effects, Rank
from care.notes import Note
from care.numerics.replication import DEFAULT_SEED

MEMORIES: tuple[Memory, ...] = get_args(Memory)
GUIDE_TESTS = (("Mb", "MM2b"), ("MM1b", "MM2b"), ("MM1b", "MM1tb"))
FURTHER_TESTS = (("M0", "Mt"), ("M0", "Mb"), ("M0", "MM1b"), ("Mt", "MM1tb"))


@dataclass(frozen=True)
class _Table:
    """The rows of Table 6 or Table 10, and what is said of them."""

    fits: Sequence[MarkovFit]
    compared: Sequence[MarkovFit]
    """The distinct models, by conditional likelihood."""
    tests: tuple[ChiSquareTest, ...]
    notes: tuple[Note, ...]
    unconditional: Sequence[MarkovFit] = ()
    goodness: tuple[ChiSquareTest, ...] = ()


def analyse(
    data: Histories,
    *,
    occasional: Sequence[Covariate] = (),
    occasion_file: str | None = None,
    time_effects: bool = False,
    memory: Memory = "ephemeral",
    logistic: bool = False,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
) -> MarkovResult:
    diagnosis.check_level(level)
    if memory not in MEMORIES:
        raise InputError(Note("bad_memory", memory=memory, choices=MEMORIES))
    review = Review(data, level, seed, occasional)
    sample = Sample(data, level, occasional, time_effects, memory)
    logistic = any([logistic, data.covariates, occasional, time_effects, memory != "ephemeral"])
    table = _with_covariates(sample) if logistic else _without_covariates(sample)
    ranking = selection.rank_by_aic(table.compared)
    transitions = sample.shared(transitions_of)
    goodness = _goodness_of_best(table, ranking)
    return MarkovResult(
        analysis="markov",
        data=diagnosis.describe(data),
        level=level,
        fits=tuple(table.fits),
        notes=(
            *diagnosis.closed_data_notes(data),
            *table.notes,
            *_best_fits_badly(goodness, ranking, level),
            *diagnosis.vague_notes(table.fits, data.animals),
        ),
        warnings=later(partial(cautions, review, table.compared, ranking, goodness)),
        with_covariates=logistic,
        memory=memory,
        occasion_file=occasion_file,
        summary=summarise(data),
        transitions=_named_transitions(transitions),
        likelihood_ratio_tests=table.tests,
        goodness_of_fit=table.goodness,
        ranking=ranking,
        best_unconditional=next(
            (rank.model for rank in selection.rank_by_aic(table.unconditional)), None
        ),
        model_average=selection.model_average(table.compared, ranking, data.animals, level),
        interpretation=later(partial(interpret, table.compared, ranking, transitions, review)),
        about_checks=later(review.account),
    )


def _without_covariates(sample: Sample) -> _Table:
    fits, unconditional, lone = [], [], []
    by_model: dict[str, MarkovFit] = {}
    for model in models_of("markov"):
        if isinstance(model, ChainModel):
            cmle = MarkovFit.of(model.estimate(sample, conditional=True))
            umle = MarkovFit.of(model.estimate(sample, conditional=False))
            by_model[model.name] = cmle
            fits += [cmle, umle]
            unconditional.append(umle)
            if umle.status.usable and not cmle.status.usable:
                lone.append(umle.model)
        elif model.standard and model.needs.met_by(sample.data):
            by_model[model.name] = MarkovFit.of(model.apply(sample))
            fits.append(by_model[model.name])
    transitions = sample.shared(transitions_of)
    return _Table(
        fits,
        compared=list(by_model.values()),
        tests=selection.bonferroni_family(by_model, GUIDE_TESTS, sample.level)
        + selection.bonferroni_family(by_model, FURTHER_TESTS, sample.level),
        notes=(Note("lone_unconditional", models=lone),) if lone else (),
        unconditional=unconditional,
        goodness=tuple(goodness_of_fit(name, fit, transitions) for name, fit in by_model.items()),
    )


def _with_covariates(sample: Sample) -> _Table:
    """A model with an effect that stands for nothing here repeats a simpler one."""
    setting = sample.shared(setting_of)
    fits, distinct = [], {}
    by_effects: dict[Effects, MarkovFit] = {}
    for model in models_of("logistic"):
        effects = setting.realised(model.effects)
        if _flags(effects) != _flags(model.effects) and effects in by_effects:
            simpler = by_effects[effects]
            notes = (*simpler.notes, Note("repeats_simpler_model"))
            fits.append(replace(simpler, model=model.name, notes=notes))
        elif model.standard and model.needs.met_by(sample.data):
            distinct[model.name] = MarkovFit.of(model.apply(sample))
            by_effects.setdefault(effects, distinct[model.name])
            fits.append(distinct[model.name])
    pairs = [
        (smaller.model, larger.model)
        for smaller in by_effects.values()
        for larger in by_effects.values()
        if _adds_one_effect(smaller.effects, larger.effects)
    ]
    tests = selection.bonferroni_family(distinct, pairs, sample.level)
    return _Table(fits, list(distinct.values()), tests, setting.notes)


def _flags(effects: Effects) -> set[int]:
    return {place for place, present in enumerate(astuple(effects)) if present}


def _adds_one_effect(smaller: Effects, larger: Effects) -> bool:
    return _flags(smaller) < _flags(larger) and len(_flags(larger) - _flags(smaller)) == 1


def _goodness_of_best(table: _Table, ranking: Sequence[Rank]) -> ChiSquareTest | None:
    tests = {fit.model: test for fit, test in zip(table.compared, table.goodness)}
    return tests.get(ranking[0].model) if ranking else None


def _best_fits_badly(
    test: ChiSquareTest | None, ranking: Sequence[Rank], level: float
) -> Iterator[Note]:
    if test and test.p_value is not None and test.p_value < 1 - level:
        yield Note("best_fits_badly", model=ranking[0].model, p_value=test.p_value)


def _named_transitions(transitions: Array) -> Transitions:
    (naa, nac), (nbb, nbc), (ncb, ncc) = transitions.transpose(0, 2, 1)
    counts = (naa + nbb, nac + nbc, ncb, ncc, naa, nac, nbb, nbc, ncb, ncc)
    return Transitions(*(tuple(row.tolist()) for row in counts))
