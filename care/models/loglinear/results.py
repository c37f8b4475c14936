"""Results of the log-linear analyses."""

from __future__ import annotations

from dataclasses import dataclass

from care.captures.summaries import Counts, Summary
from care.models.results import ChiSquareTest, Estimate, Fit, Rank, Result


@dataclass(frozen=True)
class Cell:
    """A history, or a number of captures, with its Pearson residual."""

    history: str
    captures: int
    observed: int
    fitted: float
    residual: float


@dataclass(frozen=True)
class Profile:
    """N by the multinomial likelihood; `curve` pairs N with the drop in log-likelihood."""

    abundance: Estimate
    curve: tuple[tuple[float, float], ...] = ()
    cutoff: float | None = None


@dataclass(frozen=True)
class NewCaptures:
    """Expected first captures on each occasion, and on further ones if the model can say."""

    fitted: tuple[float, ...]
    forecast: tuple[float, ...]
    chi_square: float
    mean_occasion: float
    variance_of_occasion: float


@dataclass(frozen=True, kw_only=True)
class TableFit(Fit):
    deviance: float | None = None
    df: int | None = None
    bic: float | None = None
    at_zero: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ClosedFit(TableFit):
    lower_bound: bool = False
    bias_corrected: Estimate | None = None
    profile: Profile | None = None
    new_captures: NewCaptures | None = None


@dataclass(frozen=True)
class Search:
    """Every model tried, best first; those without an estimate come last."""

    criterion: str
    method: str
    fits: tuple[ClosedFit, ...]


@dataclass(frozen=True, kw_only=True)
class LoglinearResult(Result[ClosedFit]):
    caught_k_times: Counts
    summary: Summary | None
    m_array: tuple[Counts, ...] | None
    ranking: tuple[Rank, ...]
    search: Search | None
    show_coefficients: bool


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
    coding: str
    summary: Summary
    m_array: tuple[Counts, ...]
    alternatives: tuple[Alternative, ...]
    effects: tuple[Estimate, ...]
    """Of the trap, or of temporary emigration, on the logit scale."""
    tests: tuple[ChiSquareTest, ...]

    @property
    def fit(self) -> OpenFit:
        return self.fits[0]
