"""What spreadsheets do to cells: formulas without results, errors, and long numbers rounded."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.cells import SPREADSHEET_DIGITS
from care.readers.formats.records import Records
from care.readers.table.grid import TextColumn
from care.words import numbered, quoted

# A spreadsheet shows numbers of 12 digits or more as 9.85E+14, and saves them so as text.
_SHORTENED = re.compile(r"\d(?:[.,](\d+))?[eE]\+?(1[1-9]|[23]\d)")
_ID_WORD = re.compile(r"tag|pit|chip|transponder|ring|band|code|id$")
# So many long ids would all end in 0 by chance once in 100,000 files.
_SURELY_ROUNDED = 5


def check_formulas(
    records: Records, columns: list[TextColumn], skipped: Collection[int], notes: list[Note]
) -> list[TextColumn]:
    """Stop at formulas with no result, unless they are in `skipped` lines or only add up rows."""
    if not records.unsaved:
        return columns
    by_animal = _is_wide(columns) and any(_key(column) in names.ID for column in columns)
    sums = [c for c in columns if by_animal and _key(c) in (*names.TOTAL, *names.TIMES_CAUGHT)]
    unsaved = [(line, number) for line, number in records.unsaved if line not in skipped]
    sums = [column for column in sums if any(number == column.number for _, number in unsaved)]
    spare = {column.number for column in sums}
    if needed := [f"{cells.column_letters(j)}{line}" for line, j in unsaved if j not in spare]:
        raise InputError(
            f"{records.name}, {numbered('cell', needed)}: the workbook holds the formula but not "
            "its value. Open it in Excel or LibreOffice, recalculate it, and save it."
        )
    notes += [Note("sums_unsaved", column=column.name) for column in sums]
    return [column for column in columns if column.number not in spare]


def _key(column: TextColumn) -> str:
    return cells.name_key(column.name or "")


def _is_wide(columns: Sequence[TextColumn]) -> bool:
    """Whether rows are animals, so that ids play no part in the counts."""
    is_log = any(_key(column) in (*names.OCCASION, *names.DATE) for column in columns)
    binary = sum(all(cells.outcome(v) is not None for v in column.levels) for column in columns)
    return (binary > 1 and not is_log) or any(_key(column) in names.HISTORY for column in columns)


def check_cells(
    records: Records, columns: Sequence[TextColumn], lines: Array, notes: list[Note]
) -> None:
    for column in columns:
        label = column.name or f"column {column.number}"
        # One search of all the texts is far quicker than one of each.
        texts = "\n".join(column.levels)
        if "#" in texts and (errors := _rows(column, cells.ERRORS)).any():
            where = lines[errors].tolist()
            if _holds_captures(column):
                raise InputError(
                    f"{records.name}, {numbered(records.unit, where)}: {label} holds a "
                    "spreadsheet error. Mend the formula, or type 0 or 1 in its place."
                )
            notes.append(Note("error_cells", column=label, unit=records.unit, lines=where))
        rounded = _rows(column, _rounded(column, texts, records.rounded))
        if not rounded.any():
            continue
        row = int(rounded.argmax())
        cell = column.levels[column.codes[row]]
        if _must_be_exact(column, columns):
            lost = "its last digits are lost"
            if cell.isdecimal():
                lost = f"every digit from the {SPREADSHEET_DIGITS + 1}th on is lost"
            raise InputError(
                f"{records.name}, {records.unit} {lines[row]}: {label} holds {quoted(cell)}, so a "
                f"spreadsheet has rounded it as a number, and {lost}. Format the column as text, "
                "and enter or import it again from the original records."
            )
        if _ID_WORD.search(_key(column)) or _key(column) in names.ID or "E" in cell:
            notes.append(Note("numbers_rounded", column=label, example=cell))


def _holds_captures(column: TextColumn) -> bool:
    """A failed formula there must not pass for a blank, which may be read as a miss."""
    others = [cells.outcome(level) for level in column.levels if not cells.is_missing(level)]
    return bool(others) and None not in others and _key(column) not in names.COVARIATE


def _rows(column: TextColumn, texts: Collection[str]) -> Array:
    if not texts:
        return np.zeros(0, dtype=bool)
    return np.array([level in texts for level in column.levels])[column.codes]


def _rounded(column: TextColumn, texts: str, known: Collection[str]) -> set[str]:
    """The column's numbers that have lost digits."""
    rounded = set(known).intersection(column.levels) if known else set()
    if "+" in texts:
        shortened = filter(None, map(_SHORTENED.fullmatch, column.levels))
        rounded |= {found[0] for found in shortened if len(found[1] or "") < int(found[2])}
    if len(column.levels[0]) > SPREADSHEET_DIGITS and not _is_histories(column):
        long = [v for v in column.levels if len(v) > SPREADSHEET_DIGITS and v.isdecimal()]
        if len(long) >= _SURELY_ROUNDED and not any(
            v[SPREADSHEET_DIGITS:].strip("0") for v in long
        ):
            rounded.update(long)
    return rounded


def _is_histories(column: TextColumn) -> bool:
    digits = (level.upper().partition("E+")[0] for level in column.levels)
    return _key(column) in names.HISTORY or not any(text.strip("01.,'") for text in digits)


def _must_be_exact(column: TextColumn, columns: Sequence[TextColumn]) -> bool:
    """Whether it holds histories, or the ids by which a log would join captures."""
    if _is_wide(columns) and _key(column) not in names.HISTORY:
        return False
    ids = sorted((c for c in columns if _key(c) in names.ID), key=lambda c: names.ID.index(_key(c)))
    ids += [c for c in columns if _ID_WORD.search(_key(c))]
    return (bool(ids) and ids[0] is column) or _is_histories(column)
