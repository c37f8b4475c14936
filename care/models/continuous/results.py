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
class BaselinePoint(Estimate):
    """The captures expected by `time` of an unmarked animal whose covariates are all 0."""

    time: float


@dataclass(frozen=True, kw_only=True)
class ContinuousFit(Fit):
    """`parameters` are phi alone, or the intercept, the slopes and then any log phi."""

    rate_ratios: tuple[Estimate, ...] = ()
    bootstrap: Bootstrap | None = None
    baseline: tuple[BaselinePoint, ...] = ()
    in_guide: bool = True
    """Whether it is an estimator of CARE-3's, and so has a block in that program's layout."""


@dataclass(frozen=True, kw_only=True)
class ContinuousResult(Result[ContinuousFit]):
    end_time: float
    changing: tuple[str, ...] = ()
    """The covariates that change between an animal's captures."""
