"""The cells of one sheet of an Excel workbook."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.cells import factorise
from care.readers.formats.decoding import File
from care.readers.formats.memory import cell_text
from care.readers.formats.records import Records
from care.readers.limits import check_size
from care.words import listed

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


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
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(name, "bytes", sum(part.file_size for part in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and validation, not values.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = _choose(book.worksheets, name, sheet)
            filled = list(_filled_rows(chosen))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(
            f"{name} is not a readable .xlsx workbook. Save it again as .xlsx or .csv."
        ) from None
    if not filled:
        raise InputError(f"{name}: the sheet {chosen.title} is empty. Choose one with --sheet.")
    width = max(len(row) for _, row in filled)
    check_size(name, "cells", width * len(filled))
    rows, order = factorise(row + ("",) * (width - len(row)) for _, row in filled)
    lines = np.array([line for line, _ in filled])
    return Records(
        rows, order, lines, [Note("sheet_read", sheet=cells.clean(chosen.title))], unit="row"
    )


def _filled_rows(sheet: Any) -> Iterator[tuple[int, tuple[str, ...]]]:
    sheet.reset_dimensions()  # Some programs write a wrong extent, which would cut rows off.
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        row = [cell_text(value).strip() for value in values]
        while row and not row[-1]:
            row.pop()
        if row and not (row[0].startswith("#") and len(row) == 1):
            yield line, tuple(row)


def _choose(sheets: list[Any], name: str, wanted: str | int | None) -> Any:
    if wanted is not None:
        for sheet in sheets:
            if isinstance(wanted, str) and cells.label_key(sheet.title) == cells.label_key(wanted):
                return sheet
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(sheets):
            return sheets[int(wanted) - 1]
        titles = listed(sheet.title for sheet in sheets)
        raise InputError(f"{name} has no sheet {wanted}. Its sheets are {titles}.")
    filled = [sheet for sheet in sheets if next(_filled_rows(sheet), None)]
    if len(filled) > 1:
        choices = [cells.clean(sheet.title) for sheet in filled]
        raise AmbiguityError(
            f"{name} has several sheets with data: {listed(choices)}. Choose one with --sheet.",
            "sheet",
            "Which sheet holds the data",
            choices,
        )
    return (filled or sheets)[0]
