"""Many simulated data sets, and the figures that each estimator gives for them."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from care.arrays import Array
from care.captures.data import CaptureTimes, Histories
from care.models import estimates
from care.models.closed.markov import chain
from care.models.closed.markov.models import ChainModel
from care.models.results import Caution, ChiSquareTest
from care.numerics.intervals import log_limits
from care.simulation import findings, generators
from care.simulation.estimators import ClosedEstimator, closed_estimator
from care.simulation.findings import Finding, Plan
from care.simulation.generators import Rng
from care.simulation.procedures import PROCEDURES


@dataclass
class Outcomes:
    """By (estimator, quantity): rows of truth, estimate, S.E. and limits; NaN where absent."""

    figures: dict[tuple[str, str], Array] = field(default_factory=dict)
    p_values: dict[str, list[float]] = field(default_factory=dict)
    warnings: Counter[tuple[str, str]] = field(default_factory=Counter)
    """Data sets, by (estimator, code)."""
    animals: int = 0
    captures: int = 0


class Trial(Plan):
    """A plan, as a task that a worker can run."""

    @property
    def procedures(self) -> list[str]:
        return [name for name in self.estimators if name in PROCEDURES]

    @property
    def as_arrays(self) -> bool:
        simple = self.scenario.kind.by_counts and not self.tests and not self.procedures
        return simple and all(isinstance(e.model, ChainModel) for e in self._closed.values())

    @property
    def _closed(self) -> dict[str, ClosedEstimator]:
        return {name: closed_estimator(name, self.scenario.occasions) for name in self.estimators}

    def __call__(self, rng: Rng, many: int) -> Outcomes:
        return self._together(rng, many) if self.as_arrays else self._one_by_one(rng, many)

    def _together(self, rng: Rng, many: int) -> Outcomes:
        counts = generators.markov_transitions(self.scenario, rng, many)
        outcomes = Outcomes(
            animals=int(counts[:, 0, :, 1].sum()), captures=int(counts[..., 1].sum())
        )
        for estimator, chosen in self._closed.items():
            assert isinstance(chosen.model, ChainModel)
            fit = chain.solve(chosen.model.sharing, counts, chosen.conditional)
            unseen = np.where(fit.identifiable & np.isfinite(fit.unseen), fit.unseen, np.nan)
            with np.errstate(all="ignore"):
                se = np.sqrt(fit.variance)
                interior = np.where(unseen < estimates.NEGLIGIBLE, np.nan, unseen)
                lower, upper = log_limits(interior, se, self.level)
            truth = np.full(many, self.scenario.size)
            columns = [truth, fit.caught + unseen, se, fit.caught + lower, fit.caught + upper]
            outcomes.figures[estimator, "N"] = np.column_stack(columns)
        return outcomes

    def _one_by_one(self, rng: Rng, many: int) -> Outcomes:
        outcomes, rows = Outcomes(), defaultdict(list)
        for _ in range(many):
            data, truth = generators.draw(self.scenario, rng)
            outcomes.animals += data.animals
            outcomes.captures += data.captures
            for estimator, found in self._analyse(data, rng) if data.animals else ():
                if isinstance(found, ChiSquareTest):
                    if self.tests and found.p_value is not None:
                        name = f"{estimator}: {found.name}".removeprefix(": ")
                        outcomes.p_values.setdefault(name, []).append(found.p_value)
                elif isinstance(found, Caution):
                    outcomes.warnings[estimator, found.code] += 1
                elif found.name in truth:
                    upper = (
                        math.inf if found.upper is None and found.lower is not None else found.upper
                    )
                    row = (truth[found.name], found.value, found.se, found.lower, upper)
                    rows[estimator, found.name].append(row)
        outcomes.figures = {key: np.array(values, dtype=float) for key, values in rows.items()}
        return outcomes

    def _analyse(self, data: Histories | CaptureTimes, rng: Rng) -> Iterable[Finding]:
        if isinstance(data, Histories):
            data = data.collapsed()
        return getattr(findings, self.scenario.kind.findings)(self, data, rng)
