"""Which lists share cases."""

from __future__ import annotations

import itertools

from care.captures.data import Histories
from care.notes import Note


def list_names(data: Histories) -> list[str]:
    names = data.occasion_names or [""] * data.occasions
    return [name or f"list {j}" for j, name in enumerate(names, 1)]


def overlap_notes(data: Histories) -> tuple[Note, ...]:
    names = list_names(data)
    shared = data.caught.T.astype(float) @ data.caught
    apart = [
        (names[i], names[j])
        for i, j in itertools.combinations(range(data.occasions), 2)
        if not shared[i, j]
    ]
    return (Note("no_overlap", pairs=apart),) if apart else ()
