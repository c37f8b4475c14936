"""The marks of an .xlsx sheet, found by searching its XML, which is far quicker than parsing it."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from care.readers import cells
from care.readers.formats.sheets.marks import Marks, Place

_PREFIX = re.compile(rb"(</?)\w+:")
_FORMULA = re.compile(rb"<c ([^>]*)>\s*<f\b(.*?)</c>", re.DOTALL)
_VALUE = re.compile(rb"<v\b[^>]*>([^<]*)")
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')
_COLUMN_IN_USE = re.compile(rb'<c r="([A-Z]+)[^>/]*>(?!</c>)')
_ROW_OR_CELL = re.compile(rb"<(row|c)\b([^>]*)>")
_ERROR = re.compile(rb't="e"[^>/]*>(?:\s*<f\b[^>]*>(?:[^<]*</f>)?)?\s*<v\b[^>]*>([^<]+)')
_LONG = re.compile(rb"<v>(\d{16,})<")
_NEGATIVE = re.compile(rb"<v>(-\d+\.?\d*(?:[eE][+-]?\d+)?)<")
_NEWER_ERROR = re.compile(rb"v>#(?!(?:REF|VALUE|NUM|NULL)!)(?:[A-Z]+!|GETTING_DATA)<")
_NUMBER_WITH_UNIT = re.compile(rb'formatCode="[#0][#0,.]* ?[a-zA-Z]*[gG]"')


def for_calamine(archive: zipfile.ZipFile) -> bytes | None:
    """A copy without what calamine gets wrong, if there is any.

    It takes a format such as 0.0 kg for a date, and for Python 3.10 stops at errors such as #SPILL!
    """
    mended = {}
    for path in archive.namelist():
        if path.endswith("styles.xml"):
            part, changes = _NUMBER_WITH_UNIT.subn(b'formatCode="0"', archive.read(path))
        elif "worksheets/" in path:
            part, changes = _NEWER_ERROR.subn(b"v>#VALUE!<", archive.read(path))
        else:
            continue
        if changes:
            mended[path] = part
    if not mended:
        return None
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for path in archive.namelist():
            copy.writestr(path, mended.get(path) or archive.read(path))
    return content.getvalue()


def marks(archive: zipfile.ZipFile, title: str) -> Marks:
    book_path = next(path for path in archive.namelist() if path.endswith("workbook.xml"))
    book = archive.read(book_path)
    xml = _regular(archive.read(_sheet_path(archive, book_path, title)))
    last_cell = _place_before(xml, xml.rfind(b"</c>")) if b"</c>" in xml else (0, 0)
    return Marks(
        texts={place: text.decode() for place, text in _cells(_ERROR, xml)},
        long_numbers={place: int(text) for place, text in _cells(_LONG, xml)},
        negatives={place: float(text) for place, text in _cells(_NEGATIVE, xml)},
        from_1904=bool(re.search(rb'date1904="(1|true)"', book)),
        unsaved=_unsaved_formulas(xml, recalculates=b'fullCalcOnLoad="1"' in book),
        merged_down=[(_column(c), int(a), int(b)) for c, a, b in _MERGED_DOWN.findall(xml)],
        extent=(last_cell[0], max(map(_column, set(_COLUMN_IN_USE.findall(xml))), default=0)),
        filled=xml.count(b"</c>"),
    )


def _sheet_path(archive: zipfile.ZipFile, book_path: str, title: str) -> str:
    folder, name = posixpath.split(book_path)
    sheets = ElementTree.fromstring(archive.read(book_path)).iterfind(".//{*}sheet")
    sheet = next(each for each in sheets if each.get("name") == title)
    key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")


def _regular(xml: bytes) -> bytes:
    """As Excel writes it: no prefixes, double quotation marks, and each cell's place first."""
    if b"<sheetData" not in xml:
        xml = _PREFIX.sub(rb"\1", xml)
    if not re.search(rb'<c(?! r=")[\s>/]', xml):
        return xml
    row = column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = tag[2].replace(b"'", b'"')
        given = re.search(rb'\sr="([A-Z]*)(\d+)"', attributes)
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
            return tag[0]
        row, column = (int(given[2]), _column(given[1])) if given else (row, column + 1)
        others = attributes.replace(given[0], b"") if given else attributes
        return b'<c r="%s%d"%s>' % (cells.column_letters(column).encode(), row, others)

    return _ROW_OR_CELL.sub(placed, xml)


def _cells(pattern: re.Pattern[bytes], xml: bytes) -> Iterator[tuple[Place, bytes]]:
    end = xml.rfind(b"</sheetData>")
    for found in pattern.finditer(xml, 0, max(end, 0)):
        yield _place_before(xml, found.start()), found[1].strip()


def _place_before(xml: bytes, position: int) -> Place:
    found = _PLACE.search(xml, xml.rindex(b'<c r="', 0, position))
    assert found
    return int(found[2]), _column(found[1])


def _unsaved_formulas(xml: bytes, recalculates: bool) -> list[Place]:
    """Some programs store 0 for every result, and mark the workbook as one that `recalculates`."""
    if b"<f" not in xml:
        return []
    unsaved, every, results = [], [], set()
    for attributes, inside in _FORMULA.findall(xml):
        if not (found := _PLACE.search(attributes)):
            continue
        every.append((int(found[2]), _column(found[1])))
        value = _VALUE.search(inside)
        results.add(value[1].strip() if value else b"")
        # An empty text is a result, as of =IF(A1, 1, "").
        if not value or not (value[1].strip() or b't="str"' in attributes):
            unsaved.append(every[-1])
    return every if recalculates and results == {b"0"} else unsaved


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(reversed(letters)))
