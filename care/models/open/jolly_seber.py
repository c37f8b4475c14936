"""The Jolly-Seber model, in which each period is one occasion, or several pooled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from care.captures.data import Histories
from care.errors import InputError
from care.models import diagnosis
from care.models.open.periods import TRAP, Period, check_periods
from care.models.open.results import OpenResult
from care.models.open.study import Study, result_of, solve
from care.models.open.timing import survival_advice
from care.models.poisson.fitting import Observed
from care.models.poisson.residuals import cells
from care.models.poisson.structure import LeftOut
from care.models.results import Effects
from care.notes import Note

LEAST_PERIODS = 3
"""With two, survival cannot be told from capture."""


def analyse_open(
    data: Histories,
    *,
    sizes: Sequence[int] | None = None,
    equal_capture: bool = False,
    bounds: bool = True,
    left_out: LeftOut | None = None,
    residual_limit: float | None = None,
    residuals: bool = False,
    level: float,
) -> OpenResult:
    sizes = tuple(map(int, [1] * data.occasions if sizes is None else sizes))
    pooled = data.plain.pooled(sizes)
    count = check_periods(len(sizes), LEAST_PERIODS)
    left_out = left_out or LeftOut()
    left_out.check(count)
    unsurveyed = [i + 1 for i in pooled.unsurveyed]
    additions = {"trap effect": [TRAP]}
    by_period = [f"{TRAP} {i}->{i + 1}" for i in range(2, count - 1)]
    if len(by_period) > 1 and not equal_capture:
        additions["trap effect by period"] = by_period
    study = Study(
        analysis="open",
        model=f"Jolly-Seber, {'equal' if equal_capture else 'free'} capture probabilities",
        effects=Effects(time=not equal_capture),
        periods=[_period(i, count, equal_capture, i in unsurveyed) for i in range(1, count + 1)],
        sizes=sizes,
        free_ends=not equal_capture,
        bounds=bounds,
        additions=additions,
        blind=unsurveyed if equal_capture else diagnosis.empty_occasions(pooled),
        least_periods=LEAST_PERIODS,
        advice=survival_advice(data, sizes),
    )
    fit = solve(study, Observed(pooled.caught, pooled.counts, left_out))
    if residual_limit is not None:
        if not residual_limit > 0:
            raise InputError(Note("bad_residual_limit"))
        large = {cell.history for cell in cells(fit) if cell.residual >= residual_limit}
        left_out = replace(left_out, patterns=left_out.patterns | large)
        fit = solve(study, Observed(pooled.caught, pooled.counts, left_out))
    return result_of(study, data, pooled, fit, residuals, level)


def _period(number: int, count: int, equal_capture: bool, unsurveyed: bool) -> Period:
    occasion = range(number - 1, number)
    if equal_capture:
        return Period(number, occasion, f"beta{number}" if unsurveyed else "beta")
    if number in (1, count):  # A column of its own would repeat one of the gammas.
        return Period(number, occasion)
    return Period(number, occasion, f"beta{number}")
