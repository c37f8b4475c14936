"""The spans of time that survivals cover: periods with no survey, and unequal gaps."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from care.captures.data import Histories, period_starts
from care.notes import Note

_VERY_UNEQUAL = 1.75
"""The longest gap over the shortest. One skipped visit passes this; a late visit does not."""
_UNEQUAL = 1.2
"""At this ratio, a survival of 0.6 over the shortest gap is 0.54 over the longest."""
_UNITS = {"year": 300, "month": 25, "week": 6, "day": 0}
"""Survival is best given per the first of these for which the usual gap has as many days."""
_LEAST_SURVEYS = 3
"""What `care survival` needs."""


def timing_notes(
    data: Histories, pooled: Histories, sizes: tuple[int, ...], blind: Sequence[int], least: int
) -> tuple[Note, ...]:
    """`blind` numbers the periods that show nothing, and the analysis needs `least` others."""
    notes = []
    gaps = _gaps(pooled)
    if _differ(gaps, _VERY_UNEQUAL):
        notes.append(Note("unequal_gaps", days=gaps))
    elif _differ(gaps, _UNEQUAL):
        notes.append(Note("somewhat_unequal_gaps", days=gaps))
    if pooled.unsurveyed:
        notes.append(Note("unsurveyed_periods", periods=[i + 1 for i in pooled.unsurveyed]))
    if blind and len(sizes) - len(blind) >= least:
        runs = [
            data.in_file[start : start + size]
            for period, (start, size) in enumerate(zip(period_starts(sizes, sum(sizes)), sizes), 1)
            if period not in blind
        ]
        keep = [occasion for run in runs for occasion in run]
        # Sizes that were given must be given anew; 1,1,1 is what none at all means.
        resized = [len(run) for run in runs] if max(sizes) > 1 else []
        notes.append(Note("survival_across_gap", keep=keep, sizes=resized))
    return tuple(notes)


def survival_advice(data: Histories, sizes: tuple[int, ...]) -> tuple[Note, ...]:
    """The command that allows for losses, unequal gaps and missed periods, if there are any."""
    pooled = data.plain.pooled(sizes)
    gaps = _gaps(pooled)
    found = {
        "losses": bool(data.losses),
        "gaps": _differ(gaps, _UNEQUAL),
        "unsurveyed": bool(pooled.unsurveyed),
    }
    if not any(found.values()) or len(pooled.surveyed) < _LEAST_SURVEYS:
        return ()
    options = dict(data.source.options)
    if max(sizes) > 1:
        # These count the file's own occasions, and so take in any --pool that was given.
        options["pool"] = [len(run) for run in pooled.in_file]
    if gaps and min(gaps) > 0:
        options["per"] = next(unit for unit, days in _UNITS.items() if median(gaps) >= days)
    return (
        Note(
            "use_care_survival",
            reasons=[reason for reason, present in found.items() if present],
            file=data.source.name,
            options=options,
        ),
    )


def _gaps(pooled: Histories) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(pooled.occasion_dates)]


def _differ(gaps: Sequence[int], ratio: float) -> bool:
    return bool(gaps) and max(gaps) > ratio * min(gaps) > 0
