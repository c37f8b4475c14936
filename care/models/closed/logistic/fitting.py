"""A logistic model as a row of CARE-4's Table 10."""

from __future__ import annotations

import numpy as np

from care.captures.data import Histories
from care.models import diagnosis, estimates
from care.models.closed.logistic.design import Setting, cell_design, setting_of
from care.models.closed.logistic.likelihood import ConditionalLikelihood
from care.models.closed.logistic.rows import tally
from care.models.closed.logistic.solution import Solution, neutral_start, solve
from care.models.closed.markov.fading import fit_fading
from care.models.closed.markov.plain import with_conditional_likelihood
from care.models.closed.markov.results import MarkovFit
from care.models.closed.sample import Sample
from care.models.covariates import Design, term_estimates, unbounded_cause
from care.models.results import Effects, Status
from care.notes import Note


def fit_sample(effects: Effects, sample: Sample) -> MarkovFit:
    setting = sample.shared(setting_of)
    effects = setting.realised(effects)
    fit = fit_fading if effects.behaviour == "fading" else fit_logistic
    return fit(effects, sample.histories, setting, sample.level)


def fit_logistic(effects: Effects, data: Histories, setting: Setting, level: float) -> MarkovFit:
    cells = cell_design(effects, data.occasions, setting)
    animals = setting.individual if effects.heterogeneity else None
    if animals is None:
        data = data.plain
        animals = Design((), np.zeros((len(data.counts), 0)))
    likelihood = ConditionalLikelihood(
        tally(data.caught, data.counts, cells.matrix, animals.matrix)
    )
    solution = solve(likelihood, neutral_start(data, likelihood.size))
    maximum, status = solution.maximum, solution.status
    if not status.usable:
        usual = diagnosis.usual_cause(effects)
        cause = unbounded_cause(data.covariates, data.caught.sum(axis=1), usual)
        return MarkovFit(
            status=status,
            abundance=estimates.no_abundance(status),
            notes=diagnosis.explain(status, data, cause),
            effects=effects,
        )

    if setting.expected_information and effects.behaviour and not maximum.flat.size:
        maximum = maximum.with_information(likelihood.expected_information(maximum.point))
        solution = Solution(likelihood, maximum)
    size = solution.abundance(level)
    parameters = term_estimates((*cells.terms, *animals.terms), maximum, level)
    # The guide prints the occasional covariates last.
    last = {term.name for term in setting.occasional.terms} if setting.occasional else set()
    parameters.sort(key=lambda parameter: parameter.name in last)
    notes = diagnosis.boundary_notes(data, (size.value or 0) - data.animals)
    if infinite := [p.name for p in parameters if p.value is None]:
        status = Status.BOUNDARY
        notes += (Note("infinite_logits", names=infinite),)
    fit = MarkovFit(
        status=status, abundance=size, parameters=tuple(parameters), notes=notes, effects=effects
    )
    return with_conditional_likelihood(fit, maximum.value, solution.parameter_count, level)
