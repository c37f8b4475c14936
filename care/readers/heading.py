"""From records to a table: which rows are titles, which is the header, and how wide it all is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.readers import cells, names
from care.readers.limits import check_size
from care.readers.table import Column, Records, Table, factorise
from care.words import counted, numbered

_SAMPLE = 120
_MOST_TITLES = 20

Row = Sequence[str]


def tabulate(records: Records, name: str, header: bool | None, decimal: str | None) -> Table:
    widths = np.fromiter(map(len, records.rows), dtype=np.int64)
    check_size(name, "columns", widths.max())
    check_size(name, "cells", widths.max() * len(records.order))
    sample = [[cells.clean(c) for c in records.rows[i]] for i in records.order[:_SAMPLE]]
    # A header that was not a line of the file is numbered 0.
    start = 1 if records.lines[0] == 0 else _data_start(sample)
    if header and not start:
        start = 1
    if start >= len(records.order):
        raise InputError(f"{name} has a heading but no rows of data. Check that it was saved.")
    usual = int(np.bincount(widths[records.order[start:]]).argmax())
    titles, heading = start, []
    units = (
        start > 1 and _is_units(sample[start - 1]) and _is_header(sample[start - 2], sample[start:])
    )
    above = start - 1 - units
    if header is False:
        start = titles = start - bool(start and len(sample[start - 1]) == usual)
    elif start and (header or _is_header(sample[above], sample[start:])):
        titles, heading = above, sample[above]
        if len(heading) == usual - 1 and all(row[-1:] != [""] for row in sample[start:]):
            heading = _with_row_names(heading, sample[start:])
    elif _is_comment_header(records.comment_header, usual):
        heading = [cells.clean(cell) for cell in records.comment_header]

    order, lines = records.order[start:], records.lines[start:]
    columns = []
    for number, texts in enumerate(zip_longest(*records.rows, fillvalue=""), 1):
        raw, codes = factorise(texts)
        levels, merged = factorise(map(cells.clean, raw))
        label = (heading[number - 1] if number <= len(heading) else "") if heading else None
        columns.append(Column(number, label, levels, merged[codes]).take(order))
    columns = [column for column in columns if column.name or not column.is_empty]
    if not columns:
        raise InputError(f"{name} is empty: it has no rows of data. Check that it was saved.")
    notes = list(records.notes)
    if titles:
        notes.append(f"Skipped as a title: {numbered(records.unit, records.lines[:titles])}.")
    if units and heading:
        notes.append(f"Skipped as a row of units: {records.unit} {records.lines[start - 1]}.")
    width = max(min(usual, columns[-1].number), _filled_width(heading))
    return Table(
        name=name,
        columns=tuple(columns),
        lines=lines,
        has_header=bool(heading),
        notes=tuple(notes),
        delimiter=records.delimiter,
        decimal=decimal,
        unit=records.unit,
        ragged=_raggedness(f"{name}, {records.unit}", columns, widths[order], lines, width),
    )


def _filled_width(row: Row) -> int:
    return max((number for number, cell in enumerate(row, 1) if cell), default=0)


def _data_start(sample: list[list[str]]) -> int:
    """The first row that has values in the columns where the rows below it have values."""
    body = sample[min(len(sample) // 2, _MOST_TITLES) :]
    filled = [
        [c for c in column if not cells.is_missing(c)]
        for column in zip_longest(*body, fillvalue="")
    ]
    typed = [
        j for j, column in enumerate(filled) if 2 * sum(map(cells.is_value, column)) > len(column)
    ]
    for start, row in enumerate(sample[:_MOST_TITLES]):
        present = [row[j] for j in typed if j < len(row) and not cells.is_missing(row[j])]
        values = sum(map(cells.is_value, present))
        # Straight after a header, one value is enough: the row's other cells are mistakes.
        after_header = start and _filled_width(sample[start - 1]) == _filled_width(row)
        enough = values and (2 * values >= len(present) or after_header)
        if enough and not _names_columns(row, sample[start + 1 :]):
            return start
    return int(any(cells.name_key(cell) in names.ROLE for cell in sample[0]))


def _names_columns(row: Row, below: list[list[str]]) -> bool:
    """A title or header made partly of numbers: 'Voles 1980', or 'id 2001 2002 2003'."""
    if not below:
        return False
    columns = list(zip_longest(*below, fillvalue=""))
    if any(
        cells.name_key(c) in names.HEADING and len(c) > 1 and c not in col
        for c, col in zip(row, columns)
    ):
        return True
    over_binary = [
        cell
        for cell, column in zip(row, columns)
        if 10 * sum(cells.outcome(c) is not None for c in column) >= 9 * len(column)
    ]
    odd = {cell for cell in over_binary if cell and cells.outcome(cell) is None}
    has_captures = sum(any(map(cells.outcome, column)) for column in columns) >= 2
    if has_captures and len(odd) >= 2 and len(odd) >= len(over_binary) - 2 and _rising(odd, row):
        return True
    words = sum(
        not cells.is_value(cell) and not cells.is_missing(cell) and all(map(cells.is_value, column))
        for cell, column in zip(row, columns)
    )
    shorter = _filled_width(row) < min(map(_filled_width, below))
    return bool(words) and (shorter or any(cells.name_key(cell) in names.ROLE for cell in row))


def _rising(odd: set[str], row: Row) -> bool:
    """Whether these cells could number occasions, unlike a row of capture times."""
    numbers = [cells.number(cell) for cell in row if cell in odd]
    return all(value is None or value % 1 == 0 for value in numbers)


def _is_header(row: Row, body: list[list[str]]) -> bool:
    width = Counter(map(_filled_width, body)).most_common(1)[0][0]
    return _filled_width(row) >= max(width - 1, min(width, 2)) and not (
        width == 1 and _filled_width(row) > 1 and max(map(_filled_width, body)) == 1
    )


def _is_units(row: Row) -> bool:
    return 2 * sum(cells.is_missing(cell) or cell[0] in "([" for cell in row) > len(row)


def _with_row_names(heading: list[str], body: list[list[str]]) -> list[str]:
    """R's write.table gives the first column, the row names, no heading."""
    first = [row[0] for row in body]
    return ["", *heading] if len(set(first)) == len(first) else heading


def _is_comment_header(row: Row, width: int) -> bool:
    numbered_names = sum(bool(re.fullmatch(r"\D+\d+", cell)) for cell in row)
    known = any(cells.name_key(cell) in names.ROLE for cell in row)
    return len(row) == width and (known or numbered_names >= 2)


def _raggedness(
    where: str, columns: list[Column], widths: Array, lines: Array, width: int
) -> str | None:
    bad = widths < width
    for column in columns:
        if column.number > width:
            bad |= column.each(bool)
    if not bad.any():
        return None
    row = int(bad.argmax())
    return (
        f"{where} {lines[row]}: this row has {counted(int(widths[row]), 'value')}, and the table "
        f"has {counted(width, 'column')}. Add or remove values; write NA for a missing covariate."
    )
