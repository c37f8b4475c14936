"""Any of the paper's models from its effects alone, and its cumulative baseline intensity."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from care.models.continuous.episodes import EpisodeLikelihood
from care.models.continuous.homogeneous import failure
from care.models.continuous.regression import INTERCEPT, LOG_PHI, fit_regression
from care.models.continuous.results import BaselinePoint, ContinuousFit
from care.models.continuous.sample import Sample
from care.models.covariates import Term, to_user_units
from care.models.results import Effects, Status
from care.notes import Note
from care.numerics.intervals import normal_limits
from care.numerics.newton import maximise

_TIED_CAPTURES = 2
"""Captures for each distinct time, from which ties are the rule."""
_LARGEST_LOG = 300
"""Further from 0 than this, a baseline and its limits may not fit in a float."""


def _likelihood(sample: Sample, effects: Effects) -> EpisodeLikelihood:
    columns = slice(None if effects.heterogeneity else 1)
    return EpisodeLikelihood(
        sample.data,
        sample.matrix[:, columns],
        behavioural=effects.enduring,
        after=sample.after_captures[:, columns],
        steady=not effects.time,
    )


def _slopes(sample: Sample, effects: Effects) -> tuple[Term, ...]:
    return sample.design.terms if effects.heterogeneity else ()


def fit_conditional(sample: Sample, effects: Effects) -> ContinuousFit:
    """Solve the equations of sections 2.1 and 2.2; N is the Horvitz-Thompson estimate 2.9."""
    data, likelihood = sample.data, _likelihood(sample, effects)
    never_unmarked = effects.enduring and not data.first_times.any()
    # One animal's changes cannot be told from the baseline's.
    alone = effects.time and effects.heterogeneity and data.animals == 1
    if never_unmarked or alone:
        return failure(Status.NOT_IDENTIFIABLE, data)
    if effects.time and effects.enduring:
        if data.captures == data.animals or np.ptp(data.first_times) == 0:
            return failure(Status.NOT_IDENTIFIABLE, data)
        # As in `fit_mtbh`, the root wanted is the one met from phi = 1.
        without = replace(likelihood, behavioural=False).maximise()
        maximum = maximise(likelihood, np.r_[without.point, 0.0])
    else:
        maximum = likelihood.maximise()
    slopes = _slopes(sample, effects)
    fit = fit_regression(likelihood, maximum, slopes, sample.level, steady=not effects.time)
    if effects.time and effects.enduring and fit.abundance.upper is not None:
        notes = [*fit.notes, Note("interval_from_curvature")]
        if data.captures >= _TIED_CAPTURES * len(likelihood.times):
            notes.append(Note("ties_inflate"))
        return replace(fit, notes=(*notes,))
    return fit


def with_baseline(sample: Sample, fit: ContinuousFit) -> ContinuousFit:
    """Equation 2.6b, or lambda t, for a fit of the paper's equations. Others are unchanged."""
    if "intercept" not in fit or not fit.status.usable:
        return fit
    values = [p.value for p in fit.parameters if p.value is not None]
    if len(values) < len(fit.parameters):
        return replace(fit, notes=(*fit.notes, Note("no_baseline")))
    if abs(values[0]) > _LARGEST_LOG:
        return replace(fit, notes=(*fit.notes, Note("baseline_out_of_range")))
    likelihood = _likelihood(sample, fit.effects)
    if likelihood.steady:
        values[0] += math.log(sample.data.end)
    terms = [INTERCEPT, *_slopes(sample, fit.effects), *([LOG_PHI] if fit.effects.enduring else [])]
    to_user = to_user_units(terms)
    # The climb starts at the fit's own root, and is only for the curvature there.
    maximum = maximise(likelihood, np.linalg.solve(to_user, values))
    with np.errstate(all="ignore"):
        logs, variances = likelihood.cumulative(maximum, to_user[0])
        errors = np.sqrt(variances)
        reach = normal_limits(0.0, 1.0, sample.level)[1] * errors
        value = np.exp(logs)
        columns = [value, value * errors, np.exp(logs - reach), np.exp(logs + reach)]
    # Where N has no interval, one for the baseline would claim what the data do not hold.
    reason = Note("baseline_without_interval") if fit.abundance.upper is None else None
    if reason:
        columns = columns[:1]
    points = tuple(
        BaselinePoint(f"{time:.15g}", *figures, time=time)
        for time, figures in zip(likelihood.times.tolist(), np.column_stack(columns).tolist())
    )
    if reason:
        points = tuple(replace(point, reason=reason) for point in points)
    return replace(fit, baseline=points)
