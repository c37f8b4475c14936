"""The counts on each list and each pair of lists, in the data and in bootstrap replicates."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from care.arrays import Array
from care.captures.data import Histories

MOST_DRAWN_HISTORIES = 1000
"""Of three lists or more; ten lists have 968. Beyond this, their sums are as good as normal."""
_CASES_FOR_COVARIANCE = 5000
"""Enough to give a standard error to about 1%."""


class Margins(NamedTuple):
    """A row for each data set. Pairs are in the order (1, 2), (1, 3), ..., (2, 3), ..."""

    cases: Array
    on_list: Array
    on_pair: Array
    only: Array
    """On that list and no other."""
    only_pair: Array


def _memberships(caught: Array) -> Array:
    """For each history: whether it is on each list, then on each pair."""
    i, j = np.triu_indices(caught.shape[1], 1)
    return np.hstack([caught, caught[:, i] & caught[:, j]]).astype(float)


class Resampler:
    """Draws cases from the observed histories and the unseen cell."""

    def __init__(self, data: Histories) -> None:
        caught, counts, self.lists = data.plain.caught, data.plain.counts, data.occasions
        depth = caught.sum(axis=1)
        pooled = (depth > 2) & ((depth > 2).sum() > MOST_DRAWN_HISTORIES)
        self._rows, self._depth = _memberships(caught[~pooled]), depth[~pooled]
        self._pooled, self._pooled_counts = caught[pooled], counts[pooled]
        self._counts = np.r_[counts[~pooled], self._pooled_counts.sum()]
        """Those of the histories that are drawn one by one, then all the pooled ones together."""
        shared = (self._pooled.T * self._pooled_counts.astype(float)) @ self._pooled.astype(float)
        self._pooled_sums = np.r_[shared.diagonal(), shared[np.triu_indices(self.lists, 1)]]
        self.observed = self._margins(self._counts[None], self._pooled_sums[None])

    def draw(self, size: int, many: int, rng: np.random.Generator) -> Margins:
        seen = rng.binomial(size, min(self._counts.sum() / size, 1), many)
        counts = rng.multinomial(seen, self._counts / self._counts.sum())
        if not len(self._pooled):
            return self._margins(counts, self._pooled_sums[None])
        shares = self._pooled_counts / self._counts[-1]
        cases = self._pooled[rng.choice(len(shares), _CASES_FOR_COVARIANCE, p=shares)]
        covariance = np.cov(_memberships(cases), rowvar=False)
        # The symmetric root is unique, so a seed gives the same draws on every computer.
        variances, axes = np.linalg.eigh(covariance)
        root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
        noise = rng.normal(size=(many, len(root))) @ root * (self._pooled_sums > 0)
        drawn = counts[:, -1:]
        sums = drawn * self._pooled_sums / self._counts[-1] + np.sqrt(drawn) * noise
        return self._margins(counts, sums)

    def _margins(self, counts: Array, pooled_sums: Array) -> Margins:
        t, apart = self.lists, counts[:, :-1].astype(float)
        sums = apart @ self._rows + pooled_sums
        once, twice = (apart[:, self._depth == k] @ self._rows[self._depth == k] for k in (1, 2))
        return Margins(counts.sum(axis=1), sums[:, :t], sums[:, t:], once[:, :t], twice[:, t:])
