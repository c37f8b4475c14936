"""The time from each occasion to the next: as the user gives it, or from dates."""

from __future__ import annotations

import datetime
import math
import re
import statistics
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from care.captures.data import Histories
from care.errors import InputError
from care.notes import Note
from care.readers.columns.sequences import with_gaps_filled
from care.words import listed

DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
_LEAST_SHARE = 0.6
"""The unit chosen is the longest of which the usual gap is this share or more."""
_WIDEST_SCALE = 1e4
"""With intervals this far from one unit, survival per unit is 0 or 1 to all its decimals."""
_YEAR = re.compile(r"\D*((?:19|20)\d\d)")


class Timing(NamedTuple):
    intervals: Sequence[float] | None
    unit: str | None
    notes: Sequence[Note] = ()


def timing(
    data: Histories,
    given: Iterable[float] | None,
    per: str | None,
    dates: Sequence[datetime.date],
) -> Timing:
    if per not in (None, *DAYS):
        raise InputError(f"--per is {listed(DAYS, joiner='or')}.")
    if given is not None:
        notes = [Note("intervals_over_dates")] if dates else []
        return Timing(checked(given, data), per, notes)
    if not dates:
        return _by_numbering(data, per)
    if len(dates) != data.occasions:
        raise InputError(
            "The occasion file has no date for the occasions that were not surveyed. Add their "
            "rows, or give --intervals."
        )
    days = [(later - earlier).days for earlier, later in pairwise(dates)]
    if min(days) == 0:
        sizes = [len(list(same)) for _, same in groupby(dates)]
        raise InputError(Note("occasions_share_date", date=dates[days.index(0)], sizes=sizes))
    if min(days) < 0:
        raise InputError(Note("dates_not_rising", dates=[str(date) for date in dates]))
    usual = statistics.median(days)
    unit = per or [name for name, size in DAYS.items() if usual >= _LEAST_SHARE * size][-1]
    lengths = [gap / DAYS[unit] for gap in days]
    if unit in ("month", "year") and len({date.day for date in dates}) == 1:
        # Occasions on the same day of the month are whole months apart, whichever months.
        months = [12 * date.year + date.month for date in dates]
        lengths = (np.diff(months) / (12 if unit == "year" else 1)).tolist()
    return Timing(lengths, unit, [Note("intervals_from_dates", unit=unit, chosen=per is None)])


def _by_numbering(data: Histories, per: str | None) -> Timing:
    """Years as headings are dates. A gap in N1, N2, N4, or left by --pick, is a longer interval."""
    names = data.occasion_names
    years = [found[1] for name in names if (found := _YEAR.fullmatch(name))]
    if names and len(years) == len(names) and years == sorted(set(years)):
        return timing(data, None, per or "year", [datetime.date(int(y), 1, 1) for y in years])
    every = with_gaps_filled(names)
    steps = np.diff([every.index(name) for name in names]) if len(every) > len(names) else None
    said = {note.code: note.values for note in data.source.notes}
    if "occasions_picked" in said and "occasions_pooled" not in said:
        steps = np.diff(np.array(said["occasions_picked"]["picked"])) if steps is None else steps
    if per:
        raise InputError(
            Note("per_needs_intervals", file=data.source.name, per=per, gaps=data.occasions - 1)
        )
    if steps is None or (steps == 1).all():
        return Timing(None, None)
    if steps.min() < 1:
        raise InputError("For survival, --pick must list the occasions from first to last.")
    return Timing(steps.tolist(), "step", [Note("intervals_from_numbering", steps=steps.tolist())])


def checked(given: Iterable[float], data: Histories) -> list[float]:
    try:
        parts = given.split(",") if isinstance(given, str) else given
        lengths = [float(length) for length in parts]
    except (TypeError, ValueError):
        raise InputError("The intervals must be a list of numbers, such as [1, 1, 2].") from None
    if len(lengths) != data.occasions - 1:
        raise InputError(
            Note(
                "wrong_interval_count",
                file=data.source.name,
                given=len(lengths),
                occasions=data.occasions,
                unsurveyed=len(data.unsurveyed),
            )
        )
    for place, length in enumerate(lengths, 1):
        if not 0 < length < math.inf:
            raise InputError(Note("bad_interval", place=place, length=length))
    if not 1 / _WIDEST_SCALE <= statistics.mean(lengths) <= _WIDEST_SCALE:
        raise InputError("--intervals are too far from 1. Give them in a unit nearer their length.")
    return lengths
