"""The cells of one sheet of a workbook: .xlsx, .xls or .ods."""

from __future__ import annotations

import io
import re
import zipfile
from functools import partial
from itertools import islice

import numpy as np

from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.cells import factorise
from care.readers.formats import comments
from care.readers.formats.decoding import File
from care.readers.formats.records import Records
from care.readers.formats.sheets.marks import Marks
from care.readers.formats.sheets.sheet import Sheet
from care.readers.limits import check_size
from care.words import listed

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_NOTES_TITLE = re.compile("readme|notes?$|meta|legend|key$|info|about|codebook|instruct|cover$")
# Rows enough to tell a table from a page of notes.
_SAMPLE = 60


def recognises(file: File) -> bool:
    return file.content.startswith((ZIP_MARK, OLD_EXCEL_MARK))


def read(file: File) -> Records:
    name = file.name
    try:
        chosen, passed_over = _choose(_sheets(file), name, file.options.sheet)
        filled = dict(chosen.rows())
    except (InputError, MemoryError):
        raise
    except ImportError as error:
        raise InputError(
            f"{name} cannot be opened, since the reader of workbooks did not load ({error}). Save "
            "the sheet as .csv, or run: python -m pip install --force-reinstall python-calamine"
        ) from None
    except BaseException as error:
        # Damage raises all kinds, and a panic in calamine is not even an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if file.content.startswith(OLD_EXCEL_MARK):
            raise InputError(
                f"{name} is not a readable .xls workbook: it is damaged, too old or "
                "password-protected. Save it as plain .xlsx or .csv."
            ) from None
        raise InputError(
            f"{name} is not a readable .xlsx or .ods workbook. Save it again as .xlsx or .csv."
        ) from None
    merged = _fill_merged(filled, chosen.marks.merged_down)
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
    return Records(
        rows, order, lines, notes, unit="row", unsaved=chosen.marks.unsaved, rounded=rounded
    )


def _is_comment(cell: str) -> bool:
    return cell.startswith("#") and bool(comments.MARK.match(cell))


def _sheets(file: File) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    from care.readers.formats.sheets import ods, xls, xlsx

    content, archive, of_ods = file.content, None, None
    if file.content.startswith(ZIP_MARK):
        archive = zipfile.ZipFile(io.BytesIO(file.content))
        check_size(file.name, "bytes", sum(part.file_size for part in archive.infolist()))
        if ods.CONTENT in archive.namelist():
            # calamine loads all these sheets as it opens the file, so their sizes come first.
            of_ods = ods.marks(archive, file.name)
        else:
            content = xlsx.for_calamine(archive) or content

    def marks(number: int, title: str) -> Marks:
        if archive is None:
            return xls.marks(file.content, number)
        return xlsx.marks(archive, title) if of_ods is None else of_ods[title]

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(file.name, book, each.name, partial(marks, number, each.name))
        for number, each in enumerate(book.sheets_metadata)
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _is_notes(sheet: Sheet) -> bool:
    """Whether it is a page of words, such as a read-me or a list of what columns mean."""
    rows = [row for _, row in islice(sheet.rows(), _SAMPLE)]
    values = [sum(map(cells.is_value, row)) for row in rows]
    if any(sum(cells.name_key(cell) in names.ROLE for cell in row) > 1 for row in rows[:3]):
        return False
    if _NOTES_TITLE.match(cells.name_key(sheet.title)):
        return 2 * sum(count > 1 for count in values) < len(rows)
    wordy = sum(sum(map(bool, row)) == 1 or max(c.count(" ") for c in row) > 1 for row in rows)
    return 2 * sum(map(bool, values)) < len(rows) < 2 * wordy


def _fill_merged(rows: dict[int, tuple[str, ...]], spans: list[tuple[int, int, int]]) -> list[int]:
    """Copy the value of each cell that spans rows to all of them; give the first of each."""
    firsts = set()
    for column, first, last in spans:
        value = rows.get(first, ())[column - 1 : column]
        for line in range(first + 1, last + 1):
            if any(value) and line in rows:
                row = rows[line] + ("",) * (column - len(rows[line]))
                rows[line] = row[: column - 1] + value + row[column:]
                firsts.add(first)
    return sorted(firsts)


def _choose(sheets: list[Sheet], name: str, wanted: str | int | None) -> tuple[Sheet, list[str]]:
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
    tables = [sheet for sheet in filled if not _is_notes(sheet)] or filled
    if len(tables) > 1:
        choices = [sheet.title for sheet in tables]
        raise AmbiguityError(
            f"{name} has several sheets with data: {listed(choices)}. Choose one with --sheet.",
            "sheet",
            "Which sheet holds the data",
            choices,
        )
    return (tables or sheets)[0], [sheet.title for sheet in filled if sheet not in tables]
