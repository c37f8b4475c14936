"""Confidence limits and tail probabilities."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import chdtrc, expit, logit, ndtri

from care.arrays import Array

_ROUNDING = 1e-9
"""Keeps a rank that is a whole number from being rounded down to the one before."""


def normal_quantile(level: float) -> float:
    # The published tables use 1.96 itself, and some of their last digits depend on it.
    return 1.96 if level == 0.95 else float(ndtri(0.5 + level / 2))


def normal_limits(value: float, se: float, level: float) -> tuple[float, float]:
    half = normal_quantile(level) * se
    return value - half, value + half


def log_limits(value: Array | float, se: Array | float, level: float) -> tuple[Array, Array]:
    """Log-normal limits for a positive quantity (Chao 1987)."""
    factor = np.exp(normal_quantile(level) * np.sqrt(np.log1p(np.square(se / value))))
    return value / factor, value * factor


def logit_limits(value: float, se: float, level: float) -> tuple[float, float]:
    """Limits for a probability strictly between 0 and 1."""
    lower, upper = normal_limits(logit(value), se / (value * (1 - value)), level)
    return float(expit(lower)), float(expit(upper))


def percentile_limits(draws: Array, level: float) -> tuple[float, float]:
    """Order statistics, not interpolated, so that infinite draws take part."""
    ordered = np.sort(draws)
    rank = max(math.floor((len(ordered) + 1) * (1 - level) / 2 + _ROUNDING), 1)
    return float(ordered[rank - 1]), float(ordered[-rank])


def chi_square_tail(statistic: float, df: int) -> float:
    return float(chdtrc(float(df), max(statistic, 0.0)))
