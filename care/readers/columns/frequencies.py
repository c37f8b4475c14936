"""How many animals a row stands for. A missed frequency column gives a very wrong N, so any doubt
becomes a question."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns import fates
from care.readers.columns.count_columns import named_as_group
from care.readers.columns.roles import NONE, Roles
from care.readers.columns.typed import SAMPLE_LEVELS, Column
from care.readers.options import ReadOptions
from care.words import quoted

# Far above any study, and safe to add up as 64-bit integers.
_LARGEST_FREQUENCY = 1e12


# A tally lists nearly every possible history; a list of animals seldom does.
_NEARLY_ALL_HISTORIES = 0.8


# Beyond this many occasions the share of histories seen is nil anyway.
_MOST_BITS = 60
THOUSANDS_SPACE = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}\b)")


def with_losses(roles: Roles, counts: Array) -> Array:
    """Negative for the rows that a column such as `fate` or `dead` marks as lost."""
    for column in fates.find_fates(roles):
        lost = fates.read_losses(roles.table, column, roles.notes, column)
        counts = np.where(lost, -np.abs(counts), counts)
    return counts


def frequencies(roles: Roles, options: ReadOptions, caught: Array | None = None) -> Array:
    """How many animals each row stands for; negative for losses on capture."""
    table = roles.table
    if roles.frequency and not table.layout:
        _note_other_counts(roles, caught)
    elif not roles.frequency and options.frequency != NONE:
        roles.frequency = _find_frequency(roles, caught)
        roles.assign(roles.frequency, "frequency")
    if not roles.frequency:
        return np.ones(len(table), dtype=np.int64)
    column = _without_unknown_cell(roles, roles.frequency[0], caught)
    # A space between thousands can mean nothing else.
    column = replace(column, levels=[THOUSANDS_SPACE.sub("", level) for level in column.levels])
    values = table.numbers(column, "A frequency is a whole number of animals.")
    whole = (
        np.isfinite(values) & (values == np.round(values)) & (np.abs(values) < _LARGEST_FREQUENCY)
    )
    table.reject(column, ~whole, "but a frequency must be a whole number of animals. Correct it.")
    none = (values == 0) & (column.codes == roles.frequency[0].codes)
    if none.any():
        lines = np.unique(table.lines[none]).tolist()
        roles.notes.append(Note("no_animals_in_rows", unit=table.unit, lines=lines))
    return values.astype(np.int64)


def _without_unknown_cell(roles: Roles, column: Column, caught: Array | None) -> Column:
    """A table of lists often has a row for those on none, with NA or ? for their number."""
    words = [cells.number(v.replace(",", "").replace(" ", "")) is None for v in column.levels]
    if caught is None or not any(words):
        return column
    unknown = np.array(words)[column.codes] & ~caught.any(axis=1)
    if not unknown.any():
        return column
    lines = roles.table.lines[unknown].tolist()
    roles.notes.append(Note("unknown_cell", unit=roles.table.unit, lines=lines))
    codes = np.where(unknown, len(column.levels), column.codes)
    return replace(column, levels=[*column.levels, "0"], codes=codes)


def _note_other_counts(roles: Roles, caught: Array | None) -> None:
    """With one group's column named as the frequency, the other groups are not counted."""
    others = [
        column
        for column in roles.free()
        if not column.is_binary
        and column.is_whole
        and not column.named(names.COUNT)
        and not roles.id
        and (named_as_group(column) or _like_a_tally(roles, column, caught))
    ]
    if others:
        every = sorted([*roles.frequency, *others], key=lambda column: column.number)
        roles.notes.append(
            Note(
                "counts_unused",
                columns=[column.label for column in others],
                every=[column.flag_value for column in every],
            )
        )


def _find_frequency(roles: Roles, caught: Array | None) -> list[Column]:
    for column in roles.named(names.FREQUENCY)[:1]:
        a_total = caught is not None and is_row_total(column, caught) and not column.is_binary
        if a_total and not roles.table.layout:
            raise _unclear(roles, [column], "equals each row's number of captures")
        return [column]
    candidates = []
    for column in filter(mostly_whole, roles.free()):
        if caught is not None and is_row_total(column, caught):
            roles.assign([column], "not used: it equals the row total")
        else:
            candidates.append(column)
    for column in (column for column in candidates if column.named(names.COUNT)):
        if roles.id or (caught is not None and not each_kind_once(roles, column, caught)):
            raise _unclear(roles, [column], "may be a frequency or a count of captures")
        return [column]
    doubtful = [c for c in candidates if c.name is None or _like_a_tally(roles, c, caught)]
    if doubtful:
        raise _unclear(roles, doubtful, "may be a frequency or a covariate")
    return []


def mostly_whole(column: Column) -> bool:
    """Tallies often hide a small count as '<5', or the unknown one as 'x'."""
    sample = [
        level.translate(str.maketrans("", "", " ,")) for level in column.levels[:SAMPLE_LEVELS]
    ]
    return column.is_whole or (
        not column.is_numeric and 2 * sum(map(str.isdecimal, sample)) > len(sample)
    )


def is_row_total(column: Column, caught: Array) -> bool:
    values = column.each(lambda cell: cells.number(cell) or 0, float)
    return bool((values == caught.sum(axis=1)).all())


def each_kind_once(roles: Roles, column: Column, caught: Array) -> bool:
    """Whether no two rows have the same history and the same strata."""
    others = (*roles.free(), *roles.by, *roles.covariates)
    strata = [c.codes for c in others if c is not column and 2 * len(c.levels) <= len(caught)]
    return len(distinct_rows([*caught.T, *strata], len(caught))[0]) == len(caught)


def _like_a_tally(roles: Roles, column: Column, caught: Array | None) -> bool:
    if caught is None or column.is_binary or not each_kind_once(roles, column, caught):
        return False
    # Animals listed one by one would hardly show most histories, and each just once.
    share = len(distinct_rows(caught.T, len(caught))[0]) / (
        2 ** min(caught.shape[1], _MOST_BITS) - 1
    )
    if column.named(names.COVARIATE):
        return share > _NEARLY_ALL_HISTORIES and not roles.id
    return share > _NEARLY_ALL_HISTORIES or not roles.id


def _unclear(roles: Roles, columns: list[Column], doubt: str) -> InputError:
    column = columns[0] if columns[0].name is None else columns[-1]
    row = int(column.each(lambda cell: cells.outcome(cell) is None).argmax())
    value = column.flag_value
    every = [",".join(column.flag_value for column in columns)] if len(columns) > 1 else []
    groups = "".join(f" If each counts a group of animals, give --frequency {e}." for e in every)
    return AmbiguityError(
        f"{roles.table.at(row)}: {column.label} holds {quoted(column.cell(row))}, so it is not an "
        f"occasion, and it {doubt}. Give --frequency {value}, --covariates {value} or "
        f"--frequency none; if it is an occasion, correct it to 0 or 1.{groups}",
        "frequency",
        "Which column, if any, says how many animals a row stands for",
        (*(column.flag_value for column in columns), *every, NONE),
    )
