"""A study's summaries, against analysing its simulated data sets one at a time."""

import math
import statistics

import pytest
from support import near

import care
from care.simulation import generators

SIZE, REPLICATES = 200, 30
LEVEL = 0.6  # So low that intervals miss on both sides, and true models are often rejected.


@pytest.fixture(scope="module")
def studied():
    """The study's one scenario, and the Markov analysis of each data set that it drew."""
    draw, drawn = generators.draw, []

    def keeping(*arguments):
        data, truth = draw(*arguments)
        drawn.append(data)
        return data, truth

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(generators, "draw", keeping)
        study = care.study(
            "markov", size=SIZE, estimators="M0", replicates=REPLICATES, level=LEVEL, tests=True
        )
    assert len(drawn) == REPLICATES
    return study.scenarios[0], [care.markov(data, level=LEVEL) for data in drawn]


def test_the_summaries_of_an_estimator(studied):
    scenario, results = studied
    (row,), sizes = scenario.estimators, [result["M0(CMLE)"].abundance for result in results]
    values = [size.value for size in sizes]
    assert (row.truth, row.no_estimate) == (SIZE, 0)
    assert (row.mean, row.median) == near((statistics.mean(values), statistics.median(values)))
    assert row.sample_se == near(statistics.stdev(values))
    assert row.mean_se == near(statistics.mean(size.se for size in sizes))
    assert row.rmse == near(math.sqrt(statistics.pvariance(values) + (row.mean - SIZE) ** 2))
    too_high = sum(size.lower > SIZE for size in sizes)
    too_low = sum(size.upper < SIZE for size in sizes)
    assert too_high and too_low
    assert row.coverage == near(1 - (too_high + too_low) / REPLICATES)


def test_the_share_of_tests_that_reject(studied):
    scenario, results = studied
    tests = [test for r in results for test in r.likelihood_ratio_tests + r.goodness_of_fit]
    assert len(scenario.tests) == 7 + 6
    for row in scenario.tests:
        p_values = [t.p_value for t in tests if t.name == row.test and t.p_value is not None]
        assert row.made == len(p_values)
        assert row.share == near(statistics.mean(p < 0.4 for p in p_values))
