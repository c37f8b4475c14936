"""A model is a record. Code asks the record, and never its name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from care.captures.data import CaptureCounts, Captures, CaptureTimes
from care.models.results import Fit

SampleT = TypeVar("SampleT")
FitT = TypeVar("FitT", bound=Fit)

Behaviour = Literal["ephemeral", "enduring", "both"]
"""A response to capture on the last occasion, on any earlier one, or one of each."""


@dataclass(frozen=True)
class Effects:
    """What changes an animal's chance of capture."""

    time: bool = False
    behaviour: Behaviour | None = None
    heterogeneity: bool = False

    @property
    def enduring(self) -> bool:
        return self.behaviour in ("enduring", "both")

    @property
    def ephemeral(self) -> bool:
        return self.behaviour in ("ephemeral", "both")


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


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(Generic[SampleT, FitT]):
    name: str
    description: str
    """One line, for help and reports."""
    fit: Callable[[SampleT], FitT]
    """From a sample: the data, the confidence level, and whatever work its models share."""
    effects: Effects = Effects()
    needs: Needs = Needs()
