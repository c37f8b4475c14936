"""Results of the continuous-time analysis."""

from __future__ import annotations

from dataclasses import dataclass

from care.models.results import Estimate, Fit, Result


@dataclass(frozen=True)
class Bootstrap:
    replications: int
    seed: int
    without_estimate: int
    spread_of_finite: float | None
    """The standard deviation of N over the other replicates. It is not the uncertainty of N."""


@dataclass(frozen=True, kw_only=True)
class ContinuousFit(Fit):
    """`parameters` are phi alone, or the intercept, the slopes and then any log phi."""

    rate_ratios: tuple[Estimate, ...] = ()
    bootstrap: Bootstrap | None = None


@dataclass(frozen=True, kw_only=True)
class ContinuousResult(Result[ContinuousFit]):
    end_time: float
