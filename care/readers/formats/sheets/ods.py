"""The marks of an .ods sheet, as LibreOffice saves it."""

from __future__ import annotations

import datetime
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from care.readers.cells import clean
from care.readers.formats.sheets.marks import Marks

CONTENT = "content.xml"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SECONDS_IN = (86_400, 3_600, 60, 1)
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")


def marks(archive: zipfile.ZipFile, file: str) -> dict[str, Marks]:
    """By the title of each sheet."""
    sheets: defaultdict[str, Marks] = defaultdict(Marks)
    for title, rows, columns, cell in _cells(archive):
        found = sheets[title]
        found.filled += len(rows) * len(columns)
        if (extent := (rows[-1], max(found.extent[1], columns[-1]))) != found.extent:
            found.extent = extent
            found.check_extent(file, clean(title))
        down = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
        if down > 1 and cell.get(f"{_TABLE}number-columns-spanned", "1") == "1":
            found.merged_down.append((columns[0], rows[0], rows[0] + down - 1))
        shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
        is_formula = f"{_TABLE}formula" in cell.attrib
        if cell.get(f"{_CALC}value-type") == "error" or (is_formula and _ERROR.fullmatch(shown)):
            error = shown if shown.startswith("#") else "#VALUE!"  # Err:502 and the like.
            found.texts |= dict.fromkeys(product(rows, columns), error)
        elif length := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
            found.texts |= dict.fromkeys(product(rows, columns), _duration(length))
        # A formula whose result is an empty text has no type, but has an empty paragraph.
        elif is_formula and f"{_OFFICE}value-type" not in cell.attrib and not len(cell):
            found.unsaved += product(rows, columns)
    return sheets


def _duration(parts: re.Match[str]) -> str:
    seconds = sum(float(part or 0) * unit for part, unit in zip(parts.groups()[1:], _SECONDS_IN))
    length = datetime.timedelta(seconds=-seconds if parts[1] else seconds)
    return str(length) if length.days else str((datetime.datetime.min + length).time())


def _cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, range, range, Element]]:
    """Each cell in use, with its sheet, and the rows and columns over which it is repeated."""
    title, row = "", 1
    with archive.open(CONTENT) as content:
        for event, element in iterparse(content, ("start", "end")):
            if element.tag == f"{_TABLE}table":
                title, row = element.get(f"{_TABLE}name", ""), 1
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                yield from ((title, rows, *each) for each in _in_row(element))
                row = rows.stop
                element.clear()


def _in_row(row: Element) -> Iterator[tuple[range, Element]]:
    column = 1
    for cell in row:
        columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        if f"{_OFFICE}value-type" in cell.attrib or f"{_TABLE}formula" in cell.attrib:
            yield columns, cell
        column = columns.stop
