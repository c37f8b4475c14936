"""Every continuous-time model, in the order of CARE-3's report. A new one is a record here."""

from __future__ import annotations

from dataclasses import replace

from care.models.continuous.conditional import fit_conditional
from care.models.continuous.homogeneous import failure, fit_mb, fit_mtb
from care.models.continuous.mtbh import fit_mtbh
from care.models.continuous.regression import ConditionalLikelihood, fit_regression
from care.models.continuous.results import ContinuousFit
from care.models.continuous.sample import Sample
from care.models.record import Model, Needs
from care.models.results import Effects

_COVARIATES = Needs(covariates=True)


def _mh(sample: Sample) -> ContinuousFit:
    likelihood, maximum = sample.without_response
    return fit_regression(likelihood, maximum, sample.design.terms, sample.level, steady=True)


def _mbh(sample: Sample) -> ContinuousFit:
    likelihood = ConditionalLikelihood(sample.data, sample.matrix, behavioural=True)
    maximum = likelihood.maximise()
    return fit_regression(likelihood, maximum, sample.design.terms, sample.level, steady=True)


def _mtbh(sample: Sample) -> ContinuousFit:
    if not sample.mth.status.usable:
        return replace(failure(sample.mth.status, sample.data), notes=sample.mth.notes)
    return fit_mtbh(sample)


MODELS: tuple[Model[Sample, ContinuousFit], ...] = (
    Model(
        name="Mt",
        description="the capture rate varies with time",
        effects=Effects(time=True),
        fit=lambda sample: sample.mt,
    ),
    Model(
        name="Mb",
        description="the capture rate changes after first capture",
        effects=Effects(behaviour="enduring"),
        fit=lambda sample: fit_mb(sample.data, sample.level),
    ),
    Model(
        name="Mtb",
        description="the capture rate varies with time, and changes after first capture",
        effects=Effects(time=True, behaviour="enduring"),
        fit=lambda sample: fit_mtb(sample.data, sample.tally, sample.mt.abundance, sample.level),
    ),
    Model(
        name="Mth",
        description="the capture rate varies with time and covariates",
        effects=Effects(time=True, heterogeneity=True),
        needs=_COVARIATES,
        fit=lambda sample: sample.mth,
    ),
    Model(
        name="Mbh",
        description="the capture rate varies with covariates, and changes after first capture",
        effects=Effects(behaviour="enduring", heterogeneity=True),
        needs=_COVARIATES,
        fit=_mbh,
    ),
    Model(
        name="Mtbh",
        description="the capture rate varies with time, covariates and earlier capture",
        effects=Effects(time=True, behaviour="enduring", heterogeneity=True),
        needs=_COVARIATES,
        fit=_mtbh,
    ),
    Model(
        name="Mh",
        description="the capture rate varies with covariates",
        effects=Effects(heterogeneity=True),
        needs=_COVARIATES,
        fit=_mh,
    ),
)


def _conditional(model: Model[Sample, ContinuousFit]) -> Model[Sample, ContinuousFit]:
    return replace(
        model,
        name=f"{model.name}-conditional",
        fit=lambda sample: replace(fit_conditional(sample, model.effects), in_guide=False),
    )


CONDITIONAL_MODELS = tuple(_conditional(m) for m in MODELS if not m.effects.heterogeneity)
"""The estimators of Hwang and Chao's section 2.2, where CARE-3 uses unconditional ones."""


def for_changing_covariates(model: Model[Sample, ContinuousFit]) -> Model[Sample, ContinuousFit]:
    if not model.effects.heterogeneity:
        return model
    return replace(model, fit=lambda sample: fit_conditional(sample, model.effects))
