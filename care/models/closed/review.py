"""What the family of `care closed` has to say about data that another analysis was given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from care.captures.data import CaptureCounts, Covariate, Histories
from care.errors import InputError
from care.models.closed.sample import Sample
from care.models.results import Caution, Estimate
from care.notes import Note

if TYPE_CHECKING:
    from care.models.closed.answer.assessment import Assessment

MOST_OCCASIONS = 500
"""The family takes about six seconds here. At twice as many it takes several times as long."""
MOST_OCCASIONS_WITH_COVARIATES = 60
"""Each animal then has its own chance on each occasion, and a longer study would take minutes."""
_MOST_CELLS = 30_000
"""Distinct rows times occasions. Larger data are judged by a subsample of this size."""
_LEAST_ANIMALS = 1000
"""In a subsample, however many the occasions. Covariates, which double the family, get no more."""


class Review:
    """It fits nothing, and imports nothing of the family, until it is asked."""

    def __init__(
        self,
        data: Histories | CaptureCounts,
        level: float,
        seed: int,
        occasional: Sequence[Covariate] = (),
    ) -> None:
        if seed < 0:
            raise InputError(Note("negative_seed", seed=seed))
        self.data, self.level, self.seed, self.occasional = data, level, seed, occasional

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Review, (self.data, self.level, self.seed, self.occasional)

    @property
    def obstacle(self) -> Note | None:
        """Why the family cannot be fitted."""
        data = self.data
        if data.occasions is None:
            return Note("review_needs_occasions")
        covariates = isinstance(data, Histories) and data.covariates
        most = MOST_OCCASIONS_WITH_COVARIATES if covariates else MOST_OCCASIONS
        if data.occasions > most:
            return Note("review_too_long", most=most)
        if data.captures == data.animals:
            return Note("review_needs_recaptures")
        return None

    @cached_property
    def assessment(self) -> Assessment | None:
        from care.models.closed.answer.assessment import assess_briefly

        if self.obstacle:
            return None
        return assess_briefly(Sample(_bounded(self.data), self.level, self.occasional), self.seed)

    @property
    def whole(self) -> bool:
        """Whether the family was fitted to every animal."""
        return self.assessment is not None and self.assessment.sample.data is self.data

    def closure_warnings(self) -> list[Caution]:
        return self.assessment.closure_warnings() if self.assessment else []

    def misfit_warnings(self) -> list[Caution]:
        return self.assessment.misfit_warnings() if self.assessment else []

    def heterogeneity_warnings(self, allowed_for: bool, left_out: bool = False) -> list[Caution]:
        """`allowed_for` says whether the analysis's best model has heterogeneity of its own."""
        if not (self.assessment and self.assessment.uneven):
            return []
        if self.closure_warnings():
            return [Caution("heterogeneity", Note("uneven_if_closed"))]
        size = self._estimate(self.assessment)
        note = Note(
            "uneven_use_closed",
            allowed_for=allowed_for,
            covariates=isinstance(self.data, Histories) and bool(self.data.covariates),
            left_out=left_out,
            size=size and (size.value, size.lower, size.upper),
            level=self.level,
        )
        return [Caution("heterogeneity", note)]

    def _estimate(self, assessment: Assessment) -> Estimate | None:
        """None for a subsample, whose N is not that of the population."""
        from care.models.closed.answer.assessment import assess, average_of

        if not self.whole:
            return None
        return average_of(assess(assessment.sample).fits, assessment.sample).estimate

    def account(self) -> Note:
        """What was checked and what was not, since no warning is not always good news."""
        if not self.assessment:
            return Note("not_reviewed", reason=self.obstacle, seed=self.seed)
        return Note(
            "reviewed",
            seed=self.seed,
            subsample=None if self.whole else self.assessment.sample.data.animals,
            no_closure=self.assessment.checks.closure.note,
            no_heterogeneity=not any(form.mixture for form in self.assessment.by_form),
        )


def _bounded(data: Histories | CaptureCounts) -> Histories | CaptureCounts:
    from care.models.closed.mixtures.solver import evenly_spaced

    if isinstance(data, CaptureCounts):
        return data
    most = max(_MOST_CELLS // data.occasions, _LEAST_ANIMALS)
    if data.covariates:
        most = _LEAST_ANIMALS
    if len(data.counts) <= most:
        return data
    apart = data.losses_apart()
    rows, counts = evenly_spaced(apart, most)
    part = apart.take(rows)
    lost = None if part.lost is None else np.where(part.lost > 0, counts, 0)
    return replace(part, counts=counts, lost=lost)
