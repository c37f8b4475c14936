"""Cones of rounded rows, against a linear programme on the whole numbers that they came from."""

import numpy as np
from scipy.optimize import linprog

from care.numerics.cones import rows_that_can_fall


def by_linear_programme(rows):
    """Lower as many rows by 1 as can be."""
    count, size = rows.shape
    costs, bounds = np.r_[np.zeros(size), -np.ones(count)], [(None, None)] * size + [(0, 1)] * count
    return linprog(costs, np.c_[rows, np.eye(count)], np.zeros(count), bounds=bounds).x[size:] > 0.5


def test_rounding_changes_no_answer():
    rng = np.random.default_rng(0)
    for _ in range(300):
        rows = rng.integers(-1, 2, (rng.integers(3, 11), 3))
        turned = rows @ np.linalg.qr(rng.normal(size=(3, 3)))[0] / 3
        assert rows_that_can_fall(turned.round(11)).tolist() == by_linear_programme(rows).tolist()
