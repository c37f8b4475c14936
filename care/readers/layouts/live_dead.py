"""Histories with a pair for each period, seen alive and found dead: MARK's LDLD."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError
from care.notes import Note
from care.readers.cells import outcome
from care.readers.columns.recognition import stem
from care.readers.columns.roles import Roles, select
from care.readers.columns.typed import Column
from care.readers.layouts.answers import Animals
from care.readers.options import ReadOptions

_DEAD = ("dead", "died", "death", "recovered", "recovery", "recov")
_SHORT_PAIRS = {"l": "d", "live": "d", "alive": "d"}
# On ordinary occasions each such capture is about as likely on an even one: 1 chance in 1,000.
_LEAST_EVIDENCE = 10
# Captures that suit the pairs, for each animal that does not: real files have a slip or two.
_EVIDENCE_FOR_A_SLIP = 25
# An even spread of this many rows settles it, however long the file.
_ENOUGH_ROWS = 20_000


def dead_columns(roles: Roles) -> list[Column]:
    """A numbered series named for the dead: dead1, dead2, or D1, D2 beside L1, L2."""
    series: dict[str | None, list[Column]] = {}
    for column in roles.free():
        series.setdefault(stem(column), []).append(column)
    for name, columns in series.items():
        paired = any(
            dead == name and len(series.get(live, ())) == len(columns)
            for live, dead in _SHORT_PAIRS.items()
        )
        # L and D may also be light and dark, but an animal dies only once.
        if len(columns) > 1 and (name in _DEAD or (paired and found_dead(columns).max() <= 1)):
            return columns
    return []


def found_dead(columns: list[Column]) -> Array:
    return np.sum([column.each(lambda cell: bool(outcome(cell))) for column in columns], axis=0)


def unused_recoveries(columns: list[Column], counts: Array) -> Note:
    return Note("recoveries_unused", count=int(np.abs(counts) @ found_dead(columns)))


def check_unnamed_pairs(animals: Animals, options: ReadOptions) -> list[Note]:
    """Stop at histories that look like pairs, unless --pick has said which digits to use."""
    assert animals.caught is not None
    caught, counts, name = animals.caught, np.abs(animals.counts), animals.table.name
    digits = caught.shape[1]
    step = 1 + len(caught) // _ENOUGH_ROWS
    if digits % 2 or digits < 4 or not _in_pairs(caught[::step], counts[::step]):
        return []
    if options.pick is None:
        mark = "#" if any(label.isdecimal() for label in animals.occasion_names) else ""
        live = ",".join(f"{mark}{place}" for place in range(1, digits, 2))
        every, quote = f"{mark}1-{mark}{digits}", '"' * len(mark)
        raise AmbiguityError(
            f"{name} looks like live and dead pairs (LDLD) for {digits // 2} periods: the even "
            "digits are hardly ever an animal's first record, or followed by another. Give --pick "
            f"{quote}{live}{quote} to keep the live digits, or --pick {quote}{every}{quote} if "
            f"all {digits} are occasions.",
            "pick",
            "Which digits are the occasions",
            (live, every),
        )
    picked = select(options.pick, animals.occasion_names or [None] * digits, "occasion", name)
    recoveries = int(counts @ caught[:, 1::2].sum(axis=1))
    if recoveries and not any(place % 2 for place in picked):
        return [Note("recoveries_unused", count=recoveries)]
    return []


def _in_pairs(caught: Array, counts: Array) -> bool:
    """An animal is found dead only after it is marked, and is never recorded after that."""
    marked, dead = caught[:, 0].copy(), caught[:, 1].copy()
    unsuited = dead & ~marked
    later_captures = np.zeros(len(caught), dtype=np.int16)
    for live, found in zip(caught.T[2::2], caught.T[3::2]):
        marked |= live
        unsuited |= (dead & (live | found)) | (found & ~marked)
        later_captures += live
        dead |= found
    evidence, slips = int(counts @ later_captures), int(counts @ unsuited)
    return evidence >= _LEAST_EVIDENCE + _EVIDENCE_FOR_A_SLIP * slips
