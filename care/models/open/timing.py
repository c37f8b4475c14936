"""The spans of time that survivals cover: periods with no survey, and unequal gaps."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from care.captures.data import Histories, period_starts
from care.notes import Note

_VERY_UNEQUAL = 1.75
"""The longest gap over the shortest. One skipped visit passes this; a late visit does not."""


def timing_notes(
    data: Histories, pooled: Histories, sizes: tuple[int, ...], blind: Sequence[int], least: int
) -> tuple[Note, ...]:
    """`blind` numbers the periods that show nothing, and the analysis needs `least` others."""
    notes = []
    gaps = [(later - earlier).days for earlier, later in pairwise(pooled.occasion_dates)]
    if gaps and max(gaps) > _VERY_UNEQUAL * min(gaps) > 0:
        notes.append(Note("unequal_gaps", days=gaps))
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
