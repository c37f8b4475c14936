"""A POPAN model's total, arrivals and abundance, with their limits."""

from __future__ import annotations

import math
from functools import cached_property, partial

import numpy as np

from care.arrays import Array
from care.models import averaging, estimates
from care.models.open.popan.expected import error_variances, expected
from care.models.open.popan.solution import PopanSolution
from care.models.open.survival.design import Process
from care.models.open.survival.rates import Group, Rates
from care.models.open.survival.results import Count
from care.models.results import Estimate
from care.notes import Note
from care.numerics.intervals import log_limits, normal_limits, normal_quantile
from care.numerics.profile import Quantity

_ENTERING, _PRESENT = range(2)
_FIRST = -1
"""The step that would end on the first occasion."""
_WIDE_ERROR = 0.3
"""Of the log of the number unseen. Beyond this the likelihood is too lopsided for Wald's limits."""
_TINY = 1e-300
_NO_NUMBER = {"confounded": Note("number_confounded"), "unknown": Note("not_fixed_by_data")}


class Numbers(Rates):
    """Its chances of capture include that on the first occasion."""

    solution: PopanSolution

    def rows(self, process: Process, group: Group) -> Array:
        if process == "survival":
            return super().rows(process, group)
        return np.roll(self.solution.model.of_capture, _FIRST, axis=0)

    def steps(self, process: Process) -> list[int]:
        first = [_FIRST] if process == "capture" and self.study.surveyed[0] else []
        return first + super().steps(process)

    def varies_by_step(self, process: Process) -> bool:
        rows = self.solution.model.of_capture
        own = process == "capture" and bool((rows != rows[0]).any())
        return own or super().varies_by_step(process)

    def total(self) -> Estimate:
        solution, caught = self.solution, self.study.data.animals
        if (standing := solution.standing(_log_unseen)) in _NO_NUMBER:
            return Estimate("N", reason=_NO_NUMBER[standing])
        maximum = solution.maximum
        unseen, error = math.exp(maximum.point[-1]), math.sqrt(maximum.covariance[-1, -1])
        error *= math.sqrt(self.c_hat)
        # Wald's limits would take whatever is on a bound as known.
        if error < _WIDE_ERROR and not maximum.flat.size:
            return estimates.abundance(caught, unseen, (unseen * error) ** 2, self.level)
        lower, upper = (caught + limit for limit in self._profile_limits(_log_unseen))
        if unseen > estimates.RUNAWAY * caught:
            return averaging.unbounded(lower)
        if standing == "bound":
            return Estimate("N", caught, None, caught, upper, Note("bound_with_profile"))
        reason = Note("no_upper_limit_to_number") if math.isinf(upper) else None
        return Estimate("N", caught + unseen, unseen * error, lower, upper, reason)

    def arrivals(self) -> tuple[Count, ...]:
        return tuple(
            Count(**vars(self._number("arrivals", _ENTERING, step + 1, 0)), occasion=step + 1)
            for step in range(self.study.steps)
        )

    def abundance(self) -> tuple[Count, ...]:
        data = self.study.data
        return tuple(
            Count(**vars(self._number("abundance", _PRESENT, j, n)), occasion=j + 1, caught=n)
            for j, n in enumerate(map(int, data.counts @ data.caught))
        )

    def _number(self, name: str, kind: int, occasion: int, least: int) -> Estimate:
        """The standard error is of the expected number. The limits hold the real one as well."""
        quantity, maximum = partial(self._log_number, kind, occasion), self.solution.maximum
        if (standing := self.solution.standing(quantity)) in _NO_NUMBER:
            return Estimate(name, reason=_NO_NUMBER[standing])
        log_value, gradient = quantity(maximum.point)
        value = math.exp(log_value)
        if standing == "bound" and value > self.study.data.animals:
            return Estimate(name, reason=Note("not_fixed_by_data"))
        if standing == "bound":
            upper = max(self._profile_limits(quantity)[1], least)
            return Estimate(name, least, None, least, upper, Note("bound_with_profile"))
        variance = maximum.variance(value * gradient)
        spread = math.sqrt(self.c_hat * max(variance, self._errors[kind, occasion]))
        reason = Note("raised_to_number_caught") if value < least - estimates.NEGLIGIBLE else None
        value = max(value, least)
        # Arrivals are a difference, and so are not skewed as a size is.
        limits = (log_limits if least else normal_limits)(value, spread, self.level)
        se = math.sqrt(self.c_hat * variance)
        return Estimate(name, value, se, max(float(limits[0]), least), float(limits[1]), reason)

    def _log_number(self, kind: int, occasion: int, point: Array) -> tuple[float, Array]:
        numbers, gradients = expected(self.solution.model, point)
        number = float(numbers[kind, occasion])
        if number < _TINY:  # More were lost than the model has there.
            return math.log(_TINY), np.zeros(len(point))
        return math.log(number), gradients[kind, occasion] / number

    @cached_property
    def _errors(self) -> Array:
        maximum = self.solution.maximum
        return error_variances(self.solution.model, maximum.point, maximum.covariance)

    def _profile_limits(self, quantity: Quantity) -> list[float]:
        fall = self.c_hat * normal_quantile(self.level) ** 2 / 2
        return [math.exp(limit) for limit in self.solution.profile_limits(quantity, fall)]


def _log_unseen(point: Array) -> tuple[float, Array]:
    return float(point[-1]), np.eye(len(point))[-1]
