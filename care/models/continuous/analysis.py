"""CARE-3's analysis: every continuous-time model that the data allow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from care.captures.changing import ChangingTimes
from care.captures.data import CaptureTimes, Histories
from care.errors import InputError
from care.models import diagnosis
from care.models.continuous import changes
from care.models.continuous.conditional import with_baseline
from care.models.continuous.registry import CONDITIONAL_MODELS, MODELS, for_changing_covariates
from care.models.continuous.results import ContinuousFit, ContinuousResult
from care.models.continuous.sample import Sample
from care.models.record import Model
from care.notes import Note
from care.numerics.replication import Runner

_FINE_TIMES = 50
"""With more distinct times than this, ties are too slight to bias the estimates."""
_TIED_CAPTURES = 2
"""Captures for each distinct time, from which the times look like occasions."""


def analyse(
    given: CaptureTimes | Histories,
    *,
    replications: int,
    runner: Runner,
    level: float,
    models: Sequence[Model[Sample, ContinuousFit]] = MODELS,
    conditional: bool = False,
    baseline: bool = False,
) -> ContinuousResult:
    diagnosis.check_level(level)
    if replications < 0:
        raise InputError(Note("negative_replications", replications=replications))
    data = _in_standard_order(given.as_times() if isinstance(given, Histories) else given)
    sample = Sample(data, level, replications, runner)
    if isinstance(data, ChangingTimes):
        models = [for_changing_covariates(model) for model in models]
    if conditional or baseline:  # The paper has no baseline for the unconditional estimators.
        models = [*models, *CONDITIONAL_MODELS]
    fits = [model.apply(sample) for model in models if model.needs.met_by(data)]
    if baseline:
        fits = [with_baseline(sample, fit) for fit in fits]
    return ContinuousResult(
        analysis="continuous",
        data=diagnosis.describe(given),
        level=level,
        fits=tuple(fits),
        notes=_coarse_time_notes(data)
        + (changes.notes(data) if isinstance(data, ChangingTimes) else ())
        + diagnosis.closed_data_notes(data)
        + sample.design.notes
        + diagnosis.vague_notes(fits, data.animals),
        end_time=data.end,
        changing=data.changing if isinstance(data, ChangingTimes) else (),
    )


def _coarse_time_notes(data: CaptureTimes) -> tuple[Note, ...]:
    distinct = len(np.unique(data.times))
    if distinct > min(data.captures / _TIED_CAPTURES, _FINE_TIMES):
        return ()
    return (Note("coarse_times", distinct=distinct),)


def _in_standard_order(data: CaptureTimes) -> CaptureTimes:
    """Rows sorted by their contents, so that not even the bootstrap depends on their order."""
    keys = [c.values for c in data.covariates]
    keys += [np.bincount(data.row, data.times), data.times_caught, data.first_times]
    order = np.lexsort([data.counts, *keys])
    row = np.argsort(order)[data.row]
    captures = np.argsort(row, kind="stable")
    if isinstance(data, ChangingTimes):
        data = replace(data, at_captures=tuple(c.take(captures) for c in data.at_captures))
    return replace(
        data,
        row=row[captures],
        times=data.times[captures],
        counts=data.counts[order],
        lost=None if data.lost is None else data.lost[order],
        covariates=tuple(covariate.take(order) for covariate in data.covariates),
    )
