"""Mtb's profile and residuals, against a direct search on the table of all histories."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit, gammaln, xlogy

import care

TABLE = np.array(list(itertools.product([1, 0], repeat=5)))
NAMES = ["".join(map(str, row)) for row in TABLE[:-1]]
MARKED = TABLE.cumsum(axis=1) > TABLE


def chances(point):
    p = expit(point[:-1] + point[-1] * MARKED)
    return np.where(TABLE, p, 1 - p).prod(axis=1)


def drawn(seed, size, response):
    truth = np.array([-0.8, 0.2, -0.5, 0.4, -0.2, response])
    counts = np.random.default_rng(seed).multinomial(size, chances(truth))[:-1]
    data = {"ch": np.repeat(NAMES, counts).tolist()}
    return counts, care.loglinear(data, model="Mtb", profile=True, residuals=True)["Mtb"]


def height(counts, size):
    whole = np.append(counts, size - counts.sum())
    found = minimize(lambda x: -whole @ np.log(chances(x)), np.zeros(6), jac="3-point")
    return gammaln(size + 1) - gammaln(whole[-1] + 1) - found.fun


@pytest.mark.parametrize(("seed", "size", "response"), [(1, 500, 0.7), (2, 900, -0.8)])
def test_the_profile(seed, size, response):
    counts, fit = drawn(seed, size, response)
    n = fit.profile.abundance
    top = height(counts, n.value)
    assert top > max(height(counts, n.value - 0.2), height(counts, n.value + 0.2))
    for limit in (n.lower, n.upper):
        assert top - height(counts, limit) == pytest.approx(1.96**2 / 2, abs=1e-5)


def test_the_residuals():
    counts, fit = drawn(1, 500, 0.7)

    def means(point):
        return np.exp(point[0]) * chances(point[1:])[:-1]

    start = [6, 0, 0, 0, 0, 0, 0]
    found = minimize(lambda x: (means(x) - xlogy(counts, means(x))).sum(), start, jac="3-point")
    expected = means(found.x)
    assert [(c.history, c.observed) for c in fit.cells] == list(zip(NAMES, counts))
    assert [c.fitted for c in fit.cells] == pytest.approx(expected, rel=1e-4)
    residuals = (counts - expected) / np.sqrt(expected)
    assert [c.residual for c in fit.cells] == pytest.approx(residuals, abs=1e-4)
