"""Mt, Mb and Mtb: the unconditional estimators that CARE-3 uses without covariates."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import polygamma

from care.arrays import Array
from care.captures.data import CaptureTimes
from care.models import diagnosis, estimates
from care.models.continuous.results import ContinuousFit
from care.models.results import Estimate, Status
from care.notes import Note
from care.numerics.intervals import log_limits
from care.numerics.newton import Evaluation, maximise
from care.numerics.roots import digamma_gap, positive_root

_MOST_UNSEEN = 1e7
"""For each animal caught. Past this, Mb's score is lost in rounding and N is taken as infinite."""
_NEARLY_NONE = 1e-9
"""Stands in for no unmarked animals, whose logarithm would be taken."""
_LARGEST_LOG = 600
"""Its exponential, times any number caught, is still a finite float."""
_SINGULAR = 1e-10
"""A determinant below this share of the diagonal's product is only rounding."""


@dataclass(frozen=True, eq=False)
class Tally:
    """First captures and recaptures, by the number marked strictly before them."""

    marked: Array
    first: Array
    again: Array

    @staticmethod
    def of(data: CaptureTimes) -> Tally:
        order = np.argsort(data.first_times)
        so_far = np.r_[0, data.counts[order].cumsum()]
        before = so_far[np.searchsorted(data.first_times[order], data.times)]
        marked, place = np.unique(before, return_inverse=True)
        weights = data.counts[data.row]
        first, again = (np.bincount(place, weights * k) for k in (data.is_first, ~data.is_first))
        return Tally(marked.astype(float), first, again)


def failure(
    status: Status, data: CaptureTimes, cause: Note = diagnosis.TOO_FEW_RECAPTURES
) -> ContinuousFit:
    notes = diagnosis.explain(status, data, cause)
    return ContinuousFit(status=status, abundance=estimates.no_abundance(status), notes=notes)


def _fit(
    data: CaptureTimes, unseen: float, variance: float | None, level: float, *phi: Estimate
) -> ContinuousFit:
    size = estimates.abundance(data.animals, unseen, variance, level)
    notes = diagnosis.boundary_notes(data, (size.value or 0) - data.animals)
    if any(not ratio.value for ratio in phi):
        notes += (Note("phi_without_recaptures"),)
    return ContinuousFit(
        status=Status.BOUNDARY if notes else Status.CONVERGED,
        abundance=size,
        parameters=phi,
        rate_ratios=phi,
        notes=notes,
    )


def _phi(value: float, log_variance: float, level: float) -> Estimate:
    meaning = Note("means_recapture_ratio")
    if not (value > 0 and 0 < log_variance < math.inf):
        return Estimate("phi", value, reason=Note("no_variance"), meaning=meaning)
    se = value * math.sqrt(log_variance)
    lower, upper = log_limits(value, se, level)
    return Estimate("phi", value, se, float(lower), float(upper), meaning=meaning)


def fit_mt(data: CaptureTimes, tally: Tally, level: float) -> ContinuousFit:
    """Solve sum over first captures of 1 / (N - M_t) = C / N."""
    caught, captures = data.animals, data.captures
    if captures == caught:
        return failure(Status.NO_FINITE_ESTIMATE, data)
    first, marked = tally.first[tally.first > 0], tally.marked[tally.first > 0]

    def score(unseen: Array) -> Array:
        return np.atleast_1d(first @ (marked / (caught + unseen - marked)) - (captures - caught))

    unseen = float(positive_root(score, np.array([float(caught) ** 2 + 1]))[0])
    size = caught + unseen
    information = float(first @ (size - marked) ** -2.0 - captures / size**2)
    return _fit(data, unseen, 1 / information if information > 0 else None, level)


def fit_mb(data: CaptureTimes, level: float) -> ContinuousFit:
    """Maximise log N! - log (N-M)! + C log lambda + K log phi - lambda (N - S) - phi lambda S.

    Time is in units of the whole study, and S is the total time spent marked.
    """
    caught, recaptures = data.animals, data.captures - data.animals
    unmarked_time = math.fsum(data.counts * data.first_times / data.end)
    marked_time = caught - unmarked_time
    if unmarked_time == 0:  # Everyone was marked at time 0, so the rate before marking is unknown.
        return failure(Status.NOT_IDENTIFIABLE, data)

    def score(unseen: Array) -> Array:
        return 1 - caught / (unseen + unmarked_time) / digamma_gap(unseen + 1, caught)

    with np.errstate(all="ignore"):
        unseen = float(positive_root(score, np.array([_MOST_UNSEEN * caught]))[0])
    if math.isinf(unseen):
        return failure(Status.NO_FINITE_ESTIMATE, data, diagnosis.NO_DECLINE)
    rate = caught / (unseen + unmarked_time)
    curvature = float(polygamma(1, unseen + 1) - polygamma(1, caught + unseen + 1))
    information = curvature - rate**2 / caught
    variance = 1 / information if information > 0 else None
    if recaptures and marked_time > 0:
        log_variance = 1 / recaptures + 1 / caught + (rate / caught) ** 2 * (variance or math.inf)
        phi = _phi(recaptures / marked_time / rate, log_variance, level)
    else:
        phi = _phi(0.0, 0.0, level)
    return _fit(data, unseen, variance, level, phi)


def fit_mtb(data: CaptureTimes, tally: Tally, under_mt: Estimate, level: float) -> ContinuousFit:
    """Maximise the likelihood of which captures were recaptures, over log(N / M) and log phi."""
    caught = data.animals
    if data.captures == caught:
        return failure(Status.NOT_IDENTIFIABLE, data)
    some = tally.marked > 0
    marked, first, again = tally.marked[some], tally.first[some], tally.again[some]
    if not first.any():  # Everyone was marked at once, and nobody new turned up later.
        return failure(Status.NOT_IDENTIFIABLE, data)
    # Once all are marked, N = M makes recapture certain; keep that logit finite.
    left = np.maximum(caught - marked, _NEARLY_NONE)

    def likelihood(point: Array) -> Evaluation:
        unmarked = caught * np.expm1(point[0]) + left
        logits = point[1] + np.log(marked / unmarked)
        p, ratio = 1 / (1 + np.exp(-logits)), caught * np.exp(point[0]) / unmarked
        residuals = again - (first + again) * p
        slopes = np.array([-ratio, np.ones(len(ratio))])
        information = slopes * ((first + again) * p * (1 - p)) @ slopes.T
        information[0, 0] -= residuals @ (ratio * (ratio - 1))
        value = -again @ np.logaddexp(0, -logits) - first @ np.logaddexp(0, logits)
        return float(value), slopes @ residuals, information

    start = under_mt.value or caught
    maximum = maximise(
        likelihood, np.array([math.log((start + 1) / caught), 0.0]), np.array([True, False])
    )
    size = caught * math.exp(min(maximum.point[0], _LARGEST_LOG))
    phi = math.exp(min(maximum.point[1], _LARGEST_LOG))
    status = estimates.abundance_status(maximum, caught, size - caught, np.array([1.0, 0.0]))
    if status.usable and maximum.flat.size:
        status = Status.NOT_IDENTIFIABLE
    if not status.usable:
        return failure(status, data, diagnosis.TIME_OR_RESPONSE)
    unmarked = size - caught + left
    slopes = np.array([1 / unmarked, -np.ones(len(marked))])
    (a, b), (_, d) = slopes * (again * unmarked / (unmarked + phi * marked)) @ slopes.T
    determinant = a * d - b * b
    if size == caught or determinant <= _SINGULAR * a * d:
        return _fit(data, size - caught, None, level, _phi(phi, 0.0, level))
    return _fit(data, size - caught, d / determinant, level, _phi(phi, a / determinant, level))
