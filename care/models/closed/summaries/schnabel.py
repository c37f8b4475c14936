"""Several samples: Schnabel (1938), and Schumacher and Eschmeyer (1943)."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import gammaincinv

from care.arrays import Array
from care.captures.tallies import Marking
from care.models import averaging
from care.models.closed.summaries.fits import failed, found, pearson, t_quantile, untested
from care.models.estimates import NEGLIGIBLE
from care.models.results import ChiSquareTest, Estimate, Fit, Status
from care.notes import Note
from care.numerics.intervals import chi_square_tail

_EVEN, _TREND = "Recaptures follow the marks", "No trend in N"


def _informative(data: Marking) -> tuple[Array, Array, Array]:
    """C, M and R of the samples in which a mark could have been found."""
    counts = np.array([data.caught, data.at_large, data.recaptured], dtype=float)
    caught, marks, recaptured = counts[:, counts[0] * counts[1] > 0]
    return caught, marks, recaptured


def schnabel(data: Marking, level: float, added: int = 0) -> Estimate:
    """Sum(CM) / (R + `added`), between sum(CM) over the exact Poisson limits of R."""
    caught, marks, _ = _informative(data)
    exposure, recaptures = float(caught @ marks), sum(data.recaptured)
    seen, tail = data.animals, (1 - level) / 2
    lower = max(exposure / gammaincinv(recaptures + 1, 1 - tail), seen)
    if not recaptures:
        return averaging.unbounded(lower)
    value = max(exposure / (recaptures + added), seen)
    upper = max(exposure / gammaincinv(recaptures, tail), value)
    return Estimate("N", value, value / math.sqrt(recaptures + added), min(lower, value), upper)


def schumacher_eschmeyer(data: Marking, level: float) -> Fit:
    """1/N is the slope through the origin of R/C on M, with weights C."""
    name, seen = "Schumacher-Eschmeyer", data.animals
    caught, marks, recaptured = _informative(data)
    if (df := len(caught) - 1) < 1:
        return failed(name, Note("needs_samples", least=3), Status.NOT_IDENTIFIABLE)
    weight = caught @ marks**2
    slope = recaptured @ marks / weight
    se = math.sqrt(caught @ (recaptured / caught - slope * marks) ** 2 / df / weight)
    half = t_quantile(level, df) * se
    upper = max(1 / (slope - half), seen) if slope > half else None
    reason = None if upper else Note("slope_may_be_zero")
    lower = max(1 / (slope + half), seen)
    return found(
        name, Estimate("N", max(1 / slope, seen), se / slope**2, lower, upper, reason), seen
    )


def expected_recaptures(data: Marking) -> Array:
    exposure = np.array(data.caught, dtype=float) * data.at_large
    return exposure * sum(data.recaptured) / max(exposure.sum(), 1)


def checks(data: Marking) -> tuple[ChiSquareTest, ChiSquareTest]:
    """Whether R_j fits one N throughout: in any way, and against a drift."""
    caught, marks, recaptured = _informative(data)
    if len(caught) < 2 or not recaptured.any():
        return untested(_EVEN), untested(_TREND)
    expected = caught * marks * recaptured.sum() / (caught @ marks)
    # Binomial at the mean share marked: the hypergeometric variance, with N estimated, gives
    # false alarms once most animals are marked.
    variance = expected * (1 - recaptured.sum() / caught.sum())
    even = pearson(_EVEN, recaptured.tolist(), expected, variance, fitted=1)
    order = np.arange(len(caught)) - np.average(np.arange(len(caught)), weights=expected)
    if even.df is None or (spread := order**2 @ variance) < NEGLIGIBLE:
        return even, untested(_TREND)
    statistic = float((order @ (recaptured - expected)) ** 2 / spread)
    return even, ChiSquareTest(_TREND, statistic, 1, chi_square_tail(statistic, 1))
