"""The tests of fit, against figures that agree with R2ucare's, and on simulated studies."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit
from support import dataset, near, reference

import care
from care.captures.data import Covariate, Histories
from care.models.open.survival import cautions
from care.models.open.survival.analysis import analyse
from care.models.open.survival.formula import parse
from care.models.open.survival.goodness import goodness_of_fit
from care.models.open.survival.study import Study
from care.notes import codes
from care.numerics.contingency import fisher

FILES = {
    "simulated-survival": "simulated-survival.csv",
    "simulated-open-survival": "simulated-open.csv",
    "dipper-survival": "user-files/dipper_dataset.csv",
    "eider-duck-survival": "eider-duck.csv",
    "lazuli-bunting-survival": "lazuli-bunting.csv",
}
SURVIVAL = 0.75


def simulated(
    seed, animals=3000, occasions=8, transients=0.0, capture=(0.45, 0.45), slope=0.0, lengths=None
):
    """`capture` is after a miss and after a catch. One capture in twenty is a loss."""
    rng = np.random.default_rng(seed)
    first, weight = rng.integers(0, occasions - 1, animals), rng.normal(size=animals)
    survival = expit(np.log(SURVIVAL / (1 - SURVIVAL)) + slope * weight)
    survival *= rng.random(animals) >= transients
    caught, (alive, lost) = np.zeros((animals, occasions), bool), np.zeros((2, animals), bool)
    for j in range(occasions):
        alive &= rng.random(animals) < survival ** (lengths[j - 1] if lengths else 1)
        seen = alive & (rng.random(animals) < np.where(caught[:, j - 1], *capture[::-1]))
        caught[:, j] = seen | (first == j)
        lost |= caught[:, j] & (rng.random(animals) < 0.05)
        alive = (alive | (first == j)) & ~lost
    covariates = (Covariate("weight", weight),) if slope else ()
    return Histories(caught, np.ones(animals, int), covariates, lost=lost.astype(int))


def agree(tests, total, expected):
    for test in (*tests, total):
        figures = expected[test.name]
        assert (test.statistic or 0, test.df) == (near(figures["chi-square"]), figures["df"])
        assert test.p_value == (figures["P"] and near(figures["P"], abs=0))
        assert test.z == (figures.get("z") and near(figures["z"]))
    assert total.c_hat == near(expected["c-hat"])


def figures(goodness):
    return np.array([(test.statistic or 0, test.df) for test in goodness.tests])


def warned(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("name", FILES)
def test_the_references(name):
    expected, path = reference(name), dataset(FILES[name])
    pooled = goodness_of_fit(Study(replace(care.read(path), covariates=())))
    agree(pooled.tests, pooled.total, expected["goodness of fit"])
    if by_sex := expected.get("goodness of fit by sex"):
        found = goodness_of_fit(Study(care.read(path, covariates="sex")))
        assert len(found.groups) == 2
        for group in found.groups:
            agree(group.tests, group.total, by_sex[group.group.removeprefix("sex=")])
        assert found.total.statistic == near(by_sex["summed"]["total"]["chi-square"])


@pytest.mark.parametrize("name", ["eider-duck-survival", "lazuli-bunting-survival"])
def test_qaicc_of_the_references(name):
    data = care.read(dataset(FILES[name]))
    for model in reference(name)["models"].values():
        ask = model["ask"]
        if "arrivals" not in ask and "new" not in ask["survival"] and "trap" not in ask["capture"]:
            result = analyse(data, **ask)
            assert result.criterion == "QAICc" and "transients" in warned(result)
            assert result.fits[0].qaicc == near(model["figures"]["QAICc"], 1e-6)


def test_fishers_test_against_scipy():
    tables = np.random.default_rng(1).integers(0, [[4, 9], [30, 4]], (60, 2, 2))
    assert fisher(tables) == near([stats.fisher_exact(table)[1] for table in tables])


def test_an_occasion_not_surveyed_is_no_occasion():
    data = simulated(1, 400)
    gapped = replace(
        data, caught=np.insert(data.caught, [0, 3, 8], False, 1), unsurveyed=(0, 4, 10)
    )
    assert figures(goodness_of_fit(Study(gapped))) == near(figures(goodness_of_fit(Study(data))))


def test_sites_surveyed_at_other_times_are_not_taken_for_misfit():
    one, other = simulated(2, occasions=7), simulated(3, occasions=7)
    caught = np.vstack([np.insert(one.caught, 7, False, 1), np.insert(other.caught, 6, False, 1)])
    gaps = np.repeat([7, 6], 3000)[:, None] == np.arange(8)
    both = Histories(caught, np.ones(6000, int), lost=np.r_[one.lost, other.lost])
    apart = sum(figures(goodness_of_fit(Study(site))) for site in (one, other))
    assert figures(goodness_of_fit(Study(replace(both, unsurveyed_for=gaps)))) == near(apart)
    assert goodness_of_fit(Study(both)).total.df < apart[:, 1].sum()


@pytest.mark.parametrize(
    ("fault", "code", "advice", "sign"),
    [
        ({"transients": 0.35}, "transients", {"survival": "new"}, -1),
        ({"capture": (0.25, 0.7)}, "trap_dependence", {"capture": "trap"}, -1),
        ({"capture": (0.7, 0.25)}, "trap_dependence", {"capture": "trap"}, 1),
    ],
)
def test_the_advice_finds_the_true_survival(fault, code, advice, sign):
    data = simulated(5, 20000, **fault)
    before = analyse(data)
    assert warned(before) == [code] and before.criterion == "QAICc"
    assert sign * (before.estimate.value - SURVIVAL) > 0.015
    assert "--{} {}".format(*next(iter(advice.items()))) in before.warnings[0].text
    after = analyse(data, **advice)
    assert not after.warnings and after.c_hat == 1
    assert after.estimate.lower < SURVIVAL < after.estimate.upper < after.estimate.lower + 0.04


def test_a_fault_that_only_some_models_answer_stays_in_c_hat():
    result = analyse(simulated(5, transients=0.35), survival=["1", "new"], capture="1")
    assert not result.warnings and result.c_hat == result.goodness_of_fit.total.c_hat > 1


def test_animals_that_go_in_threes_get_the_intervals_of_one():
    single = simulated(6, 2000, occasions=12)
    threes = replace(single, counts=3 * single.counts, lost=3 * single.lost)
    one, three = (analyse(data, survival="1", capture="1") for data in (single, threes))
    assert "misfit" in warned(three) and 2.2 < three.c_hat < 3.8
    assert three.estimate.se == near(one.estimate.se * np.sqrt(three.c_hat / 3))


def test_sound_data_seldom_get_a_warning():
    pairs, fired = [(parse("1"), parse("1"))], 0
    for seed in range(200):
        fired += bool(cautions.warnings(cautions.assess(Study(simulated(seed, 600)), pairs), []))
    assert 0 < fired <= 22


def test_a_measurement_in_the_model_is_not_taken_for_transients():
    data = simulated(7, 8000, slope=1.2)
    assert "transients" in warned(analyse(data, survival="1", capture="1"))
    assert not analyse(data, survival="weight", capture="1").warnings


@pytest.mark.parametrize(
    ("animals", "occasions", "notes"),
    [
        (300, 2, {"fit_not_tested"}),
        (2, 6, {"fit_not_tested"}),
        (300, 3, {"fit_barely_tested", "trap_not_tested"}),
        (30, 8, {"fit_barely_tested"}),
    ],
)
def test_too_little_to_test(animals, occasions, notes):
    result = analyse(simulated(8, animals, occasions), survival="1", capture="1")
    assert notes <= set(codes(result.goodness_of_fit.notes))


def test_models_of_arrivals_take_neither_remedy():
    result = analyse(simulated(5, transients=0.35), survival="1", capture="1", arrivals="t")
    assert "leave out --arrivals and add --survival new" in result.warnings[0].text


def test_with_unequal_intervals_transients_need_more_than_new():
    lengths = [1, 0.25, 2, 1, 0.25, 3, 1]
    studies = [simulated(s, 20000, transients=0.35, lengths=lengths).collapsed() for s in range(8)]
    plain, full = (
        [analyse(data, survival=formula, capture="1", intervals=lengths) for data in studies]
        for formula in ("new", "new + new:t")
    )
    assert all('--survival "new + new:t"' in result.warnings[0].text for result in plain)
    assert not any("transients" in warned(result) for result in full)
    assert np.mean([result.estimate.value for result in plain]) < SURVIVAL - 0.02
    # Three standard errors of the mean of eight.
    assert np.mean([result.estimate.value for result in full]) == near(SURVIVAL, abs=0.005)
