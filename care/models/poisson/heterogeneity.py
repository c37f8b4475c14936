"""Heterogeneity between animals, as columns that depend on the number of captures k."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from care.errors import InputError

TAU = "tau"
FAMILIES: dict[str, tuple[float | None, Callable[[int, float], float]]] = {
    "Poisson": (2, lambda k, a: float(a) ** k - 1),
    "Darroch": (None, lambda k, a: k * k / 2),
    "Gamma": (3.5, lambda k, a: math.log(a / (a + k))),
}
"""Each family's default parameter a, and its column."""
_SPECIFICATION = re.compile(rf"(chao|{'|'.join(FAMILIES).lower()})(\d*\.?\d+)?(?:\(?lb\)?)?")


@dataclass(frozen=True)
class Heterogeneity:
    """One column from `function`, or, without one, Chao's bounded columns."""

    family: str
    a: float | None = None
    function: Callable[[int], float] | None = None

    @property
    def name(self) -> str:
        return self.family + (f"{self.a:g}" if self.a else "")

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
        if not math.isfinite(value) and self.family not in FAMILIES:
            raise InputError(f"The heterogeneity function must be finite from 0 to {k} captures.")
        return {TAU: value}


def parse_heterogeneity(given: str | Callable[[int], float]) -> Heterogeneity:
    if callable(given):
        return Heterogeneity("custom", function=given)
    found = _SPECIFICATION.fullmatch(re.sub(r"[\s_+-]", "", given.lower()))
    family = found[1].capitalize() if found else ""
    default, column = FAMILIES.get(family, (None, None))
    a = float(found[2]) if found and found[2] else default
    if not found or (a and not default) or a == 0 or (family == "Poisson" and a == 1):
        raise InputError(
            f"{given!r} is not a kind of heterogeneity. Use Chao, Darroch, Poisson or Gamma; the "
            "last two may take a positive parameter, as in Poisson1.5 (but not 1) or Gamma2."
        )
    return Heterogeneity(family, a, column and (lambda k: column(k, a or 0)))
