"""The profile likelihood of any smooth function of the parameters, on a logit scale."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from care.arrays import Array
from care.numerics.newton import Evaluation, Objective, approach

Quantity = Callable[[Array], tuple[float, Array]]
"""Its value and gradient at a point."""

_STIFFNESS = 100.0
"""Of the spring that holds the quantity near a target. It settles exactly on the profile."""
_USUAL_FALL = 2.0
"""To a 95% limit. Overdispersion calls for a greater fall, and so for a stiffer spring."""
_TETHER = 1e-6
"""Of a far weaker spring on every parameter. It stops those on a bound about 11 logits out, which
costs the log-likelihood about 1e-5 each, and leaves them able to come back."""
_ENOUGH = 1e-6
"""A climb's last gain: less than a tethered parameter would show, if it wanted to come back."""
_STRIDE = 3.0
"""The most between the targets tried, until one is past the limit."""
_PRECISION = 3e-3
"""In the root of the fall. From so near, one more step of Newton's needs no checking."""
_MOST_TARGETS = 60


@runtime_checkable
class Curved(Protocol):
    """A quantity that also knows its second derivatives. Climbs along it take a fifth as long."""

    def hessian(self, point: Array) -> Array: ...


class Held(NamedTuple):
    """A point on the profile."""

    value: float
    """Of the quantity."""
    fall: float
    slope: float
    """Of the fall."""
    point: Array


@dataclass(frozen=True, eq=False)
class Profile:
    objective: Objective
    quantity: Quantity
    highest: float
    start: Array
    """Near the maximum, but with nothing so far towards infinity that it could not come back."""

    def near(
        self, target: float, start: Array | None = None, stiffness: float = _STIFFNESS
    ) -> Held:
        tether = _TETHER * np.eye(len(self.start))
        hessian = self.quantity.hessian if isinstance(self.quantity, Curved) else None

        def held(point: Array) -> Evaluation:
            value, score, information = self.objective(point)
            size, gradient = self.quantity(point)
            pull, away = stiffness * (target - size), point - self.start
            if hessian and (steepness := gradient @ gradient):
                # The pull that would balance the score. The spring's own swings with every step.
                information = information + score @ gradient / steepness * hessian(point)
            return (
                value - pull * (target - size) / 2 - _TETHER * away @ away / 2,
                score + pull * gradient - _TETHER * away,
                information + stiffness * np.outer(gradient, gradient) + tether,
            )

        point, (value, _, _) = approach(held, self.start if start is None else start, _ENOUGH)
        size, away = self.quantity(point)[0], point - self.start
        springs = stiffness * (target - size) ** 2 + _TETHER * away @ away
        return Held(size, self.highest - value - springs / 2, stiffness * (target - size), point)

    def limit(self, inside: float, end: float, fall: float, guess: float) -> float:
        """Where, from `inside` towards `end`, the profile has fallen by `fall`; else infinite.

        Newton's method on the root of the fall, which is nearly straight, starting from `guess`.
        """
        side = math.copysign(1, end - inside)
        outside, start, stiffness = None, None, _STIFFNESS * max(fall / _USUAL_FALL, 1)
        target = side * min(side * guess, side * end)
        for _ in range(_MOST_TARGETS):
            found = self.near(target, start, stiffness)
            if start is not None and found.fall > fall and outside is None:
                # The path followed may have ended on a lesser peak.
                found = min(found, self.near(target, None, stiffness), key=lambda held: held.fall)
            root, start = math.sqrt(max(found.fall, 0)), found.point
            short, rising = math.sqrt(fall) - root, side * found.slope > 0 and root > 0
            step = 2 * root * short / found.slope if rising else side * _STRIDE
            if rising and abs(short) < _PRECISION:
                return found.value + step
            if short < 0:
                outside = target
            elif outside is None and side * (target - end) >= 0:
                return side * math.inf
            else:
                inside = target
            target += min(max(step, -_STRIDE), _STRIDE)
            if outside is None:
                target = side * min(side * target, side * end)
            elif abs(outside - inside) < _PRECISION:
                break
            elif not side * inside < side * target < side * outside:
                target = (inside + outside) / 2
        return found.value
