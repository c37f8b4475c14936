"""What a cell of a table can be. `str` of a number or an interval gives its figures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

ABSENT = "--"
_TOO_LONG = 1e12  # From here on a figure is easier to read with an exponent.
_TOO_SMALL = 1e-3  # Below this, four decimals keep one significant figure at most.
_NOISE = 1e-12  # Below this, a figure is rounding error, and is shown as 0.
_LEAST_P = 1e-4  # The least P that four decimals can show.


@dataclass(frozen=True)
class Number:
    value: float | None
    decimals: int = 2
    notation: Literal["fixed", "exponent", "percent", "less than"] = "fixed"

    def __str__(self) -> str:
        if self.value is None:
            return ABSENT
        if self.notation == "exponent":
            return f"{self.value:.{self.decimals}e}"
        if self.notation == "percent":
            return f"{self.value:.{self.decimals}%}"
        if abs(self.value) >= _TOO_LONG:
            return f"{self.value:.3e}"
        text = f"{self.value:.{self.decimals}f}"
        if self.notation == "less than":
            return f"<{text}"
        return text.removeprefix("-") if float(text) == 0 else text


@dataclass(frozen=True)
class Interval:
    """Absent without a lower limit, and unbounded without an upper one."""

    lower: float | None
    upper: float | None
    decimals: int = 2

    def __str__(self) -> str:
        if self.lower is None:
            return ABSENT
        upper = "unbounded" if self.upper is None else Number(self.upper, self.decimals)
        return f"( {Number(self.lower, self.decimals)} , {upper} )"


Cell = Number | Interval | int | str | None
"""None is a figure that is absent; "" is a place where none belongs."""


def shown(cell: Cell) -> str:
    return ABSENT if cell is None else str(cell)


def significant(value: float | None) -> Number:
    """Four decimals, or an exponent where the units make a figure small."""
    if value and _NOISE < abs(value) < _TOO_SMALL:
        return Number(value, 3, "exponent")
    return Number(value, 4)


def p_value(value: float | None) -> Number:
    if value is not None and value < _LEAST_P:
        return Number(_LEAST_P, 4, "less than")
    return Number(value, 4)


def percent(level: float) -> str:
    return f"{100 * level:g}%"
