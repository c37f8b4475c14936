"""The log-linear models as records: the twelve of the Rcapture paper, Mtb, and users' own."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from care.errors import InputError
from care.models import selection
from care.models.closed.logistic.design import Setting
from care.models.closed.logistic.fitting import fit_logistic
from care.models.closed.loglinear.bias import bias_corrected, no_correction
from care.models.closed.loglinear.forecast import new_captures
from care.models.closed.loglinear.population import population_of
from care.models.closed.loglinear.profile import profile
from care.models.closed.loglinear.results import ClosedFit, LoglinearResult, chosen_fit
from care.models.closed.loglinear.specification import M0, MB, MBH, MT, MTB, Specification, uneven
from care.models.closed.loglinear.time_and_response import with_extras
from care.models.closed.sample import ClosedModel, Sample
from care.models.deferred import changed
from care.models.poisson.heterogeneity import parse_heterogeneity
from care.models.poisson.residuals import cells
from care.models.record import Needs
from care.notes import Note


def loglinear_model(model: Specification, description: str = "") -> ClosedModel:
    """The record of any specification."""
    effects = model.effects
    return ClosedModel(
        name=model.name,
        description=description,
        family="loglinear",
        effects=effects,
        needs=Needs(
            order=effects.time or model.behaviour or model.design is not None,
            occasions=3 if effects.heterogeneity else 2,
        ),
        fit=partial(_fit if model.log_linear else _fit_by_logits, model),
        standard=model.log_linear,
    )


def _fit(model: Specification, sample: Sample) -> ClosedFit:
    population, extras = sample.shared(population_of), sample.extras
    solution = population.reported[model.name] = population.solve(model)
    sample.shared(_specifications)[model.name] = model
    fit = population.result(model, solution)
    if extras.bias_correction:
        fit = replace(fit, bias_corrected=bias_corrected(population, model))
    if not fit.status.usable:
        return fit
    with np.errstate(all="ignore"):
        if extras.profile:
            fit = replace(fit, profile=profile(population, model, solution, extras.profile_points))
        if extras.residuals:
            fit = replace(fit, cells=cells(solution))
        if extras.new_captures:
            fit = replace(fit, new_captures=new_captures(population, model, solution))
    return fit


def _specifications(sample: Sample) -> dict[str, Specification]:
    """Of the models solved so far, by name."""
    return {}


def detailed(result: LoglinearResult, sample: Sample) -> LoglinearResult:
    """With every model's residuals and the best one's profile, from the solutions in hand."""
    population, models = sample.shared(population_of), sample.shared(_specifications)
    best, fits = chosen_fit(result.fits, result.ranking, bool(result.search)), []
    for fit in result.fits:
        if fit.model in models and not models[fit.model].log_linear:
            fit = with_extras(fit, sample, profile=fit is best, residuals=True)
        elif fit.status.usable and fit.model in models:
            model, solution = models[fit.model], population.reported[fit.model]
            with np.errstate(all="ignore"):
                if fit is best and not fit.profile:
                    curve = profile(population, model, solution, sample.extras.profile_points)
                    fit = replace(fit, profile=curve)
                fit = replace(fit, cells=fit.cells or cells(solution))
        fits.append(fit)
    return changed(result, fits=tuple(fits))


def _fit_by_logits(model: Specification, sample: Sample) -> ClosedFit:
    """Mtb is not log-linear; with a free Poisson mean it is Huggins's model with time effects."""
    population, data = sample.shared(population_of), sample.histories
    if population.observed.left_out:
        raise InputError(Note("cannot_leave_out", model=model.name))
    fit = fit_logistic(model.effects, data, Setting(time_effects=True), sample.level)
    size = fit.abundance
    if size.value is None or fit.parameter_count is None:
        summary = population.failure(model, fit.status)
    else:
        summary = population.summarise(
            model,
            fit.status,
            size.value - data.animals,
            (size.se or 0) ** 2,
            selection.as_poisson(fit, data.animals, population.observed.log_factorials),
            fit.parameter_count + 1,
        )
    corrected = no_correction(population) if sample.extras.bias_correction else None
    sample.shared(_specifications)[model.name] = model
    summary = replace(summary, parameters=fit.parameters, notes=fit.notes, bias_corrected=corrected)
    return with_extras(summary, sample, sample.extras.profile, sample.extras.residuals)


_SPREADS = {
    "Chao": "Chao's lower bound",
    "Poisson2": "logits that mix a Poisson distribution",
    "Darroch": "logits that mix a normal distribution",
    "Gamma3.5": "logits that mix a negative gamma distribution",
}
MODELS = (
    loglinear_model(M0, "one capture probability"),
    loglinear_model(MT, "one for each occasion or list"),
    *(
        loglinear_model(uneven(parse_heterogeneity(kind), time), f"{base}: {description}")
        for time, base in ((False, "heterogeneity"), (True, "time and heterogeneity"))
        for kind, description in _SPREADS.items()
    ),
    loglinear_model(MB, "an enduring response"),
    loglinear_model(MBH, "the same, with a first occasion of its own"),
    loglinear_model(MTB, "time and an enduring response"),
)
