"""The Cormack-Jolly-Seber likelihood, with its exact score and information.

A step of length L is survived with s = phi^L. While an animal is known to be alive, each step
gives s p or s (1 - p). Its last release gives chi, the chance of never being seen again:

    chi(j) = 1 - s + s (1 - p) chi(j + 1)

The coefficients of survival come first. Arrays are by [coefficient, state, step, kind of animal].
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from care.arrays import Array
from care.models.open.survival.design import Design
from care.models.open.survival.study import Study
from care.numerics.newton import Evaluation

_BLOCK_CELLS = 150_000
"""Blocks that stay in the processor's cache keep the cost linear, and the memory small."""
_LEAST_BLOCK = 64
"""Kinds. With fewer, the calls would cost more than the cache saves."""
_TINY = 1e-300
"""Stands for a chi of 0, which does no harm unless some animal did vanish."""


class Block:
    """The chances of some kinds of animal, at one point."""

    def __init__(self, likelihood: CJSLikelihood, kinds: slice, point: Array) -> None:
        tally, split = likelihood.tally, likelihood.split
        self.kinds, self.lengths = kinds, likelihood.lengths[:, None]
        columns = likelihood.by_step[..., None] * likelihood.by_kind[:, None, None, kinds]
        self.of_survival, self.of_capture = columns[:split], columns[split:]
        self.phi, self.death, log_phi, _ = _logistic(
            np.tensordot(point[:split], columns[:split], 1)
        )
        p, q, self.log_p, log_q = _logistic(np.tensordot(point[split:], columns[split:], 1))
        surveyed = tally.surveyed[:, kinds]
        if not likelihood.all_surveyed:
            p, q, log_q = p * surveyed, np.where(surveyed, q, 1), log_q * surveyed
        self.p, self.q, self.log_q = p, q, log_q
        self.log_s = self.lengths * log_phi
        self.s = np.exp(self.log_s)
        self.hidden = self.s * q
        """The chance of surviving the step unseen."""
        self.chi, self.chi_next = -np.expm1(self.log_s), np.ones(surveyed.shape)
        for j in reversed(range(len(surveyed))):
            self.chi[:, j] += self.hidden[:, j] * self.chi_next[j]
            if j:
                self.chi_next[j - 1] = self.chi[0, j]

    def carried(self, entering: Array) -> Array:
        """Of the animals `entering` at each step, those alive and unseen since, on every step."""
        total = entering.astype(float)
        for j in range(1, total.shape[1]):
            total[0, j] += (total[:, j - 1] * self.hidden[:, j - 1]).sum(axis=0)
        return total

    def evaluate(self, caught: Array, missed: Array, vanished: Array) -> Evaluation:
        p, q, chi = self.p, self.q, np.maximum(self.chi, _TINY)
        survived = caught + missed
        value = np.vdot(survived, self.log_s) + np.vdot(vanished, np.log(chi))
        value += np.vdot(caught, self.log_p) + np.vdot(missed, self.log_q)

        # Derivatives in the two logits: of log s, then of chi with the next chi held fixed.
        slope = self.lengths * self.death
        by_s = self.s * slope * (q * self.chi_next - 1)
        by_p = -self.hidden * p * self.chi_next
        pull = self.carried(vanished / chi)
        of_s, of_p = _flat(self.of_survival), _flat(self.of_capture)
        score = np.r_[
            of_s @ (survived * slope + pull * by_s).ravel(),
            of_p @ (caught * q - missed * p + pull * by_p).ravel(),
        ]
        ss = survived * slope * self.phi - pull * by_s * (slope - self.phi)
        pp = survived * p * q - pull * by_p * (q - p)
        sp = of_s * (-pull * by_p * slope).ravel() @ of_p.T
        information = np.block(
            [[of_s * ss.ravel() @ of_s.T, sp], [sp.T, of_p * pp.ravel() @ of_p.T]]
        )

        gradients = self.chi_gradients(by_s, by_p)
        cells = np.flatnonzero(vanished)
        scores = _flat(gradients)[:, cells] / chi.ravel()[cells]
        information += scores * vanished.ravel()[cells] @ scores.T
        pull *= self.hidden
        earlier = self._gradients(pull * slope, -pull * p).sum(axis=1)[:, :-1]
        across = _flat(earlier) @ _flat(gradients[:, 0, 1:]).T
        return float(value), score, information - across - across.T

    def _gradients(self, by_s: Array, by_p: Array) -> Array:
        return np.concatenate([self.of_survival * by_s, self.of_capture * by_p])

    def chi_gradients(self, by_s: Array, by_p: Array) -> Array:
        gradients = self._gradients(by_s, by_p)
        for j in reversed(range(gradients.shape[2] - 1)):
            gradients[:, :, j] += self.hidden[:, j] * gradients[:, :1, j + 1]
        return gradients


class CJSLikelihood:
    def __init__(self, study: Study, survival: Design, capture: Design) -> None:
        self.tally = tally = study.tally([*survival.formula.names, *capture.formula.names])
        self.lengths, self.split = study.lengths, len(survival.columns)
        self.size = self.split + len(capture.columns)
        self.all_surveyed = bool(tally.surveyed.all())
        values = {c.name: c.values[tally.examples] for c in study.data.covariates}
        designs = (survival, capture)
        self.by_step = np.concatenate([d.by_step[:, tally.states] for d in designs])
        self.by_kind = np.vstack([d.by_animal(values, len(tally.examples)) for d in designs])

    def blocks(self, point: Array) -> Iterator[Block]:
        size = max(_BLOCK_CELLS // self.by_step.size, _LEAST_BLOCK)
        for start in range(0, self.by_kind.shape[1], size):
            yield Block(self, slice(start, start + size), point)

    def __call__(self, point: Array) -> Evaluation:
        tally = self.tally
        value, score, information = 0.0, np.zeros(self.size), np.zeros((self.size, self.size))
        for block in self.blocks(point):
            counts = (tally.caught, tally.missed, tally.vanished)
            part = block.evaluate(*(table[..., block.kinds].astype(float) for table in counts))
            value, score, information = value + part[0], score + part[1], information + part[2]
        return value, score, information

    def design_information(self, point: Array) -> Array:
        """The expected information, were one animal released wherever any was.

        It has the rank, and the null space, of the Jacobian of the chances that a release is next
        caught on each later occasion.
        """
        information = np.zeros((self.size, self.size))
        for block in self.blocks(point):
            released = self.tally.released[..., block.kinds] > 0
            alive = block.carried(released)
            missed = alive * block.hidden * (1 - block.chi_next)
            information += block.evaluate(alive * block.s * block.p, missed, released * block.chi)[
                2
            ]
        return information


def _flat(columns: Array) -> Array:
    return columns.reshape(len(columns), -1)


def _logistic(logits: Array) -> tuple[Array, Array, Array, Array]:
    """p, 1 - p, and their logarithms, each exact however small."""
    shared = np.log1p(np.exp(-np.abs(logits)))
    log_p, log_q = np.minimum(logits, 0) - shared, -np.maximum(logits, 0) - shared
    return np.exp(log_p), np.exp(log_q), log_p, log_q
