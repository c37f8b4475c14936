"""The results of separate strata, as one result whose estimate is their total."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from care.models.lists.results import Listing, ListsResult, Overlap
from care.models.lists.total import completeness, missed, total
from care.models.results import Caution
from care.notes import Note

UNTESTABLE = ("all_lists_interaction", "two_lists_independent")
"""The notes that say what no data can test."""


def combined(strata: Sequence[ListsResult], seed: int) -> ListsResult:
    first = strata[0]
    size, seen = total(strata, first.level, seed), sum(part.data.animals for part in strata)
    cases, only_here = Counter[str](), Counter[str]()
    overlaps = Counter[tuple[str, ...]]()
    for part in strata:
        cases.update({one.name: one.cases for one in part.lists})
        only_here.update({one.name: one.only_here for one in part.lists})
        overlaps.update({overlap.lists: overlap.cases for overlap in part.overlaps})
    return ListsResult(
        analysis=first.analysis,
        data=replace(first.data, group=None, animals=seen, captures=cases.total()),
        level=first.level,
        fits=(),
        notes=tuple(_notes(strata)),
        warnings=tuple(_warnings(strata)),
        estimate=size,
        missed=missed(size, seen),
        method="total",
        lists=tuple(
            Listing(name, count, only_here[name], completeness(count, size))
            for name, count in cases.items()
        ),
        overlaps=tuple(Overlap(*item) for item in overlaps.most_common()),
        seed=seed,
        groups=tuple(strata),
    )


def _notes(strata: Sequence[ListsResult]) -> Iterator[Note]:
    if failed := [part.data.group for part in strata if part.estimate.value is None]:
        yield Note("strata_unbounded", strata=failed)
    absent = [(one.name, part.data.group) for part in strata for one in part.lists if not one.cases]
    if absent:
        yield Note("lists_absent_from_strata", absent=absent)
    untestable = [note for part in strata for note in part.notes if note.code in UNTESTABLE]
    if untestable:
        yield max(untestable, key=lambda note: int(str(note.values.get("lists", 2))))


def _warnings(strata: Sequence[ListsResult]) -> Iterator[Caution]:
    for code in dict.fromkeys(warning.code for part in strata for warning in part.warnings):
        given = [p.data.group for p in strata if any(w.code == code for w in p.warnings)]
        yield Caution(code, Note("warned_in_strata", strata=given))
