"""Histories written as one string of 0 and 1, as in RMark and MARK."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import names
from care.readers.columns.frequencies import frequencies, with_losses
from care.readers.columns.recognition import set_aside_labels
from care.readers.columns.roles import Roles
from care.readers.columns.typed import SAMPLE_LEVELS, Column, Table
from care.readers.layouts import codes, live_dead
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.limits import check_size
from care.readers.options import ReadOptions
from care.words import quoted

# Excel keeps this many digits of a number, and turns the rest to 0.
_SPREADSHEET_DIGITS = 15
_STRING = re.compile(r"'?[01]+")
# Of four cells, more than this many must be strings; the rest are then reported as slips.
_QUARTERS_STRINGS = 3
_AS_TEXT = "Format the column as text, and enter or import the histories again."
_SPOILT = (
    (r"[\d.,]+E\+\d+|\d[.,]\d+E\d+", f"so a spreadsheet has rounded it as a number. {_AS_TEXT}"),
    (r"(?i:NA|NaN|null)|(?![0-9A-Za-z.]+$).*", "which is not a history of 0 and 1. Correct it."),
)
_CODED = (r"[01.]{3,}", r"[0A-Za-z.]{3,}", r"[0-4.]{3,}")
"""Histories with dots, or with states. Ids have other digits too, or letters beside a 1."""
# With fewer kinds than this, a column of such codes may be anything.
_LEAST_CODED = 5
# Beside histories that kept their zeros, fewer short ones than this are slips.
_LEAST_SHORTENED = 3


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    if len(roles.history) == 1 and not (want_times or roles.when):
        return Match(Strength.DECLARED, "--history names a single column")
    column = string_column(roles)
    if column is None:
        return Match(Strength.NONE, "no column holds strings of 0 and 1")
    one_length = not column.named(names.ID) and len(set(map(len, column.levels))) == 1
    if column.named(names.HISTORY) or one_length or not roles.has_occasion_columns():
        return Match(Strength.DISTINCTIVE, f"{column.label} holds histories")
    return Match(Strength.NONE, f"{column.label} may be an id, beside columns of 0 and 1")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    table = roles.table
    table.require_rectangle()
    column = roles.history[0] if len(roles.history) == 1 else string_column(roles)
    if column is None:
        raise InputError(f"{table.name}: no column of history strings. Name it with --history.")
    roles.assign([column], "capture history")
    set_aside_labels(roles, options)
    column = replace(column, levels=[level.lstrip("'").replace(" ", "") for level in column.levels])
    plain = set("".join(column.levels)) <= set("01") and "" not in column.levels
    if not plain:
        _check_coded(table, column)
    occasions = _occasions(roles, column, options.occasion_count)
    check_size(table.name, "occasions", occasions)
    check_size(table.name, "cells", occasions * len(table))
    digits = "".join(level.zfill(occasions) for level in column.levels).encode()
    characters = np.frombuffer(digits, np.uint8).reshape(-1, occasions).take(column.codes, axis=0)
    outcomes = characters == ord("1") if plain else _decoded(roles, column, characters)
    caught = outcomes if plain else outcomes == codes.CAUGHT
    animals = Animals(table, with_losses(roles, frequencies(roles, options, caught)), caught)
    if not plain:
        unsurveyed, for_some = codes.not_surveyed(outcomes, options.blank_is_zero)
        animals = replace(animals, unsurveyed=unsurveyed, unsurveyed_for=for_some)
        if not (options.blank_is_zero or (outcomes == codes.MISSED).any()):
            _check_dots(table, column)
    roles.notes += live_dead.check_unnamed_pairs(animals, options)
    return [animals]


def _check_coded(table: Table, column: Column) -> None:
    for pattern, complaint in _SPOILT:
        table.reject(column, column.each(re.compile(pattern).fullmatch), complaint)
    # Saved as numbers, 101 becomes 101.0, and 11.10 becomes 11.1.
    if all(re.fullmatch(r"[01]+\.[01]+|[01]+", level) for level in column.levels) and (
        all(re.search(r"\.0+$", level) for level in column.levels)
        or len(set(map(len, column.levels))) > 1
    ):
        dotted = column.each(lambda cell: "." in cell)
        table.reject(column, dotted, f"so it may have been saved as a number. {_AS_TEXT}")
    if not table.has_header and len(table) > 1 and column.cell(0).isalpha():
        is_heading = len(column.cell(0)) != len(column.cell(1)) or column.cell(0).islower()
        if is_heading and column.codes[0] not in column.codes[1:]:
            raise AmbiguityError(
                f"{table.at(0)}: {quoted(column.cell(0))} may be a heading or a history. Give "
                "--header if it is a heading, or else add the heading ch above it.",
                "header",
                "Is it a heading",
                (True,),
            )
    name = column.name or ""
    if "0" in name and len(name) == len(column.levels[0]) and re.fullmatch(_CODED[1], name):
        raise InputError(f"{table.name}: the heading {name} is itself a history. Give --no-header.")


def _check_dots(table: Table, column: Column) -> None:
    dotted = column.each(lambda cell: "." in cell)
    if dotted.any():
        raise AmbiguityError(
            f"{table.at(int(dotted.argmax()))}: the histories have dots and no 0. Give "
            "--blank-is-zero if a dot means not caught.",
            "blank_is_zero",
            "Does every dot mean not caught",
            (True,),
        )


def _decoded(roles: Roles, column: Column, characters: Array) -> Array:
    """What each character means, by the rules for a column for each occasion."""
    columns = []
    for number, held in enumerate(characters.T, 1):
        present, places = np.unique(held, return_inverse=True)
        columns.append(Column(number, None, [chr(code) for code in present], places))
    seen = codes.states(columns)
    outcomes = np.array([codes.meanings(part, seen) for part in columns]).T
    # A stray N or T among digits is no yes or no.
    letters = (characters >= ord("A")) & bool((characters == ord("0")).any() and not seen)
    roles.table.reject(
        column,
        ((outcomes == codes.WRONG) | letters).any(axis=1),
        "with a code that is rare, or mixed with others, and so may be a slip. Correct it: 1 for "
        "any capture, 0 for none.",
    )
    roles.notes += codes.state_notes(columns, seen, outcomes == codes.CAUGHT)
    return outcomes


def _occasions(roles: Roles, column: Column, declared: int | None) -> int:
    table = roles.table
    lengths = column.each(len, int)
    longest = int(lengths.max())
    if lengths.min() == longest:
        if declared not in (None, longest):
            raise InputError(
                f"{table.name} has {longest} occasions, not {declared}. Correct the number."
            )
        return longest
    as_text = column.each(lambda cell: cell != "0" and (cell[0] == "0" or not cell.isdecimal()))
    short = lengths < longest
    if as_text.any() and ((as_text & short).any() or short.sum() < _LEAST_SHORTENED):
        usual = int(np.bincount(lengths).argmax())
        table.reject(
            column, lengths != usual, f"but most histories have {usual} digits. Correct it."
        )
    _check_restorable(table, column, int(lengths.argmin()), longest, declared)
    occasions = declared or longest
    table.reject(column, lengths > occasions, f"more than {occasions} occasions. Correct one.")
    roles.notes.append(Note("zeros_restored", occasions=occasions))
    return occasions


def _check_restorable(
    table: Table, column: Column, short_row: int, longest: int, declared: int | None
) -> None:
    lost = (
        f"{table.at(short_row)}: the histories in {column.label} differ in length and no short one "
        "begins with 0, so a spreadsheet has probably removed their leading zeros."
    )
    tails = {level[_SPREADSHEET_DIGITS:] for level in column.levels if level[0] != "0"}
    if longest > _SPREADSHEET_DIGITS and "1" not in "".join(tails):
        raise InputError(f"{lost} It also keeps only {_SPREADSHEET_DIGITS} digits. {_AS_TEXT}")
    if declared is None:
        raise AmbiguityError(
            f"{lost} Give --occasions ({longest} or more) to restore them.",
            "occasions",
            "How many occasions were there",
        )


def string_column(roles: Roles) -> Column | None:
    if len(roles.history) == 1:
        column = roles.history[0]
        return column if all(map(_STRING.fullmatch, column.levels)) else None
    if roles.history:
        return None
    for column in roles.named(names.HISTORY):
        return column
    for column in roles.free():
        sample = [level for level in column.levels[:SAMPLE_LEVELS] if level]
        strings = [level for level in sample if _STRING.fullmatch(level)]
        known = column.named((*names.ID, *names.FREQUENCY, *names.COUNT, *names.COVARIATE))
        mostly = 4 * len(strings) > _QUARTERS_STRINGS * len(sample) and max(map(len, strings)) > 1
        if not known and (mostly or (_is_coded(sample[1:]) and not roles.has_occasion_columns())):
            return column
    return None


def _is_coded(sample: list[str]) -> bool:
    text = "".join(sample)
    if len(sample) < _LEAST_CODED or len(set(map(len, sample))) > 1:
        return False
    if set(text.upper()) == {"Y", "N"}:
        return True
    # Most animals are missed at some time, the first occasion included.
    return (
        2 * sum("0" in level for level in sample) > len(sample)
        and len({level.lstrip(".")[:1] == "0" for level in sample}) == 2
        and any(all(re.fullmatch(kind, level) for level in sample) for kind in _CODED)
    )
