"""The columns of a log that say when: its occasions, and the sessions that hold them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.captures.data import Histories
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.dates import DATE_PARTS, clock_fraction
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, merge_labels
from care.words import listed

_OCCASION = re.compile(
    r"(trap|trapping|sampling|survey|capture|secondary)?(occasion|occ|night|day|visit)"
    r"(no|nr|num|number|id)?|secondary(period|session)?|weekday|elapsed(time)?|hours"
)
_SESSION = re.compile(r"(primary|trapping|sampling)?(session|period)(no|nr|num|number|id)?")
_WITHIN_A_YEAR = ("season", "month", "week")


class SessionsError(AmbiguityError):
    """Occasions are numbered afresh in each session. A robust design expects just that."""


def sessions(roles: Roles) -> list[Column]:
    return roles.named(names.SESSION) or [
        column for column in roles.free() if _SESSION.fullmatch(column.key or "")
    ]


def timed_columns(roles: Roles) -> list[Column]:
    named = roles.named((*names.OCCASION, *names.DATE, *names.TIME)) + sessions(roles)
    return [column for column in named + _like_occasions(roles) if not column.is_binary] + [
        column for column in roles.free() if all(map(cells.is_date, column.levels))
    ]


def _like_occasions(roles: Roles) -> list[Column]:
    return [c for c in roles.free() if _OCCASION.fullmatch(c.key or "") and not c.is_binary]


def which_column(roles: Roles, option: str, purpose: str, columns: list[Column]) -> AmbiguityError:
    choices = [column.flag_value for column in columns]
    return AmbiguityError(
        f"{roles.table.name} looks like a trapping log, but it is not clear which column "
        f"{purpose}. Give --{option} {listed(choices, joiner='or')}.",
        option,
        f"Which column {purpose}",
        choices,
    )


def find_when(roles: Roles) -> list[Column]:
    free = roles.free()
    clocks = [
        c
        for c in free
        if all(v[1:3].count(":") and clock_fraction(v) is not None for v in c.levels)
    ]
    named = (*names.OCCASION, *names.DATE, *names.TIME)
    found = [
        column
        for column in free
        if column not in clocks and (column.named(named) or all(map(cells.is_date, column.levels)))
    ]
    found = found or _like_occasions(roles) or sessions(roles)
    found = found or [column for column in clocks if column.named(named)]
    if [column.key for column in found] == ["day"] and len(roles.named(DATE_PARTS)) == 3:
        return roles.named(DATE_PARTS)
    year, part = roles.named(["year"]), roles.named(_WITHIN_A_YEAR)
    if len(year) == len(part) == 1 and set(found) == {*year, *part}:
        return year + part
    if len(found) != 1:
        raise which_column(roles, "when", "says when each capture was", found or free)
    if found[0].named(names.DATE) or any(map(cells.is_date, found[0].levels)):
        return found + [column for column in clocks[:1] if column not in found]
    return found


def check_sessions(roles: Roles) -> None:
    """Occasions whose names start again in each session must not be merged across them."""
    outer = sessions(roles)
    if roles.when[0].named(names.SESSION) or _SESSION.fullmatch(roles.when[0].key or ""):
        restarts = roles.when[0].named(_WITHIN_A_YEAR) or len(roles.when) > 1
        outer = roles.named(["year"]) if restarts else []
    kept = [column.codes for column in roles.when]
    rows, splitting = len(roles.table), []
    count = len(distinct_rows(kept, rows)[0]) if outer else 0
    for session in outer:
        if (more := len(distinct_rows([*kept, session.codes], rows)[0])) > count:
            splitting.append(session)
            kept, count = [*kept, session.codes], more
    if not splitting:
        return
    splitting.sort(key=lambda c: (not c.named(["year"]), not c.named(["season"]), c.number))
    both = ",".join(column.flag_value for column in (*splitting, *roles.when))
    these = ",".join(column.flag_value for column in splitting)
    alone = f", --by {these} to analyse each alone," if len(splitting) == 1 else ""
    raise SessionsError(
        f"{roles.table.name}: the same {roles.when[0].label} occurs in more than one "
        f"{splitting[0].label}. Give --when {both} to put them in sequence{alone} or --ignore "
        f"{these}.",
        "when",
        "Which columns together say when each capture was",
        [both],
    )


def suggest_periods(session: Column, occasion: Array, occasions: int, notes: list[Note]) -> None:
    """Where each session is a run of occasions. One with no row joins the run before it."""
    codes = merge_labels(session, [])[1]
    of_occasion = np.full(occasions, -1)
    of_occasion[occasion] = codes
    if (codes < 0).any() or (of_occasion[occasion] != codes).any():
        return
    used = np.flatnonzero(of_occasion >= 0)
    starts = used[1:][np.diff(of_occasion[used]) != 0]
    if 0 < len(starts) == codes.max() and len(starts) + 1 < len(used):
        sizes = np.diff(np.r_[0, starts, occasions]).tolist()
        notes.append(Note("periods_suggested", column=session.label, sizes=sizes))


def periods_of(data: Histories) -> list[int]:
    """The occasions in each session of the log that `data` came from; empty if it had none."""
    said = {note.code: note.values for note in data.source.notes}
    if "periods_suggested" not in said or "occasions_pooled" in said:
        return []
    sizes = np.array(said["periods_suggested"]["sizes"])
    period = np.repeat(np.arange(len(sizes)), sizes)
    if "occasions_picked" in said:
        period = period[np.array(said["occasions_picked"]["picked"]) - 1]
    if (np.diff(period) < 0).any():
        return []
    return np.unique(period, return_counts=True)[1].tolist()


def with_periods(data: Histories, given: Sequence[int] | None) -> tuple[Histories, Sequence[int]]:
    """The periods given, or else the log's own, which the data then say that they used."""
    sizes = periods_of(data)
    if given is not None and list(given) != sizes:
        return data, given
    if not sizes:
        raise InputError(
            f"{data.source.name} does not show which of its {data.occasions} occasions make each "
            "period. Give --periods with the number in each, such as 5,4,5."
        )
    (offer,) = (note for note in data.source.notes if note.code == "periods_suggested")
    column = offer.values["column"]
    used = Note("periods_from_log", column=column, sizes=sizes)
    source = replace(
        data.source,
        notes=tuple(used if note is offer else note for note in data.source.notes),
        columns=tuple(
            replace(c, role="period") if c.unused and c.name == column else c
            for c in data.source.columns
        ),
    )
    return replace(data, source=source), sizes
