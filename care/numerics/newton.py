"""Newton's method for likelihoods whose maximum may be on a bound, on a ridge or at infinity.

Parameters must be on a log or logit scale, where a change of 1 matters. Where the maximum is at
infinity the iteration follows it until nothing is left to gain, and the direction it ran off in
is then flat, like a ridge. A quantity is estimable when it does not change in any flat direction.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array
from care.numerics.curvature import curvature, newton_step

Evaluation = tuple[float, Array, Array]
"""A log-likelihood, its score, and its information matrix."""
Objective = Callable[[Array], Evaluation]

# Climbing.
_ITERATIONS = 400  # Ordinary fits take ten; a maximum at infinity along a bent ridge, hundreds.
_LONGEST_STEP = 5.0  # It grows while steps that long keep succeeding.
_GAIN_AT_MAXIMUM = 1e-13  # A step that promises less is lost in rounding.
_GAIN_WHEN_STALLED = 1e-7  # With no step possible, this little left to gain is still a maximum.
_SMALL_GAIN = 1e-2  # Below this, the finite parameters have all but settled.
_RUNAWAY_LOW, _RUNAWAY_HIGH = 0.33, 0.41  # Either side of 1/e.
_STRETCH = 6.0  # Steps taken at once on the way to infinity: 400 times nearer in likelihood.
_PRESSING = 1e-6  # A score against a bound that is more than rounding.

# The length of a step.
_HALVINGS = 80  # Enough to shrink any step to nothing.
_CUT_SHORT = 0.5  # A bound that leaves less than this share of a step is in the way.
_SAME_REACH = 1e-9  # Bounds this nearly as far away are reached together.
_ROUNDING_SHARE = 1e-14  # The relative error of a log-likelihood.
_TYPICAL_TERMS = 100  # A log-likelihood near zero is still a sum of terms of about this size.
_STALLED_LENGTH = 1e-3  # A step cut to this share that moves nothing will never move anything.
_FUTILE_LENGTH = 1e-6  # A step cut to this share that gains nothing is following rounding.
_PLUNGE = 1e3  # A fall of this much, and the log-likelihood's own size, is a gross overshoot.
_RETREAT = 8  # After one, the step is divided by this instead of halved.

# Ridges and saddles.
_SADDLES = 5  # A climb that ends on this many in turn is reported as not converged.
_SADDLE_HALVINGS = 12  # Any shorter step off a saddle would gain too little to count.
_SUSPECT_SCORE = 1e-3  # The score left over, times the variances: how far the crest may be.
_SETTLING_STEPS = (1e-4, 1e-5, 1e-6)  # Too short to travel along a ridge, and so miss its crest.
_AS_GOOD = 1e-6  # Log-likelihoods this close fit equally well.
_AS_GOOD_SHARE = 1e-11  # The same as a share, since large ones carry more rounding.

_DRIFT = 1e-4  # A quantity that changes by less than this share along a ridge is fixed.


@dataclass(frozen=True, eq=False)
class Maximum:
    objective: Objective
    nonnegative: Array
    point: Array
    value: float
    converged: bool
    covariance: Array
    flat: Array
    """Orthonormal columns along which the likelihood does not change."""

    @property
    def at_zero(self) -> Array:
        return self.nonnegative & (self.point == 0)

    def variance(self, gradient: Array) -> float:
        """The delta-method variance of a quantity with this gradient."""
        return max(float(gradient @ self.covariance @ gradient), 0.0)

    def determines(self, gradient: Array, size: float = 1.0) -> bool:
        """Whether the data fix a quantity of about this size with this gradient."""
        return bool(np.linalg.norm(gradient @ self.flat) <= _DRIFT * size)

    def with_information(self, information: Array, free: Array | None = None) -> Maximum:
        """The same point, with the curvature of another information matrix."""
        covariance, flat, _ = curvature(information, ~self.at_zero if free is None else free)
        return replace(self, covariance=covariance, flat=flat)

    def released(self, which: Array) -> Maximum:
        """The same point, with the curvature that it has if the bounds in `which` are lifted."""
        return self.with_information(self.objective(self.point)[2], which | ~self.at_zero)

    def equally_good(self, gradient: Array, change: float, slack: float = _AS_GOOD) -> Array | None:
        """A point that fits as well, within `slack`, where `gradient @ point` is `change` larger.

        This tells a quantity that the data force to a limit from one that is 0/0 and merely
        drifted there.
        """

        def pulled(point: Array) -> Evaluation:
            value, score, information = self.objective(point)
            gap = change - gradient @ (point - self.point)
            return (
                value - gap**2 / 2,
                score + gap * gradient,
                information + np.outer(gradient, gradient),
            )

        other = maximise(pulled, self.point, self.nonnegative)
        return (
            other.point
            if other.value > self.value - slack - _AS_GOOD_SHARE * abs(self.value)
            else None
        )


def maximise(
    objective: Objective,
    start: Array,
    nonnegative: Array | None = None,
    too_far: Callable[[Array], bool] = lambda point: False,
) -> Maximum:
    """Climb from `start`, keeping the parameters marked `nonnegative` at zero or above.

    The climb ends, not converged, at a point that is `too_far` for the objective to be trusted.
    """
    point = np.array(start, dtype=float)
    bounded = np.zeros(len(point), dtype=bool) if nonnegative is None else nonnegative
    with np.errstate(all="ignore"):
        here = objective(point)
        if not _finite(here):
            nothing = np.zeros((len(point), len(point)))
            return Maximum(objective, bounded, point, -np.inf, False, nothing, np.eye(len(point)))
        for _ in range(_SADDLES):
            point, here, gain = _climb(objective, point, here, bounded, too_far)
            # A bound that the score does not press against is no evidence, so it is not held.
            held = bounded & (point == 0) & (here[1] < -_PRESSING)
            covariance, flat, upward = curvature(here[2], ~held)
            # Curvature not far above the score that is left may be caused by it.
            if upward.size or covariance.trace() * np.abs(here[1][~held]).sum() > _SUSPECT_SCORE:
                point, here = _settle(objective, point, here, bounded)
                covariance, flat, upward = curvature(here[2], ~held)
            if too_far(point):
                return Maximum(objective, bounded, point, float(here[0]), False, covariance, flat)
            higher = _leave_saddle(objective, point, here[0], upward, bounded)
            if higher is None:
                break
            point, here = higher
    converged = higher is None and gain < _GAIN_WHEN_STALLED
    return Maximum(objective, bounded, point, float(here[0]), converged, covariance, flat)


def approach(
    objective: Objective,
    start: Array,
    enough: float = _GAIN_AT_MAXIMUM,
    nonnegative: Array | None = None,
) -> tuple[Array, Evaluation]:
    """Climb until a step would gain less than `enough`, with no diagnosis of where it ends."""
    bounded = np.zeros(len(start), dtype=bool) if nonnegative is None else nonnegative
    with np.errstate(all="ignore"):
        if not _finite(here := objective(start)):
            return start, (-math.inf, *here[1:])
        return _climb(objective, start, here, bounded, lambda point: False, enough)[:2]


def _climb(
    objective: Objective,
    point: Array,
    here: Evaluation,
    bounded: Array,
    too_far: Callable[[Array], bool],
    enough: float = _GAIN_AT_MAXIMUM,
) -> tuple[Array, Evaluation, float]:
    """Where the steps end, and what one more would gain."""
    gain, longest = np.inf, _LONGEST_STEP
    for _ in range(_ITERATIONS):
        step = _feasible_step(here, bounded & (point == 0), longest)
        previous, gain = gain, float(here[1] @ step)
        if gain < enough or too_far(point):
            break
        # On the way to infinity each step gains 1/e of the last, so take several at once.
        running_away = gain < _SMALL_GAIN and _RUNAWAY_LOW < gain / previous < _RUNAWAY_HIGH
        stretch = _STRETCH if running_away else 1.0
        moved = _line_search(objective, point, here[0], stretch * step, bounded)
        if moved is None:
            break
        distance = math.dist(moved[0].tolist(), point.tolist())
        point, here = moved
        longest = max(_LONGEST_STEP, 2 * distance / stretch)
    return point, here, gain


def _settle(
    objective: Objective, point: Array, here: Evaluation, bounded: Array
) -> tuple[Array, Evaluation]:
    """A bent ridge is flat only on its crest, which long steps keep missing. Take short ones."""
    for longest in _SETTLING_STEPS:
        step = _feasible_step(here, bounded & (point == 0), longest)
        point, here = _line_search(objective, point, here[0], step, bounded) or (point, here)
    return point, here


def _leave_saddle(
    objective: Objective, point: Array, value: float, upward: Array, bounded: Array
) -> tuple[Array, Evaluation] | None:
    """Symmetric data give a zero score at a saddle. With no higher point, it is only a ridge."""
    for direction in upward.T:
        for length in (sign / 2**k for k in range(_SADDLE_HALVINGS) for sign in (1, -1)):
            trial = point + length * direction
            trial[bounded & (trial < 0)] = 0
            there = objective(trial)
            if there[0] > value + _GAIN_WHEN_STALLED and _finite(there):
                return trial, there
    return None


def _finite(evaluation: Evaluation) -> bool:
    return math.isfinite(evaluation[0]) and bool(np.isfinite(evaluation[2]).all())


def _feasible_step(here: Evaluation, on_bound: Array, longest: float) -> Array:
    _, score, information = here
    if not on_bound.any():
        return newton_step(score, information, longest)
    free = ~(on_bound & (score <= 0))
    while True:
        step = np.zeros(len(score))
        step[free] = newton_step(score[free], information[free][:, free], longest)
        outward = on_bound & (step < 0)
        if not outward.any():
            return step
        free &= ~outward


def _line_search(
    objective: Objective, point: Array, value: float, step: Array, bounded: Array
) -> tuple[Array, Evaluation] | None:
    reach = np.where(bounded & (step < 0), -point / step, np.inf)
    length = first_length = min(1.0, reach.min())
    if length < _CUT_SHORT:  # Several bounds may be in the way; try to reach them all at once.
        trial = np.where(reach <= 1, 0, point + step)
        if (there := objective(trial))[0] > value and _finite(there):
            return trial, there
    rounding = _ROUNDING_SHARE * (abs(value) + _TYPICAL_TERMS)
    for _ in range(_HALVINGS):
        trial = point + length * step
        trial[reach <= length * (1 + _SAME_REACH)] = 0
        there = objective(trial)
        if there[0] >= value - rounding and _finite(there):
            unmoved = length < _STALLED_LENGTH and (trial == point).all()
            futile = length < _FUTILE_LENGTH * first_length and there[0] <= value + rounding
            return None if unmoved or futile else (trial, there)
        length /= 2 if there[0] > value - _PLUNGE - abs(value) else _RETREAT
    return None
