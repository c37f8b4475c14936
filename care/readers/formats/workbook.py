"""The cells of one sheet of an Excel workbook."""

from __future__ import annotations

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.cells import factorise
from care.readers.formats import comments, sheet_xml
from care.readers.formats.decoding import File
from care.readers.formats.memory import cell_text
from care.readers.formats.records import Records
from care.readers.limits import check_size
from care.words import listed

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_NOTES_TITLE = re.compile("readme|notes?$|meta|legend|key$|info|about|codebook|instruct|cover$")
# Rows enough to tell a table from a page of notes.
_SAMPLE = 60
# Stands for a formula with no saved value until it is known whether the table needs it.
_STAND_IN = "0"


def recognises(file: File) -> bool:
    return file.content.startswith((ZIP_MARK, OLD_EXCEL_MARK))


def read(file: File) -> Records:
    content, name, sheet = file.content, file.name, file.options.sheet
    if content.startswith(OLD_EXCEL_MARK):
        raise InputError(
            f"{name} is an old or password-protected Excel file. Save it as plain .xlsx or .csv."
        )
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            check_size(name, "bytes", sum(part.file_size for part in archive.infolist()))
            warnings.simplefilter("ignore")  # They concern styles and validation, not values.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            recalculates = any(
                b'fullCalcOnLoad="1"' in archive.read(part)
                for part in archive.namelist()
                if part.endswith("workbook.xml")
            )
            sheets = [_Sheet(each, archive, recalculates) for each in book.worksheets]
            chosen, passed_over = _choose(sheets, name, sheet)
            filled = dict(chosen.rows())
            merged = _fill_merged(filled, chosen.xml)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(
            f"{name} is not a readable .xlsx workbook. Save it again as .xlsx or .csv."
        ) from None
    if not filled:
        raise InputError(f"{name}: the sheet {chosen.title} is empty. Choose one with --sheet.")
    notes = [Note("sheet_read", sheet=chosen.title)]
    if passed_over:
        notes.append(Note("other_sheets", sheets=passed_over))
    if merged:
        notes.append(Note("merged_cells", lines=merged))
    remarks = [n for n, row in filled.items() if len(row) == 1 and _is_comment(row[0])]
    if 0 < len(remarks) < len(filled):
        notes.append(Note("remark_rows", lines=remarks))
        for line in remarks:
            del filled[line]
    width = max(map(len, filled.values()))
    check_size(name, "cells", width * len(filled))
    rows, order = factorise(row + ("",) * (width - len(row)) for row in filled.values())
    lines, rounded = np.array(list(filled)), frozenset(chosen.rounded)
    return Records(rows, order, lines, notes, unit="row", unsaved=chosen.unsaved, rounded=rounded)


def _is_comment(cell: str) -> bool:
    return cell.startswith("#") and bool(comments.MARK.match(cell))


class _Sheet:
    def __init__(self, sheet: Any, archive: zipfile.ZipFile, recalculates: bool) -> None:
        sheet.reset_dimensions()  # Some programs write a wrong extent, which would cut rows off.
        self._sheet = sheet
        self.title = cells.clean(sheet.title)
        self.xml = archive.read(sheet._worksheet_path)
        self.unsaved = sheet_xml.unsaved_formulas(self.xml, recalculates)
        self.rounded: set[str] = set()

    def rows(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """The rows that are not empty, with their numbers."""
        unsaved = set(self.unsaved)
        for line, values in enumerate(self._sheet.iter_rows(values_only=True), 1):
            row = list(map(self._text, values))
            if unsaved:
                row = [_STAND_IN if (line, j) in unsaved else c for j, c in enumerate(row, 1)]
            while row and not row[-1]:
                row.pop()
            if row:
                yield line, tuple(row)

    def _text(self, value: object) -> str:
        if isinstance(value, int | float) and 10**cells.SPREADSHEET_DIGITS <= value < math.inf:
            digits = f"{Decimal(repr(value)):.0f}"
            if isinstance(value, float) or not digits[cells.SPREADSHEET_DIGITS :].strip("0"):
                self.rounded.add(digits)
            return digits
        return cell_text(value).replace("_x000D_", " ").strip()

    def is_notes(self) -> bool:
        """Whether it is a page of words, such as a read-me or a list of what columns mean."""
        rows = [row for _, row in islice(self.rows(), _SAMPLE)]
        values = [sum(map(cells.is_value, row)) for row in rows]
        if any(sum(cells.name_key(cell) in names.ROLE for cell in row) > 1 for row in rows[:3]):
            return False
        if _NOTES_TITLE.match(cells.name_key(self.title)):
            return 2 * sum(count > 1 for count in values) < len(rows)
        wordy = sum(sum(map(bool, row)) == 1 or max(c.count(" ") for c in row) > 1 for row in rows)
        return 2 * sum(map(bool, values)) < len(rows) < 2 * wordy


def _fill_merged(rows: dict[int, tuple[str, ...]], xml: bytes) -> list[int]:
    """Copy the value of each cell that spans rows to all of them; give the first of each."""
    firsts = set()
    for column, first, last in sheet_xml.merged_down(xml):
        value = rows.get(first, ())[column - 1 : column]
        for line in range(first + 1, last + 1):
            if any(value) and line in rows:
                row = rows[line] + ("",) * (column - len(rows[line]))
                rows[line] = row[: column - 1] + value + row[column:]
                firsts.add(first)
    return sorted(firsts)


def _choose(sheets: list[_Sheet], name: str, wanted: str | int | None) -> tuple[_Sheet, list[str]]:
    """The sheet to read, and the titles of those passed over as notes."""
    if wanted is not None:
        for sheet in sheets:
            key = cells.label_key(sheet.title)
            if isinstance(wanted, str) and key == cells.label_key(cells.clean(wanted)):
                return sheet, []
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(sheets):
            return sheets[int(wanted) - 1], []
        titles = listed(sheet.title for sheet in sheets)
        raise InputError(f"{name} has no sheet {wanted}. Its sheets are {titles}.")
    filled = [sheet for sheet in sheets if next(sheet.rows(), None)]
    tables = [sheet for sheet in filled if not sheet.is_notes()] or filled
    if len(tables) > 1:
        choices = [sheet.title for sheet in tables]
        raise AmbiguityError(
            f"{name} has several sheets with data: {listed(choices)}. Choose one with --sheet.",
            "sheet",
            "Which sheet holds the data",
            choices,
        )
    return (tables or sheets)[0], [sheet.title for sheet in filled if sheet not in tables]
