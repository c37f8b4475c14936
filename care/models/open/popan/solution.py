"""A POPAN model at its maximum."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from care.models.estimates import RUNAWAY
from care.models.open.popan.likelihood import PopanLikelihood
from care.models.open.survival.design import Design, design
from care.models.open.survival.formula import Formula
from care.models.open.survival.solution import (
    Solution,
    Standing,
    generic_point,
    null_space_of,
    usual_logit,
)
from care.models.open.survival.study import Study
from care.numerics.newton import maximise
from care.numerics.profile import Quantity


@dataclass(frozen=True, eq=False)
class PopanSolution(Solution):
    """Its `capture` starts at the second occasion, as in any solution."""

    arrivals: Design
    model: PopanLikelihood

    @cached_property
    def untilted(self) -> Solution:
        """The same model with a Poisson total, where that could tell a different story.

        Where the captures cannot fix N, N! / (N - n)! still tilts the ridge towards a small one.
        Capture then climbs to 1, and what lies along the ridge seems to be known.
        """
        objective, maximum = self.model.poisson, self.maximum
        if maximum.flat.size:
            maximum = maximise(objective, self.usual)
        designs = self.study, self.survival, self.capture
        return Solution(*designs, objective, maximum, self.usual, self.generic, self.null_space)

    @property
    def runs_away(self) -> bool:
        return bool(self.maximum.point[-1] > math.log(RUNAWAY * self.model.animals))

    def standing(self, quantity: Quantity) -> Standing:
        if self.maximum.flat.size and self.untilted.standing(quantity) == "unknown":
            return "unknown"
        return super().standing(quantity)


def solve(study: Study, survival: Formula, capture: Formula, arrivals: Formula) -> PopanSolution:
    """An occasion's covariate applies to arrivals over the step that starts there."""
    surviving, arriving = (design(formula, "survival", study) for formula in (survival, arrivals))
    catching = design(capture, "capture", study, from_first=True)
    model = PopanLikelihood(study, surviving, catching, arriving)
    # Climbs start with half of the animals there at first, and half as many unseen as seen.
    usual = np.zeros(model.size)
    usual[0], usual[model.marked.size] = usual_logit(study), -math.log(study.steps)
    usual[-1] = math.log(model.animals / 2)
    generic = generic_point(usual, max(len(f.terms) for f in (survival, capture, arrivals)))
    null_space = null_space_of(model.design_information(generic))
    maximum = maximise(model, usual)
    return PopanSolution(
        study,
        surviving,
        model.recapture,
        model,
        maximum,
        usual,
        generic,
        null_space,
        arriving,
        model,
    )
