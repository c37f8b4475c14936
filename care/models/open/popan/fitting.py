"""Which POPAN models to fit, and each solution as a fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from care.errors import InputError
from care.models import estimates
from care.models.deferred import changed, later
from care.models.open.popan.numbers import Numbers
from care.models.open.survival import fitting
from care.models.open.survival.formula import TIME, Formula
from care.models.open.survival.rates import along, is_category
from care.models.open.survival.results import SurvivalFit
from care.models.open.survival.study import Study
from care.models.results import Estimate, Likelihood, Status
from care.notes import Note


def without_covariates(study: Study) -> Study:
    """Animals never seen have none. Nor is it known when they could have been caught."""
    gaps = study.data.unsurveyed_for
    if gaps is not None and (partly := gaps.any(axis=0) & study.surveyed).any():
        occasions = (np.flatnonzero(partly) + 1).tolist()
        raise InputError(Note("arrivals_partly_surveyed", occasions=occasions))
    return Study(study.data.plain, study.intervals, study.occasional)


def check(formulas: Sequence[Formula], study: Study) -> None:
    allowed = [TIME, *(covariate.name for covariate in study.occasional)]
    categories = [covariate.name for covariate in study.data.covariates if is_category(covariate)]
    for formula in formulas:
        for name in formula.names:
            if name in categories:
                raise InputError(Note("arrivals_by_group", name=name, formula=formula.text))
            if name not in allowed:
                raise InputError(Note("arrivals_not_by_animal", name=name, formula=formula.text))


def describe(numbers: Numbers) -> SurvivalFit:
    """What it shares with a Cormack-Jolly-Seber fit is described as that is."""
    solution = numbers.solution
    fit, arrivals = fitting.describe(numbers), solution.arrivals
    formula = arrivals.formula.text
    fit = changed(fit, model=f"{fit.model} / {formula}", arrivals_formula=formula)
    if not fit.status.usable:
        return changed(fit, abundance=estimates.no_abundance(fit.status))
    aliased = (Note("adds_nothing_to_formula", names=arrivals.aliased),) if arrivals.aliased else ()
    return changed(
        fit,
        status=Status.BOUNDARY if solution.untilted.on_a_bound else Status.CONVERGED,
        notes=fit.notes + aliased,
        likelihood=Likelihood.WITH_ARRIVALS,
        parameters=_coefficients(numbers),
        abundance=later(numbers.total),
        arrivals=later(numbers.arrivals),
        abundance_by_occasion=later(numbers.abundance),
    )


def _coefficients(numbers: Numbers) -> tuple[Estimate, ...]:
    solution = numbers.solution
    designs = {
        "survival": solution.survival,
        "capture": solution.capture,
        "arrivals": solution.arrivals,
    }
    labels, rows = fitting.coefficient_rows(designs, len(solution.usual))
    inflated = replace(solution.maximum, covariance=numbers.c_hat * solution.maximum.covariance)
    found = estimates.coefficients(labels, inflated, rows, numbers.level)
    return tuple(
        coefficient
        if solution.untilted.maximum.determines(row, float(np.linalg.norm(row)))
        and not solution.confounds(partial(along, row))
        else Estimate(coefficient.name, reason=Note("infinite_coefficient"))
        for coefficient, row in zip(found, rows)
    )
