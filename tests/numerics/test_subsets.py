"""Sums over subsets, against a list of every subset."""

import itertools

import numpy as np
import pytest

from care.numerics.subsets import SubsetSum


@pytest.mark.parametrize("items", [1, 2, 3, 5, 8, 11])
@pytest.mark.parametrize("spread", [0, 1, 200])
def test_moments_are_those_of_the_listed_subsets(items, spread):
    names = [f"item{j}" for j in range(items)]
    allowed = [k for k in range(1, items + 1) if k != 4]
    endings = [
        (None, {"one": 1, "steep": 2.0**k}, -k / 3) if k in allowed else None
        for k in range(items + 1)
    ]
    sums = SubsetSum(names, endings, ["one", *names, "steep"])
    chosen = np.array([s for s in itertools.product((0, 1), repeat=items) if sum(s) in allowed])
    sizes = chosen.sum(axis=1)
    design = np.column_stack([np.ones(len(chosen)), chosen, 2.0**sizes])
    point = np.r_[0.3, spread * np.random.default_rng(items).normal(size=items), 0.002]
    logs = design @ point - sizes / 3
    shares = np.exp(logs - np.logaddexp.reduce(logs))

    log_total, mean, square = sums.moments(point)
    assert log_total == pytest.approx(np.logaddexp.reduce(logs), rel=1e-13)
    np.testing.assert_allclose(mean, shares @ design, rtol=1e-11, atol=1e-50)
    np.testing.assert_allclose(square, design.T * shares @ design, rtol=1e-11, atol=1e-50)
    assert sums.mean_of(point, items + 1)[1] == pytest.approx(shares @ design[:, -1])
    moves = sums.trace(list(chosen.T))
    np.testing.assert_allclose(sums.log_weights(moves, point) + sums.log_ways(moves), logs)
    np.testing.assert_allclose(sums.feature_totals(moves, shares), shares @ design)
