"""The AIC-weighted mixture of a family's models, and what it says about each term."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtr

from care.arrays import Array
from care.models import averaging, estimates
from care.models.lists.pairwise.family import Family, Members
from care.models.lists.results import SCORES, Dependence
from care.models.results import Effects, Estimate, Fit, Likelihood, Rank, Status
from care.notes import Note
from care.numerics.intervals import log_limits

CLEAR_GAIN = 2.0
"""In AIC. A term that is not there gains this much about one time in twenty."""
CLEAR_WEIGHT = 0.9
"""Of the models with a pair. AIC gives an idle term about 0.3, and this much one time in 100."""
RIVAL_GAP = 3.0
"""In AIC. Among thousands of models none has much weight, so support is judged by this:
a rival has over a fifth of the best model's weight."""
RIVAL_RATIO = 1.25
"""Some two of so many models nearly always differ a little. Rivals' N differ by this factor."""
MOST_KEPT = 50
"""Models in a result. The others count in the average, but are not listed."""
_LARGEST_LOG = 200
"""Keeps the odds ratio of a runaway coefficient from overflowing."""
_GRID = 400
"""Points at which the mixture's distribution is tabulated for the total of strata."""


class Average:
    """`log_weights` are on any scale. Those of models that were all fitted are -AIC / 2."""

    def __init__(
        self, family: Family, members: Members, log_weights: Array, names: Sequence[str]
    ) -> None:
        # Rounded, so that models that tie come in the same order on every machine.
        order = np.argsort(members.aics.round(6), kind="stable")
        order = order[[status is not Status.NOT_CONVERGED for status in members.statuses[order]]]
        self.family, self.members, self.names = family, members.take(order), names
        self.aics, unseen = self.members.aics, self.members.unseen
        self.support = _shares(log_weights[order])
        """Each model's share of the weight, whether or not it has an estimate."""
        self.finite = unseen + family.seen < averaging.FAR_TOO_MANY * family.seen
        self.unbounded_weight = min(float(self.support[~self.finite].sum()), 1.0)
        self.weights = np.zeros(len(order))
        self.weights[self.finite] = _shares(log_weights[order][self.finite])
        self._unseen = np.where(self.finite, unseen, 0)
        spreads = np.where(self.finite, self.members.intercept_variances, 0)
        self._errors = np.sqrt(self._unseen + self._unseen**2 * spreads)

    @property
    def bounded(self) -> bool:
        return bool(self.weights.any()) and self.unbounded_weight < averaging.UNBOUNDED_WEIGHT

    def estimate(self, level: float) -> Estimate:
        seen, used = self.family.seen, self.weights > 0
        if not used.any():
            return averaging.unbounded(seen)
        sizes = [
            Estimate("N", seen + unseen, error)
            for unseen, error in zip(self._unseen[used].tolist(), self._errors[used].tolist())
        ]
        size = averaging.mixture(sizes, self.weights[used].tolist(), seen, level)
        return size if self.bounded else averaging.unbounded(size.lower or seen)

    def missed_quantiles(self) -> tuple[float, ...]:
        """Of the mixture, at the normal `SCORES`."""
        used = self.weights > 0
        if not used.any():
            return ()
        unseen = np.maximum(self._unseen[used], estimates.NEGLIGIBLE)
        errors = np.maximum(self._errors[used], estimates.NEGLIGIBLE)
        centres, spreads = np.log(unseen), np.sqrt(np.log1p((errors / unseen) ** 2))
        # The models' own quantiles put the grid where the mixture is, however wide that is.
        own = centres[:, None] + spreads[:, None] * np.array(SCORES[::8])
        grid = np.quantile(own, np.linspace(0, 1, _GRID))
        below = [ndtr((point - centres) / spreads) @ self.weights[used] for point in grid]
        return tuple(np.exp(np.interp(ndtr(SCORES), below, grid)).round(2).tolist())

    @property
    def heterogeneity_weight(self) -> float:
        return min(float(self.support @ self.members.terms[:, -1]), 1.0)

    @property
    def uneven(self) -> bool:
        """Darroch's coefficient is a variance, so a negative one is not heterogeneity."""
        has = self.members.terms[:, -1]
        spread = has & ~(self.members.coefficients[:, -1] <= 0)
        best_with, best_without = (self.aics[rows].min(initial=np.inf) for rows in (spread, ~has))
        return bool(best_with < best_without - CLEAR_GAIN)

    def dependence(self) -> Iterator[Dependence]:
        data, members = self.family.data, self.members
        shared = data.caught.T * data.counts @ data.caught
        for term, (i, j) in enumerate(self.family.pairs):
            has = members.terms[:, term]
            weight = min(float(self.support @ has), 1.0)
            log_odds = members.coefficients[has, term][:1]
            known = log_odds.size and log_odds[0] < _LARGEST_LOG
            odds = math.exp(log_odds[0]) if known else None
            names = self.names[i], self.names[j]
            yield Dependence(names, int(shared[i, j]), weight, weight >= CLEAR_WEIGHT, odds)

    def rivals(self) -> tuple[int, ...]:
        """The well-supported models, low then high, that exclude each other's estimates.

        Of all such pairs, it is the one whose poorer model is best. The intervals are 95% ones,
        so that the warning does not depend on the level asked for.
        """
        rows = np.flatnonzero(self.finite & (self._unseen > estimates.NEGLIGIBLE))
        rows = rows[self.aics[rows] <= self.aics.min(initial=np.inf) + RIVAL_GAP]
        unseen = self._unseen[rows]
        lower, upper = log_limits(unseen, self._errors[rows], 0.95)
        sizes = self.family.seen + unseen
        for k in range(len(rows)):
            below = (upper[:k] < unseen[k]) & (unseen[:k] < lower[k])
            below &= sizes[:k] * RIVAL_RATIO < sizes[k]
            above = (upper[k] < unseen[:k]) & (unseen[k] < lower[:k])
            above &= sizes[k] * RIVAL_RATIO < sizes[:k]
            if (below | above).any():
                other = int((below | above).argmax())
                pair = int(rows[other]), int(rows[k])
                return pair if below[other] else pair[::-1]
        return ()

    def kept(self) -> list[int]:
        """The best models, and the rivals."""
        return sorted({*range(min(len(self.members), MOST_KEPT)), *self.rivals()})

    def name(self, row: int) -> str:
        terms = self.members.terms[row]
        pairs = [self.family.pairs[term] for term in np.flatnonzero(terms[:-1])]
        parts = [f"{self.names[i]}*{self.names[j]}" for i, j in pairs]
        return " + ".join(parts + ["heterogeneity"] * bool(terms[-1])) or "independent"

    def ranking(self, rows: Sequence[int]) -> tuple[Rank, ...]:
        gaps = np.maximum(self.aics - self.aics[self.finite].min(initial=np.inf), 0)
        return tuple(
            Rank(self.name(row), float(self.aics[row]), float(gaps[row]), float(self.weights[row]))
            for row in rows
            if self.finite[row]
        )

    def fit(self, row: int, level: float) -> Fit:
        members = self.members
        status, terms = members.statuses[row], members.terms[row]
        if self.finite[row]:
            unseen, variance = float(self._unseen[row]), float(self._errors[row] ** 2)
            size = estimates.abundance(self.family.seen, unseen, variance, level)
            if unseen < estimates.NEGLIGIBLE:
                size = Estimate("N", self.family.seen, reason=Note("no_case_missed"))
        else:
            status = Status.NO_FINITE_ESTIMATE if status.usable else status
            size = estimates.no_abundance(status)
        return Fit(
            model=self.name(row),
            status=status,
            abundance=size,
            log_likelihood=float(members.log_likelihoods[row]),
            parameter_count=int(members.parameter_counts[row]),
            aic=float(self.aics[row]),
            likelihood=Likelihood.POISSON,
            effects=Effects(True, None, bool(terms[-1]), bool(terms[:-1].any())),
        )


def _shares(log_weights: Array) -> Array:
    if not np.isfinite(log_weights).any():
        return np.zeros(len(log_weights))
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()
