"""The result of `care survival`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from care.models.deferred import deferred
from care.models.results import ChiSquareTest, Estimate, Fit, Rank, Result
from care.notes import Note


@dataclass(frozen=True)
class Rate(Estimate):
    """A chance of survival per unit of time, or of capture, at the mean of any measurement."""

    occasion: int | None = None
    """From 1: where the interval starts, or the capture is made. None if it is for them all."""
    group: str = ""
    """Such as `sex=F, new=1`. Empty if it is for every animal."""


@dataclass(frozen=True)
class Count(Estimate):
    """A number of animals present, or arriving."""

    occasion: int = 1
    """From 1. Arrivals are between it and the next, and live to the next."""
    caught: int | None = None
    """Of those present."""


@dataclass(frozen=True)
class FitTest(ChiSquareTest):
    z: float | None = None
    """Positive for transients in 3.SR. In 2.CT, negative for trap-happy and positive for shy."""
    c_hat: float | None = None
    sparse_df: int = 0
    """The part of `df` that is from tables too sparse to show much."""


@dataclass(frozen=True)
class GroupTests:
    group: str
    tests: tuple[FitTest, ...]
    total: FitTest


@dataclass(frozen=True, kw_only=True)
class Goodness:
    """The four tests of U-CARE, summed over the groups: `goodness["3.SR"]` is one of them."""

    tests: tuple[FitTest, ...]
    total: FitTest
    groups: tuple[GroupTests, ...] = ()
    measurements: tuple[str, ...] = ()
    classes: int = 1
    """Of each of the models' `measurements`, within which animals were compared."""
    answered: tuple[str, ...] = ()
    """The tests whose failure every model allows for."""
    unanswered: FitTest | None = None
    """The total of the others, which decides c-hat."""
    notes: tuple[Note, ...] = ()

    def __getitem__(self, name: str) -> FitTest:
        return {test.name: test for test in self.tests}[name]


@dataclass(frozen=True)
class Influence:
    """The support for one name in the formulas of survival, or of capture."""

    process: Literal["survival", "capture"]
    name: str
    weight: float
    """Of all the models that have it."""
    gain: float | None
    """What it takes off the criterion of the same formula without it. None if there is none."""
    measured: bool
    """Whether it is a measurement of the animal, which the tables hold at its mean."""


@dataclass(frozen=True)
class Curve:
    """A chance at each of some `values` of a measurement, as a mean over time, in one model."""

    process: Literal["survival", "capture"]
    covariate: str
    model: str
    group: str
    values: tuple[float, ...]
    chances: tuple[Estimate, ...]


@dataclass(frozen=True, kw_only=True)
class SurvivalFit(Fit):
    """Its chances are worked out when they are first read, since a bound calls for refitting."""

    survival_formula: str
    capture_formula: str
    arrivals_formula: str | None = None
    aicc: float | None = None
    qaicc: float | None = None
    abundance: Estimate = deferred()
    """The total that ever used the site, which needs a model of arrivals."""
    abundance_by_occasion: tuple[Count, ...] = deferred(())
    arrivals: tuple[Count, ...] = deferred(())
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
    total: Estimate = deferred()
    """The animals present on at least one occasion, which needs a model of arrivals."""
    abundance: tuple[Count, ...] = deferred(())
    arrivals: tuple[Count, ...] = deferred(())
    """All three averaged over models."""
    influences: tuple[Influence, ...] = ()
    curves: tuple[Curve, ...] = deferred(())
    ranking: tuple[Rank, ...] = ()
    """Its `aic` is the `criterion`."""
    criterion: Literal["AICc", "QAICc"] = "AICc"
    c_hat: float = 1.0
    """What every variance was multiplied by."""
    goodness_of_fit: Goodness | None = None
    releases: int
    intervals: tuple[float, ...]
    """In the unit that survival is per."""
    unsurveyed: tuple[int, ...] = ()
    """The occasions, from 1, on which no animal could have been caught."""
    unit: str | None = None
    """Such as "year". None for the unit of the user's own intervals, or for one interval."""
    occasion_file: str | None = None
