"""Heterogeneity between animals, as columns that depend on the number of captures k."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from care.arrays import Array
from care.errors import InputError
from care.notes import Note

TAU = "tau"

PerHistory = tuple[float, float, float]
"""What the bias correction adds to each history with 1, 2 and 3 captures."""
Shifts = tuple[Array, Array]
"""The amounts by which animals' logits differ, and their log weights, up to a constant."""

_TAIL = 12
"""Standard deviations from the mean, beyond which a mixing distribution has no weight."""
_NORMAL_POINTS = 2001
"""A grid this fine integrates over a normal distribution to within rounding."""
_SKEWED_TAIL = 40
"""Further terms for a Poisson distribution with a small mean, whose tail is longer."""
_LARGEST_POISSON_MEAN = 1e6
"""Beyond this the terms are too many to sum."""


@dataclass(frozen=True, kw_only=True)
class Family:
    """A kind of heterogeneity. Its functions all take the parameter `a` last."""

    name: str
    column: Callable[[int, float], float] | None = None
    default_a: float | None = None
    """None if the family has no parameter."""
    empty_at: tuple[float, ...] = (0,)
    """The values of `a` that give no column."""
    saturates: bool = False
    per_history: Callable[[int, float], PerHistory | None] | None = None
    logit_shifts: Callable[[float, float], Shifts | None] | None = None


def _chao_per_history(t: int, _: float) -> PerHistory:
    return (t - 2) / (2 * t), 2 / (t * (t - 1)), 0


def _darroch_per_history(t: int, _: float) -> PerHistory:
    return (t - 3) / (2 * t), 4 / (t * (t - 1)), 0


def _poisson_per_history(t: int, a: float) -> PerHistory | None:
    if a != 2:  # The amounts are published for no other.
        return None
    pairs = t * (t - 1)
    return (2 * t - 5) / (4 * t), 3 / pairs, 3 / (2 * pairs * max(t - 2, 1))


def _normal_shifts(tau: float, _: float) -> Shifts:
    z = np.linspace(-_TAIL, _TAIL, _NORMAL_POINTS)
    return z * math.sqrt(tau), -(z**2) / 2


def _poisson_shifts(tau: float, a: float) -> Shifts | None:
    if not tau < _LARGEST_POISSON_MEAN:
        return None
    steps = np.arange(int(tau + _TAIL * math.sqrt(tau) + _SKEWED_TAIL))
    return steps * math.log(a), steps * math.log(tau) - gammaln(steps + 1)


FAMILIES = (
    Family(name="Chao", per_history=_chao_per_history),
    Family(
        name="Poisson",
        column=lambda k, a: float(a) ** k - 1,
        default_a=2,
        empty_at=(0, 1),
        saturates=True,
        per_history=_poisson_per_history,
        logit_shifts=_poisson_shifts,
    ),
    Family(
        name="Darroch",
        column=lambda k, _: k * k / 2,
        per_history=_darroch_per_history,
        logit_shifts=_normal_shifts,
    ),
    Family(name="Gamma", column=lambda k, a: math.log(a / (a + k)), default_a=3.5),
)
_CUSTOM = Family(name="custom")
_BY_NAME = {family.name.lower(): family for family in FAMILIES}
_SPECIFICATION = re.compile(rf"({'|'.join(_BY_NAME)})(\d*\.?\d+)?(?:\(?lb\)?)?")


@dataclass(frozen=True)
class Heterogeneity:
    """One column from `function`, or, without one, Chao's bounded columns."""

    family: Family
    a: float | None = None
    function: Callable[[int], float] | None = None

    @property
    def name(self) -> str:
        return self.family.name + (f"{self.a:g}" if self.a else "")

    @property
    def bounded(self) -> bool:
        """Whether its coefficients cannot be negative, and N is a lower bound: Chao's model."""
        return self.function is None

    @property
    def saturates(self) -> bool:
        """Whether its column grows so fast that the history with every capture can take over."""
        return self.family.saturates

    def per_history(self, t: int) -> PerHistory | None:
        """Rivest and Levesque's (2001) amounts for Mth on `t` occasions, if there are any."""
        amounts = self.family.per_history
        return amounts(t, self.a or 0) if amounts else None

    def logit_shifts(self, tau: float) -> Shifts | None:
        """The spread of the animals' logits, if this `tau` implies one."""
        shifts = self.family.logit_shifts
        return shifts(tau, self.a or 0) if shifts and tau > 0 else None

    def columns(self, most_captures: int) -> tuple[str, ...]:
        """Chao's later columns would be zero for every animal seen, so their eta is 0 anyway."""
        return (TAU,) if self.function else tuple(f"eta{j}" for j in range(3, most_captures + 1))

    def features(self, k: int) -> dict[str, float]:
        if not self.function:
            return {f"eta{j}": k - j + 1 for j in range(3, k + 1)}
        try:
            value = float(self.function(k)) - float(self.function(0))
        except OverflowError:
            value = math.inf
        if not math.isfinite(value) and self.family is _CUSTOM:
            raise InputError(Note("heterogeneity_not_finite", captures=k))
        return {TAU: value}


def parse_heterogeneity(given: str | Callable[[int], float]) -> Heterogeneity:
    if callable(given):
        return Heterogeneity(_CUSTOM, function=given)
    if found := _SPECIFICATION.fullmatch(re.sub(r"[\s_+-]", "", given.lower())):
        family = _BY_NAME[found[1]]
        a, column = float(found[2]) if found[2] else family.default_a, family.column
        if a is None or (family.default_a and a not in family.empty_at):
            return Heterogeneity(family, a, column and (lambda k: column(k, a or 0)))
    raise InputError(Note("unknown_heterogeneity", given=given))
