"""A solution of the family as a fit: N, N by group, coefficients and an honest status."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import expit

from care.arrays import Array
from care.captures.data import Histories
from care.errors import InputError
from care.models import diagnosis, estimates
from care.models.closed.logistic.solution import Solution
from care.models.closed.mixtures.forms import Form
from care.models.closed.mixtures.results import MixtureFit
from care.models.closed.mixtures.solver import LARGEST_SD, Solver
from care.models.closed.sample import Sample
from care.models.covariates import Term, term_estimates, unbounded_cause
from care.models.results import Estimate, Likelihood, Status
from care.notes import Note

SD = Term("sd", Note("means_sd"))
GAP = Term("gap", Note("means_gap"))
SHARE = Term("share", Note("means_share"))
_LATENT_TERMS = {None: (), "normal": (SD,), "2class": (GAP, SHARE)}


def fit_form(form: Form, sample: Sample) -> MixtureFit:
    solver = sample.shared(Solver)
    if not solver.has_columns_for(form):
        raise InputError(Note("model_lacks_covariates", model=form.name))
    solution, data = solver.solve(form), solver.data
    value, status = solution.maximum.value, _status(form, solution)
    count = solver.solve(replace(form, mixture=None)).parameter_count
    count += len(_LATENT_TERMS[form.mixture])
    if not status.usable:
        return MixtureFit(
            status=status,
            abundance=estimates.no_abundance(status),
            notes=diagnosis.explain(status, data, _cause(form, solver)),
            parameter_count=count,
            limiting_aic=None if status is Status.NOT_CONVERGED else 2 * count - 2 * value,
        )
    size = solution.abundance(sample.level)
    parameters = _parameters(form, solver, sample.level)
    notes = diagnosis.boundary_notes(data, (size.value or 0) - data.animals)
    notes += tuple(_boundaries(form, solution, parameters))
    return MixtureFit(
        status=Status.BOUNDARY if notes else status,
        abundance=size,
        parameters=parameters,
        likelihood=Likelihood.CONDITIONAL,
        log_likelihood=value,
        parameter_count=count,
        aic=2 * count - 2 * value,
        notes=notes,
        groups=tuple(_by_group(solution, data, sample.level)),
    )


def group_rows(data: Histories) -> Iterator[tuple[str, Array]]:
    """The name and the rows of each level of each categorical covariate."""
    for covariate in data.covariates:
        for code, level in enumerate(covariate.levels if len(covariate.levels) > 1 else ()):
            yield f"{covariate.name} = {level}", covariate.values == code


def _by_group(solution: Solution, data: Histories, level: float) -> Iterator[Estimate]:
    tally = solution.likelihood.tally
    for name, rows in group_rows(data):
        counts = np.bincount(tally.kind[rows], data.counts[rows], len(tally.never.counts))
        yield solution.abundance(level, counts, name)


def _status(form: Form, solution: Solution) -> Status:
    spread_out = form.mixture == "normal" and solution.likelihood.latent.parameters
    if spread_out and abs(solution.maximum.point[-1]) > LARGEST_SD:
        return Status.NO_FINITE_ESTIMATE
    return solution.status


def _cause(form: Form, solver: Solver) -> Note:
    if form.mixture and solver.solve(replace(form, mixture=None)).status.usable:
        return Note("uncatchable_animals")
    covariates = solver.data.covariates if form.covariates else ()
    usual = diagnosis.usual_cause(form.effects)
    return unbounded_cause(covariates, solver.data.caught.sum(axis=1), usual)


def _parameters(form: Form, solver: Solver, level: float) -> tuple[Estimate, ...]:
    solution = solver.solve(form)
    latent = _LATENT_TERMS[form.mixture] if solution.likelihood.latent.parameters else ()
    found = term_estimates((*solver.terms(form), *latent), solution.maximum, level)
    if latent == (SD,):
        found[-1] = _size_of(found[-1])
    elif latent:
        found[-1] = _as_share(found[-1])
    return tuple(found)


def _size_of(sd: Estimate) -> Estimate:
    """The likelihood is the same for either sign of a standard deviation."""
    if sd.value is None or sd.lower is None or sd.upper is None:
        return sd
    size, reach = abs(sd.value), sd.upper - sd.value
    return replace(sd, value=size, lower=max(size - reach, 0.0), upper=size + reach)


def _as_share(logit: Estimate) -> Estimate:
    if logit.value is None or logit.se is None:
        return logit
    share, lower, upper = expit([logit.value, logit.lower, logit.upper]).tolist()
    return replace(logit, value=share, se=logit.se * share * (1 - share), lower=lower, upper=upper)


def _boundaries(form: Form, solution: Solution, parameters: tuple[Estimate, ...]) -> Iterator[Note]:
    infinite = [p.name for p in parameters if p.value is None]
    if form.mixture and not solution.likelihood.latent.parameters:
        yield Note("no_latent_gain")
    if infinite == [GAP.name]:
        yield Note("class_always_caught")
    elif infinite:
        yield Note("infinite_logits", names=infinite)
