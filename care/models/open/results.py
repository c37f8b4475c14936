"""Results of the open-population and robust-design analyses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from care.captures.summaries import Counts, Summary
from care.models.poisson.results import TableFit
from care.models.results import ChiSquareTest, Estimate, Result

Coding = Literal["counts", "histories"]
"""What a cell of the table is: the number of captures in each period, or a whole history."""


@dataclass(frozen=True)
class Covariance:
    """Under Poisson sampling, so an abundance's variance here exceeds its S.E. squared by N."""

    names: tuple[str, ...]
    matrix: tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True, kw_only=True)
class OpenFit(TableFit):
    """`abundance` is the total ever present."""

    capture: tuple[Estimate, ...] = ()
    survival: tuple[Estimate, ...] = ()
    population: tuple[Estimate, ...] = ()
    arrivals: tuple[Estimate, ...] = ()
    growth: tuple[Estimate, ...] = ()
    common_survival: Estimate | None = None
    common_growth: Estimate | None = None
    covariance: Covariance | None = None


@dataclass(frozen=True)
class Alternative:
    """The fitted model with terms added or taken away."""

    model: str
    deviance: float
    df: int
    aic: float


@dataclass(frozen=True, kw_only=True)
class OpenResult(Result[OpenFit]):
    periods: Counts
    coding: Coding
    summary: Summary
    m_array: tuple[Counts, ...]
    alternatives: tuple[Alternative, ...]
    effects: tuple[Estimate, ...]
    """Of the trap, or of temporary emigration, on the logit scale."""
    tests: tuple[ChiSquareTest, ...]

    @property
    def fit(self) -> OpenFit:
        return self.fits[0]
