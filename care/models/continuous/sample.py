"""What every continuous-time model is fitted to, with the work that several of them need."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.captures.changing import ChangingTimes
from care.captures.data import CaptureTimes
from care.models.continuous.homogeneous import Tally, fit_mt
from care.models.continuous.regression import ConditionalLikelihood, fit_regression
from care.models.continuous.results import ContinuousFit
from care.models.covariates import Design, covariate_design
from care.numerics.newton import Maximum
from care.numerics.replication import Runner


@dataclass(frozen=True, eq=False)
class Sample:
    """Each property is worked out once, when the first model asks for it."""

    data: CaptureTimes
    level: float
    replications: int
    runner: Runner

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.data)

    @cached_property
    def mt(self) -> ContinuousFit:
        """Mtb starts from here."""
        return fit_mt(self.data, self.tally, self.level)

    @cached_property
    def design(self) -> Design:
        """With a row for each animal; or for each capture, if covariates change."""
        data = self.data
        if isinstance(data, ChangingTimes):
            return covariate_design(data.at_captures, data.counts[data.row], "beta")
        return covariate_design(data.covariates, data.counts, "beta")

    @cached_property
    def matrix(self) -> Array:
        """The design at each animal's first capture, after a column for the intercept."""
        rows = self.data.is_first if isinstance(self.data, ChangingTimes) else slice(None)
        return np.column_stack([np.ones(len(self.data.counts)), self.design.matrix[rows]])

    @cached_property
    def after_captures(self) -> Array:
        """The same, for the time after each capture."""
        if isinstance(self.data, ChangingTimes):
            return np.column_stack([np.ones(len(self.data.row)), self.design.matrix])
        return self.matrix[self.data.row]

    @cached_property
    def without_response(self) -> tuple[ConditionalLikelihood, Maximum]:
        """Mth and Mh have one likelihood, and differ only in what the intercept means."""
        likelihood = ConditionalLikelihood(self.data, self.matrix, behavioural=False)
        return likelihood, likelihood.maximise()

    @cached_property
    def mth(self) -> ContinuousFit:
        """Mtbh starts from here."""
        likelihood, maximum = self.without_response
        return fit_regression(likelihood, maximum, self.design.terms, self.level, steady=False)
