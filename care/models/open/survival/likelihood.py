"""The Cormack-Jolly-Seber likelihood, with its exact score and information.

A step of length L is survived with s = phi^L. While an animal is known to be alive, each step
gives s p or s (1 - p). Its last release gives chi, the chance of never being seen again:

    chi(j) = 1 - s + s (1 - p) chi(j + 1)

The coefficients of survival come first. Chances are by [state, step, kind of animal]. A column is a
part that varies by step times one that varies by animal. Few of the animals' parts differ, so sums
over animals are taken for each of those, and only then spread over the coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from care.arrays import Array
from care.models.open.survival.design import Design
from care.models.open.survival.study import Study
from care.numerics.newton import Evaluation

_BLOCK_CELLS, _BLOCK_GRADIENTS = 12_000, 250_000
"""Blocks that stay in the processor's cache keep the cost linear, and the memory small."""
_LEAST_BLOCK = 64
"""Kinds. With fewer, the calls would cost more than the cache saves."""
_PLAINLY_FULL_RANK = 1e6
"""A condition number. More kinds of animal cannot lower a rank, so they need not be seen."""
_WORKSPACE = 2_000_000
"""Numbers; more than a block needs at once."""
_TINY = 1e-300
"""Stands for a chi of 0, which does no harm unless some animal did vanish."""


class Block:
    """The chances of some kinds of animal, at one point."""

    def __init__(self, likelihood: CJSLikelihood, kinds: slice, point: Array) -> None:
        self.likelihood, self.kinds = likelihood, kinds
        self.lengths, self.parts = likelihood.lengths[:, None], likelihood.parts[:, kinds]
        of_survival, of_capture = np.tensordot(point, likelihood.loadings, 1)
        self.phi, self.death, log_phi, _ = _logistic(_logits(of_survival, self.parts))
        p, q, self.log_p, log_q = _logistic(_logits(of_capture, self.parts))
        surveyed = likelihood.tally.surveyed[:, kinds]
        if not likelihood.all_surveyed:
            p, q, log_q = p * surveyed, np.where(surveyed, q, 1), log_q * surveyed
        shape = (len(of_survival), *surveyed.shape)
        self.p, self.q, self.log_q = np.broadcast_to(p, shape), q, log_q
        self.log_s = self.lengths * log_phi
        self.s = np.broadcast_to(np.exp(self.log_s), shape)
        self.hidden = self.s * q
        """The chance of surviving the step unseen."""
        dying = np.broadcast_to(-np.expm1(self.log_s), shape)
        self.chi_next = np.ones(surveyed.shape)
        self.chi_next[:-1] = dying[0, 1:]
        _pass_on(self.chi_next[::-1], self.hidden[0, :0:-1])
        self.chi = dying + self.hidden * self.chi_next

    @cached_property
    def _columns(self) -> Array:
        return (
            self.likelihood.by_step[..., None] * self.likelihood.by_kind[:, None, None, self.kinds]
        )

    @property
    def of_survival(self) -> Array:
        """By [coefficient, state, step, kind]: the gradients of the logits."""
        return self._columns[: self.likelihood.split]

    @property
    def of_capture(self) -> Array:
        return self._columns[self.likelihood.split :]

    def carried(self, entering: Array) -> Array:
        """Of the animals `entering` at each step, those alive and unseen since, on every step."""
        return _carried(entering, self.hidden)

    def evaluate(self, caught: Array, missed: Array, vanished: Array) -> Evaluation:
        p, q, hidden, chi = self.p, self.q, self.hidden, np.maximum(self.chi, _TINY)
        survived = caught + missed
        value = (survived * self.log_s).sum() + np.vdot(vanished, np.log(chi))
        value += (caught * self.log_p).sum() + (missed * self.log_q).sum()

        # Derivatives in the two logits: of log s, then of chi with the next chi held fixed.
        slope = self.lengths * self.death
        by_s = self.s * slope * (q * self.chi_next - 1)
        by_p = -hidden * p * self.chi_next
        # The first and, but for its sign, the second derivative of the log-likelihood in each chi.
        pull = self.carried(vanished / chi)
        bend = _carried(vanished / chi / chi, hidden * hidden)
        known_s, pull_s, pull_p = survived * slope, pull * by_s, pull * by_p
        bend_s, bend_p = bend * by_s, bend * by_p

        scores = np.array([known_s + pull_s, caught * q - missed * p + pull_p])
        ss = known_s * self.phi - pull_s * (slope - self.phi) + bend_s * by_s
        pp = survived * p * q - pull_p * (q - p) + bend_p * by_p
        within = self._within_steps(np.array([ss, bend_s * by_p - pull_p * slope, pp]))
        earlier = np.array([bend_s - pull * slope, bend_p + pull * p]) * hidden
        between = self._between_steps(earlier, by_s[0], by_p[0])

        loadings = self.likelihood.loadings.reshape(self.likelihood.size, -1)
        half = loadings @ (within / 2 + between).reshape(loadings.shape[::-1])
        return float(value), loadings @ (scores @ self.parts.T).ravel(), half + half.T

    def _within_steps(self, curvatures: Array) -> Array:
        """By [process, state, step, part, coefficient], from the three pairs of processes."""
        model, parts = self.likelihood, self.parts
        products = (parts[:, None] * parts).reshape(len(parts) ** 2, -1)
        sums = (curvatures @ products.T).reshape(*curvatures.shape[:3], len(parts), -1)
        of_survival, of_capture = model.part_of[: model.split], model.part_of[model.split :]
        spread = np.concatenate([sums[:2][..., of_survival], sums[1:][..., of_capture]], axis=-1)
        return spread * model.by_step.transpose(1, 2, 0)[:, :, None]

    def _between_steps(self, earlier: Array, by_s: Array, by_p: Array) -> Array:
        """The same shape: each step with all later ones, which it meets through the next chi."""
        model, split = self.likelihood, self.likelihood.split
        by_step = model.by_step[:, 0, 1:].T[..., None]
        gradients = np.empty((len(by_s), model.size, by_s.shape[1]))
        np.multiply(by_step[:, :split], by_s[1:, None], out=gradients[:-1, :split])
        np.multiply(by_step[:, split:], by_p[1:, None], out=gradients[:-1, split:])
        gradients[-1] = 0
        _pass_on(gradients[::-1], self.hidden[0, :0:-1])
        gradients *= model.by_kind[:, self.kinds]
        return (earlier[..., None, :] * self.parts) @ gradients.transpose(0, 2, 1)


class CJSLikelihood:
    def __init__(self, study: Study, survival: Design, capture: Design) -> None:
        self.tally = tally = study.tally([*survival.formula.names, *capture.formula.names])
        self.lengths, self.split = study.lengths, len(survival.columns)
        self.size = self.split + len(capture.columns)
        # Once it has freed this much at a time, the C allocator keeps its memory between blocks.
        # Asking the system for it again would take a third of a large fit's time.
        np.empty(_WORKSPACE)
        self.all_surveyed = bool(tally.surveyed.all())
        values = {c.name: c.values[tally.examples] for c in study.data.covariates}
        designs = (survival, capture)
        self.by_step = np.concatenate([d.by_step[:, tally.states] for d in designs])
        self.by_kind = np.vstack([d.by_animal(values, len(tally.examples)) for d in designs])
        own = [frozenset(f for f in c if f.name in values) for d in designs for c in d.columns]
        firsts, self.part_of = np.unique([own.index(part) for part in own], return_inverse=True)
        self.parts = self.by_kind[firsts]
        """By [part, kind]: the distinct rows of `by_kind`. The first is all ones."""
        self.loadings = np.zeros((self.size, 2, *self.by_step.shape[1:], len(firsts)))
        """By [coefficient, process, state, step, part]: what it adds to the logits."""
        for index, part in enumerate(self.part_of):
            self.loadings[index, int(index >= self.split), ..., part] = self.by_step[index]

    def blocks(self, point: Array) -> Iterator[Block]:
        _, states, steps = self.by_step.shape
        size = max(
            min(_BLOCK_CELLS // states, _BLOCK_GRADIENTS // self.size) // steps, _LEAST_BLOCK
        )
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
            if information.any() and np.linalg.cond(information) < _PLAINLY_FULL_RANK:
                break
            released = self.tally.released[..., block.kinds] > 0
            alive = block.carried(released)
            caught, missed = alive * block.s * block.p, alive * block.hidden * (1 - block.chi_next)
            information += block.evaluate(caught, missed, released * block.chi)[2]
        return information


def _logits(weights: Array, parts: Array) -> Array:
    """From weights by [state, step, part]. What does not vary is worked out only once."""
    if not weights[..., 1:].any():
        return weights[..., :1]
    return (weights[:1, :1] if (weights == weights[0, 0]).all() else weights) @ parts


def _pass_on(rows: Array, shares: Array) -> None:
    """In place, add to each row a share of the one before it."""
    for before, row, share in zip(rows, rows[1:], shares):
        row += share * before


def _carried(entering: Array, staying: Array) -> Array:
    """Whatever its state, an animal that stays unseen is `MISSED` on the next step."""
    total = entering.astype(float)
    if len(total) > 1:
        total[0, 1:] += (total[1:, :-1] * staying[1:, :-1]).sum(axis=0)
    _pass_on(total[0], staying[0])
    return total


def _logistic(logits: Array) -> tuple[Array, Array, Array, Array]:
    """p, 1 - p, and their logarithms, each exact however small."""
    shared = np.log1p(np.exp(-np.abs(logits)))
    log_p, log_q = np.minimum(logits, 0) - shared, -np.maximum(logits, 0) - shared
    return np.exp(log_p), np.exp(log_q), log_p, log_q
