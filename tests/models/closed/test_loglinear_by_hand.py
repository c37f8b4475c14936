"""Bias corrections, profile intervals and BIC, worked out from their definitions."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar
from scipy.special import gammaln
from support import histories, near

import care

CAUGHT = histories(h100=9, h010=7, h001=8, h110=2, h101=1, h011=2, h111=3)


def test_chapmans_estimator_has_sebers_variance():
    result = care.loglinear(histories(h11=10, h10=20, h01=15), model="Mt", bias_correction=True)
    assert result["Mt"].bias_corrected.se ** 2 == near(31 * 26 * 20 * 15 / (11**2 * 12))


def test_the_variance_of_chaos_corrected_bound_follows_from_poisson_moments():
    """The square of the estimate, less an unbiased estimate of its mean's square, plus itself."""
    once, twice, factor = 24, 5, (3 - 1) / (2 * 3)
    unseen = factor * math.perm(once, 2) / (twice + 1)
    squared_mean = factor**2 * math.perm(once, 4) / ((twice + 1) * (twice + 2))
    size = care.loglinear(CAUGHT, model="Mh-Chao", bias_correction=True).fits[0].bias_corrected
    assert size.value == near(len(CAUGHT) + unseen)
    assert size.se**2 == near(unseen**2 - squared_mean + unseen)


@pytest.mark.parametrize("level", [0.8, 0.99])
def test_profile_limits_are_where_darrochs_likelihood_has_dropped_enough(level):
    def height(size):
        each = CAUGHT.sum(axis=0)
        binomials = each @ np.log(each / size) + (size - each) @ np.log1p(-each / size)
        return gammaln(size + 1) - gammaln(size - len(CAUGHT) + 1) + binomials

    best = minimize_scalar(lambda size: -height(size), bounds=(len(CAUGHT), 500), method="bounded")
    size = care.loglinear(CAUGHT, model="Mt", profile=True, level=level)["Mt"].profile.abundance
    drops = [2 * (height(best.x) - height(limit)) for limit in (size.lower, size.upper)]
    assert size.value == near(best.x)
    assert drops == near([stats.chi2.ppf(level, 1)] * 2)


@pytest.mark.parametrize(("model", "parameters"), [("M0", 2), ("Mt", 4), ("Mth-Darroch", 5)])
def test_bic_charges_the_log_of_the_number_caught_for_each_parameter(model, parameters):
    fit = care.loglinear(CAUGHT, model=model).fits[0]
    assert fit.bic - fit.aic == near(parameters * (math.log(len(CAUGHT)) - 2))
