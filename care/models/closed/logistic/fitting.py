"""From a logistic model's maximum to N, by the Horvitz-Thompson estimator (Huggins 1989)."""

from __future__ import annotations

import numpy as np

from care.captures.data import Histories
from care.models import diagnosis, estimates
from care.models.closed.logistic.design import Setting, cell_design, setting_of
from care.models.closed.logistic.likelihood import ConditionalLikelihood, maximise_likelihood
from care.models.closed.markov.plain import normal_interval
from care.models.closed.markov.results import MarkovFit
from care.models.closed.sample import Sample
from care.models.covariates import Design, term_estimates, unbounded_cause
from care.models.results import Effects, Likelihood, Status
from care.notes import Note
from care.numerics.linear import independent_columns


def fit_sample(effects: Effects, sample: Sample) -> MarkovFit:
    setting = sample.shared(setting_of)
    return fit_logistic(setting.realised(effects), sample.histories, setting, sample.level)


def fit_logistic(effects: Effects, data: Histories, setting: Setting, level: float) -> MarkovFit:
    cells = cell_design(effects, data.occasions, setting)
    animals = setting.individual if effects.heterogeneity else None
    if animals is None:
        data = data.plain
        animals = Design((), np.zeros((len(data.counts), 0)))
    likelihood = ConditionalLikelihood(data, cells.matrix, animals.matrix)
    maximum = maximise_likelihood(likelihood)
    with np.errstate(all="ignore"):
        unseen, variance, gradient = likelihood.unseen(maximum.point)
        status = estimates.abundance_status(maximum, data.animals, unseen, gradient / unseen)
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
    if status is Status.BOUNDARY:
        unseen = variance = 0.0
    size = estimates.abundance(data.animals, unseen, variance + maximum.variance(gradient), level)
    parameters = term_estimates((*cells.terms, *animals.terms), maximum, level)
    # The guide prints the occasional covariates last.
    last = {term.name for term in setting.occasional.terms} if setting.occasional else set()
    parameters.sort(key=lambda parameter: parameter.name in last)
    notes = diagnosis.boundary_notes(data, unseen)
    if infinite := [p.name for p in parameters if p.value is None]:
        status = Status.BOUNDARY
        notes += (Note("infinite_logits", names=infinite),)
    occupied = np.bincount(likelihood.cell_of.ravel(), minlength=len(cells.matrix)) > 0
    occupied[: data.occasions] = True
    count = len(independent_columns(cells.matrix[occupied])) + len(animals.terms)
    return MarkovFit(
        status=status,
        abundance=size,
        normal_interval=normal_interval(size, level),
        parameters=tuple(parameters),
        likelihood=Likelihood.CONDITIONAL,
        log_likelihood=maximum.value,
        conditional_log_likelihood=maximum.value,
        parameter_count=count,
        aic=2 * count - 2 * maximum.value,
        notes=notes,
        effects=effects,
    )
