"""The result of `care survival`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from care.models.deferred import deferred
from care.models.results import Estimate, Fit, Rank, Result


@dataclass(frozen=True)
class Rate(Estimate):
    """A chance of survival per unit of time, or of capture, at the mean of any measurement."""

    occasion: int | None = None
    """From 1: where the interval starts, or the capture is made. None if it is for them all."""
    group: str = ""
    """Such as `sex=F, new=1`. Empty if it is for every animal."""


@dataclass(frozen=True, kw_only=True)
class SurvivalFit(Fit):
    """Its chances are worked out when they are first read, since a bound calls for refitting."""

    survival_formula: str
    capture_formula: str
    aicc: float | None = None
    qaicc: float | None = None
    mean_survival: Estimate = deferred()
    survival: tuple[Rate, ...] = deferred(())
    capture: tuple[Rate, ...] = deferred(())


@dataclass(frozen=True, kw_only=True)
class SurvivalResult(Result[SurvivalFit]):
    estimate: Estimate
    """Survival per unit of time: its mean over the intervals and groups, averaged over models."""
    groups: tuple[Rate, ...] = deferred(())
    """The same for each group."""
    survival: tuple[Rate, ...] = deferred(())
    capture: tuple[Rate, ...] = deferred(())
    """Both averaged over models."""
    ranking: tuple[Rank, ...] = ()
    """Its `aic` is the `criterion`."""
    criterion: Literal["AICc", "QAICc"] = "AICc"
    c_hat: float = 1.0
    """What every variance was multiplied by."""
    releases: int
    intervals: tuple[float, ...]
    """In the unit that survival is per."""
    unit: str | None = None
    """Such as "year". None for the unit of the user's own intervals, or for one interval."""
