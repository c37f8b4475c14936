"""Open populations and the robust design, as one structure.

    log mu = gamma_0 + sum gamma_j [first > j] + sum gamma_(I-1+j) [last <= I - j] + own columns

Each period has a closed model's columns. In the plain open model it is a single occasion.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from care.arrays import Array
from care.errors import InputError
from care.models.poisson.heterogeneity import Heterogeneity
from care.models.poisson.structure import INTERCEPT, Stage, Structure, log_choose
from care.notes import Note
from care.numerics.paths import Move

TRAP, EMIGRATION = "trap", "emigration"
NOT_YET, JUST_SEEN, MISSED, GONE = range(4)
State = tuple[int, int]
"""One of those four phases, and the captures so far in this period."""

MOST_PERIODS = 100
"""Each period adds three parameters or more, and a fit's cost grows as their cube."""


@dataclass(frozen=True)
class Period:
    number: int
    occasions: range
    capture_column: str | None = None
    """Counts the captures; periods that share one have equal capture probabilities."""
    time: bool = False
    heterogeneity: Heterogeneity | None = None
    seen_column: str | None = None
    """With no model within the period, this says only whether the animal was seen in it."""

    def own(self, column: str) -> str:
        return f"{column} (period {self.number})"

    @property
    def capture_columns(self) -> tuple[str, ...]:
        if self.time:
            return tuple(self.own(f"beta{j + 1}") for j in range(len(self.occasions)))
        return (self.capture_column,) if self.capture_column else ()

    @property
    def spread_columns(self) -> tuple[str, ...]:
        spread = self.heterogeneity
        return tuple(map(self.own, spread.columns(len(self.occasions)))) if spread else ()

    @property
    def bounded_columns(self) -> tuple[str, ...]:
        """Chao's, which cannot be negative."""
        return self.spread_columns if self.heterogeneity and self.heterogeneity.bounded else ()

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.capture_columns, *self.spread_columns, *filter(None, [self.seen_column]))

    def stages(self) -> list[Stage]:
        """From the state (phase, 0) to (phase, captures in this period)."""
        size = len(self.occasions)
        count_to = size if self.heterogeneity else 1

        def stage(occasions: range, column: str | None) -> Stage:
            def rule(state: State, k: int) -> Move | None:
                if k and state[0] == GONE:
                    return None
                features = {column: k} if column else {}
                return (
                    (state[0], min(state[1] + k, count_to)),
                    features,
                    log_choose(len(occasions), k),
                )

            return Stage(rule, occasions)

        if self.time:
            return [stage(range(j, j + 1), c) for j, c in zip(self.occasions, self.capture_columns)]
        return [stage(self.occasions, self.capture_column)]

    def features_if_seen(self, k: int) -> dict[str, float]:
        spread = self.heterogeneity.features(k) if self.heterogeneity else {}
        features = {self.own(name): value for name, value in spread.items()}
        return features | ({self.seen_column: 1.0} if self.seen_column else {})

    def alone(self, columns: Sequence[str]) -> Structure:
        """The sum over this period's non-empty histories, which is w = p / (1 - p)."""
        last = Stage(lambda s, _: (None, self.features_if_seen(s[1]), 0.0) if s[1] else None)
        return Structure(tuple(columns), (*self.stages(), last), (NOT_YET, 0))


def check_periods(count: int, least: int) -> int:
    if not least <= count <= MOST_PERIODS:
        raise InputError(Note("bad_period_count", count=count, least=least, most=MOST_PERIODS))
    return count


def gamma(j: int) -> str:
    return f"gamma{j}"


def gammas(periods: int) -> list[str]:
    """The columns for arrivals in each interval, and then those for deaths."""
    return [gamma(j) for j in range(1, 2 * periods - 1)]


def open_structure(periods: Sequence[Period], unbounded: Sequence[int], bounds: bool) -> Structure:
    """The gammas whose numbers are in `unbounded` are free even with `bounds`."""
    turnover = gammas(len(periods))
    own = dict.fromkeys(column for period in periods for column in period.columns)
    stages = [s for period in periods for s in (*period.stages(), _closing(period, periods))]
    bounded = {name for j, name in enumerate(turnover, 1) if j not in unbounded}
    for period in periods:
        bounded.update(period.bounded_columns)
    columns = (INTERCEPT, *turnover, *own)
    return Structure(columns, tuple(stages), (NOT_YET, 0), frozenset(bounded if bounds else ()))


def _closing(period: Period, periods: Sequence[Period]) -> Stage:
    """Ends a period. Its symbol says whether the animal is seen in any later one.

    It also offers the columns of the trap and temporary-emigration tests.
    """
    i, count = period.number, len(periods)
    can_emigrate = 1 < i < count and not period.seen_column

    def seen_later(caught: Array) -> Array:
        return caught[:, period.occasions.stop :].sum(axis=1) > 0

    def rule(state: State, later: int) -> Move | None:
        phase, k = state
        if (later and (i == count or phase == GONE)) or not (k or later or phase == GONE):
            return None
        features = period.features_if_seen(k) if k else {}
        if k and phase == JUST_SEEN:
            features |= {TRAP: 1, f"{TRAP} {i - 1}->{i}": 1}
        if k and can_emigrate:
            features |= {EMIGRATION: 1, f"{EMIGRATION} {i}": 1}
        if i == count:
            return None, features | {INTERCEPT: 1}, 0.0
        if not later:
            return (GONE, 0), features | {gamma(2 * count - 1 - i): 1}, 0.0
        if phase == NOT_YET and not k:
            return (NOT_YET, 0), {gamma(i): 1}, 0.0
        return (JUST_SEEN if k else MISSED, 0), features, 0.0

    return Stage(rule, read=seen_later)
