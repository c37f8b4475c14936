"""Confidence limits against scipy's distributions."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit
from support import near

from care.numerics.intervals import log_limits, logit_limits, normal_limits, percentile_limits

LEVELS = pytest.mark.parametrize("level", [0.8, 0.9, 0.95, 0.99])


@LEVELS
def test_normal_limits(level):
    assert normal_limits(30, 2, level) == near(stats.norm(30, 2).interval(level))


@LEVELS
def test_log_limits_are_those_of_a_log_normal_with_the_same_relative_error(level):
    spread = stats.lognorm(0.6, scale=40)
    se = 40 * spread.std() / spread.mean()
    assert log_limits(40, se, level) == near(spread.interval(level))


@LEVELS
def test_logit_limits_follow_a_numerical_delta_method(level):
    slope = (logit(0.7 + 1e-6) - logit(0.7 - 1e-6)) / 2e-6
    expected = expit(stats.norm(logit(0.7), 0.1 * slope).interval(level))
    assert logit_limits(0.7, 0.1, level) == near(expected)


@pytest.mark.parametrize(
    ("level", "ranks"), [(0.8, (100, 900)), (0.9, (50, 950)), (0.95, (25, 975)), (0.99, (5, 995))]
)
def test_percentile_limits_of_999_draws_leave_half_the_error_in_each_tail(level, ranks):
    draws = np.random.default_rng(1).permutation(np.arange(1.0, 1000))
    assert percentile_limits(draws, level) == ranks
