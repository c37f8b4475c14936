"""Mtbh: its estimate, any rival root, and the bootstrap of Hwang and Chao's section 2.1."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from care.arrays import Array
from care.models.continuous.equations import Equations
from care.models.continuous.homogeneous import failure
from care.models.continuous.regression import INTERCEPT, LOG_PHI, rate_ratios
from care.models.continuous.results import Bootstrap, ContinuousFit
from care.models.continuous.sample import Sample
from care.models.covariates import to_user_units, unbounded_cause
from care.models.results import Estimate, Status
from care.notes import Note
from care.numerics.intervals import percentile_limits

_CHUNK_CAPTURES = 150_000
"""Replicates are solved together until they hold this many captures, which limits memory."""
_LARGEST_CHUNK = 250
"""Small data still make several chunks, for workers to share and for progress to show."""
_NUDGE = 0.02
"""A step in log phi that leaves one root behind without passing another."""
_LEAST_WIDTH = 3
"""In standard errors. A 95% interval is about 4 wide, unless outliers inflate the error."""
_ROUNDING = 1e-9
"""Keeps a tail of exactly one replicate from being rounded down to none."""


def fit_mtbh(sample: Sample) -> ContinuousFit:
    """Follow the equations from Mth's maximum, which must be usable, and phi = 1."""
    data, level, replications, runner = (
        sample.data,
        sample.level,
        sample.replications,
        sample.runner,
    )
    equations = Equations(data, sample.matrix)
    _, mth = sample.without_response
    start, weights = np.r_[mth.point, 0.0], data.counts[None].astype(float)
    root = equations.follow(weights, start)
    if not root.found[0]:
        status = Status.NOT_IDENTIFIABLE
        if np.isinf(root.unseen[0]) and (root.points[0] != start).any():
            status = Status.NO_FINITE_ESTIMATE
        cause = unbounded_cause(data.covariates, data.times_caught, Note("no_root_for_response"))
        return failure(status, data, cause)

    point, size = root.points[0], data.animals + float(root.unseen[0])
    terms = [INTERCEPT, *sample.design.terms, LOG_PHI]
    to_user = to_user_units(terms)
    reason = Note("no_replications")
    abundance = Estimate("N", size, reason=reason)
    parameters = [
        Estimate(term.name, value, reason=reason, meaning=term.meaning)
        for term, value in zip(terms, to_user @ point)
    ]
    notes = _other_roots(equations, weights, point, data.animals)
    bootstrap = None
    if replications:
        task = partial(_resample, equations, data.counts, round(size), start)
        chunk = min(max(_CHUNK_CAPTURES // len(data.times), 1), _LARGEST_CHUNK)
        draws = np.vstack(runner.run([(task, chunk)], replications)[0])
        sizes, finite = draws[:, 0], np.isfinite(draws[:, 0])
        spread = float(sizes[finite].std(ddof=1)) if finite.sum() > 1 else None
        bootstrap = Bootstrap(replications, runner.seed, int((~finite).sum()), spread)
        abundance = _percentile_abundance(size, sizes, spread, data.animals, level)
        parameters = [
            _percentile(p, column, level)
            if abundance.se is not None
            else replace(p, reason=abundance.reason)
            for p, column in zip(parameters, to_user @ draws[finite, 1:].T)
        ]
        notes += _bootstrap_notes(bootstrap, abundance, level)
    return ContinuousFit(
        status=Status.CONVERGED,
        abundance=abundance,
        parameters=tuple(parameters),
        rate_ratios=rate_ratios(parameters, behavioural=True),
        parameter_count=len(parameters),
        bootstrap=bootstrap,
        notes=notes,
    )


def _other_roots(
    equations: Equations, weights: Array, point: Array, caught: int
) -> tuple[Note, ...]:
    nudge = np.eye(len(point))[-1] * _NUDGE
    others = [equations.follow(weights, point + side * nudge, polarity=-1) for side in (-1, 1)]
    return tuple(
        Note(
            "another_root", size=caught + float(other.unseen[0]), phi=math.exp(other.points[0, -1])
        )
        for other in others
        if other.found[0]
    )


def _resample(
    equations: Equations,
    counts: Array,
    size: int,
    start: Array,
    rng: np.random.Generator,
    many: int,
) -> Array:
    """N and the coefficients of each replicate, drawn as weights on the original rows."""
    shares = np.r_[counts, size - counts.sum()] / size
    weights = rng.multinomial(size, shares, many)[:, :-1].astype(float)
    roots = equations.follow(weights, start)
    return np.column_stack([weights.sum(axis=1) + roots.unseen, roots.points])


def _least_replications(level: float) -> int:
    """The fewest that leave one replicate in each tail."""
    return math.ceil(2 * (1 - _ROUNDING) / (1 - level) - 1)


def _percentile_abundance(
    size: float, draws: Array, spread: float | None, caught: int, level: float
) -> Estimate:
    if len(draws) < _least_replications(level):
        usable = np.isfinite(draws).all()
        reason = Note("too_few_for_percentiles")
        return Estimate("N", size, spread if usable else None, reason=reason)
    if round(size) == caught:
        reason = Note("no_unseen_to_draw")
        return Estimate("N", size, reason=reason)
    lower, upper = (max(limit, caught) for limit in percentile_limits(draws, level))
    if math.isinf(upper):
        reason = Note("no_upper_percentile")
        return Estimate("N", size, None, lower, None, reason)
    return Estimate("N", size, spread, lower, upper)


def _percentile(estimate: Estimate, draws: Array, level: float) -> Estimate:
    lower, upper = percentile_limits(draws, level)
    return replace(estimate, se=draws.std(ddof=1), lower=lower, upper=upper, reason=None)


def _bootstrap_notes(bootstrap: Bootstrap, abundance: Estimate, level: float) -> tuple[Note, ...]:
    failed, total = bootstrap.without_estimate, bootstrap.replications
    caution = None
    if failed and abundance.se is None:
        caution = Note("replicates_unbounded")
    elif failed:
        caution = Note("replicates_left_out")
    elif abundance.upper:
        width = abundance.upper - (abundance.lower or 0)
        if width < _LEAST_WIDTH * (abundance.se or 0):
            caution = Note("replicates_skewed")
    least = _least_replications(level)
    needed = least if total < least else None
    return (
        Note(
            "mtbh_bootstrap",
            failed=failed,
            total=total,
            seed=bootstrap.seed,
            caution=caution,
            needed=needed,
        ),
    )
