"""A model at its maximum, and what the data can and cannot say of any chance in it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import expit

from care.arrays import Array
from care.models.open.survival.design import Design, design
from care.models.open.survival.formula import Formula
from care.models.open.survival.likelihood import CJSLikelihood
from care.models.open.survival.study import Study
from care.models.results import Estimate
from care.notes import Note
from care.numerics.intervals import normal_quantile
from care.numerics.newton import Maximum, Objective, maximise
from care.numerics.profile import Profile, Quantity

Standing = Literal["free", "bound", "confounded", "unknown"]
"""Confounded with another by the design, whatever the captures; or unknown from these ones."""

_USUAL_SURVIVAL = 0.7
"""Over a step of the mean length. Climbs start here."""
_GENERIC_SPREAD = 0.4
"""Of the logits at a generic point: enough that none coincide, too little to make any extreme."""
_NULL_EIGENVALUE = 1e-11
"""Of the scaled information there. Rounding gives about 1e-15, and weak designs 1e-7."""
_NULL_SHARE = 1e-5
"""A gradient with less than this share of its length in the null space has none."""
ON_A_BOUND = 10.0
"""Logits from the usual value: a chance within about 1 in 20,000 of its limit."""
_WIDE_ERROR = 0.99
"""On the logit scale. Beyond this the likelihood is too lopsided for symmetric limits. Two
animals of four give exactly 1, where rounding would decide."""
_RESTART = 5.0
"""The farthest logit from which a profile's climbs start."""
_INSIDE = 2.0
"""Logits from the usual value. If it fits as well there, a chance only drifted to its bound."""
_AS_GOOD = 2e-3
"""A fall in log-likelihood that is no more than the error of a profile."""


@dataclass(frozen=True, eq=False)
class Solution:
    study: Study
    survival: Design
    capture: Design
    likelihood: Objective
    maximum: Maximum
    usual: Array
    """The point that the climb started from."""
    generic: Array
    null_space: Array
    """Orthonormal columns along which, at `generic`, no chance of any history changes."""

    @property
    def rank(self) -> int:
        return len(self.usual) - self.null_space.shape[1]

    @property
    def on_a_bound(self) -> bool:
        drift = (self.maximum.point - self.usual) @ self.maximum.flat
        return bool(np.linalg.norm(drift) > ON_A_BOUND)

    @property
    def runs_away(self) -> bool:
        """Whether the climb was after an endless N, which this likelihood does not have."""
        return False

    def confounds(self, quantity: Quantity) -> bool:
        gradient = quantity(self.generic)[1]
        outside = np.linalg.norm(gradient @ self.null_space)
        return bool(outside > _NULL_SHARE * np.linalg.norm(gradient))

    def standing(self, quantity: Quantity) -> Standing:
        if self.confounds(quantity):
            return "confounded"
        (value, gradient), usual = quantity(self.maximum.point), quantity(self.usual)[0]
        if self.maximum.determines(gradient):
            return "free"
        if abs(value - usual) < ON_A_BOUND:
            return "unknown"
        fall = self._profile(quantity).near(usual + math.copysign(_INSIDE, value - usual)).fall
        return "bound" if fall > _AS_GOOD else "unknown"

    def chance(self, name: str, quantity: Quantity, level: float, c_hat: float = 1) -> Estimate:
        """`quantity` is its logit. `c_hat` multiplies variances, and divides deviances."""
        standing = self.standing(quantity)
        if standing == "confounded":
            return Estimate(name, reason=Note("confounded_by_design"))
        if standing == "unknown":
            return Estimate(name, reason=Note("not_fixed_by_data"))
        value, gradient = quantity(self.maximum.point)
        error, z = math.sqrt(c_hat * self.maximum.variance(gradient)), normal_quantile(level)
        limits = value - z * error, value + z * error
        if standing == "bound" or error > _WIDE_ERROR:
            limits = self.profile_limits(quantity, c_hat * z**2 / 2)
        chance, lower, upper = expit([value, *limits]).tolist()
        if standing == "bound":
            chance = float(value > quantity(self.usual)[0])
            lower, upper = min(lower, chance), max(upper, chance)
            return Estimate(name, chance, None, lower, upper, Note("bound_with_profile"))
        return Estimate(name, chance, error * chance * (1 - chance), lower, upper)

    def profile_limits(self, quantity: Quantity, fall: float) -> tuple[float, float]:
        profile, usual = self._profile(quantity), quantity(self.usual)[0]
        low, high = usual - ON_A_BOUND, usual + ON_A_BOUND
        value = min(max(quantity(self.maximum.point)[0], low), high)
        below, above = min(value - _WIDE_ERROR, usual), max(value + _WIDE_ERROR, usual)
        lower = profile.limit(value, low, fall, below) if value > low else -math.inf
        return lower, profile.limit(value, high, fall, above) if value < high else math.inf

    def _profile(self, quantity: Quantity) -> Profile:
        return Profile(self.likelihood, quantity, self.maximum.value, self._restart)

    @cached_property
    def _restart(self) -> Array:
        away = self.maximum.point - self.usual
        return self.usual + away * _RESTART / max(np.abs(away).max(), _RESTART)


def solve(study: Study, survival: Formula, capture: Formula) -> Solution:
    designs = design(survival, "survival", study), design(capture, "capture", study)
    likelihood = CJSLikelihood(study, *designs)
    usual = np.zeros(likelihood.size)
    usual[0] = usual_logit(study)
    generic = generic_point(usual, max(len(survival.terms), len(capture.terms)))
    null_space = null_space_of(likelihood.design_information(generic))
    return Solution(
        study, *designs, likelihood, maximise(likelihood, usual), usual, generic, null_space
    )


def usual_logit(study: Study) -> float:
    log_phi = math.log(_USUAL_SURVIVAL) / float(study.lengths.mean())
    return log_phi - math.log(-math.expm1(log_phi))


def generic_point(usual: Array, terms: int) -> Array:
    """Any point would do but a special one, so the seed is of no consequence."""
    spread = _GENERIC_SPREAD / math.sqrt(terms + 1)
    return usual + spread * np.random.default_rng(0).normal(size=len(usual))


def null_space_of(information: Array) -> Array:
    diagonal = information.diagonal()
    scale = np.sqrt(np.maximum(diagonal, _NULL_SHARE * max(diagonal.max(), 1)))[:, None]
    values, vectors = np.linalg.eigh(information / scale / scale.T)
    null = vectors[:, values < _NULL_EIGENVALUE] / scale
    return np.linalg.qr(null)[0] if null.size else null
