"""Growth, common rates, tests and BIC, worked out again from the rest of the result."""

import math

import numpy as np
import pytest
from scipy import stats
from support import DATA, near

import care

LEVEL = 0.8
PERIODS = 7


@pytest.fixture(scope="module")
def result():
    return care.open_population(DATA / "simulated-open.csv", bounds=False, level=LEVEL)


def named(result, name):
    (test,) = (test for test in result.tests if test.name == name)
    return test


def covariance_of(fit, estimates):
    places = [fit.covariance.names.index(estimate.name) for estimate in estimates]
    return np.array(fit.covariance.matrix, dtype=float)[np.ix_(places, places)]


def growth_and_covariance(fit):
    """Ratios of the estimable abundances, by the delta method."""
    population = fit.population[1:-1]
    sizes = np.array([size.value for size in population])
    growth = sizes[1:] / sizes[:-1]
    slopes = growth[:, None] * np.diff(np.diag(1 / sizes), axis=0)
    return growth, slopes @ covariance_of(fit, population) @ slopes.T


def assert_least_squares(common, test, values, covariance):
    """Whitened, the common value is an ordinary regression on one column."""
    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    column = whiten @ np.ones((len(values), 1))
    (mean,), (residual,), *_ = np.linalg.lstsq(column, whiten @ values, rcond=None)
    se = 1 / np.linalg.norm(column)
    assert (common.value, common.se) == near((mean, se))
    assert (common.lower, common.upper) == near(stats.norm(mean, se).interval(LEVEL))
    assert (test.statistic, test.df) == near((residual, len(values) - 1))


def test_growth_is_a_ratio_of_abundances_with_a_log_normal_interval(result):
    growth, covariance = growth_and_covariance(result.fit)
    for ours, value, variance in zip(
        result.fit.growth[1:-1], growth, covariance.diagonal(), strict=True
    ):
        limits = stats.lognorm(math.sqrt(math.log(1 + variance / value**2)), scale=value)
        assert (ours.value, ours.se) == near((value, math.sqrt(variance)))
        assert (ours.lower, ours.upper) == near(limits.interval(LEVEL))


def test_common_growth(result):
    test = named(result, "constant growth")
    assert_least_squares(result.fit.common_growth, test, *growth_and_covariance(result.fit))


def test_common_survival(result):
    fit, test = result.fit, named(result, "constant survival")
    values, covariance = [phi.value for phi in fit.survival[:-1]], covariance_of(fit, fit.survival)
    assert_least_squares(fit.common_survival, test, values, covariance[:-1, :-1])


# Jolly-Seber has 3 I - 3 parameters, and the closed model Mt has I + 1.
@pytest.mark.parametrize(
    ("name", "model", "df"),
    [
        ("trap effect", "with trap effect", 1),
        ("trap effect by period", "with trap effect by period", PERIODS - 3),
        ("closure", "closed population", (3 * PERIODS - 3) - (PERIODS + 1)),
    ],
)
def test_degrees_of_freedom_count_the_parameters_added(result, name, model, df):
    (other,) = (other for other in result.alternatives if other.model == model)
    statistic, test = abs(other.deviance - result.fit.deviance), named(result, name)
    assert (test.statistic, test.df) == near((statistic, df))
    assert test.p_value == near(stats.chi2.sf(statistic, df))


def test_bic_charges_the_log_of_the_number_caught_for_each_parameter(result):
    animals = care.read(DATA / "simulated-open.csv").animals
    assert result.fit.bic - result.fit.aic == near((3 * PERIODS - 3) * (math.log(animals) - 2))
