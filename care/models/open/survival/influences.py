"""What affects survival and capture: each term's support, and its curve if it is a measurement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from care.captures.data import Covariate
from care.models.open.popan.numbers import Numbers
from care.models.open.survival.average import Weighted
from care.models.open.survival.design import Process
from care.models.open.survival.rates import Rates, groups_of, is_category
from care.models.open.survival.results import Curve, Influence
from care.models.results import Rank

_PROCESSES: tuple[Process, ...] = ("survival", "capture")
_POINTS = 15
"""Enough for a logistic curve and its band to look smooth."""


def influences(models: Weighted, ranking: Sequence[Rank]) -> tuple[Influence, ...]:
    found = []
    measured = [c.name for c in models[0][0].study.data.covariates if not is_category(c)]
    for process in _PROCESSES:
        terms = [_terms(rates, process) for rates, _ in models]
        best: dict[frozenset[str], float] = {}
        for some, rank in zip(terms, ranking):
            best.setdefault(frozenset(some), rank.aic)
        for name in dict.fromkeys(name for some in terms for name in some):
            # Like against like: `sex + t` losing to `weight` says nothing of time.
            gains = (
                best[some - {name}] - criterion
                for some, criterion in best.items()
                if name in some and some - {name} in best
            )
            weight = sum(rank.weight for rank, some in zip(ranking, terms) if name in some)
            gain = next(gains, None)
            found.append(Influence(process, name, min(weight, 1.0), gain, name in measured))
    return tuple(found)


def _terms(rates: Rates, process: Process) -> list[str]:
    design = rates.design(process)
    return [name for name in design.formula.names if name not in design.aliased]


def curves(models: Weighted, ranking: Sequence[Rank]) -> tuple[Curve, ...]:
    """Each from the best model that has the measurement."""
    study, found = models[0][0].study, list[Curve]()
    # With arrivals, capture has a row for each occasion, and none for other values.
    for process in _PROCESSES[:1] if isinstance(models[0][0], Numbers) else _PROCESSES:
        for covariate in (*study.data.covariates, *study.occasional):
            for (rates, _), rank in zip(models, ranking):
                if covariate.name in _terms(rates, process) and not is_category(covariate):
                    found += _curves(rates, rank.model, process, covariate)
                    break
    return tuple(found)


def _curves(rates: Rates, model: str, process: Process, covariate: Covariate) -> Iterator[Curve]:
    values = np.linspace(covariate.values.min(), covariate.values.max(), _POINTS)
    mean = rates.mean_survival if process == "survival" else rates.mean_capture
    for group in groups_of(rates.study, rates.design(process).formula.names):
        at = [replace(group, values=group.values | {covariate.name: v[None]}) for v in values]
        chances = tuple(mean([one]) for one in at)
        yield Curve(process, covariate.name, model, group.label, tuple(values.tolist()), chances)
