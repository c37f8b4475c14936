"""Histories with a column for each occasion."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.fates import find_fates
from care.readers.columns.frequencies import frequencies, with_losses
from care.readers.columns.recognition import (
    heading_dates,
    in_time_order,
    named_as_covariate,
    series,
    set_aside_labels,
    stem,
)
from care.readers.columns.roles import OCCASION, Roles
from care.readers.columns.typed import Column, Table
from care.readers.layouts import codes, live_dead
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.options import ReadOptions
from care.words import listed

# An occasion has 0, 1 and a few slips; more values than this make a measurement.
_MOST_LEVELS = 12


# A clear majority of 0 and 1 marks an occasion, whatever else is in it.
_MOSTLY_OUTCOMES = 0.6


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    return Match(Strength.LAST_RESORT, "any table may have a column for each occasion")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    table = roles.table
    table.require_rectangle()
    set_aside_labels(roles, options)
    for column in table.columns[:2]:
        is_total = column.each(lambda cell: cell.casefold().replace(" ", "") in names.TOTAL)
        table.reject(column, is_total, "so this is a row of totals. Remove it, or begin it with #.")
    dead = [] if roles.history else live_dead.dead_columns(roles)
    roles.assign(dead, "not used: found dead")
    columns = roles.history or in_time_order(_find_occasions(roles), roles)
    roles.assign(columns, OCCASION)
    seen = _states(roles, columns)
    if options.header is None and all(c.name in seen and c.name.isalpha() for c in columns):
        raise InputError(
            f"{table.name}: the first row may be a heading or an animal's states. Give --header "
            "or --no-header."
        )
    outcomes = np.array([_outcomes(table, column, seen) for column in columns]).T
    caught = outcomes == codes.CAUGHT
    unsurveyed, for_some = codes.not_surveyed(outcomes, options.blank_is_zero)
    if not options.blank_is_zero and outcomes.min() == codes.NO_VALUE:
        _check_gaps(table, columns, outcomes, unsurveyed)
    if options.occasion_count not in (None, len(columns)):
        raise InputError(
            f"{table.name} has {len(columns)} occasions, not {options.occasions}. Correct the "
            "number, or name the occasion columns with --history."
        )
    counts = frequencies(roles, options, caught)
    # Among lists, which have names and not numbers, a death is no loss on capture.
    if series(columns) or roles.named(("fate",)):
        counts = with_losses(roles, counts)
    animals = Animals(
        table,
        counts,
        caught,
        tuple(column.name or "" for column in columns) if table.has_header else (),
        occasion_dates=heading_dates(columns, options.date_order),
        unsurveyed=unsurveyed,
        unsurveyed_for=for_some,
    )
    roles.notes += codes.state_notes(columns, seen, caught)
    if dead:
        roles.notes.append(live_dead.unused_recoveries(dead, animals.counts))
    elif not roles.history:
        roles.notes += live_dead.check_unnamed_pairs(animals, options)
    return [animals]


def _states(roles: Roles, columns: list[Column]) -> frozenset[str]:
    """Digits above 1 may be measurements, unless the columns are surely all occasions."""
    if all(column.is_binary for column in columns):
        return frozenset()
    seen = codes.states(columns)
    stems = set(map(stem, columns))
    sure = roles.history or (len(stems) == 1 and None not in stems)
    return seen if sure or all(map(str.isalpha, seen)) else frozenset()


def _outcomes(table: Table, column: Column, seen: frozenset[str]) -> Array:
    outcomes = codes.meanings(column, seen)
    table.reject(
        column,
        outcomes == codes.WRONG,
        "but an occasion can only be 0 or 1. Correct it (1 for any number of captures), or, if "
        "this is not an occasion, name the columns that are with --history. That also "
        "lets many states or counts be read as seen.",
    )
    return outcomes


def _check_gaps(
    table: Table, columns: list[Column], outcomes: Array, unsurveyed: tuple[int, ...]
) -> None:
    """A stray blank may be a miss, and so may NA or a dash in a table that has no 0."""
    has_misses = (outcomes == codes.MISSED).any()
    for occasion, column in enumerate(columns):
        gaps = outcomes[:, occasion] == codes.NO_VALUE
        unclear = gaps & column.each(lambda cell: not (cell and has_misses))
        if unclear.any() and occasion not in unsurveyed:
            raise AmbiguityError(
                f"{table.at(int(unclear.argmax()))}: {column.label} has no value. Fill in 0 or 1, "
                "or give --blank-is-zero if every blank means not caught.",
                "blank_is_zero",
                "Does every blank mean not caught",
                (True,),
            )


def _nearly_binary(column: Column) -> bool:
    """An occasion with a mistake in it must be reported, not passed over as a covariate."""
    if len(column.levels) > _MOST_LEVELS or (column.name and column.named(names.COUNT)):
        return False
    keys = {cells.label_key(level) for level in column.levels}
    if keys & {"m", "male"}:  # Here F is female, not false.
        return False
    if column.name is None or stem(column) is not None:
        keys = {"" if cells.is_missing(key) else key for key in keys}
    share = column.each(
        lambda cell: cells.outcome(cell) is not None or cells.is_missing(cell)
    ).mean()
    has_misses = any(cells.outcome(level) == 0 for level in column.levels)
    return bool(share > _MOSTLY_OUTCOMES and has_misses) or (
        keys <= {"", "1", "y", "true", "x"} and keys != {""}
    )


def _find_occasions(roles: Roles) -> list[Column]:
    table = roles.table
    free = []
    of_fate = _fates_beside_a_series(roles)
    for column in (column for column in roles.free() if column not in of_fate):
        if not named_as_covariate(column, roles):
            if not column.named(names.FREQUENCY):
                free.append(column)
        elif column.is_binary:
            roles.notes.append(Note("not_an_occasion_by_name", column=column.label))
    found = [c for c in free if (c.is_binary and not c.named(names.COUNT)) or _nearly_binary(c)]
    with_ones = [c for c in found if "1" in c.levels or (c.is_binary and c.levels != ["0"])]
    if len(with_ones) < 2:
        found = _coded(free) or found
    if len(found) < 2:
        raise InputError(
            f"{table.name}: no capture histories were found, which need two or more columns of 0 "
            "and 1. Name them with --history; for a trapping log give --id and --when; for "
            "counts of captures, --layout counts; for capture times, use care continuous."
        )
    stems = {stem(column) for column in found} - {None}
    first, last = found[0].number, found[-1].number
    found = [
        column
        for column in free
        if column in found
        or stem(column) in stems
        or (
            first < column.number < last
            and (
                column.is_whole or all(map(cells.is_missing, column.levels)) or not table.has_header
            )
        )
    ]
    if table.has_header and series(found):
        _check_names_agree(table, found)
    else:
        roles.notes.append(Note("binary_columns_assumed", has_header=table.has_header))
    return found


def _fates_beside_a_series(roles: Roles) -> list[Column]:
    """Beside y1 and y2, a 0/1 column `removed` is no occasion; among lists, `death` is one."""
    numbered = series(roles.free())
    others = tuple(column for column in roles.free() if column not in numbered)
    if not (numbered and others):
        return []
    return find_fates(Roles(replace(roles.table, columns=others), ReadOptions()))


def _coded(free: list[Column]) -> list[Column]:
    """Occasions that hold states or counts: 0 among letters, or else one numbered series."""
    lettered = [
        column
        for column in free
        if "0" in column.levels
        and all(v == "0" or v.isalpha() or cells.is_missing(v) for v in column.levels)
    ]
    if len(lettered) > 1 and (seen := codes.states(lettered)):
        # On an occasion when every animal was seen there is no 0.
        return [column for column in free if column in lettered or seen.issuperset(column.levels)]
    numbered = series(free)
    return numbered if len(set(map(stem, numbered))) == 1 and codes.states(numbered) else []


def _check_names_agree(table: Table, found: list[Column]) -> None:
    """Numbered columns beside one named otherwise: the odd one may be a 0/1 covariate."""
    numbered = series(found)
    if 2 <= len(numbered) < len(found):
        odd = listed(column.label for column in found if column not in numbered)
        choices = [_span(numbered), _span(found)]
        raise AmbiguityError(
            f"{table.name}: {odd} could be an occasion or a 0/1 covariate. Give --history "
            f"{choices[0]} to leave it out, or --history {choices[1]} to count it.",
            "history",
            "Which columns are the occasions",
            choices,
        )


def _span(columns: list[Column]) -> str:
    if columns[-1].number - columns[0].number == len(columns) - 1:
        return f"{columns[0].flag_value}-{columns[-1].flag_value}"
    return ",".join(column.flag_value for column in columns)
