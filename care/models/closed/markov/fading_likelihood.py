"""Huggins's conditional likelihood with a response that fades, at a given rho.

    logit p = the occasion's part + the animal's part + f * rho^(occasions since last capture - 1)

Parameters come in that order. Animals with the same covariates are one kind, and occasions with
the same columns are one slot.
"""

from __future__ import annotations

import numpy as np

from care.arrays import Array, distinct_rows
from care.captures.data import Histories
from care.models.closed.logistic.likelihood import logistic
from care.numerics.newton import Evaluation


def lags(caught: Array) -> Array:
    """The occasions since each animal's last capture; 0 until it is marked."""
    numbers = np.arange(1, caught.shape[1] + 1)
    last = np.maximum.accumulate(caught * numbers, axis=1)
    before = np.pad(last[:, :-1], ((0, 0), (1, 0)))
    return np.where(before > 0, numbers - before, 0)


class FadingLikelihood:
    """`by_occasion` has a row for each occasion, and `by_animal` one for each history."""

    def __init__(self, data: Histories, by_occasion: Array, by_animal: Array) -> None:
        self.slots, slot, self.repeats = np.unique(
            by_occasion, axis=0, return_inverse=True, return_counts=True
        )
        first, kind = distinct_rows(by_animal.T, len(by_animal))
        self.kinds, self.seen = by_animal[first], np.bincount(kind, data.counts)
        self.size = by_occasion.shape[1] + by_animal.shape[1] + 1
        # Trials with the same kind, slot and lag are one binomial count.
        places = kind[:, None].astype(np.int64) * len(self.slots) + slot.ravel()
        keys = (places * data.occasions + lags(data.caught)).ravel()
        cells, cell = np.unique(keys, return_inverse=True)
        self.place, self.lag = np.divmod(cells, data.occasions)
        self.trials = np.bincount(cell, np.repeat(data.counts, data.occasions))
        self.hits = np.bincount(cell, (data.caught * data.counts[:, None]).ravel())

    def stimuli(self, rho: float) -> Array:
        """By [column, cell]: the stimulus, and its derivative in rho."""
        missed = np.arange(self.lag.max() + 1) - 1
        stimulus = np.where(missed >= 0, rho ** np.maximum(missed, 0), 0.0)
        slope = np.maximum(missed, 0) * rho ** np.maximum(missed - 1, 0)
        return np.array([stimulus, slope])[:, self.lag]

    def __call__(self, stimuli: Array, point: Array) -> Evaluation:
        """The last parameters are the coefficients of `stimuli`."""
        unmarked = self._unmarked_logits(point)
        logits = unmarked.ravel()[self.place] + point[self.size - 1 :] @ stimuli
        p, log_miss = logistic(logits)
        residuals, variances = self.hits - self.trials * p, self.trials * p * (1 - p)
        first, log_first_miss = logistic(unmarked)
        log_never = log_first_miss @ self.repeats
        ever = -np.expm1(log_never)
        unseen = self.seen * np.exp(log_never) / ever
        # The unseen miss every occasion, and the gradient is as if they were in the data.
        expected = first * self.repeats
        of_never = self._by_kind(expected)
        value = self.hits @ logits + self.trials @ log_miss - self.seen @ np.log(ever)
        score = self._by_kind(self._table(residuals)).sum(axis=0) - unseen @ of_never
        square = self._square(self._table(variances) + unseen[:, None] * expected * (1 - first))
        square -= of_never.T * (unseen / ever) @ of_never
        across = np.array([self._by_kind(self._table(variances * s)).sum(axis=0) for s in stimuli])
        information = np.block([[square, across.T], [across, stimuli * variances @ stimuli.T]])
        return float(value), np.concatenate([score, stimuli @ residuals]), information

    def bend(self, rho: float, point: Array) -> float:
        """The sum of the residuals times the stimulus's second derivative in rho."""
        logits = self._unmarked_logits(point).ravel()[self.place] + point[-1] * self.stimuli(rho)[0]
        missed = np.maximum(self.lag - 1, 0)
        second = missed * (missed - 1) * rho ** np.maximum(missed - 2, 0)
        return float(second @ (self.hits - self.trials * logistic(logits)[0]))

    def unseen(self, point: Array) -> tuple[float, float, Array]:
        """The Horvitz-Thompson number unseen, its variance at these parameters, its gradient."""
        first, log_miss = logistic(self._unmarked_logits(point))
        odds = 1 / np.expm1(-log_miss @ self.repeats)
        variances = self.seen * odds * (1 + odds)
        gradient = np.zeros(len(point))
        gradient[: self.size - 1] = -variances @ self._by_kind(first * self.repeats)
        return float(self.seen @ odds), float(variances.sum()), gradient

    def _unmarked_logits(self, point: Array) -> Array:
        """By [kind, slot], as are all the tables below."""
        split = self.slots.shape[1]
        return (self.kinds @ point[split : self.size - 1])[:, None] + self.slots @ point[:split]

    def _table(self, by_cell: Array) -> Array:
        shape = len(self.kinds), len(self.slots)
        return np.bincount(self.place, by_cell, shape[0] * shape[1]).reshape(shape)

    def _by_kind(self, table: Array) -> Array:
        """Each kind's sum of the design's rows, with these weights."""
        return np.hstack([table @ self.slots, table.sum(axis=1)[:, None] * self.kinds])

    def _square(self, table: Array) -> Array:
        """The sum of the outer products of the design's rows, with these weights."""
        across = self.kinds.T @ table @ self.slots
        return np.block(
            [
                [self.slots.T * table.sum(axis=0) @ self.slots, across.T],
                [across, self.kinds.T * table.sum(axis=1) @ self.kinds],
            ]
        )
