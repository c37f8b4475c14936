"""Models without covariates, solved for any number of data sets at once.

A model says which (state, occasion) cells share a capture probability. Given N each probability
is a proportion, with every unseen animal adding misses to the unmarked cells, so a fit is one
root in N.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from care.arrays import Array
from care.captures.summaries import JUST_CAUGHT, MARKED, UNMARKED
from care.numerics.roots import digamma_gap, positive_root

Sharing = Callable[[int, int], str]
"""The name of the capture probability in a state on occasion j. Cells with one name share it."""

_MOST_UNSEEN = 1e7
"""For each animal caught. A score that has not turned by then never will, to rounding."""
_FLAT_SCORE = 1e-11
"""A score that is this near zero at two values of N is zero everywhere: all N fit alike."""


@dataclass(frozen=True, eq=False)
class Solution:
    """Each array's first axis is the data set; `names` label the second."""

    names: tuple[str, ...]
    cell_groups: Array
    caught: Array
    unseen: Array
    identifiable: Array
    variance: Array
    probabilities: Array
    probability_variances: Array
    trials: Array
    log_likelihood: Array
    conditional_log_likelihood: Array


def solve(sharing: Sharing, transitions: Array, conditional: bool) -> Solution:
    """Fit counts by [data set, state, occasion, missed or caught], by CMLE or else UMLE."""
    occasions = transitions.shape[2]
    labels = [sharing(state, j + 1) for state in range(3) for j in range(occasions)]
    names = tuple(dict.fromkeys(labels))
    cell_groups = np.array([names.index(label) for label in labels]).reshape(3, occasions)
    membership = np.eye(len(names))[cell_groups]
    misses, captures = np.tensordot(np.moveaxis(transitions, -1, 0), membership, axes=2)
    exposures = membership[UNMARKED].sum(axis=0)
    caught = transitions[:, UNMARKED, :, 1].sum(axis=1).astype(float)

    with np.errstate(all="ignore"):
        unseen, identifiable = _unseen(captures, misses, exposures, caught, conditional)
        size = caught + unseen
        all_misses = misses + exposures * unseen[:, None]
        trials = captures + all_misses
        p = np.where(trials > 0, captures / trials, 0.0)
        log_missed = xlog1py(exposures, -p).sum(axis=1)

        # Equations 7, 10 and 13, from the expected information.
        expected = np.tensordot(_occupancy(p[:, cell_groups]), membership, axes=2)
        lost = np.where(exposures > 0, exposures**2 / expected * p / (1 - p), 0.0).sum(axis=1)
        variance = np.where(np.isinf(log_missed), 0.0, size / (np.expm1(-log_missed) - lost))
        at_risk = np.where(exposures > 0, size[:, None] * expected, trials)
        p_variances = p * (1 - p) / at_risk + (exposures * p / at_risk) ** 2 * variance[:, None]

        hits = xlogy(captures, p).sum(axis=1)
        full = gammaln(size + 1) - gammaln(unseen + 1) + hits + xlog1py(all_misses, -p).sum(axis=1)
        given_caught = hits + xlog1py(misses, -p).sum(axis=1)
        given_caught -= caught * np.log(-np.expm1(log_missed))
    return Solution(
        names=names,
        cell_groups=cell_groups,
        caught=caught,
        unseen=unseen,
        identifiable=identifiable,
        variance=variance,
        probabilities=p,
        probability_variances=p_variances,
        trials=trials,
        log_likelihood=full,
        conditional_log_likelihood=given_caught,
    )


def _unseen(
    captures: Array, misses: Array, exposures: Array, caught: Array, conditional: bool
) -> tuple[Array, Array]:
    """The root of equation 5, 9 or 12, or of its unconditional form; and whether N matters."""
    exposed = exposures > 0
    captures, misses, exposures = captures[:, exposed], misses[:, exposed], exposures[exposed]

    def score(unseen: Array, conditional: bool = conditional) -> Array:
        log_missed = -np.log1p(captures / (misses + exposures * unseen[:, None])) @ exposures
        gain = np.log1p(caught / unseen) if conditional else digamma_gap(unseen + 1, caught)
        return 1 + log_missed / gain

    slope = np.abs(score(caught / 10, True)) + np.abs(score(caught, True))
    return positive_root(score, _MOST_UNSEEN * caught), slope > _FLAT_SCORE


def _occupancy(p: Array) -> Array:
    """The chance of each state as each occasion begins, by [data set, state, occasion]."""
    shares = np.zeros(p.shape)
    shares[:, UNMARKED, 0] = 1
    for j in range(p.shape[2] - 1):
        missed = shares[:, :, j] * (1 - p[:, :, j])
        shares[:, UNMARKED, j + 1] = missed[:, UNMARKED]
        shares[:, MARKED, j + 1] = missed[:, MARKED] + missed[:, JUST_CAUGHT]
        shares[:, JUST_CAUGHT, j + 1] = (shares[:, :, j] * p[:, :, j]).sum(axis=1)
    return shares
