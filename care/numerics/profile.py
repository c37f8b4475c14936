"""The profile likelihood of any smooth function of the parameters, on a logit scale."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from care.arrays import Array
from care.numerics.newton import Evaluation, Objective, maximise

Quantity = Callable[[Array], tuple[float, Array]]
"""Its value and gradient at a point."""

_STIFFNESS = 100.0
"""Of the spring that holds the quantity near a target. It settles exactly on the profile."""
_STRIDE = 2.0
"""Between the targets tried, until one is past the limit."""
_PRECISION = 1e-4


@dataclass(frozen=True, eq=False)
class Profile:
    objective: Objective
    quantity: Quantity
    highest: float
    start: Array
    """Near the maximum, but with nothing so far towards infinity that it could not come back."""

    def near(self, target: float) -> tuple[float, float]:
        """A value of the quantity near `target`, and the fall in log-likelihood there."""

        def held(point: Array) -> Evaluation:
            value, score, information = self.objective(point)
            size, gradient = self.quantity(point)
            pull = _STIFFNESS * (target - size)
            return (
                value - pull * (target - size) / 2,
                score + pull * gradient,
                information + _STIFFNESS * np.outer(gradient, gradient),
            )

        best = maximise(held, self.start)
        size = self.quantity(best.point)[0]
        return size, self.highest - best.value - _STIFFNESS * (target - size) ** 2 / 2

    def limit(self, inside: float, end: float, fall: float) -> float:
        """Where, from `inside` towards `end`, the profile has fallen by `fall`; else infinite."""
        from scipy.optimize import brentq

        def excess(target: float) -> float:
            return math.sqrt(max(self.near(target)[1], 0)) - math.sqrt(fall)

        side = math.copysign(1, end - inside)
        while side * (end - inside) > 0:
            outside = inside + side * _STRIDE
            if excess(outside) > 0:
                if excess(inside) >= 0:
                    return inside
                return self.near(brentq(excess, inside, outside, xtol=_PRECISION))[0]
            inside = outside
        return side * math.inf
