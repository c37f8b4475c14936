"""The answer for two occasions, which leave nothing to choose between models with."""

from __future__ import annotations

from collections.abc import Iterator

from care.captures.data import Histories
from care.captures.summaries import summarise
from care.models import diagnosis
from care.models.closed.answer.results import ClosedResult
from care.models.closed.mixtures.fitting import group_rows
from care.models.closed.mixtures.results import MixtureFit
from care.models.closed.sample import Sample
from care.models.closed.summaries.two_sample import chapman
from care.models.results import Effects, Estimate, Status
from care.notes import Note


def by_chapman(sample: Sample, occasion_file: str | None = None) -> ClosedResult:
    data = sample.histories
    fit, summary = _fit(data, sample.level), summarise(data)
    return ClosedResult(
        analysis="closed",
        data=diagnosis.describe(data),
        level=sample.level,
        fits=(fit,),
        notes=tuple(_notes(sample, fit)),
        estimate=fit.abundance,
        method="chapman",
        groups=fit.groups,
        caught_k_times=summary.caught_j_times,
        summary=summary,
        occasion_file=occasion_file,
    )


def _fit(data: Histories, level: float) -> MixtureFit:
    size = _size(data, level)
    if size.value is None:
        status, notes = Status.NO_FINITE_ESTIMATE, [Note("no_estimate", cause=_cause(data))]
    else:
        notes = list(diagnosis.boundary_notes(data, size.value - data.animals))
        status = Status.BOUNDARY if notes else Status.CONVERGED
    return MixtureFit(
        model="Chapman",
        status=status,
        abundance=size,
        notes=tuple(notes),
        effects=Effects(time=True),
        groups=tuple(_size(data.take(rows), level, name) for name, rows in group_rows(data)),
    )


def _size(data: Histories, level: float, name: str = "N") -> Estimate:
    first, second = (data.counts @ data.caught).tolist()
    removed = _removed(data)
    return chapman(first - removed, second, first + second - data.animals, level, name, removed)


def _removed(data: Histories) -> int:
    """Lost on the first occasion. A loss on the second changes nothing."""
    return 0 if data.lost is None else int(data.lost[~data.caught[:, 1]].sum())


def _cause(data: Histories) -> Note:
    first, second = (data.counts @ data.caught).tolist()
    if not (first and second):
        return Note("chapman_empty_sample")
    return Note("chapman_no_marks") if _removed(data) == first else Note("none_recaptured")


def _notes(sample: Sample, fit: MixtureFit) -> Iterator[Note]:
    data = sample.histories
    yield Note("chapman_assumes")
    for note in diagnosis.closed_data_notes(data):
        if note.code != "losses_in_closed_model":
            yield note
    if removed := _removed(data):
        yield Note("chapman_losses", losses=removed)
    if fit.groups:
        yield Note("chapman_groups")
    unused = [covariate for covariate in data.covariates if len(covariate.levels) < 2]
    if names := [covariate.name for covariate in (*unused, *sample.occasional)]:
        yield Note("chapman_ignores", names=names)
    yield from diagnosis.vague_notes([fit], data.animals)
