"""What every closed model is fitted to, and the record that such a model is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar, cast

from care.captures.data import CaptureCounts, Covariate, Histories
from care.choices import Memory
from care.errors import InputError
from care.models.poisson.structure import LeftOut
from care.models.record import Model
from care.models.results import Fit
from care.notes import Note

Work = TypeVar("Work")

Family = Literal["markov", "logistic", "loglinear", "mixtures", "nonparametric"]
"""The table that a model appears in: CARE-4's without covariates or with them; Rcapture's; or, in
`care closed`, the average or the cross-checks."""


@dataclass(frozen=True)
class Extras:
    """What to add to each log-linear fit."""

    profile: bool = False
    bias_correction: bool = False
    residuals: bool = False
    new_captures: bool = False
    coefficients: bool = False
    profile_points: int = 25
    """Of the curve, for a plot. The interval needs none."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Capture data, with everything that the user said about how to fit them."""

    data: Histories | CaptureCounts
    level: float = 0.95
    occasional: Sequence[Covariate] = ()
    time_effects: bool = False
    memory: Memory = "ephemeral"
    left_out: LeftOut = field(default_factory=LeftOut)
    t0: int | None = None
    """The most captures of an animal that a log-linear fit uses."""
    extras: Extras = field(default_factory=Extras)
    _done: dict[object, object] = field(default_factory=dict, init=False, repr=False)

    @property
    def histories(self) -> Histories:
        if isinstance(self.data, CaptureCounts):
            raise InputError(Note("needs_histories", file=self.data.source.name))
        return self.data

    def shared(self, work: Callable[[Sample], Work]) -> Work:
        """`work(self)`, done once for all the models that ask for it."""
        if work not in self._done:
            self._done[work] = work(self)
        return cast(Work, self._done[work])


@dataclass(frozen=True, kw_only=True, eq=False)
class ClosedModel(Model[Sample, Fit]):
    family: Family
    standard: bool = True
    """Whether it is fitted when the user names no model."""
