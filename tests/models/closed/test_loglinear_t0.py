"""Fits to the frequencies up to a limit, against Poisson regressions written out in full."""

import itertools

import numpy as np
import pytest
from scipy.special import comb, gammaln
from scipy.stats import poisson

import care

COLUMNS = {
    "M0": lambda k: [k],
    "Mh Darroch": lambda k: [k, k**2 / 2],
    "Mh Poisson2": lambda k: [k, 2.0**k - 1],
    "Mh Gamma3.5": lambda k: [k, np.log(3.5 / (3.5 + k))],
}


def drawn(occasions):
    rng = np.random.default_rng(4)
    caught = rng.random((300, occasions)) < rng.beta(1, occasions / 3, (300, 1))
    return caught[caught.any(axis=1)].astype(int)


def strings(caught):
    return {"ch": ["".join(map(str, row)) for row in caught]}


def counts(caught):
    times, animals = np.unique(caught.sum(axis=1), return_counts=True)
    return {"captures": times, "animals": animals}


def regression(columns, y, offset=0.0):
    """By reweighted least squares: the number unseen, its standard error, AIC and df."""
    x, means = np.column_stack([np.ones(len(y)), *columns]), y + 0.5
    for _ in range(50):
        information = x.T * means @ x
        point = np.linalg.solve(information, x.T @ (means * (np.log(means) - offset) + y - means))
        means = np.exp(x @ point + offset)
    unseen = np.exp(point[0])
    se = np.sqrt(unseen + unseen**2 * np.linalg.inv(information)[0, 0])
    return unseen, se, 2 * len(point) - 2 * poisson.logpmf(y, means).sum(), len(y) - len(point)


def figures(fit, caught):
    return fit.abundance.value - len(caught), fit.abundance.se, fit.aic, fit.df


@pytest.mark.parametrize("occasions", [9, 60, "unbounded"])
def test_counts_of_captures(occasions):
    unbounded = occasions == "unbounded"
    caught, k = drawn(60 if unbounded else occasions), np.arange(1, 6)
    offset = -gammaln(k + 1) if unbounded else np.log(comb(occasions, k))
    result = care.loglinear(counts(caught), occasions=occasions, t0=5)
    for model, columns in COLUMNS.items():
        expected = regression(columns(k), np.bincount(caught.sum(axis=1))[k], offset)
        assert figures(result[model], caught) == pytest.approx(expected, rel=1e-6), model


def test_histories_with_time_effects():
    caught = drawn(6)
    table = np.array([h for h in itertools.product([0, 1], repeat=6) if 0 < sum(h) <= 4])
    y = (caught[:, None] == table).all(axis=2).sum(axis=0)
    expected = regression([*table.T, table.sum(axis=1) ** 2 / 2], y)
    result = care.loglinear(strings(caught), t0=4)
    assert figures(result["Mth Darroch"], caught) == pytest.approx(expected, rel=1e-6)
    assert "frequencies_limited" in [note.code for note in result.notes]


def test_many_occasions_keep_the_differences_in_aic():
    caught, models = drawn(60), "M0,Mh-Darroch"
    one = care.loglinear(strings(caught), model=models, t0=5)
    other = care.loglinear(counts(caught), model=models, occasions=60, t0=5)
    assert one.ranking[1].difference == pytest.approx(other.ranking[1].difference)


def test_two_frequencies_give_chaos_bound():
    caught = drawn(9)
    f = np.bincount(caught.sum(axis=1))
    result = care.loglinear(counts(caught), occasions=9, t0=2)
    assert result["M0"].abundance.value == pytest.approx(len(caught) + 8 / 9 * f[1] ** 2 / 2 / f[2])
    assert not result["Mh Darroch"].status.usable


def test_a_limit_beyond_the_study_changes_nothing():
    data = strings(drawn(5))
    assert care.loglinear(data, t0=20).fits == care.loglinear(data).fits


@pytest.mark.parametrize(("t0", "words"), [(1, "2 or more"), (2.5, "whole"), (2, "Raise --t0")])
def test_limits_that_cannot_work(t0, words):
    with pytest.raises(care.InputError, match=words):
        care.loglinear({"ch": ["1110", "1111", "0111"]}, t0=t0)
