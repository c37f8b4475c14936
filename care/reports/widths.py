"""Measuring and folding text in the columns of a terminal, where an East Asian letter takes two."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

_AFTER_A_JOINT = re.compile(r"(?<=[_*+:,=)])")
"""Where a name or a formula that is longer than a line is best broken."""


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def folded(text: str, columns: int, first: str = "", rest: str = "") -> list[str]:
    """Lines that begin with `first`, and then `rest`. A path stays whole, however long."""
    lines, line, empty = [], first, True
    for space, word in re.findall(r"([ \t\n]*)([^ \t\n]+)", text):
        gap = " " * len(space)
        for piece in _pieces(word, columns - max(width(first), width(rest))):
            if not empty and width(line + gap + piece) > columns:
                lines.append(line)
                line, gap = rest, ""
            line, gap, empty = line + gap + piece, "", False
    return [] if empty else [*lines, line]


def _pieces(word: str, room: int) -> Iterator[str]:
    if width(word) <= room or re.search(r"[/\\].*[/\\]|[/\\].*\.[A-Za-z]", word):
        yield word
        return
    for part in filter(None, _AFTER_A_JOINT.split(word)):
        yield from [part] if width(part) <= room else part
