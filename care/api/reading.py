"""From whatever the user passed to the capture data that an analysis needs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from care.captures.data import Captures, CaptureTimes, Histories
from care.captures.tallies import Removals, Tally
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers.columns.covariates import check_references
from care.readers.columns.schedule import SessionsError
from care.readers.layouts.detection import read_tallies
from care.readers.options import Reading, ReadOptions, Selection
from care.readers.read import load_table, read_table
from care.words import listed

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.poisson.structure import LeftOut

Data = Captures | Tally

SHARED_OPTIONS = ("reference", "encoding", "decimal")
"""Reading options that also apply to a file of occasional covariates."""
_ONE_AT_A_TIME = "For one result a group, analyse each item of care.read_groups."


def read(source: object, *, times: bool = False, **reading: Unpack[Reading]) -> Data:
    """Capture data from a file or a table. With `times`, keep the times of a log or a file."""
    data = as_one(source, reading, times)
    check_references(reading.get("reference", {}), getattr(data, "covariates", ()))
    return data


def read_groups(
    source: object, by: Selection = None, *, times: bool = False, **reading: Unpack[Reading]
) -> list[Data]:
    """Like `read`, for each value of the column `by`. Results name their group."""
    return read_with(source, ReadOptions(by=by, **reading), times)


def read_with(
    source: object,
    options: ReadOptions,
    times: bool,
    sessions: bool = False,
    asked: str | None = None,
) -> list[Data]:
    """With `sessions`, a log's sessions are put in sequence without asking. `asked` is the
    summary layout that the analysis expects."""
    table = load_table(source, options)
    if tallies := read_tallies(table, options, asked, times):
        return [*tallies]
    try:
        return [*read_table(table, options, times)]
    except SessionsError as doubt:
        if not sessions:
            raise
        return [*read_table(table, replace(options, when=str(doubt.choices[0])), times)]
    except InputError as error:
        if not asked or isinstance(error, AmbiguityError):
            raise
        raise InputError(Note("no_summary_columns", layout=asked, otherwise=str(error))) from None


def left_out(patterns: str | Iterable[str], captures: int | Iterable[int]) -> LeftOut:
    from care.models.poisson.structure import LeftOut

    patterns = patterns.replace(",", " ").split() if isinstance(patterns, str) else patterns
    captures = captures if isinstance(captures, Iterable) else [captures]
    return LeftOut(frozenset(captures), frozenset(map(str, patterns)))


def without_covariates(data: Histories) -> Histories:
    if not data.covariates:
        return data
    return replace(data, source=data.source.noting(Note("covariates_unused"))).plain


def as_sites(
    data: object,
    reading: Reading,
    by: Selection = None,
    asked: str | None = None,
    times: bool = False,
    sessions: bool = False,
) -> Sequence[Data]:
    """One item for each group or site. `data` may be what `read` or `read_groups` returned."""
    items = data if isinstance(data, list) else [data]
    if not (items and isinstance(items[0], Data)):
        return read_with(data, ReadOptions(by=by, **reading), times, sessions, asked)
    if late := [key for key in reading if key not in SHARED_OPTIONS] + ["by"] * bool(by):
        raise TypeError(f"These data are already read, so {listed(late)} cannot apply.")
    return cast("list[Data]", items)


def are_tallies(sites: Sequence[Data]) -> bool:
    return all(isinstance(site, Tally) for site in sites)


def ungrouped(
    data: object, reading: Reading, times: bool = False, sessions: bool = False
) -> Sequence[Data]:
    """One item, unless a summary table has several sites."""
    if reading.get("by") is not None:
        raise InputError(_ONE_AT_A_TIME)
    return as_sites(data, reading, times=times, sessions=sessions)


def as_one(data: object, reading: Reading, times: bool = False) -> Data:
    first, *others = ungrouped(data, reading, times)
    if others:
        raise InputError(f"{first.source.name} has several sites or groups. {_ONE_AT_A_TIME}")
    return first


def as_captures(
    data: object, reading: Reading, times: bool = False, sessions: bool = False
) -> Captures:
    sites = ungrouped(data, reading, times, sessions)
    captures = sites[0] if are_tallies(sites) else as_one(sites, {})
    if isinstance(captures, Tally):
        command = "removal" if isinstance(captures, Removals) else "closed"
        raise InputError(Note("is_summary_table", file=captures.source.name, command=command))
    return captures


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


def wrong_kind(captures: Data, analysis: str) -> InputError:
    if isinstance(captures, Tally):
        command = "removal" if isinstance(captures, Removals) else "schnabel"
        return InputError(
            f"{captures.source.name} has {'no ' if command == 'removal' else ''}recaptures, and "
            f"is not a table for care {analysis}. Use care {command}."
        )
    if isinstance(captures, CaptureTimes):
        return InputError(
            f"{captures.source.name} has capture times, and care {analysis} needs histories. Give "
            "--occasion-length to group the times into occasions, or use care continuous."
        )
    return InputError(
        f"{captures.source.name} has only counts of captures, and care {analysis} needs to know "
        "when each was. Use care loglinear."
    )
