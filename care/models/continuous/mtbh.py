"""Mtbh: its estimate, any rival root, and the bootstrap of Hwang and Chao's section 2.1."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from care.arrays import Array
from care.captures.data import CaptureTimes
from care.models.continuous.equations import Equations
from care.models.continuous.homogeneous import failure
from care.models.continuous.regression import INTERCEPT, LOG_PHI, rate_ratios
from care.models.continuous.results import Bootstrap, ContinuousFit
from care.models.covariates import Term, to_user_units, unbounded_cause
from care.models.results import Estimate, Status
from care.notes import Note
from care.numerics.intervals import percentile_limits
from care.numerics.replication import Runner

_CHUNK_CAPTURES = 150_000
_NO_ROOT = Note("no_root_for_response")


def fit_mtbh(
    data: CaptureTimes,
    design: Array,
    slopes: Sequence[Term],
    mth_point: Array,
    level: float,
    replications: int,
    runner: Runner,
) -> ContinuousFit:
    equations = Equations(data, design)
    start, weights = np.r_[mth_point, 0.0], data.counts[None].astype(float)
    root = equations.follow(weights, start)
    if not root.found[0]:
        status = Status.NOT_IDENTIFIABLE
        if np.isinf(root.unseen[0]) and (root.points[0] != start).any():
            status = Status.NO_FINITE_ESTIMATE
        cause = unbounded_cause(data.covariates, data.times_caught, _NO_ROOT)
        return failure("Mtbh", status, data, cause)

    point, size = root.points[0], data.animals + float(root.unseen[0])
    terms = [INTERCEPT, *slopes, LOG_PHI]
    to_user = to_user_units(terms)
    reason = "no bootstrap replications were asked for"
    abundance = Estimate("N", size, reason=reason)
    parameters = [
        Estimate(term.name, value, reason=reason, meaning=term.meaning)
        for term, value in zip(terms, to_user @ point)
    ]
    notes = _other_roots(equations, weights, point, data.animals)
    bootstrap = None
    if replications:
        task = partial(_resample, equations, data.counts, round(size), start)
        chunk = min(max(_CHUNK_CAPTURES // len(data.times), 1), 250)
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
        model="Mtbh",
        status=Status.CONVERGED,
        abundance=abundance,
        parameters=tuple(parameters),
        rate_ratios=rate_ratios(parameters),
        parameter_count=len(parameters),
        bootstrap=bootstrap,
        notes=notes,
    )


def _other_roots(
    equations: Equations, weights: Array, point: Array, caught: int
) -> tuple[str, ...]:
    nudge = np.eye(len(point))[-1] * 0.02
    others = [equations.follow(weights, point + side * nudge, polarity=-1) for side in (-1, 1)]
    return tuple(
        f"The equations have another solution, with N = {caught + other.unseen[0]:.1f} and phi = "
        f"{math.exp(other.points[0, -1]):.2f}. The one reported is the first met from phi = 1; "
        "these data hardly tell a behavioural response from a time trend."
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


def _percentile_abundance(
    size: float, draws: Array, spread: float | None, caught: int, level: float
) -> Estimate:
    if (len(draws) + 1) * (1 - level) / 2 < 1 - 1e-9:
        usable = np.isfinite(draws).all()
        reason = "too few replications for a percentile interval"
        return Estimate("N", size, spread if usable else None, reason=reason)
    if round(size) == caught:
        reason = "N rounds to the number caught, so the bootstrap has no unseen animals to draw"
        return Estimate("N", size, reason=reason)
    lower, upper = (max(limit, caught) for limit in percentile_limits(draws, level))
    if math.isinf(upper):
        reason = "too many bootstrap replicates have no finite estimate, so N has no upper limit"
        return Estimate("N", size, None, lower, None, reason)
    return Estimate("N", size, spread, lower, upper)


def _percentile(estimate: Estimate, draws: Array, level: float) -> Estimate:
    lower, upper = percentile_limits(draws, level)
    return replace(estimate, se=draws.std(ddof=1), lower=lower, upper=upper, reason=None)


def _bootstrap_notes(bootstrap: Bootstrap, abundance: Estimate, level: float) -> tuple[str, ...]:
    failed, total = bootstrap.without_estimate, bootstrap.replications
    note = (
        f"{failed} of {total} bootstrap replicates ({failed / total:.0%}) had no finite estimate "
        f"(seed {bootstrap.seed})."
    )
    if failed and abundance.se is None:
        note += (
            " No standard error is given, because the spread of the others would overstate the "
            "precision. These data set no upper limit on N under this model."
        )
    elif failed:
        note += (
            " They count as infinite in the interval of N. The standard errors must leave them "
            "out, and so are unreliable: quote the interval."
        )
    elif abundance.upper and 3 * (abundance.se or 0) > abundance.upper - (abundance.lower or 0):
        note += " A few very large replicates inflate the standard error: quote the interval."
    if abundance.reason and abundance.reason.startswith("too few"):
        note += f" An interval needs {math.ceil(2 / (1 - level) - 1.001)} replications or more."
    return (note,)
