"""Cells in quotation marks, which may hold delimiters and line breaks."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

from care.errors import InputError
from care.readers import cells
from care.readers.formats.comments import MARK

_CLOSED = re.compile(r'(?<![^,;|\t ])"(?:[^"]|"")*"(?!")')
_OPENS = re.compile(r'(?<![^,;|\t ])"')
_OPENS_A_CELL = re.compile(r'(^|[,;|\t]) *"')
_INSIDE = re.compile(r'(?:[^"]|"")*')
_CLOSES = re.compile(r'(?:[^"]|"")*"(?![^,;|\t ])')


def unclosed(name: str, line: int) -> InputError:
    return InputError(
        f"{name}, line {line}: a quotation mark is not closed where its cell ends. "
        "Close it or remove it."
    )


def join_broken_cells(lines: list[str], name: str) -> list[str]:
    """Put each row on its first line. The lines that it ran over are left blank."""
    for first, line in enumerate(lines):
        last = first
        while _is_open(line) and (end := _closing_line(lines, last + 1)):
            # Two stray marks, such as dittos, would swallow the rows between them.
            if any(_is_row_like(inner, lines[first]) for inner in lines[last + 1 : end + 1]):
                raise unclosed(name, first + 1)
            line, last = " ".join([line, *lines[last + 1 : end + 1]]), end
        if last > first:
            lines[first : last + 1] = [line, *[""] * (last - first)]
    return lines


def _is_open(line: str) -> bool:
    if line.count('"') % 2 == 0:
        return False
    spaced = not MARK.match(line) and not re.search(r"[,;|\t]", line.partition('"')[0])
    return bool((_OPENS if spaced else _OPENS_A_CELL).search(_CLOSED.sub("q", line)))


def _closing_line(lines: Sequence[str], start: int) -> int | None:
    for place in range(start, len(lines)):
        if not _INSIDE.fullmatch(lines[place]):
            return place if _CLOSES.match(lines[place]) else None
    return None


def _is_row_like(inner: str, opening: str) -> bool:
    """Whether a line inside a cell has values in the same places as the row that opened it."""
    before = _CLOSED.sub("q", opening).partition('"')[0]
    marks = r"[,;|\t]" if re.search(r"[,;|\t]", before) else " +"
    ours, theirs = (
        [cells.is_value(cell.strip()) for cell in re.split(marks, text)]
        for text in (before.rstrip(",;|\t "), inner)
    )
    return len(ours) > 1 and any(ours) and theirs[: len(ours)] == ours


def split_quoted(lines: Sequence[str], delimiter: str) -> list[tuple[str, ...]]:
    """The cells of each line, up to the first line whose quotation marks are wrong."""
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    reader = csv.reader(
        (padding.sub('"', line) if '" ' in line else line for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    rows: list[tuple[str, ...]] = []
    try:
        for row in reader:
            if reader.line_num > len(rows) + 1:
                break
            rows.append(tuple(row))
    except csv.Error:
        pass
    return rows
