"""Exact limits on sparse tables, against closed forms and one linear programme for each cell."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import gammaln
from support import near

import care
from care.models.lists.sparse import fit_designs
from care.models.poisson.structure import all_histories
from care.models.results import Status


def pairwise_designs(lists):
    """Every set of pairs, with and without Darroch's column; absent columns are zeros."""
    table = all_histories(lists).astype(float)
    extras = [table[:, i] * table[:, j] for i, j in itertools.combinations(range(lists), 2)]
    full = np.column_stack([np.ones(len(table)), table, *extras, table.sum(axis=1) ** 2 / 2])
    choices = itertools.product([0, 1], repeat=len(extras) + 1)
    return np.array([full * np.r_[np.ones(lists + 1), chosen] for chosen in choices])


def can_fall(design, counts, row):
    empty, occupied = design[counts == 0], design[counts > 0]
    found = linprog(row, empty, np.zeros(len(empty)), occupied, np.zeros(len(occupied)), (-1, 1))
    return found.fun < -1e-7


def test_vanishing_cells_and_statuses_are_those_of_brute_force():
    random, seen = np.random.default_rng(1), set()
    for lists in [3, 4, 4, 5] * 6:
        designs = random.permutation(pairwise_designs(lists))[:4]
        counts = random.poisson(8 * 0.25 ** all_histories(lists).sum(axis=1) * random.uniform(1, 4))
        fits = fit_designs(designs, counts)
        for i, design in enumerate(designs):
            zeros = [not n and can_fall(design, counts, row) for n, row in zip(counts, design)]
            assert list(fits.vanishing[i]) == zeros
            unseen = np.eye(design.shape[1])[0]
            expected = {
                (False, False): Status.CONVERGED,
                (True, False): Status.BOUNDARY,
                (False, True): Status.NO_FINITE_ESTIMATE,
                (True, True): Status.NOT_IDENTIFIABLE,
            }[can_fall(design, counts, unseen), can_fall(design, counts, -unseen)]
            assert fits.statuses[i] is expected
            assert fits.ranks[i] == np.linalg.matrix_rank(design)
            seen.add(expected)
    assert len(seen) == 4


@pytest.mark.parametrize(
    ("counts", "status", "unseen"),
    [
        ([4, 10, 6], Status.CONVERGED, 15),  # Petersen: 10 * 6 / 4.
        ([0, 10, 6], Status.NO_FINITE_ESTIMATE, np.inf),
        ([4, 0, 6], Status.BOUNDARY, 0),
        ([0, 0, 6], Status.NOT_IDENTIFIABLE, np.nan),
    ],
)
def test_two_lists(counts, status, unseen):
    fits = fit_designs(pairwise_designs(2)[:1], np.array(counts))
    assert fits.statuses[0] is status
    assert fits.unseen[0] == pytest.approx(unseen, rel=1e-5, nan_ok=True)
    assert fits.values[0] == pytest.approx(sum(n * np.log(n) - n for n in counts if n))


def test_lists_with_no_overlap_lose_their_interaction_but_still_count_it():
    # Lists 1 and 2 never meet, so the model [12,3] is Petersen's for their union against list 3.
    fits = fit_designs(pairwise_designs(3)[[0b1000]], np.array([0, 0, 5, 20, 7, 30, 40]))
    assert fits.unseen[0] == pytest.approx(50 * 40 / 12, rel=1e-5)
    assert fits.intercept_variances[0] == pytest.approx(1 / 50 + 1 / 40 + 1 / 12, rel=1e-5)
    assert (fits.points[0, 4], fits.ranks[0]) == (-np.inf, 5)


def test_coefficients_after_an_empty_margin_keep_their_places():
    counts = np.array([0, 0, 5, 20, 7, 30, 40])
    fits = fit_designs(pairwise_designs(3)[[0b1010, 0b1100]], counts)
    # Both are saturated: the odds of being on list 3 differ between lists 1 and 2 by this much.
    contrast = np.log(7 / 30) - np.log(5 / 20)
    assert (fits.points[0, 6], fits.points[1, 5]) == near((contrast, -contrast), abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_estimates_are_those_of_the_general_engine(seed):
    random, table = np.random.default_rng(seed), all_histories(4)
    counts = random.poisson(60 * 0.15 ** table.sum(axis=1))
    data = care.read(np.repeat(table, counts, axis=0).astype(int))
    pairs = ["".join(pair) for pair in itertools.combinations("1234", 2)]
    choices = list(itertools.product([0, 1], repeat=len(pairs)))
    fits = fit_designs(pairwise_designs(4)[::2], counts)
    for i in random.permutation(len(choices))[:12]:
        name = f"[{','.join([*itertools.compress(pairs, choices[i]), '1'])}]"
        (alone,) = care.loglinear(data, model=name).fits
        assert fits.statuses[i].usable == alone.status.usable
        if alone.status.usable:
            unseen = fits.unseen[i]
            variance = unseen + unseen**2 * fits.intercept_variances[i]
            assert counts.sum() + unseen == near(alone.abundance.value)
            assert variance**0.5 == near(alone.abundance.se or 0, rel=1e-3)
            assert fits.values[i] - gammaln(counts + 1).sum() == near(alone.log_likelihood)
            assert fits.ranks[i] == alone.parameter_count
