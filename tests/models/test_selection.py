"""Likelihoods are compared only within their kind."""

import numpy as np
import pytest
from scipy.special import gammaln
from support import DATA, near

import care
from care.models import selection
from care.models.closed.registry import every_model, find

VOLES = care.read(DATA / "example1.dat")
MARKOV, LOGLINEAR = care.markov(VOLES), care.loglinear(VOLES)


@pytest.mark.parametrize("other", [LOGLINEAR["Mt"], MARKOV["Mt(UMLE)"]])
def test_ranking_or_testing_across_kinds_is_an_error(other):
    with pytest.raises(selection.IncomparableError):
        selection.rank_by_aic([MARKOV["M0(CMLE)"], other])
    with pytest.raises(selection.IncomparableError):
        selection.likelihood_ratio("M0 vs Mt", MARKOV["M0(CMLE)"], other)


def test_an_aic_of_no_stated_kind_cannot_be_ranked():
    fit = care.Fit(status=care.Status.CONVERGED, abundance=care.Estimate("N", 9), aic=1.0)
    with pytest.raises(selection.IncomparableError):
        selection.rank_by_aic([fit])


@pytest.mark.parametrize("model", ["M0", "Mt", "Mb"])
def test_conversion_gives_the_poisson_engines_own_likelihood(model):
    factorials = float(np.sum(gammaln(VOLES.plain.counts + 1)))
    converted = selection.as_poisson(MARKOV[f"{model}(CMLE)"], VOLES.animals, factorials)
    assert converted == near(LOGLINEAR[model].log_likelihood, rel=1e-9)
    with pytest.raises(selection.IncomparableError):
        selection.as_poisson(LOGLINEAR[model], VOLES.animals, factorials)


def test_each_record_is_found_by_its_own_name():
    assert all(
        find(model.name, model.family) is model and model.description for model in every_model()
    )
