"""A solution as a fit: its criteria, its coefficients and an honest status."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from care.arrays import Array
from care.models import estimates
from care.models.deferred import later
from care.models.open.survival.abundance import abundance
from care.models.open.survival.design import Design
from care.models.open.survival.formula import NEW, TRAP
from care.models.open.survival.rates import Rates
from care.models.open.survival.results import SurvivalFit
from care.models.results import Effects, Estimate, Likelihood, Status
from care.notes import Note


def describe(rates: Rates) -> SurvivalFit:
    solution = rates.solution
    survival, capture = solution.survival.formula, solution.capture.formula
    status, notes = _status(rates)
    fit = SurvivalFit(
        model=f"{survival.text} / {capture.text}",
        status=status,
        abundance=Estimate("N", reason=Note("no_total_without_arrivals")),
        effects=Effects(
            time=rates.varies_by_step("capture"),
            behaviour="ephemeral" if {NEW, TRAP} & set(capture.names) else None,
        ),
        notes=notes,
        survival_formula=survival.text,
        capture_formula=capture.text,
        mean_survival=Estimate("survival", reason=Note("failed", status=status.value)),
    )
    if not status.usable:
        return fit
    value, count = solution.maximum.value, solution.rank
    # With so few releases that the correction is infinite, the model is as good as excluded.
    penalty = 2 * count + 2 * count * (count + 1) / max(solution.study.releases - count - 1, 0.5)
    return replace(
        fit,
        parameters=_coefficients(rates),
        likelihood=Likelihood.GIVEN_RELEASE,
        log_likelihood=value,
        parameter_count=count,
        aic=2 * count - 2 * value,
        aicc=penalty - 2 * value,
        qaicc=penalty - 2 * value / rates.c_hat,
        mean_survival=later(rates.mean_survival),
        survival=later(partial(rates.table, "survival")),
        capture=later(partial(rates.table, "capture")),
        abundance_by_occasion=later(partial(abundance, rates)),
    )


def _status(rates: Rates) -> tuple[Status, tuple[Note, ...]]:
    solution = rates.solution
    study, maximum = solution.study, solution.maximum
    if study.data.captures == study.data.animals:
        return Status.NOT_IDENTIFIABLE, (Note("survival_needs_recaptures"),)
    if not maximum.converged and solution.runs_away:
        return Status.NO_FINITE_ESTIMATE, (Note("total_runs_away"),)
    if not maximum.converged:
        return Status.NOT_CONVERGED, (Note("survival_not_converged"),)
    if not rates.can_tell_survival():
        return Status.NOT_IDENTIFIABLE, (Note("survival_all_confounded"),)
    aliased = [*solution.survival.aliased, *solution.capture.aliased]
    notes = (Note("adds_nothing_to_formula", names=aliased),) if aliased else ()
    return Status.BOUNDARY if solution.on_a_bound else Status.CONVERGED, notes


def _coefficients(rates: Rates) -> tuple[Estimate, ...]:
    solution = rates.solution
    designs = {"survival": solution.survival, "capture": solution.capture}
    labels, weights = coefficient_rows(designs, len(solution.usual))
    inflated = replace(solution.maximum, covariance=rates.c_hat * solution.maximum.covariance)
    return estimates.coefficients(labels, inflated, weights, rates.level)


def coefficient_rows(
    designs: Mapping[str, Design], parameters: int
) -> tuple[list[tuple[str, Note | None]], Array]:
    """The name and meaning of each reported coefficient, and its weights on the parameters."""
    labels, weights, start = [], np.zeros((0, parameters)), 0
    for process, design in designs.items():
        matrix, centred = design.to_user_units()
        meaning = Note("means_from_the_mean") if centred else None
        labels += [(f"{process}: {label}", meaning) for label in design.labels]
        after = parameters - start - len(matrix)
        weights = np.vstack([weights, np.pad(matrix, ((0, 0), (start, after)))])
        start += len(matrix)
    return labels, weights
