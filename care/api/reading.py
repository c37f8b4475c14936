"""From whatever the user passed to the capture data that an analysis needs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from care.captures.data import Captures, CaptureTimes, Histories
from care.errors import InputError
from care.notes import Note
from care.readers.columns.covariates import check_references
from care.readers.columns.schedule import SessionsError
from care.readers.options import Reading, ReadOptions, Selection
from care.readers.read import load_table, read_table
from care.words import listed

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.poisson.structure import LeftOut

SHARED_OPTIONS = ("reference", "encoding", "decimal")
"""Reading options that also apply to a file of occasional covariates."""


def read(source: object, *, times: bool = False, **reading: Unpack[Reading]) -> Captures:
    """Capture data from a file or a table. With `times`, keep the times of a log or a file."""
    data = as_captures(source, reading, times)
    check_references(reading.get("reference", {}), getattr(data, "covariates", ()))
    return data


def read_groups(
    source: object, by: Selection = None, *, times: bool = False, **reading: Unpack[Reading]
) -> list[Captures]:
    """Like `read`, for each value of the column `by`. Results name their group."""
    return read_with(source, ReadOptions(by=by, **reading), times)


def read_with(
    source: object, options: ReadOptions, times: bool, sessions: bool = False
) -> list[Captures]:
    """With `sessions`, a log's sessions are put in sequence without asking."""
    table = load_table(source, options)
    try:
        return read_table(table, options, times)
    except SessionsError as doubt:
        if not sessions:
            raise
        return read_table(table, replace(options, when=str(doubt.choices[0])), times)


def left_out(patterns: str | Iterable[str], captures: int | Iterable[int]) -> LeftOut:
    from care.models.poisson.structure import LeftOut

    patterns = patterns.replace(",", " ").split() if isinstance(patterns, str) else patterns
    captures = captures if isinstance(captures, Iterable) else [captures]
    return LeftOut(frozenset(captures), frozenset(map(str, patterns)))


def without_covariates(data: Histories) -> Histories:
    if not data.covariates:
        return data
    return replace(data, source=data.source.noting(Note("covariates_unused"))).plain


def as_captures(
    data: object, reading: Reading, times: bool = False, sessions: bool = False
) -> Captures:
    if isinstance(data, Captures):
        if late := [key for key in reading if key not in SHARED_OPTIONS]:
            raise TypeError(f"These data are already read, so {listed(late)} cannot apply.")
        return data
    if reading.get("by") is not None:
        raise InputError("For one result a group, analyse each item of care.read_groups.")
    return read_with(data, ReadOptions(**reading), times, sessions)[0]


def as_histories(
    data: object, reading: Reading, analysis: str, sessions: bool = False
) -> Histories:
    captures = as_captures(data, reading, sessions=sessions)
    if not isinstance(captures, Histories):
        raise wrong_kind(captures, analysis)
    return alike_for_all(captures)


def alike_for_all(data: Histories) -> Histories:
    """For the models in which every animal could have been caught on the same occasions."""
    if data.unsurveyed_for is None or not data.unsurveyed_for.any():
        return data
    partial = data.unsurveyed_for.sum(axis=0)
    raise InputError(
        Note(
            "needs_same_occasions",
            file=data.source.name,
            found=[note for note in data.source.notes if note.code == "unsurveyed_for_some"],
            keep=[data.in_file[j] for j in data.surveyed if not partial[j]],
        )
    )


def surveyed_only(data: Histories) -> Histories:
    """For closed models, to which an occasion that was not surveyed is no occasion at all."""
    if not alike_for_all(data).unsurveyed:
        return data
    if len(data.surveyed) < 2:
        raise InputError(
            f"{data.source.name} has only one occasion that was surveyed, and recapture needs two "
            "or more."
        )
    dropped = [data.in_file[j] for j in data.unsurveyed]
    note = Note("unsurveyed_dropped", occasions=dropped, left=len(data.surveyed))
    return replace(data.rows_picked(data.surveyed), source=data.source.noting(note))


def wrong_kind(captures: Captures, analysis: str) -> InputError:
    if isinstance(captures, CaptureTimes):
        return InputError(
            f"{captures.source.name} has capture times, and care {analysis} needs histories. Give "
            "--occasion-length to group the times into occasions, or use care continuous."
        )
    return InputError(
        f"{captures.source.name} has only counts of captures, and care {analysis} needs to know "
        "when each was. Use care loglinear."
    )
