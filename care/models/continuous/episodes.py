"""The conditional likelihood 2.4, with a baseline of any shape and covariates that may change.

An animal's study is cut at its captures into episodes, in each of which its covariates and its
mark stay the same. The baseline's jumps are maximised out, which gives them as equation 2.6b and
leaves equations 2.8 as the score. The curvature that is left gives the standard errors.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.models.continuous.regression import ConditionalLikelihood
from care.numerics.newton import Evaluation, Maximum

_ITERATIONS = 100  # The shares of the baseline usually add up to 1 within five.
_ADDS_UP = 1e-14


@dataclass(frozen=True, eq=False)
class EpisodeLikelihood(ConditionalLikelihood):
    """`design` holds until an animal's first capture, and so alone decides whether it is seen.

    Row c of `after` holds from just after capture c up to and including the animal's next.
    """

    after: Array
    steady: bool

    @cached_property
    def _matrix(self) -> Array:
        """The episodes before marking, and then those after each capture."""
        matrix = np.vstack([self.design, self.after])
        marked = np.arange(len(matrix)) >= len(self.design)
        return np.column_stack([matrix, marked]) if self.behavioural else matrix

    @cached_property
    def _animals(self) -> Array:
        return np.r_[self.data.counts, self.data.counts[self.data.row]].astype(float)

    @cached_property
    def _ends_in_capture(self) -> Array:
        return np.r_[np.ones(len(self.design), dtype=bool), ~self.data.is_first[1:], False]

    @cached_property
    def _spans(self) -> tuple[Array, Array]:
        """Each episode's start and stop."""
        data = self.data
        stops = np.r_[data.first_times, data.times[1:], data.end]
        starts = np.r_[np.zeros(len(self.design)), data.times]
        return starts, np.where(self._ends_in_capture, stops, data.end)

    @cached_property
    def times(self) -> Array:
        """The distinct capture times, at which the baseline jumps; a steady one adds the end."""
        return np.unique(np.r_[self.data.times, self.data.end] if self.steady else self.data.times)

    @cached_property
    def _captures(self) -> Array:
        data = self.data
        return np.bincount(np.searchsorted(self.times, data.times), data.counts[data.row])

    @cached_property
    def _jumps_before(self) -> tuple[Array, Array]:
        """How many jumps have passed at each episode's start, and at its stop."""
        starts, stops = (np.searchsorted(self.times, at, side="right") for at in self._spans)
        starts[: len(self.design)] = 0  # A capture may be at time 0.
        return starts, stops

    def __call__(self, point: Array) -> Evaluation:
        matrix = self._matrix
        rates = self._animals * np.exp(matrix @ point)
        totals = (self._animals * self._ends_in_capture) @ matrix
        value, information = totals @ point, np.zeros((len(point), len(point)))
        if self.steady:
            starts, stops = self._spans
            expected = rates * (stops - starts) / self.data.end
        else:
            shares, variances, pulls = self._shape(rates)
            so_far, (starts, stops) = np.r_[0, shares.cumsum()], self._jumps_before
            expected = rates * (so_far[stops] - so_far[starts])
            value += self._captures @ np.log(shares)
            information -= pulls.T * variances @ pulls

        unmarked, counts = matrix[: len(self.design)], self.data.counts
        rate = np.exp(unmarked @ point)
        missed = rate / np.expm1(rate)
        value -= expected.sum() + counts @ np.log(-np.expm1(-rate))
        score = totals - expected @ matrix - counts * missed @ unmarked
        information += matrix.T * expected @ matrix
        information += unmarked.T * (counts * missed * (1 - rate - missed)) @ unmarked
        return float(value), score, information

    def _shape(self, rates: Array) -> tuple[Array, Array, Array]:
        """Each jump's share of the baseline; its variance, were the shares free and the
        coefficients known; and how fast the coefficients lower it, in units of that variance."""
        starts, stops = self._jumps_before
        size = len(self.times) + 1
        at_risk = np.column_stack(
            [
                (np.bincount(starts, column, size) - np.bincount(stops, column, size)).cumsum()[:-1]
                for column in self._matrix.T * rates
            ]
        )
        shares = _shares(self._captures, at_risk[:, 0])
        variances = shares**2 / self._captures
        return shares, variances, at_risk - variances @ at_risk / variances.sum()

    def cumulative(self, maximum: Maximum, intercept: Array) -> tuple[Array, Array]:
        """The log of the baseline up to each of `times`, and its variance.

        `intercept @ point` is the log of the baseline over the whole study.
        """
        whole = intercept @ maximum.point
        if self.steady:
            variance = np.full(len(self.times), maximum.variance(intercept))
            return whole + np.log(self.times / self.data.end), variance
        shares, variances, pulls = self._shape(self._animals * np.exp(self._matrix @ maximum.point))
        so_far, spread = shares.cumsum(), variances.cumsum()
        gradients = intercept - (variances[:, None] * pulls).cumsum(axis=0) / so_far[:, None]
        variance = spread * (1 - spread / spread[-1]) / so_far**2
        variance += (gradients @ maximum.covariance * gradients).sum(axis=1)
        return whole + np.log(so_far), variance


def _shares(captures: Array, at_risk: Array) -> Array:
    """captures / (at_risk + c), with the one c that makes them positive and add up to 1."""
    excess = at_risk - at_risk.min()
    shift = captures[excess.argmin()]
    for _ in range(_ITERATIONS):
        shares = captures / (excess + shift)
        total = shares.sum()
        if not total - 1 > _ADDS_UP:
            break
        shift += total * (total - 1) / (shares**2 / captures).sum()  # Newton, on 1 / total.
    return shares / total
