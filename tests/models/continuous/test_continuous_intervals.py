"""Intervals in continuous time against scipy's distributions, at a level other than 0.95."""

import math

import pytest
from scipy import stats
from support import DATA, near

import care

LEVEL = 0.8
REGRESSIONS = pytest.mark.parametrize("model", ["Mh", "Mth", "Mbh"])


@pytest.fixture(scope="module")
def result():
    return care.continuous(
        DATA / "simulated-times.dat", end_time=2, continuous="1,2", replications=0, level=LEVEL
    )


def log_normal_limits(value, se):
    return stats.lognorm(math.sqrt(math.log(1 + (se / value) ** 2)), scale=value).interval(LEVEL)


@pytest.mark.parametrize("model", ["Mt", "Mb", "Mtb", "Mh", "Mth", "Mbh"])
def test_the_number_unseen_is_log_normal(result, model):
    size, caught = result[model].abundance, 176
    expected = log_normal_limits(size.value - caught, size.se)
    assert (size.lower - caught, size.upper - caught) == near(expected)


@pytest.mark.parametrize("model", ["Mb", "Mtb"])
def test_phi_is_log_normal(result, model):
    phi = result[model]["phi"]
    assert (phi.lower, phi.upper) == near(log_normal_limits(phi.value, phi.se))


@REGRESSIONS
def test_coefficients_are_normal_even_when_shifted_to_a_rate(result, model):
    for p in result[model].parameters:
        assert (p.lower, p.upper) == near(stats.norm(p.value, p.se).interval(LEVEL))


@REGRESSIONS
def test_rate_ratios_are_exponentials_with_delta_method_errors(result, model):
    fit = result[model]
    for ratio, p in zip(fit.rate_ratios, fit.parameters[1:], strict=True):
        slope = (math.exp(p.value + 1e-6) - math.exp(p.value - 1e-6)) / 2e-6
        limits = stats.lognorm(p.se, scale=math.exp(p.value)).interval(LEVEL)
        assert (ratio.se, ratio.lower, ratio.upper) == near((slope * p.se, *limits))
