"""Simulated responses that fade."""

import numpy as np
import pytest
from scipy.special import expit

import care
from care.models.closed.markov.fading_likelihood import lags


@pytest.mark.parametrize(("family", "options"), [("closed", {}), ("logistic", {"slopes": (0, 0)})])
def test_the_chance_of_capture_at_each_lag(family, options):
    data = care.simulate(family, size=40_000, capture=0.5, response=-2, fading=0.5, **options)
    lag, weights = lags(data.caught), data.counts[:, None] * np.ones(data.occasions)
    shares = [np.average(data.caught[lag == k], weights=weights[lag == k]) for k in (1, 2, 3)]
    assert shares == pytest.approx(expit([-2, -1, -0.5]), abs=0.01)


@pytest.mark.parametrize("rho", [0, 0.5])
def test_a_study_follows_n_and_rho(rho):
    study = care.study(
        "closed", response=2, fading=rho, occasions=8, estimators="fading:MM*b", replicates=4
    )
    assert "rho" in care.report(study)


def test_rho_is_a_share():
    with pytest.raises(care.InputError, match="--fading must be from 0 to 1"):
        care.simulate("closed", response=1, fading=1.5)
