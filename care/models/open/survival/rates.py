"""A model's chances for each group and step, and its mean survival."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import expit, log_expit

from care.arrays import Array, distinct_rows
from care.captures.data import Covariate
from care.models.open.survival.design import Design, Process
from care.models.open.survival.formula import NEW, TIME, TRAP
from care.models.open.survival.results import Rate
from care.models.open.survival.solution import Solution
from care.models.open.survival.study import CAUGHT, JUST_MARKED, MISSED, Study
from care.models.results import Estimate
from care.notes import Note
from care.numerics.profile import Quantity

_SMALLEST = 1e-300
"""Keeps the logit of a mean finite when every part of it is on a bound."""


@dataclass(frozen=True, eq=False)
class Group:
    """Animals alike in every category, and at the mean of every measurement."""

    label: str
    values: dict[str, Array]
    animals: int
    state: int = MISSED


def is_category(covariate: Covariate) -> bool:
    """A number with two values, such as `male`, has no animal at its mean."""
    return bool(covariate.levels) or len(np.unique(covariate.values)) == 2


def groups_of(study: Study, names: Sequence[str], states: bool = True) -> list[Group]:
    """One for each combination of the categories, and of the `states`, among `names`."""
    data = study.data
    means = {c.name: np.average(c.values, weights=data.counts)[None] for c in data.covariates}
    categories = [c for c in data.covariates if c.name in names and is_category(c)]
    examples, place = distinct_rows([c.values for c in categories], len(data.counts))
    groups = []
    for row, animals in zip(examples, np.bincount(place, data.counts)):
        values = means | {c.name: c.values[row][None] for c in categories}
        labels = [f"{c.name}={_level(c, row)}" for c in categories]
        for state, label in _states(names if states else ()):
            groups.append(Group(", ".join([*label, *labels]), values, int(animals), state))
    return groups


def _level(covariate: Covariate, row: int) -> str:
    value = covariate.values[row]
    return covariate.levels[value] if covariate.levels else f"{value:g}"


def _states(names: Sequence[str]) -> list[tuple[int, list[str]]]:
    flags = {MISSED: {NEW: 0, TRAP: 0}, CAUGHT: {NEW: 0, TRAP: 1}, JUST_MARKED: {NEW: 1, TRAP: 1}}
    wanted = [MISSED, *[CAUGHT] * (TRAP in names), *[JUST_MARKED] * (NEW in names)]
    return [
        (state, [f"{name}={flag}" for name, flag in flags[state].items() if name in names])
        for state in wanted
    ]


def as_rate(estimate: Estimate, process: Process, step: int | None, group: str) -> Rate:
    occasion = None if step is None else step + (2 if process == "capture" else 1)
    return Rate(**vars(estimate), occasion=occasion, group=group)


class Rates:
    """Each distinct chance is worked out once."""

    def __init__(self, solution: Solution, level: float, c_hat: float) -> None:
        self.solution, self.study, self.level, self.c_hat = solution, solution.study, level, c_hat
        self._chances: dict[bytes, Estimate] = {}

    def design(self, process: Process) -> Design:
        return self.solution.survival if process == "survival" else self.solution.capture

    def steps(self, process: Process) -> list[int]:
        surveyed = self.study.surveyed
        return [j for j in range(self.study.steps) if process == "survival" or surveyed[j + 1]]

    def varies_by_step(self, process: Process) -> bool:
        by_step = self.design(process).by_step
        return bool((by_step != by_step[:, :, :1]).any())

    def rows(self, process: Process, group: Group) -> Array:
        """By [step, parameter]: the weights of the logits."""
        columns = self.design(process)
        by_step = columns.by_step[:, group.state]
        if any(covariate.name in group.values for covariate in self.study.occasional):
            by_step = self._by_step_without(process, group)
        own = by_step * columns.by_animal(group.values, 1)
        start = 0 if process == "survival" else len(self.solution.survival.columns)
        rows = np.zeros((self.study.steps, len(self.solution.usual)))
        rows[:, start : start + len(own)] = own.T
        return rows

    def _by_step_without(self, process: Process, group: Group) -> Array:
        """For a group that has its own value of an occasion's covariate, the same on each step."""
        occasions = np.arange(self.study.steps) + (process == "capture")
        values = {c.name: c.values[occasions] for c in self.study.occasional}
        state = np.array(group.state)
        values |= {TIME: occasions, NEW: state == JUST_MARKED, TRAP: state != MISSED}
        others = {name: value for name, value in values.items() if name not in group.values}
        return self.design(process).by_animal(others, self.study.steps)

    def at(self, process: Process, group: Group, step: int | None) -> Estimate:
        return self._linear(process, self.rows(process, group)[step or 0])

    def _linear(self, name: str, row: Array) -> Estimate:
        if (key := row.tobytes()) not in self._chances:
            quantity = partial(along, row)
            self._chances[key] = self._chance(name, quantity)
        return self._chances[key]

    def _chance(self, name: str, quantity: Quantity) -> Estimate:
        chance = self.solution.chance(name, quantity, self.level, self.c_hat)
        if name != "survival" or self.study.span == 1 or chance.value is None:
            return chance
        power = 1 / self.study.span
        value, lower, upper = (
            (x or 0) ** power for x in (chance.value, chance.lower, chance.upper)
        )
        se = chance.se and chance.se * power * chance.value ** (power - 1)
        return replace(chance, value=value, se=se, lower=lower, upper=upper)

    def table(self, process: Process) -> tuple[Rate, ...]:
        steps = self.steps(process) if self.varies_by_step(process) else [None]
        return tuple(
            as_rate(self.at(process, group, step), process, step, group.label)
            for group in groups_of(self.study, self.design(process).formula.names)
            for step in steps
        )

    @cached_property
    def _groups(self) -> list[Group]:
        return groups_of(self.study, self.solution.survival.formula.names, states=False)

    def can_tell_survival(self) -> bool:
        spans = (span for group in self._groups for span in self._spans(group))
        return not all(self.solution.confounds(_Mean([span])) for span in spans)

    def mean_survival(self, groups: Sequence[Group] | None = None) -> Estimate:
        """Over the spans that the model can estimate, weighted by length and by animals marked."""
        spans = [span for group in groups or self._groups for span in self._spans(group)]
        return self._mean("survival", spans)

    def mean_capture(self, groups: Sequence[Group]) -> Estimate:
        """Over the surveyed occasions on which the model can estimate it."""
        steps = self.steps("capture")
        spans = [
            _Span(row[None], np.ones(1), group.animals)
            for group in groups
            for row in self.rows("capture", group)[steps]
        ]
        return self._mean("capture", spans)

    def _mean(self, name: str, spans: Sequence[_Span]) -> Estimate:
        rows = np.vstack([span.rows for span in spans]) if spans else np.zeros((0, 0))
        if spans and (rows == rows[0]).all():
            return self._linear(name, rows[0])
        known = [s for s in spans if self.solution.standing(_Mean([s])) in ("free", "bound")]
        if not known:
            return Estimate(name, reason=Note("not_fixed_by_data"))
        return self._chance(name, _Mean(known))

    def _spans(self, group: Group) -> Iterator[_Span]:
        """From one surveyed occasion to the next. Nothing tells the steps within one apart."""
        rows, lengths = self.rows("survival", group), self.study.lengths
        for start, end in itertools.pairwise(np.flatnonzero(self.study.surveyed)):
            length = lengths[start:end].sum()
            yield _Span(rows[start:end], lengths[start:end] / length, group.animals * length)


def along(row: Array, point: Array) -> tuple[float, Array]:
    return float(row @ point), row


@dataclass(frozen=True, eq=False)
class _Span:
    rows: Array
    shares: Array
    weight: float


class _Mean:
    """The logit of the mean of the spans' survivals, each per unit of time."""

    def __init__(self, spans: Sequence[_Span]) -> None:
        self.rows = np.vstack([span.rows for span in spans])
        self.shares = np.concatenate([span.shares for span in spans])
        self.span = np.repeat(np.arange(len(spans)), [len(span.rows) for span in spans])
        self.weights = np.array([span.weight for span in spans]) / sum(s.weight for s in spans)

    def _parts(self, logits: Array) -> tuple[float, float, Array]:
        """The mean, its complement, and each span's part of the mean."""
        logs = np.bincount(self.span, self.shares * log_expit(logits))
        each = self.weights * np.exp(logs)
        return max(each.sum(), _SMALLEST), max(self.weights @ -np.expm1(logs), _SMALLEST), each

    def __call__(self, point: Array) -> tuple[float, Array]:
        logits = self.rows @ point
        alive, dead, each = self._parts(logits)
        slopes = each[self.span] * self.shares * expit(-logits)
        return float(np.log(alive / dead)), slopes / (alive * dead) @ self.rows

    def hessian(self, point: Array) -> Array:
        logits = self.rows @ point
        alive, dead, each = self._parts(logits)
        each, slopes = each / (alive * dead), self.shares * expit(-logits)
        of_logs = np.zeros((len(each), len(point)))
        np.add.at(of_logs, self.span, slopes[:, None] * self.rows)
        gradient = each @ of_logs
        within = self.rows.T * (each[self.span] * slopes * expit(logits)) @ self.rows
        return of_logs.T * each @ of_logs - within + (alive - dead) * np.outer(gradient, gradient)
