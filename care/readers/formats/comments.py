"""Telling comments from rows whose id begins with #."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from care.readers import cells, names

MARK = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%|```)")
"""A spreadsheet's error value in the first column is data, not a comment."""
_HASH_ID = re.compile(r"#( ?)([^\s#]+)")
_NOT_IDS = (*names.HISTORY, *names.OCCASION, *names.DATE, *names.SESSION, *names.COVARIATE)
# Rows enough to show what each column holds.
SAMPLE = 200

Row = Sequence[str]


def shaped_like_data(marked: Mapping[int, Row], plain: Sequence[Row]) -> list[int]:
    """The marked rows that are as wide as the others, with values where those have values."""
    body = plain[1:SAMPLE] if len(plain) > 2 else list(marked.values())[-SAMPLE:]
    width = Counter(map(len, body)).most_common(1)[0][0]
    columns = list(zip(*(row for row in body if len(row) == width)))
    typed = [j for j in range(1, width) if cells.mostly_values([c.strip() for c in columns[j]])]
    labels = [{cell.strip() for cell in column} for column in columns]
    has_header = bool(plain) and not any(cells.is_value(cell.strip()) for cell in plain[0])
    # Rows of capture times differ in length.
    widths = {width, *map(len, body)} if typed and len(plain) > 2 else {width}

    def fits(row: Row) -> bool:
        if len(row) not in widths or len(row) < 2 or cells.name_key(row[0]) in names.TOTAL:
            return False
        if not typed:  # Words only, as in a log of months.
            known = any(cell.strip() in labels[j] for j, cell in enumerate(row) if j and cell)
            return known and has_header
        present = [row[j].strip() for j in typed if j < len(row)]
        return cells.mostly_values(present)

    return [place for place, row in marked.items() if fits(row)]


def with_hash_ids(shaped: Mapping[int, Row], plain: Sequence[Row]) -> list[int]:
    """Of the marked rows that look like data, those that were not commented out."""
    firsts = {row[0].strip() for row in plain if row}
    heading = cells.name_key(plain[0][0]) if plain and plain[0] else ""
    data = [row[0].strip() for row in plain[1:SAMPLE] if row]
    captures_first = len(data) > 2 and all(re.fullmatch(r"[01]+|\d*\.\d+", cell) for cell in data)
    if heading in _NOT_IDS or (captures_first and heading not in names.ID):
        return []

    def is_id(cell: str) -> bool:
        found = _HASH_ID.fullmatch(cell.strip())
        if not found or cells.is_date(found[2]):
            return False
        # '# 12' is a comment unless ids are written so; '#12' beside '12' is a row struck out.
        return (not found[1] or len(shaped) >= len(plain)) and found[2] not in firsts

    return [place for place, row in shaped.items() if is_id(row[0])]
