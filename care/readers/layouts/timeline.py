"""Moments placed on a study's timeline: in occasions, or as times since its start."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers.columns.dates import Moments, clock_fraction, date_text
from care.readers.columns.durations import amount
from care.readers.columns.order import LISTS
from care.readers.columns.sequences import with_gaps_filled
from care.readers.columns.typed import Table
from care.readers.limits import check_size
from care.readers.options import ReadOptions

_LONGER = "Give a longer --occasion-length."
# Rounding error must not carry a time across the line between two occasions.
_DECIMALS = 9


def with_skipped_names(moments: Moments, options: ReadOptions) -> Moments:
    """A gap in N1, N2, N4 is as one in 1, 2, 4, unless the user has listed or counted the names."""
    labels = moments.labels
    if not labels or options.order or options.occasion_count == len(labels):
        return moments
    every = with_gaps_filled(labels)
    if len(every) <= len(labels) or moments.column.named(LISTS):
        return moments
    places = np.array([every.index(label) + 1.0 for label in labels])
    return replace(moments, values=places[moments.values.astype(int) - 1], labels=tuple(every))


def as_occasions(
    moments: Moments, options: ReadOptions, notes: list[Note]
) -> tuple[Array, tuple[str, ...]]:
    """Each row's occasion, counted from 0, and the names of all the occasions."""
    table, values, length = moments.table, moments.values, options.occasion_length
    name, start = moments.name(), moments.start(options)
    last = moments.end(options)
    if moments.kind == "label" and not length:
        _check_count(table, len(moments.labels), options, "Number the occasions in the file.")
        return (values - 1).astype(int), moments.labels
    if moments.kind == "date" and not length:
        days, place = np.unique(np.floor(values - start), return_inverse=True)
        check_size(table.name, "occasions", len(days), _LONGER)
        _check_count(
            table, len(days), options, "To count days with none, give --occasion-length 1."
        )
        notes.append(
            Note("occasion_for_each_date", first=name(start + days[0]), last=name(start + days[-1]))
        )
        return place, tuple(name(start + day) for day in days)
    if moments.kind == "number" and not moments.discrete:
        if not length:
            raise AmbiguityError(
                f"{table.name}: {moments.column.label} holds exact times. Give --occasion-length "
                "to group them into occasions, or use care continuous.",
                "occasion_length",
                "How long is an occasion, in the file's units",
            )
        place = occasions_of(np.r_[values, last] - start, length)
    else:
        length = length or 1
        place = np.floor(np.round((np.r_[values, last] - start) / length, _DECIMALS))
    place, count = place[:-1], options.occasion_count or place.max() + 1
    check_size(table.name, "occasions", count, _LONGER)
    table.reject(moments.column, place >= count, f"past the {count} occasions given. Correct one.")
    in_days = moments.kind == "date"
    notes.append(Note("occasion_length", length=length, in_days=in_days, start=name(start)))
    return place.astype(int), tuple(name(start + j * length) for j in range(int(count)))


def unsurveyed(
    moments: Moments,
    occasion: Array,
    labels: tuple[str, ...],
    options: ReadOptions,
    notes: list[Note],
) -> tuple[int, ...]:
    """The gaps in a log's numbering. A user who gives the occasions says that all were surveyed."""
    given = options.occasion_count or options.occasion_length
    if given or moments.kind == "date":
        return ()
    first = int(occasion.min())
    gaps = (first + np.flatnonzero(np.bincount(occasion)[first:] == 0)).tolist()
    if gaps and options.pick is None:
        empty = [labels[j] for j in gaps]
        notes.append(Note("gap_in_numbering", column=moments.column.label, empty=empty))
    return tuple(gaps)


def _check_count(table: Table, found: int, options: ReadOptions, remedy: str) -> None:
    if options.occasion_count not in (None, found):
        raise InputError(
            f"{table.name} has captures on {found} occasions, not {options.occasions}. {remedy}"
        )


def as_times(moments: Moments, options: ReadOptions, notes: list[Note]) -> tuple[Array, float]:
    """Each row's time since the start, and the end time. A whole day counts at its close."""
    table, values = moments.table, moments.values
    exact = not moments.discrete or (moments.kind == "number" and options.end_time is not None)
    if exact and moments.kind == "number" and options.start is None:
        origin = 0.0
        table.reject(moments.column, values < 0, "a negative time. Correct it, or give --start.")
    else:
        origin = moments.start(options) if exact else moments.start(options) - 1
    if moments.kind != "date":
        end = end_time(table, options, values.max()) if exact else float(values.max())
        if moments.midnight is not None and end <= moments.midnight:
            end += 24
        if moments.kind == "label" and options.end_time and amount(options.end_time) != end:
            raise InputError(
                f"{table.name}: {moments.column.label} holds names, not times, so the study ends "
                f"at occasion {end:g}. Leave out --end-time, or write the times as numbers."
            )
    elif options.end_time is None:
        end = math.floor(values.max()) + 1 if exact else math.floor(values.max())
    else:
        end = moments.position(options.end_time, "--end-time")
        if exact and clock_fraction(str(options.end_time)) is None:
            end += 1
    table.reject(moments.column, values > end, "which is past the end time. Correct one of them.")
    if moments.kind == "date":
        notes.append(
            Note("time_in_days", start=date_text(origin if exact else origin + 1), end=end - origin)
        )
    elif not exact:
        notes.append(Note("occasions_as_times", end=end - origin))
    return values - origin, end - origin


def end_time(table: Table, options: ReadOptions, latest: float) -> float:
    if options.end_time is None:
        raise AmbiguityError(
            f"{table.name} has capture times, which do not show when the study ended (its "
            f"largest value is {latest:g}). Give --end-time.",
            "end_time",
            "At what time did the study end",
        )
    end = amount(options.end_time)
    if end is None or end <= 0:
        raise InputError(f"The end time must be a number above 0, not {options.end_time}.")
    return end


def occasions_of(times: Array, length: float) -> Array:
    """Occasions from 0; a time on the line between two belongs to the earlier."""
    return np.maximum(np.ceil(np.round(times / length, _DECIMALS)) - 1, 0)
