"""The Markov analysis's tests and intervals, worked out again at a level other than 0.95."""

import numpy as np
import pytest
from scipy import stats
from support import DATA, near, random_histories

import care

LEVEL = 0.8


@pytest.fixture(scope="module")
def caught():
    return random_histories(np.random.default_rng(3), 300, 4, spread=0.3)


@pytest.fixture(scope="module")
def result(caught):
    return care.markov(caught, level=LEVEL)


def chao_limits(size, animals):
    unseen = size.value - animals
    sigma = np.sqrt(np.log(1 + (size.se / unseen) ** 2))
    return stats.lognorm(sigma, loc=animals, scale=unseen).interval(LEVEL)


# Four occasions have 1 + 2 + 3 + 3 states to be in, and N costs one degree of freedom.
@pytest.mark.parametrize(("model", "df"), [("M0", 7), ("Mt", 4), ("MM1b", 6), ("MM2b", 5)])
def test_goodness_of_fit_is_a_sum_of_binomial_tests(caught, result, model, df):
    fit, statistic = result[f"{model}(CMLE)"], 0.0
    by_state = fit.capture_probabilities
    for j in range(4):
        marked = caught[:, :j].any(axis=1)
        just_caught = marked & (caught[:, j - 1] == 1)
        for animals, unseen, p in (
            (~marked, fit.abundance.value - len(caught), by_state.pac[j]),
            (marked & ~just_caught, 0, by_state.pbc[j]),
            (just_caught, 0, by_state.pcc[j]),
        ):
            if trials := animals.sum() + unseen:
                statistic += (caught[animals, j].sum() - trials * p) ** 2 / (trials * p * (1 - p))
    (test,) = (test for test in result.goodness_of_fit if test.name.startswith(f"{model},"))
    assert (test.statistic, test.df) == near((statistic, df))
    assert test.p_value == near(stats.chi2.sf(statistic, df))


def test_each_family_of_tests_shares_the_error_rate(result):
    thresholds = [test.threshold for test in result.likelihood_ratio_tests]
    assert thresholds == near([0.2 / 3] * 3 + [0.2 / 4] * 4)


def test_every_abundance_and_their_average_have_chaos_interval(caught, result):
    for size in (result.model_average, *(fit.abundance for fit in result.fits)):
        assert (size.lower, size.upper) == near(chao_limits(size, len(caught)))


def test_logistic_intervals():
    result = care.markov(DATA / "example2-1.dat", categorical=[11, 12], level=LEVEL)
    for fit in result.fits:
        size = fit.abundance
        assert (size.lower, size.upper) == near(chao_limits(size, 171))
        assert fit.normal_interval == near(stats.norm(size.value, size.se).interval(LEVEL))
        for p in fit.parameters:
            assert (p.lower, p.upper) == near(stats.norm(p.value, p.se).interval(LEVEL))
