"""Equations 2.8a and 2.8d for Mtbh, solved for many weightings of the animals at once.

They are not the score of any likelihood, and the one for phi can be nearly flat, with two roots
or none. So the other equations are kept solved while log phi follows its own, in short steps.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.arrays import Array, distinct_rows
from care.captures.data import CaptureTimes

_ITERATIONS = 250
"""Enough strides to reach either limit of log phi, with corrections between them."""
_STRIDE = 0.25
"""The longest step in log phi near 0: short, so as not to step over a pair of roots."""
_SHORTENING = 0.7
"""The stride shrinks by this whenever it overshoots, so that it cannot cycle."""
_LOG_PHI_LIMIT = 9.0
"""A response of 8,000 times, either way, is as good as infinite."""
_ON_PATH = 0.02
"""Log phi waits until the other coefficients are this close to solving their equations."""
_SOLVED = 1e-9
"""A step this short changes no printed digit."""
_LEAST_SLOPE = 1e-7
"""An equation that falls more gently than this through zero has no definite root."""
_VANISHED = 1e-9
"""With its value and slope both below this, the equation says nothing about phi."""
_RIDGE = 1e-10
"""Keeps the Jacobian invertible when a coefficient has run off to infinity."""
_MOST_UNSEEN = 1e3
"""For each animal caught. A path that gets this far without a root is taken to have none."""


@dataclass(frozen=True, eq=False)
class Roots:
    """Coefficients with log phi last; `unseen` is infinite where N grew without a root."""

    points: Array
    unseen: Array
    found: Array


class Equations:
    def __init__(self, data: CaptureTimes, design: Array) -> None:
        # Animals alike in first time and covariates are one group; groups are in order of marking.
        examples, self._group = distinct_rows([data.first_times, *design.T[1:]], len(design))
        self._design = np.ascontiguousarray(design[examples].T)
        self._row_design, self._times_caught = design, data.times_caught
        last_marked = np.searchsorted(data.first_times[examples], data.times) - 1
        self._slot, self._owner = last_marked[last_marked >= 0], data.row[last_marked >= 0]

    def follow(self, weights: Array, start: Array, polarity: float = 1.0) -> Roots:
        """The first root met from `start`, for each row of `weights`.

        With polarity -1, log phi moves against its equation, to look for a second root.
        """
        sample = self._sample(weights)
        points = np.tile(start, (len(weights), 1))
        unseen, found = np.full(len(weights), np.inf), np.zeros(len(weights), dtype=bool)
        stride, heading = np.full(len(weights), _STRIDE), np.zeros(len(weights))
        active = np.arange(len(weights))
        with np.errstate(all="ignore"):
            for _ in range(_ITERATIONS):
                here = [part[active] for part in sample]
                missed, correction, tangent, score, slope = self._linearise(points[active], *here)
                error = np.abs(correction).max(axis=1)
                on_path = error < _ON_PATH
                score, slope = polarity * score, polarity * slope
                turned = on_path & (score * heading[active] < 0)
                stride[active[turned]] *= _SHORTENING
                heading[active[on_path]] = np.sign(score[on_path])
                reach = stride[active] * np.maximum(1, np.abs(points[active, -1]) / 2)
                newton = np.where(slope < 0, -score / slope, np.sign(score) * reach)
                move = np.where(on_path, np.clip(newton, -reach, reach), 0.0)

                solved = (
                    on_path & (np.maximum(error, np.abs(move)) < _SOLVED) & (slope < -_LEAST_SLOPE)
                )
                floor = on_path & (points[active, -1] < -_LOG_PHI_LIMIT)
                lost = ~(missed < _MOST_UNSEEN * here[0].sum(axis=1)) | ~np.isfinite(error + move)
                lost |= points[active, -1] > _LOG_PHI_LIMIT
                lost |= on_path & (np.abs(score) + np.abs(slope) < _VANISHED)
                found[active[solved]] = True
                unseen[active[solved | floor]] = missed[solved | floor]
                change = correction + tangent * move[:, None]
                points[active, :-1] += change / np.maximum(np.abs(change).max(axis=1), 1)[:, None]
                points[active, -1] += move
                active = active[~(solved | floor | lost)]
                if not len(active):
                    break
        return Roots(points, unseen, found)

    def _sample(self, weights: Array) -> tuple[Array, Array, Array, Array]:
        """Animals by group; captures by the last group marked; and two sufficient totals."""
        groups = self._design.shape[1]
        shift = groups * np.arange(len(weights))[:, None]

        def by_group(index: Array, amounts: Array) -> Array:
            sums = np.bincount((index + shift).ravel(), amounts.ravel(), groups * len(weights))
            return sums.reshape(-1, groups)

        return (
            by_group(self._group, weights),
            by_group(self._slot, weights[:, self._owner]),
            weights * self._times_caught @ self._row_design,
            weights @ (self._times_caught - 1),
        )

    def _linearise(
        self, points: Array, animals: Array, captures: Array, totals: Array, recaptures: Array
    ) -> tuple[Array, Array, Array, Array, Array]:
        """The number unseen; the Newton step onto the path; its tangent; and, along the path,
        the value and slope of the equation for phi."""
        design = self._design
        phi = np.exp(points[:, -1:])
        rate = np.exp(points[:, :-1] @ design)
        odds = 1 / np.expm1(rate)
        intensity = animals * rate
        everyone = intensity * (1 + odds)
        everyone_slope = everyone * (1 - rate * odds)
        marked = (intensity[:, None] * design).cumsum(axis=2)
        total = everyone.sum(axis=1, keepdims=True) + (phi - 1) * marked[:, 0]
        jumps = captures / total
        after = jumps[:, ::-1].cumsum(axis=1)[:, ::-1] * intensity
        exposure = after @ design.T

        # `pulls` holds the derivatives of the Nelson-Aalen jumps' effect on `exposure`.
        weighted = marked * (jumps / total)[:, None]
        second = weighted @ marked.transpose(0, 2, 1)
        pulls = weighted.sum(axis=2)[:, :, None] * (everyone_slope @ design.T)[:, None]
        pulls += (phi - 1)[:, None] * second
        jacobian = (((1 - phi) * after - everyone_slope)[:, None] * design) @ design.T
        jacobian -= (1 - phi)[:, None] * pulls + _RIDGE * np.eye(len(design))
        residual = totals - everyone @ design.T + (1 - phi) * exposure
        by_phi = -phi * (exposure + (1 - phi) * second[:, 0])

        steps = -_solve(jacobian, np.stack([residual, by_phi], axis=2))
        correction, tangent = steps[..., 0], steps[..., 1]
        phi_by_rest = -phi * (exposure - pulls[:, 0])
        expected = phi[:, 0] * exposure[:, 0]
        score = recaptures - expected + (phi_by_rest * correction).sum(axis=1)
        slope = phi[:, 0] ** 2 * second[:, 0, 0] - expected + (phi_by_rest * tangent).sum(axis=1)
        return (animals * odds).sum(axis=1), correction, tangent, score, slope


def _solve(matrices: Array, right: Array) -> Array:
    """Like numpy's solve, but a singular matrix gives NaN instead of stopping the rest."""
    sound = np.abs(np.linalg.slogdet(np.nan_to_num(matrices, posinf=0, neginf=0))[1]) < np.inf
    sound &= np.isfinite(matrices).all(axis=(1, 2))
    solutions = np.full(right.shape, np.nan)
    solutions[sound] = np.linalg.solve(matrices[sound], right[sound])
    return solutions
