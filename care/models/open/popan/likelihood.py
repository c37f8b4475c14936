"""The POPAN likelihood, with its exact score and information.

It is the Cormack-Jolly-Seber likelihood times that of the first captures. An unmarked animal
enters before some occasion, and ends by being caught or by dying unseen. The logarithm of the
chance of each such path is a part for its entry plus a part for its end. The data hide the paths,
so the information is that of the paths less their variance given the data (Louis 1982).

The parameters are the coefficients of survival, capture and arrivals, then log(N - n).
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import betaln, digamma, gammaln, log_expit, zeta

from care.arrays import Array
from care.models.open.survival.design import Design
from care.models.open.survival.likelihood import CJSLikelihood
from care.models.open.survival.study import MISSED, Study
from care.numerics.newton import Evaluation

_TINY = 1e-300
"""Stands for a chance of 0."""
_MOST_UNSEEN = 1e7
"""For each animal caught. Beyond this, rounding swamps the chance of being caught at all."""


class Chances:
    """By occasion, with gradients by [occasion, parameter]. The last is followed by no survival."""

    def __init__(self, model: PopanLikelihood, point: Array) -> None:
        logits, lengths = model.of_survival @ point, np.r_[model.study.lengths, 0]
        self.phi, self.slope = np.exp(log_expit(logits)), lengths * np.exp(log_expit(-logits))
        self.log_s = lengths * log_expit(logits)
        self.s = np.r_[np.exp(self.log_s[:-1]), 0]
        self.death = np.r_[np.maximum(-np.expm1(self.log_s[:-1]), _TINY), 1]
        self.d_log_s = self.slope[:, None] * model.of_survival

        logits, surveyed = model.of_capture @ point, model.study.surveyed
        self.log_p, self.log_q = log_expit(logits), np.where(surveyed, log_expit(-logits), 0)
        self.p, self.q = np.where(surveyed, np.exp(self.log_p), 0), np.exp(self.log_q)

        logits = model.of_arrivals @ point
        self.log_b = logits - np.logaddexp.reduce(logits)
        self.b = np.exp(self.log_b)
        self.d_log_b = model.of_arrivals - self.b @ model.of_arrivals


class Paths:
    """Given each outcome, the chances of its paths, by [entry, end], and its own log-chance.

    The outcomes are a first capture on each occasion, and then never being seen.
    """

    def __init__(self, model: PopanLikelihood, at: Chances) -> None:
        d_log_q = -at.p[:, None] * model.of_capture
        hidden, d_hidden = _before(at.log_q + at.log_s), _before(d_log_q + at.d_log_s)
        self.death_slope = -at.s * at.slope / at.death
        self.d_entry = at.d_log_b - d_hidden
        self.d_caught = d_hidden + at.q[:, None] * model.of_capture
        self.d_died = d_hidden + d_log_q + self.death_slope[:, None] * model.of_survival

        present = np.where(model.in_order, (at.log_b - hidden)[:, None] + hidden, -np.inf)
        log_unmarked = np.logaddexp.reduce(present, axis=0)
        self.caught = np.exp(present - log_unmarked)
        self.log_first = log_unmarked + at.log_p
        self.d_first = self.caught.T @ self.d_entry + self.d_caught

        log_died = log_unmarked + at.log_q + np.log(at.death)
        self.log_never = float(np.logaddexp.reduce(log_died))
        self.died = self.caught * np.exp(log_died - self.log_never)
        self.d_never = self.died.sum(axis=1) @ self.d_entry + self.died.sum(axis=0) @ self.d_died


class PopanLikelihood:
    def __init__(self, study: Study, survival: Design, capture: Design, arrivals: Design) -> None:
        """`capture` has every occasion, the first too."""
        self.study, data = study, study.data
        self.recapture = replace(capture, by_step=capture.by_step[..., 1:])
        self.marked = CJSLikelihood(study, survival, self.recapture)
        self.size = self.marked.size + len(arrivals.columns) + 1
        self.of_survival, self.of_capture, self.of_arrivals = np.zeros(
            (3, data.occasions, self.size)
        )
        split, end = len(survival.columns), self.marked.size
        self.of_survival[:-1, :split] = survival.by_step[:, MISSED].T
        self.of_capture[:, split:end] = capture.by_step[:, MISSED].T
        self.of_arrivals[1:, end:-1] = arrivals.by_step[:, MISSED].T
        self.in_order = np.triu(np.ones((data.occasions, data.occasions), dtype=bool))
        self.animals = data.animals
        self.first_caught = np.bincount(study.first, data.counts, data.occasions)
        self._constant = gammaln(self.animals) - gammaln(self.first_caught + 1).sum()

    def __call__(self, point: Array) -> Evaluation:
        return self._evaluate(point, poisson=False)

    def poisson(self, point: Array) -> Evaluation:
        """With N the mean of a Poisson number, and without a constant."""
        return self._evaluate(point, poisson=True)

    def _evaluate(self, point: Array, poisson: bool) -> Evaluation:
        n, first = self.animals, self.first_caught
        if not point[-1] < math.log(_MOST_UNSEEN * n):
            return -math.inf, np.zeros(self.size), np.zeros((self.size, self.size))
        at = Chances(self, point)
        paths, unseen = Paths(self, at), math.exp(point[-1])
        total, never = n + unseen, math.exp(paths.log_never)
        # The part that has N, its two derivatives in N, its slope in log(never), and that in N.
        if poisson:
            value = n * math.log(total) + total * math.expm1(paths.log_never)
            slope, bend = n / total + math.expm1(paths.log_never), -n / total**2
            weight, across = total * never, never
        else:
            value = self._constant - betaln(unseen + 1, n) + unseen * paths.log_never
            slope = digamma(total + 1) - digamma(unseen + 1) + paths.log_never
            bend, weight, across = zeta(2, total + 1) - zeta(2, unseen + 1), unseen, 1

        score = first @ paths.d_first + weight * paths.d_never
        information = self._information(at, paths, weight)
        if not poisson:  # The Poisson part's own curvature in log(never) cancels this.
            information += weight * np.outer(paths.d_never, paths.d_never)
        score[-1] = unseen * slope
        information[-1] = information[:, -1] = -unseen * across * paths.d_never
        information[-1, -1] = -unseen * slope - unseen**2 * bend

        end = self.marked.size
        marked = self.marked(point[:end])
        score[:end] += marked[1]
        information[:end, :end] += marked[2]
        return float(value + first @ paths.log_first + marked[0]), score, information

    def _information(self, at: Chances, paths: Paths, unseen: float) -> Array:
        """With N fixed, and short of the square of the score of never being seen."""
        first = self.first_caught
        caught, died = paths.caught * first, paths.died * unseen
        entered, deaths = (caught + died).sum(axis=1), died.sum(axis=0)
        survived = np.cumsum(entered - first - deaths)
        death_bend = paths.death_slope * (at.slope - at.phi - paths.death_slope)
        complete = (
            _square(self.of_survival, survived * at.slope * at.phi - deaths * death_bend)
            + _square(self.of_capture, (survived + first + deaths) * at.p * at.q)
            + _square(at.d_log_b, entered.sum() * at.b)
        )
        across = paths.d_entry.T @ (caught @ paths.d_caught + died @ paths.d_died)
        hidden = _square(paths.d_entry, entered) + across + across.T
        hidden += _square(paths.d_caught, first) + _square(paths.d_died, deaths)
        return complete - hidden + _square(paths.d_first, first)

    def design_information(self, point: Array) -> Array:
        """With the rank, and the null space, of the Jacobian of all the expected counts."""
        rows = Paths(self, Chances(self, point)).d_first
        rows[:, -1] = 1 / (1 + self.animals * math.exp(-point[-1]))
        information, end = _square(rows, self.study.surveyed), self.marked.size
        information[:end, :end] += self.marked.design_information(point[:end])
        return information


def _before(terms: Array) -> Array:
    """For each occasion, the sum over the earlier ones."""
    return np.cumsum(terms, axis=0) - terms


def _square(rows: Array, weights: Array) -> Array:
    return rows.T * weights @ rows
