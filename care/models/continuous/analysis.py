"""CARE-3's analysis: every continuous-time model that the data allow."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.captures.data import CaptureTimes, Histories
from care.errors import InputError
from care.models import diagnosis
from care.models.continuous.homogeneous import Tally, failure, fit_mb, fit_mt, fit_mtb
from care.models.continuous.mtbh import fit_mtbh
from care.models.continuous.regression import Likelihood, fit_regression
from care.models.continuous.results import ContinuousFit, ContinuousResult
from care.models.covariates import Design, covariate_design
from care.numerics.replication import Runner
from care.words import counted

MODELS = ("Mt", "Mb", "Mtb", "Mth", "Mbh", "Mtbh", "Mh")
_FINE_TIMES = 50


def analyse(
    given: CaptureTimes | Histories, *, replications: int, runner: Runner, level: float
) -> ContinuousResult:
    diagnosis.check_level(level)
    if replications < 0:
        raise InputError(f"The number of replications must be 0 or more, not {replications}.")
    data = _in_standard_order(given.as_times() if isinstance(given, Histories) else given)
    tally = Tally.of(data)
    fits = [fit_mt(data, tally, level), fit_mb(data, level), fit_mtb(data, tally, level)]
    design = covariate_design(data.covariates, data.counts, "beta")
    if data.covariates:
        fits += _with_covariates(data, design, replications, runner, level)
    return ContinuousResult(
        analysis="continuous",
        data=diagnosis.describe(given),
        level=level,
        fits=tuple(fits),
        notes=_coarse_time_notes(data)
        + diagnosis.closed_data_notes(data)
        + design.notes
        + diagnosis.vague_notes(fits, data.animals),
        end_time=data.end,
    )


def _coarse_time_notes(data: CaptureTimes) -> tuple[str, ...]:
    distinct = len(np.unique(data.times))
    if distinct > min(data.captures / 2, _FINE_TIMES):
        return ()
    return (
        f"The captures fall at only {counted(distinct, 'distinct time')}, and these models assume "
        "exact times. With few occasions or high capture probabilities they can be far out, Mb and "
        "Mbh most of all: N too high, and trap-happiness that is not there. For data by occasion, "
        "prefer care markov or care loglinear.",
    )


def _with_covariates(
    data: CaptureTimes, design: Design, replications: int, runner: Runner, level: float
) -> list[ContinuousFit]:
    matrix = np.column_stack([np.ones(len(data.counts)), design.matrix])
    plain, behavioural = Likelihood(data, matrix, False), Likelihood(data, matrix, True)
    maximum = plain.maximise()
    mth, mh = (fit_regression(name, plain, maximum, design.terms, level) for name in ("Mth", "Mh"))
    mbh = fit_regression("Mbh", behavioural, behavioural.maximise(), design.terms, level)
    if mth.status.usable:
        mtbh = fit_mtbh(data, matrix, design.terms, maximum.point, level, replications, runner)
    else:
        mtbh = replace(failure("Mtbh", mth.status, data), notes=mth.notes)
    return [mth, mbh, mtbh, mh]


def _in_standard_order(data: CaptureTimes) -> CaptureTimes:
    """Rows sorted by their contents, so that not even the bootstrap depends on their order."""
    keys = [c.values for c in data.covariates]
    keys += [np.bincount(data.row, data.times), data.times_caught, data.first_times]
    order = np.lexsort([data.counts, *keys])
    row = np.argsort(order)[data.row]
    captures = np.argsort(row, kind="stable")
    return replace(
        data,
        row=row[captures],
        times=data.times[captures],
        counts=data.counts[order],
        covariates=tuple(covariate.take(order) for covariate in data.covariates),
    )
