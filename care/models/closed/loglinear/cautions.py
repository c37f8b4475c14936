"""The warnings of a log-linear analysis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from care.models import averaging
from care.models.closed.answer.checks import SIMULATED, WARNING_LEVEL
from care.models.closed.answer.drivers import CLEAR_GAIN
from care.models.closed.loglinear.deviance import FittedTable, p_value
from care.models.closed.loglinear.results import ClosedFit
from care.models.closed.review import Review
from care.models.results import Caution, Rank
from care.notes import Note

_CLOSE = 4
"""A model this near the best, in AIC or BIC, still has an eighth of its weight."""
_WIDE_RATIO = 1.5
"""Estimates that differ by half would lead a user to different conclusions."""


@dataclass(frozen=True, eq=False)
class Cautions:
    review: Review
    fits: Sequence[ClosedFit]
    ranking: Sequence[Rank]
    best: ClosedFit | None
    table: FittedTable | None
    """That of `best`, if it is log-linear and small enough to simulate."""
    lists: bool
    """Lists have no order and may depend on each other, so the family cannot judge them."""
    left_out: bool
    criterion: str | None
    """That of the search, if there was one."""

    def warnings(self) -> tuple[Caution, ...]:
        return (*self._open(), *self._heterogeneity(), *self._misfit(), *self._disagreement())

    def account(self) -> Note:
        if self.lists:
            tested = bool(self.table and self.best and self.best.df)
            return Note("lists_reviewed", seed=self.review.seed, fit_tested=tested)
        return self.review.account()

    def _open(self) -> list[Caution]:
        assessment = None if self.lists else self.review.assessment
        if not (assessment and assessment.closure_warnings()):
            return []
        return [Caution("open", Note("open_or_lists", p_value=assessment.checks.closure.p_value))]

    def _heterogeneity(self) -> list[Caution]:
        if not self.lists and self.review.assessment:
            allowed_for = bool(self.best and self.best.effects.heterogeneity)
            return self.review.heterogeneity_warnings(allowed_for, self.left_out)
        # A response to capture means nothing among lists, which have no order.
        ordered = {fit.model for fit in self.fits if self.lists and fit.effects.behaviour}
        ranking = [rank for rank in self.ranking if rank.model not in ordered]
        uneven = {fit.model for fit in self.fits if fit.effects.heterogeneity}
        even = [rank.difference for rank in ranking if rank.model not in uneven]
        if not even or min(even) - ranking[0].difference <= CLEAR_GAIN:
            return []
        note = Note("uneven_in_table", model=ranking[0].model, lists=self.lists)
        return [Caution("heterogeneity", note)]

    def _misfit(self) -> list[Caution]:
        best = self.best
        if not (best and self.table):
            # The family would be judged on histories and interactions that are not the user's.
            return [] if self.lists or self.left_out else self.review.misfit_warnings()
        if not best.df:
            return []
        p = p_value(self.table, SIMULATED, self.review.seed)
        if p > WARNING_LEVEL:
            return []
        note = Note(
            "deviance_too_large",
            model=best.model,
            deviance=best.deviance,
            df=best.df,
            p_value=p,
            lists=self.lists,
        )
        return [Caution("misfit", note)]

    def _disagreement(self) -> list[Caution]:
        notes = self.wide_disagreement()
        if not notes and (rivals := averaging.rivals(self.fits, self.ranking)):
            low, high = ((fit.abundance.value, fit.model) for fit in rivals)
            notes = (Note("table_rivals_disagree", low=low, high=high, lists=self.lists),)
        return [Caution("disagreement", note) for note in notes]

    def wide_disagreement(self) -> tuple[Note, ...]:
        differences = {"aic": {rank.model: rank.difference for rank in self.ranking}}
        if self.criterion == "bic":
            scores = {fit.model: fit.bic for fit in self.fits if fit.bic is not None}
            differences["bic"] = {name: bic - min(scores.values()) for name, bic in scores.items()}
        for criterion, behind in differences.items():
            close = [fit for fit in self.fits if behind.get(fit.model, math.inf) <= _CLOSE]
            sizes = sorted((fit.abundance.value or 0, fit.model) for fit in close)
            if sizes and sizes[-1][0] >= _WIDE_RATIO * sizes[0][0]:
                note = Note(
                    "close_models_disagree",
                    within=_CLOSE,
                    low=sizes[0],
                    high=sizes[-1],
                    criterion=criterion,
                    lists=self.lists,
                )
                return (note,)
        return ()
