"""A model is a record. Code asks the record, and never its name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from care.captures.data import CaptureCounts, Captures, CaptureTimes
from care.models.results import NO_EFFECTS, Effects, Fit

SampleT = TypeVar("SampleT")
FitT = TypeVar("FitT", bound=Fit)


@dataclass(frozen=True)
class Needs:
    """The least that the data must have."""

    order: bool = True
    """When each capture was, and not only how many each animal had."""
    occasions: int = 2
    covariates: bool = False

    def met_by(self, data: Captures) -> bool:
        if isinstance(data, CaptureCounts):
            enough = (data.occasions or len(data.frequencies)) >= self.occasions
            return (enough or self.occasions <= 2) and not (self.order or self.covariates)
        if self.covariates and not data.covariates:
            return False
        return isinstance(data, CaptureTimes) or data.occasions >= self.occasions


ANY_HISTORIES = Needs()


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(Generic[SampleT, FitT]):
    name: str
    description: str
    """One line, for help and reports."""
    fit: Callable[[SampleT], FitT]
    """From a sample: the data, the confidence level, and whatever work its models share."""
    effects: Effects = NO_EFFECTS
    needs: Needs = ANY_HISTORIES

    def apply(self, sample: SampleT) -> FitT:
        """The fit, under this model's name. It has these effects unless it states its own."""
        fit = self.fit(sample)
        effects = self.effects if fit.effects == NO_EFFECTS else fit.effects
        return replace(fit, model=self.name, effects=effects)
