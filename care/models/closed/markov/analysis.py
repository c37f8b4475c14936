"""CARE-4's two analyses: every model, then the comparisons between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.data import Covariate, Histories
from care.captures.summaries import summarise, transition_counts
from care.errors import InputError
from care.models import diagnosis, selection
from care.models.closed.logistic.likelihood import (
    EFFECTS,
    MEMORIES,
    Setting,
    fit_logistic,
    model_name,
)
from care.models.closed.markov import chain
from care.models.closed.markov.interpretation import interpret
from care.models.closed.markov.plain import fit_plain, goodness_of_fit
from care.models.closed.markov.results import MarkovFit, MarkovResult, Transitions
from care.models.covariates import covariate_design
from care.models.results import ChiSquareTest
from care.words import listed

GUIDE_TESTS = (("Mb", "MM2b"), ("MM1b", "MM2b"), ("MM1b", "MM1tb"))
FURTHER_TESTS = (("M0", "Mt"), ("M0", "Mb"), ("M0", "MM1b"), ("Mt", "MM1tb"))


def analyse(
    data: Histories,
    *,
    occasional: Sequence[Covariate] = (),
    occasion_file: str | None = None,
    time_effects: bool = False,
    memory: str = "ephemeral",
    logistic: bool = False,
    level: float = 0.95,
) -> MarkovResult:
    diagnosis.check_level(level)
    if memory not in MEMORIES:
        raise InputError(f"The memory must be {listed(MEMORIES, joiner='or')}, not {memory!r}.")
    transitions = transition_counts(data)
    notes = diagnosis.closed_data_notes(data)
    logistic = any([logistic, data.covariates, occasional, time_effects, memory != "ephemeral"])
    goodness: tuple[ChiSquareTest, ...] = ()
    unconditional: list[MarkovFit] = []
    if logistic:
        setting, design_notes = logistic_setting(data, occasional, time_effects, memory)
        fits, compared, tests = _with_covariates(data, setting, level)
        notes += design_notes
    else:
        fits = [
            fit_plain(model, method, data, transitions, level)
            for model in chain.MODELS
            for method in ("CMLE", "UMLE")
        ]
        compared, unconditional = fits[::2], fits[1::2]
        by_model = dict(zip(chain.MODELS, compared))
        tests = selection.bonferroni_family(by_model, GUIDE_TESTS, level)
        tests += selection.bonferroni_family(by_model, FURTHER_TESTS, level)
        goodness = tuple(goodness_of_fit(name, fit, transitions) for name, fit in by_model.items())
        notes += _lone_unconditional(compared, unconditional)
    ranking = selection.rank_by_aic(compared)
    notes += tuple(
        f"{fit.model} has the lowest AIC, yet fails its goodness-of-fit test (P = "
        f"{test.p_value:.4f}). If animals differ in catchability, every model here tends to put N "
        "too low: try covariates, or care loglinear."
        for fit, test in zip(compared, goodness)
        if test.p_value is not None and test.p_value < 1 - level and fit.model == ranking[0].model
    )
    return MarkovResult(
        analysis="markov",
        data=diagnosis.describe(data),
        level=level,
        fits=tuple(fits),
        notes=notes + diagnosis.vague_notes(fits, data.animals),
        with_covariates=logistic,
        memory=memory,
        occasion_file=occasion_file,
        summary=summarise(data),
        transitions=_named_transitions(transitions),
        likelihood_ratio_tests=tests,
        goodness_of_fit=goodness,
        ranking=ranking,
        best_unconditional=next((r.model for r in selection.rank_by_aic(unconditional)), None),
        model_average=selection.model_average(compared, ranking, data.animals, level),
        interpretation=interpret(compared, ranking, transitions),
    )


def logistic_setting(
    data: Histories, occasional: Sequence[Covariate], time_effects: bool, memory: str
) -> tuple[Setting, tuple[str, ...]]:
    individual = covariate_design(data.covariates, data.counts, "beta")
    by_occasion = covariate_design(() if time_effects else occasional, np.ones(data.occasions), "r")
    notes = individual.notes + by_occasion.notes
    if time_effects and occasional:
        notes += (
            "The unknown time effects already give each occasion its own level, so the occasional "
            f"covariates ({listed(c.name for c in occasional)}) add nothing and are left out.",
        )
    setting = Setting(
        individual if individual.terms else None,
        by_occasion if by_occasion.terms else None,
        time_effects,
        memory,
        # This is Huggins's model, whose standard errors users know from VGAM.
        expected_information=memory == "enduring",
    )
    return setting, notes


def _with_covariates(
    data: Histories, setting: Setting, level: float
) -> tuple[list[MarkovFit], list[MarkovFit], tuple[ChiSquareTest, ...]]:
    """All eight rows; those of them that are distinct models; and tests of one effect each."""
    present = {"t": setting.time_effects or setting.occasional, "b": True, "h": setting.individual}
    reduced = {effects: "".join(e for e in effects if present[e]) for effects in EFFECTS}
    distinct = {
        effects: fit_logistic(effects, data, setting, level)
        for effects in EFFECTS
        if reduced[effects] == effects
    }
    fits = []
    for effects, kept in reduced.items():
        fit = distinct[kept]
        if kept != effects:
            note = (
                "With no covariate or time effect to set it apart, this repeats a simpler model, "
                "and is counted only once in tests and weights."
            )
            fit = replace(fit, model=model_name(effects), notes=(*fit.notes, note))
        fits.append(fit)
    pairs = [
        (model_name(smaller), model_name(larger))
        for smaller in distinct
        for larger in distinct
        if set(smaller) < set(larger) and len(larger) == len(smaller) + 1
    ]
    tests = selection.bonferroni_family({fit.model: fit for fit in fits}, pairs, level)
    return fits, list(distinct.values()), tests


def _lone_unconditional(
    conditional: Sequence[MarkovFit], unconditional: Sequence[MarkovFit]
) -> tuple[str, ...]:
    lone = [
        u.model for c, u in zip(conditional, unconditional) if u.status.usable > c.status.usable
    ]
    if not lone:
        return ()
    return (
        f"Do not rely on {listed(lone)}: the conditional estimate of the same model is infinite, "
        "so the data set no upper limit on N.",
    )


def _named_transitions(transitions: Array) -> Transitions:
    (naa, nac), (nbb, nbc), (ncb, ncc) = transitions.transpose(0, 2, 1)
    counts = (naa + nbb, nac + nbc, ncb, ncc, naa, nac, nbb, nbc, ncb, ncc)
    return Transitions(*(tuple(row.tolist()) for row in counts))
