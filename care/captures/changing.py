"""Capture times whose covariates were recorded afresh at each capture."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.captures.data import CaptureTimes, Covariate


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangingTimes(CaptureTimes):
    """`covariates` are each row's values at its first capture."""

    at_captures: tuple[Covariate, ...]
    """The same covariates, with a value for each capture."""

    @property
    def changing(self) -> tuple[str, ...]:
        """The names of those that change within some animal."""
        again = ~self.is_first[1:]
        return tuple(c.name for c in self.at_captures if np.diff(c.values)[again].any())
