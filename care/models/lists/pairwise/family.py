"""The models that are averaged: main effects, any pairs of lists, and Darroch's heterogeneity.

A model is a row of booleans, one for each term: the pairs in order, and heterogeneity last.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from care.arrays import Array
from care.captures.data import Histories
from care.models.lists.sparse import fit_designs
from care.models.poisson.structure import all_histories
from care.numerics.replication import Progress

_BATCH_CELLS = 1_000_000
"""Of designs built at a time, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Members:
    """Fitted models. Each array is by model."""

    terms: Array
    coefficients: Array
    """By [model, term]: zero where it is absent, and not finite where the data do not fix it."""
    log_likelihoods: Array
    parameter_counts: Array
    unseen: Array
    intercept_variances: Array
    statuses: Array

    def __len__(self) -> int:
        return len(self.terms)

    @property
    def aics(self) -> Array:
        return 2 * (self.parameter_counts - self.log_likelihoods)

    def take(self, rows: Array) -> Members:
        return Members(*(array[rows] for array in vars(self).values()))

    @staticmethod
    def joined(parts: Sequence[Members]) -> Members:
        return Members(*map(np.concatenate, zip(*(vars(part).values() for part in parts))))


class Family:
    def __init__(self, data: Histories) -> None:
        self.lists, self.seen = data.occasions, data.animals
        self.pairs = list(itertools.combinations(range(self.lists), 2))
        self.terms = len(self.pairs) + 1
        self.always = 1 + self.lists
        """The columns that every model has: the intercept and the main effects."""
        self.data = data.plain
        self.log_factorials = float(gammaln(self.data.counts + 1).sum())

    @property
    def possible(self) -> int:
        """Heterogeneity adds nothing to the model with every pair."""
        return int(2**self.terms) - 1

    def every_model(self) -> Array:
        return (np.arange(self.possible)[:, None] >> np.arange(self.terms) & 1).astype(bool)

    def columns(self, histories: Array) -> Array:
        """The design with every term."""
        first, second = np.transpose(self.pairs)
        both = histories[:, first] & histories[:, second]
        return np.column_stack(
            [np.ones(len(histories)), histories, both, histories.sum(axis=1) ** 2 / 2]
        )

    @cached_property
    def design(self) -> Array:
        return self.columns(all_histories(self.lists))

    @cached_property
    def counts(self) -> Array:
        """In the order of the rows of `design`."""
        counts = np.zeros(2**self.lists - 1)
        places = -(self.data.caught @ 2 ** np.arange(self.lists)[::-1])
        np.add.at(counts, places, self.data.counts)
        return counts

    def fit(self, models: Array, progress: Progress | None = None) -> Members:
        """On the whole table, in the order given."""
        sizes = models.sum(axis=1)
        order, parts, done = np.argsort(sizes, kind="stable"), [], 0
        many = max(_BATCH_CELLS // self.design.size, 1)
        for size in np.unique(sizes):
            alike = models[sizes == size]
            for start in range(0, len(alike), many):
                parts.append(self._fit_alike(alike[start : start + many]))
                done += len(parts[-1])
                if progress:
                    progress(done, len(models))
        return Members.joined(parts).take(np.argsort(order))

    def _fit_alike(self, models: Array) -> Members:
        used = np.hstack([np.ones((len(models), self.always), dtype=bool), models])
        chosen = np.nonzero(used)[1].reshape(len(models), -1)
        fits = fit_designs(self.design.T[chosen].transpose(0, 2, 1), self.counts)
        coefficients = np.zeros(models.shape)
        coefficients[models] = fits.points[:, self.always :].ravel()
        return Members(
            models,
            coefficients,
            fits.values - self.log_factorials,
            used.sum(axis=1),
            fits.unseen,
            fits.intercept_variances,
            fits.statuses,
        )
