"""A logistic model whose response fades: between ephemeral (rho = 0) and enduring (rho = 1)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from care.captures.data import Histories
from care.models import diagnosis, estimates
from care.models.closed.logistic.design import Setting, cell_design
from care.models.closed.logistic.solution import neutral_start
from care.models.closed.markov.fading_likelihood import FadingLikelihood
from care.models.closed.markov.fading_profile import TIE, FadingProfile
from care.models.closed.markov.plain import with_conditional_likelihood
from care.models.closed.markov.results import MarkovFit
from care.models.covariates import Design, Term, term_estimates, unbounded_cause
from care.models.results import Effects, Estimate, Status
from care.notes import Note
from care.numerics.newton import Maximum

FADING = Term("f", Note("means_fading"))
RHO = Term("rho", Note("means_rho"))
_SAME_SIZE = 1e-3
"""Values of N within this share of each other are one answer."""


def profile_of(
    effects: Effects, data: Histories, setting: Setting, level: float
) -> tuple[FadingProfile, tuple[Term, ...]]:
    """With the terms of its coefficients. Time effects are the same whatever an animal's past."""
    cells = cell_design(Effects(time=effects.time), data.occasions, replace(setting, additive=True))
    animals = setting.individual if effects.heterogeneity else None
    if animals is None:
        data = data.plain
        animals = Design((), np.zeros((len(data.counts), 0)))
    likelihood = FadingLikelihood(data, cells.matrix[: data.occasions], animals.matrix)
    profile = FadingProfile(likelihood, neutral_start(data, likelihood.size), level)
    return profile, (*cells.terms, *animals.terms, FADING)


@np.errstate(all="ignore")
def fit_fading(effects: Effects, data: Histories, setting: Setting, level: float) -> MarkovFit:
    profile, terms = profile_of(effects, data, setting, level)
    best, status = profile.best, _status(profile)
    if not status.usable:
        # Only a long memory parts first captures from recaptures, and so loses N.
        usual = diagnosis.usual_cause(Effects(effects.time, "enduring" if best.rho else None))
        cause = unbounded_cause(data.covariates, data.caught.sum(axis=1), usual)
        notes = diagnosis.explain(status, data, cause)
        size = estimates.no_abundance(status)
        return MarkovFit(status=status, abundance=size, notes=notes, effects=effects)

    maximum = _with_rho_free(profile)
    size = _abundance(profile, maximum, data.animals)
    *coefficients, change = term_estimates((*terms, RHO), maximum, level)
    # In the order of the other memories: intercept, response, time effects, covariates.
    coefficients.insert(1, coefficients.pop())
    last = {term.name for term in setting.occasional.terms} if setting.occasional else set()
    coefficients.sort(key=lambda parameter: parameter.name in last)
    notes = diagnosis.boundary_notes(data, (size.value or 0) - data.animals)
    if infinite := [p.name for p in coefficients if p.value is None]:
        notes += (Note("infinite_logits", names=infinite),)
    rho = _rho(profile, change, coefficients[1])
    if rho.value in (0, 1):
        notes += (Note("rho_on_boundary", rho=rho.value),)
    status = Status.BOUNDARY if notes else Status.CONVERGED
    if rho.value is None:
        notes += (Note("rho_unknown", rho=best.rho),)
    if size.lower is not None and size.upper is None:
        notes += (Note("long_memory_loses_n"),)
    # The response needs a trial after a capture, and rho a trial after a capture and a miss.
    count = len(terms) - 1 + min(int(profile.likelihood.lag.max()), 2)
    parameters = (*coefficients[:2], rho, *coefficients[2:])
    fit = MarkovFit(
        status=status, abundance=size, parameters=parameters, notes=notes, effects=effects
    )
    return with_conditional_likelihood(fit, maximum.value, count, level)


def _status(profile: FadingProfile) -> Status:
    """N is not identified if another rho fits just as well and gives another N."""
    best = profile.best
    if not best.status.usable:
        return best.status
    room = _SAME_SIZE * (profile.likelihood.seen.sum() + best.unseen)
    ties = (held for held in profile.tried.values() if profile.fall(held.rho) < TIE)
    agree = all(abs(held.unseen - best.unseen) <= room for held in ties)
    return best.status if agree else Status.NOT_IDENTIFIABLE


def _with_rho_free(profile: FadingProfile) -> Maximum:
    """The last parameter is f times the change in rho: unlike rho, it has a variance at f = 0."""
    likelihood, best = profile.likelihood, profile.best
    point = np.append(best.maximum.point, 0.0)
    information = likelihood(likelihood.stimuli(best.rho), point)[2]
    if 0 < best.rho < 1 and not profile.accepts_all:
        # This makes it the observed information. The term has mean zero, and needs a true peak.
        information[-1, -1] -= likelihood.bend(best.rho, best.maximum.point) / point[-2]
    longer = replace(best.maximum, point=point, nonnegative=np.zeros(len(point), dtype=bool))
    free = longer.with_information(information)
    if best.status is Status.BOUNDARY or free.determines(np.append(best.gradient, 0) / best.unseen):
        return free
    # It is a bound that fixes rho, and so N.
    return longer.with_information(information, np.arange(len(point)) < likelihood.size)


def _abundance(profile: FadingProfile, maximum: Maximum, caught: int) -> Estimate:
    best, level = profile.best, profile.level
    if best.status is Status.BOUNDARY:
        return estimates.abundance(caught, 0.0, 0.0, level)
    variance = best.variance + maximum.variance(np.append(best.gradient, 0))
    size = estimates.abundance(caught, best.unseen, variance, level)
    lower, upper = profile.unseen_limits()
    if math.isinf(upper):
        return replace(size, lower=caught + lower, upper=None, reason=Note("no_upper_limit"))
    return replace(size, lower=caught + lower, upper=caught + upper)


def _rho(profile: FadingProfile, change: Estimate, response: Estimate) -> Estimate:
    """With no clear response every rho is accepted, and the best of them means nothing."""
    rho = profile.best.rho
    if profile.accepts_all:
        return Estimate(RHO.name, reason=Note("any_rho_fits"), meaning=RHO.meaning)
    se, reason = None, Note("on_boundary") if rho in (0, 1) else Note("no_variance")
    if 0 < rho < 1 and change.se is not None and response.value:
        se = change.se / abs(response.value)
    return Estimate(RHO.name, rho, se, *profile.limits, None if se else reason, RHO.meaning)
