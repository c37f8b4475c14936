"""The marks of an .xls sheet. The layouts are those of Microsoft's [MS-XLS] and [MS-CFB]."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence

from care.readers.formats.sheets.marks import Marks, Place

_BEGIN, _END, _SHEET, _FROM_1904, _ROW_INDEX = 0x809, 0x0A, 0x85, 0x22, 0x20B
_FORMULA, _TRUTH_OR_ERROR, _MERGED = 0x06, 0x205, 0xE5
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS = 0x203, 0x27E, 0xBD
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_NOT_A_NUMBER, _FAILED = b"\xff\xff", 2
# What programs that cannot calculate store as a formula's result: 0, or an empty text.
_NO_RESULTS = {bytes(8), b"\x03" + bytes(5) + _NOT_A_NUMBER}
_LAST_SECTOR = 0xFFFFFFFA
_ENTRY_BYTES, _SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 128, 64, 4096


def marks(content: bytes, number: int) -> Marks:
    """`number` is the sheet's place in the workbook, from 0."""
    stream = _workbook_stream(content)
    book = list(_records(stream, 0))
    starts = [_whole(body[:4]) for kind, body in book if kind == _SHEET]
    found = Marks(from_1904=(_FROM_1904, b"\x01\x00") in book)
    results: dict[Place, bytes] = {}
    saved_by_excel = False
    for kind, body in _records(stream, starts[number]):
        place = (_whole(body[:2]) + 1, _whole(body[2:4]) + 1)
        saved_by_excel |= kind == _ROW_INDEX
        if kind == _FORMULA:
            results[place] = body[6:14]
        if kind == _FORMULA and body[12:14] == _NOT_A_NUMBER:
            if body[6] == _FAILED:
                found.texts[place] = _ERRORS.get(body[8], "#VALUE!")
        elif kind == _TRUTH_OR_ERROR and body[7]:
            found.texts[place] = _ERRORS.get(body[6], "#VALUE!")
        elif kind == _MERGED:
            spans = struct.iter_unpack("<4H", body[2:])
            found.merged_down += [(a + 1, top + 1, end + 1) for top, end, a, b in spans if a == b]
        else:
            numbers = enumerate(_numbers(kind, body), place[1])
            found.negatives |= {(place[0], j): value for j, value in numbers if value < 0}
    if not saved_by_excel and any(set(results.values()) == {none} for none in _NO_RESULTS):
        found.unsaved = list(results)
    return found


def _numbers(kind: int, body: bytes) -> Iterator[float]:
    if kind in (_NUMBER, _FORMULA):
        yield struct.unpack_from("<d", body, 6)[0]
    elif kind in (_SHORT_NUMBER, _SHORT_NUMBERS):
        for start in range(6, len(body) - 3, 6):
            (bits,) = struct.unpack_from("<i", body, start)
            is_whole, in_hundredths = bits & 2, bits & 1
            value = (
                bits >> 2 if is_whole else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
            )
            yield value / 100 if in_hundredths else value


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record of one part, without those of the charts within it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The file is a small disk, with chains of sectors and a directory."""
    size = 1 << _whole(content[30:32])
    sectors = _cut(content[size:], size)
    header = _wholes(content[:512])
    tables, more = header[19:], header[17]
    for _ in range(min(header[18], len(sectors))):
        *others, more = _wholes(sectors[more])
        tables += others
    following = _wholes(b"".join(sectors[place] for place in tables[: header[11]]))
    root, *entries = _cut(_chain(sectors, following, header[12]), _ENTRY_BYTES)
    names = [f"{name}\0".encode("utf-16-le") for name in ("workbook", "book")]
    entry = next(e for name in names for e in entries if e.lower().startswith(name))
    if _whole(entry[120:124]) < _SMALL_STREAM_BYTES:
        small = _cut(_chain(sectors, following, _whole(root[116:120])), _SMALL_SECTOR_BYTES)
        sectors, following = small, _wholes(_chain(sectors, following, header[15]))
    return _chain(sectors, following, _whole(entry[116:120]))


def _chain(sectors: Sequence[bytes], following: Sequence[int], place: int) -> bytes:
    parts: list[bytes] = []
    while place <= _LAST_SECTOR and len(parts) < len(sectors):  # A damaged chain may loop.
        parts.append(sectors[place])
        place = following[place]
    return b"".join(parts)


def _cut(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]


def _whole(content: bytes) -> int:
    return int.from_bytes(content, "little")


def _wholes(content: bytes) -> list[int]:
    return list(map(_whole, _cut(content, 4)))
