"""The result of `care two-sample`, `care schnabel` and `care removal`."""

from __future__ import annotations

from dataclasses import dataclass

from care.models.results import ChiSquareTest, Estimate, Fit, Result


@dataclass(frozen=True)
class Catch:
    """One sample or pass."""

    name: str
    caught: int
    recaptured: int | None = None
    at_large: int | None = None
    effort: float | None = None
    expected: float | None = None
    """The fitted recaptures of a sample, or the fitted catch of a pass."""


@dataclass(frozen=True, kw_only=True)
class SummaryResult(Result[Fit]):
    estimate: Estimate
    """A lower limit alone where the data cannot bound N; empty where there are several sites."""
    method: str = ""
    """The one of `fits` that gives the estimate its value."""
    samples: tuple[Catch, ...] = ()
    tests: tuple[ChiSquareTest, ...] = ()
    groups: tuple[SummaryResult, ...] = ()
    """With several sites, the whole result of each. `data.group` names it."""
