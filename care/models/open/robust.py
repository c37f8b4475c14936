"""The robust design: a closed model within each period, and an open one between them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import get_args

from care.captures.data import Histories, period_starts
from care.errors import InputError
from care.models import diagnosis
from care.models.closed.loglinear.specification import parse_model, split_models
from care.models.open.periods import EMIGRATION, Period, check_periods
from care.models.open.results import Coding, OpenResult
from care.models.open.study import Study, result_of, solve
from care.models.open.timing import survival_advice
from care.models.poisson.fitting import Observed
from care.models.poisson.structure import LeftOut
from care.models.results import Effects
from care.notes import Note

LEAST_PERIODS = 2
"""Each period gives its own capture probability, so two are enough for a survival."""


def analyse_robust(
    data: Histories,
    *,
    sizes: Sequence[int],
    models: str | Iterable[str],
    coding: str | None = None,
    bounds: bool = True,
    residuals: bool = False,
    level: float,
) -> OpenResult:
    sizes = tuple(map(int, sizes))
    advice = survival_advice(data, sizes)
    data, sizes = _surveyed_within(data, sizes)
    pooled = data.plain.pooled(sizes)
    periods, names = robust_periods(sizes, models, data.occasions)
    timed = any(period.time for period in periods)
    if coding not in (None, *get_args(Coding)) or (timed and coding == "counts"):
        raise InputError(Note("bad_coding"))
    by_counts = coding == "counts" or not (coding or timed)
    inner = [f"{EMIGRATION} {p.number}" for p in periods[1:-1] if not p.seen_column]
    additions = {"temporary emigration": [EMIGRATION]} if inner else {}
    if len(inner) > 1:
        additions["temporary emigration by period"] = inner
    study = Study(
        analysis="robust",
        model=", ".join(names if len(set(names)) > 1 else names[:1]),
        effects=Effects(time=timed, heterogeneity=any(p.heterogeneity for p in periods)),
        periods=periods,
        sizes=sizes,
        free_ends=False,
        bounds=bounds,
        additions=additions,
        blind=diagnosis.empty_occasions(pooled),
        least_periods=LEAST_PERIODS,
        advice=advice,
    )
    plain = data.plain
    fit = solve(
        study, Observed(plain.caught, plain.counts, LeftOut(), sizes if by_counts else None)
    )
    return result_of(study, data, pooled, fit, residuals, level)


def _surveyed_within(data: Histories, sizes: tuple[int, ...]) -> tuple[Histories, tuple[int, ...]]:
    """Each period's surveyed occasions. A period with none keeps one, and so its place in time."""
    data.check_sizes(sizes)
    runs = [
        [j for j in range(start, start + size) if j not in data.unsurveyed] or [start]
        for start, size in zip(period_starts(sizes, data.occasions), sizes)
    ]
    kept, sizes = [j for run in runs for j in run], tuple(map(len, runs))
    if dropped := [data.in_file[j] for j in data.unsurveyed if j not in kept]:
        note = Note("unsurveyed_in_periods", occasions=dropped, sizes=sizes)
        data = replace(data.rows_picked(kept), source=data.source.noting(note))
    return data, sizes


def robust_periods(
    sizes: tuple[int, ...], models: str | Iterable[str], occasions: int
) -> tuple[list[Period], list[str]]:
    """The periods, and the standard name of each one's model."""
    names, count = split_models(models), check_periods(len(sizes), LEAST_PERIODS)
    if len(names) not in (1, count):
        raise InputError(Note("models_for_periods", periods=count, models=len(names)))
    described = [
        _robust_period(i + 1, range(start, start + size), names[i % len(names)])
        for i, (start, size) in enumerate(zip(period_starts(sizes, occasions), sizes))
    ]
    return [period for period, _ in described], [name for _, name in described]


def _robust_period(number: int, occasions: range, text: str) -> tuple[Period, str]:
    if text.lower() == "none":
        return Period(number, occasions, seen_column=f"delta (period {number})"), "none"
    model = parse_model(text, [""] * len(occasions))
    if model.behaviour or model.own_terms:
        raise InputError(Note("not_a_period_model", text=text))
    if len(occasions) == 1:
        return _robust_period(number, occasions, "none")
    if len(occasions) == 2 and model.heterogeneity:
        raise InputError(Note("period_too_short", period=number, model=model.name))
    column = f"beta (period {number})"
    return Period(number, occasions, column, model.time, model.heterogeneity), model.name
