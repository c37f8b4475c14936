"""Refusing text that is past the limits a line at a time, before it is held in memory."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from statistics import median_low

from care.readers.formats.comments import MARK
from care.readers.limits import LIMITS, check_size

# Rows enough to outvote titles and remarks.
_SAMPLE = 200
# Lines further on may be shorter than the first, and so more numerous than those suggest.
_MARGIN = 2
_QUOTED = re.compile(r'"[^"]*"')
_HISTORY = re.compile(r"(?<![\w.])[01.]+(?![\w.])")


def check_text(lines: Iterable[str], size: int, name: str) -> None:
    """`size` is in bytes. Only a file whose first rows suggest too many is read to its end."""
    rows = _rows(lines)
    if not (sample := list(islice(rows, _SAMPLE))):
        return
    width = median_low(map(_width, sample))
    at_most = _MARGIN * size / median_low(map(len, sample))
    if at_most > LIMITS["rows"] or at_most * width > LIMITS["cells"]:
        count = sum(1 for _ in chain(sample, rows))
        check_size(name, "rows", count)
        # The exact checks follow, so a header and titles must not tip the balance here.
        if (count - _SAMPLE) * width > LIMITS["cells"]:
            check_size(name, "cells", count * width)


def _rows(lines: Iterable[str]) -> Iterator[str]:
    return (line for line in lines if line.strip(' \t,;|"\n') and not MARK.match(line))


def _width(line: str) -> int:
    """Its cells, or the occasions of its history string if those are more."""
    bare = _QUOTED.sub("q", line).strip().rstrip(";")
    delimiter = next((mark for mark in "\t;|," if mark in bare), None)
    return max([len(bare.split(delimiter)), *map(len, _HISTORY.findall(line))])
