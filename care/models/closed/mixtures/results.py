"""A fit of one model of the family."""

from __future__ import annotations

from dataclasses import dataclass

from care.models.results import Estimate, Fit


@dataclass(frozen=True, kw_only=True)
class MixtureFit(Fit):
    groups: tuple[Estimate, ...] = ()
    """N at each level of each categorical covariate."""
    limiting_aic: float | None = None
    """Where there is no estimate: the AIC that the fit approaches, or has along a ridge."""
    lower_bound: bool = False
    """Whether it estimates the least that N can be, as some models named alone do."""
