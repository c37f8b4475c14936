"""The six Markov models without covariates. Table 6 itself is checked in test_verify.py."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit, gammaln
from support import DATA, flat, histories, near, random_histories

import care
from care import Status
from care.models.closed.logistic import likelihood as logistic
from care.models.closed.logistic.design import Setting, cell_design
from care.models.closed.logistic.rows import tally
from care.models.results import Effects
from care.numerics.newton import maximise

GROUPS = {
    "M0": lambda marked, last, j: 0,
    "Mt": lambda marked, last, j: j,
    "Mb": lambda marked, last, j: int(marked),
    "MM1b": lambda marked, last, j: last,
    "MM1tb": lambda marked, last, j: 2 * j - last,
    "MM2b": lambda marked, last, j: marked + last,
}


@pytest.fixture(scope="module")
def voles():
    return care.markov(DATA / "example1.dat")


def brute_force(model, caught, conditional):
    """N, the log-likelihood and the probabilities, by a general optimiser on each history."""
    rows = np.vstack([caught, np.zeros(caught.shape[1], int)])
    group = np.array(
        [[GROUPS[model](r[:j].any(), r[j - 1] if j else 0, j) for j in range(len(r))] for r in rows]
    )

    def minus(point):
        p, unseen = expit(point[group]), np.exp(point[-1])
        *seen, missed = np.log(np.where(rows, p, 1 - p)).sum(axis=1)
        if conditional:
            return len(seen) * np.log1p(-np.exp(missed)) - sum(seen)
        return gammaln(unseen + 1) - gammaln(len(seen) + unseen + 1) - sum(seen) - unseen * missed

    best = minimize(minus, np.zeros(group.max() + 2), jac="3-point", options={"gtol": 1e-7})
    missed = np.prod(1 - expit(best.x[group[-1]]))
    size = len(caught) / (1 - missed) if conditional else len(caught) + np.exp(best.x[-1])
    return size, -best.fun


@pytest.mark.parametrize("model", GROUPS)
@pytest.mark.parametrize("method", ["CMLE", "UMLE"])
def test_equals_a_brute_force_maximum(model, method):
    caught = random_histories(np.random.default_rng(3), 150, 4, spread=0.3)
    fit = care.markov(caught)[f"{model}({method})"]
    expected = brute_force(model, caught, method == "CMLE")
    assert (fit.abundance.value, fit.log_likelihood) == near(expected, rel=1e-5)


def test_standard_errors_of_probabilities_in_yang_and_chao_table_3(voles):
    printed = {
        "Mb": [0.04, 0.03],
        "MM1b": [0.04, 0.03],
        "MM2b": [0.04, 0.06, 0.03],
        # The paper prints 0.10 for p01(4); the next test supports 0.09.
        "MM1tb": [0.05, 0.08, 0.09, 0.09, 0.08, 0.05, 0.05, 0.06, 0.06],
    }
    for model, errors in printed.items():
        assert [round(p.se, 2) for p in voles[f"{model}(CMLE)"].parameters] == errors


def test_standard_error_of_p01_4_equals_that_from_the_logistic_information(voles):
    refitted = care.markov(DATA / "example1.dat", time_effects=True)["MM*tb"]
    data = care.read(DATA / "example1.dat")
    cells = cell_design(Effects(True, "ephemeral"), 5, Setting(time_effects=True)).matrix
    rows = tally(data.caught, data.counts, cells, np.zeros((len(data.counts), 0)))
    maximum = maximise(logistic.ConditionalLikelihood(rows), np.zeros(cells.shape[1]))
    p = expit(refitted["a"].value + refitted["c4"].value)
    expected = p * (1 - p) * math.sqrt(maximum.variance(cells[3]))
    assert voles["MM1tb(CMLE)"]["p01(4)"].se == near(expected, rel=1e-6)


def test_guides_tests_have_its_bonferroni_level(voles):
    guide = voles.likelihood_ratio_tests[:3]
    assert [test.threshold for test in guide] == near([0.05 / 3] * 3)
    assert [test.p_value < test.threshold for test in guide] == [True, False, False]


def test_new_captures_test_equals_the_log_linear_one(voles):
    other = care.loglinear(DATA / "example1.dat", model="Mb", new_captures=True).fits[0]
    test = voles.goodness_of_fit[2]
    assert (test.statistic, test.df) == near((other.new_captures.chi_square, 3))
    assert test.note.code == "small_expected"


def test_model_average_by_hand(voles):
    fits = voles.fits[::2]
    weights = np.exp(-np.array([f.aic for f in fits]) / 2 + 330)
    weights /= weights.sum()
    sizes, errors = np.array([(f.abundance.value, f.abundance.se) for f in fits]).T
    mean = weights @ sizes
    se = math.sqrt(weights @ (errors**2 + (sizes - mean) ** 2))
    assert (voles.model_average.value, voles.model_average.se) == near((mean, se))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"marked": 0.3, "after_capture": 0.6}, "trap-happy in an ephemeral"),
        ({"marked": 0.1}, "trap-shy in an enduring"),
    ],
)
def test_the_best_model_is_put_in_words(settings, words):
    assert words in care.markov(care.simulate("markov", size=3000, **settings)).interpretation


def test_another_level_changes_the_intervals_only(voles):
    fit, wide = voles["M0(CMLE)"], care.markov(DATA / "example1.dat", level=0.99)["M0(CMLE)"]
    assert wide.abundance.value == fit.abundance.value
    assert wide.normal_interval[1] - fit.abundance.value == near(2.5758293 * fit.abundance.se)


def test_no_recaptures():
    result = care.markov(histories(h100=3, h010=5, h001=9))
    assert {fit.status for fit in result.fits} == {Status.NO_FINITE_ESTIMATE}
    assert not result.ranking and result.model_average.value is None
    assert "no animal was recaptured" in flat(care.report(result))


def test_a_finite_umle_beside_an_infinite_cmle_is_disowned():
    result = care.markov(histories(h100=5, h010=5, h001=6))
    assert result["Mb(UMLE)"].abundance.value and not result["Mb(CMLE)"].status.usable
    assert "Do not rely on Mb(UMLE) and MM2b(UMLE)" in flat(care.report(result))


def test_every_animal_caught_every_time():
    result = care.markov(histories(h1111=12))
    assert result["M0(CMLE)"].status is Status.BOUNDARY
    assert (result["M0(CMLE)"].abundance.value, result["M0(CMLE)"].abundance.se) == (12, None)
    assert "Every animal was caught on every occasion" in flat(care.report(result))


def test_an_empty_occasion_changes_nothing_under_mt():
    caught = random_histories(np.random.default_rng(1), 80, 4)
    result = care.markov(np.insert(caught, 2, 0, axis=1))
    fit = result["Mt(CMLE)"]
    assert fit.abundance.value == near(care.markov(caught)["Mt(CMLE)"].abundance.value, rel=1e-9)
    assert (fit.status, fit["p(3)"].value, fit["p(3)"].se) == (Status.BOUNDARY, 0, None)
    assert "Nothing was caught on occasion 3" in flat(care.report(result))


def test_rising_catches_fail_mb_and_nothing_else():
    result = care.markov(histories(h110=2, h101=3, h011=6, h010=5, h001=20))
    assert [f.model for f in result.fits[::2] if not f.status.usable] == ["Mb(CMLE)", "MM2b(CMLE)"]
    assert result["Mb(CMLE)"].notes[0].values["cause"].code == "no_decline"
    assert "Mb(CMLE)" not in [rank.model for rank in result.ranking]


def test_two_occasions_cannot_identify_mm1tb():
    result = care.markov(histories(h11=10, h10=20, h01=15))
    assert result["MM1tb(UMLE)"].status is Status.NOT_IDENTIFIABLE
    assert result["Mt(CMLE)"].abundance.value == near(30 * 25 / 10)  # Lincoln-Petersen.
