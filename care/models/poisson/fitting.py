"""The Poisson fit of a log-linear structure, from the observed histories alone."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import gammaln, xlogy

from care.arrays import Array, distinct_rows
from care.errors import InputError
from care.models.estimates import coefficients
from care.models.poisson.structure import LeftOut, Structure
from care.models.results import Estimate
from care.notes import Note
from care.numerics.newton import Evaluation, Maximum, maximise
from care.numerics.roots import positive_root

_STEEP = 1e5
"""A column that can be larger than this makes a cliff that Newton's method would fall off."""
_BEYOND_WALL = 1e6
"""A coefficient times its ceiling is a log frequency, so the cliff comes long before this."""
TINY = 1e-300
"""Stands in for a zero that would be divided by."""
_ALIASED = 1e-11
"""An eigenvalue of the scaled information below this is a zero, blurred by rounding."""


@dataclass(frozen=True, eq=False)
class Observed:
    """Distinct histories and their frequencies.

    With `periods`, a cell of the table is the number of captures in each, not a history.
    """

    caught: Array
    counts: Array
    left_out: LeftOut
    periods: Sequence[int] | None = None

    @property
    def occasions(self) -> int:
        return int(self.caught.shape[1])

    @cached_property
    def kept(self) -> Array:
        kept = ~self.left_out.covers(self.caught)
        if not kept.any():
            raise InputError(Note("every_animal_left_out"))
        return kept

    @cached_property
    def kept_histories(self) -> Array:
        return np.asfortranarray(self.caught[self.kept])

    @cached_property
    def cells(self) -> int:
        every = math.prod(size + 1 for size in self.periods) if self.periods else 2**self.occasions
        return every - 1 - self.left_out.cells(self.occasions, bool(self.periods))

    @cached_property
    def cell_counts(self) -> Array:
        if not self.periods:
            return self.counts[self.kept]
        parts = np.split(self.caught[self.kept], np.cumsum(self.periods)[:-1], axis=1)
        cell = distinct_rows([part.sum(axis=1) for part in parts], int(self.kept.sum()))[1]
        return np.bincount(cell, self.counts[self.kept])

    @cached_property
    def log_factorials(self) -> float:
        return float(gammaln(self.cell_counts + 1.0).sum())

    @cached_property
    def saturated(self) -> float:
        return saturated_log_likelihood(self.cell_counts)


def saturated_log_likelihood(counts: Array) -> float:
    return float((xlogy(counts, counts) - counts - gammaln(counts + 1.0)).sum())


class PoissonModel:
    def __init__(self, structure: Structure, observed: Observed) -> None:
        self.structure, self.observed = structure, observed
        self.columns = structure.columns
        self.paths = observed.left_out.sums(structure)
        self._moves = self.moves_of(observed.kept_histories)
        counts = observed.counts[observed.kept].astype(float)
        self.statistics = self.paths.feature_totals(self._moves, counts)
        self.constant = -observed.log_factorials
        if observed.periods:
            self.constant += float(counts @ self.paths.log_ways(self._moves))
        self.nonnegative = np.array([name in structure.nonnegative for name in self.columns])

    def moves_of(self, caught: Array) -> list[Array]:
        return self.paths.trace([stage.symbols_of(caught) for stage in self.structure.stages])

    def __call__(self, point: Array) -> Evaluation:
        log_total, mean, square = self.paths.moments(point)
        total = np.exp(log_total)
        return (
            float(self.statistics @ point - total),
            self.statistics - total * mean,
            total * square,
        )

    def point(self, values: Mapping[str, float]) -> Array:
        """These coefficients, zero for the rest, and the intercept that gives the right total."""
        point = np.array([values.get(name, 0.0) for name in self.columns])
        point[0] += math.log(self.statistics[0]) - self.paths.log_total(point)
        return point

    def fit(
        self,
        neutral: Mapping[str, float],
        nested: Mapping[str, float] | None = None,
        ceilings: Mapping[str, float] | None = None,
    ) -> PoissonFit:
        """Climb from a `nested` model's coefficients, or else from the `neutral` ones.

        `ceilings` are the largest values of any columns that may be very large.
        """
        steep = {name: ceiling for name, ceiling in (ceilings or {}).items() if ceiling > _STEEP}
        with np.errstate(all="ignore"):
            start = self.at_walls(self.point(nested or neutral), steep)
        return PoissonFit(self, maximise(self, start, self.nonnegative), neutral, steep)

    def at_walls(self, point: Array, steep: Mapping[str, float]) -> Array:
        """The point with each `steep` column's coefficient at its best value of zero or more."""
        point = point.copy()
        for name, ceiling in steep.items():
            self._approach_wall(point, self.columns.index(name), ceiling)
        return point

    def _approach_wall(self, point: Array, column: int, ceiling: float) -> None:
        """Solve one coefficient's own equation.

        With a column like 2^k the likelihood rises gently, then drops off a cliff where the
        history with every capture takes over. Newton's quadratic cannot see that coming.
        """

        def score(scaled: Array) -> Array:
            point[column] = scaled[0] / ceiling
            log_total, mean = self.paths.mean_of(point, column)
            return np.array([np.log(self.statistics[column] / mean) - log_total])

        root = positive_root(score, np.array([_BEYOND_WALL]))[0]
        point[column] = root / ceiling if np.isfinite(root) else 0.0

    def fitted(self, caught: Array, point: Array) -> Array:
        """The expected frequency of the cell of each of these kept histories."""
        moves = self.moves_of(caught)
        ways = self.paths.log_ways(moves) if self.observed.periods else 0.0
        return np.exp(self.paths.log_weights(moves, point) + ways)


@dataclass(frozen=True, eq=False)
class PoissonFit:
    model: PoissonModel
    maximum: Maximum
    neutral: Mapping[str, float]
    steep: Mapping[str, float] = field(default_factory=dict)
    """The ceilings of the columns that make a cliff."""

    @property
    def coefficients(self) -> dict[str, float]:
        return dict(zip(self.model.columns, self.maximum.point.tolist()))

    @cached_property
    def at_zero(self) -> tuple[str, ...]:
        return tuple(name for name, zero in zip(self.model.columns, self.maximum.at_zero) if zero)

    @property
    def free_columns(self) -> list[str]:
        return [name for name, zero in zip(self.model.columns, self.maximum.at_zero) if not zero]

    def estimates(
        self,
        columns: Sequence[str],
        level: float,
        meaning: Callable[[str], str | None] = lambda _: None,
    ) -> tuple[Estimate, ...]:
        place = {name: j for j, name in enumerate(self.model.columns)}
        rows = np.eye(len(place))[[place[name] for name in columns]]
        return coefficients([(c, meaning(c)) for c in columns], self.maximum, rows, level)

    @property
    def log_likelihood(self) -> float:
        return self.maximum.value + self.model.constant

    @property
    def deviance(self) -> float:
        return max(2 * (self.model.observed.saturated - self.log_likelihood), 0.0)

    @cached_property
    def rank(self) -> int:
        """The parameters that count: an infinite one does; one at zero, or an alias, does not."""
        free = ~self.maximum.at_zero
        if not self.maximum.flat.size:
            return int(free.sum())
        with np.errstate(all="ignore"):
            square = self.model.paths.moments(self.model.point(self.neutral))[2][free][:, free]
        scale = np.sqrt(np.maximum(square.diagonal(), TINY))
        scaled = np.nan_to_num(square / scale / scale[:, None])
        return int((np.linalg.eigvalsh(scaled) > _ALIASED).sum())

    @property
    def df(self) -> int:
        return self.model.observed.cells - self.rank

    @property
    def aic(self) -> float:
        return 2 * self.rank - 2 * self.log_likelihood

    def unit(self, column: str) -> Array:
        return np.array([float(name == column) for name in self.model.columns])
