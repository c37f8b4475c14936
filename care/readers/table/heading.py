"""From records to a table: which rows are titles, which is the header, and how wide it all is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.cells import compact, factorise
from care.readers.coded import coded
from care.readers.formats.records import Records
from care.readers.limits import check_size
from care.readers.table.beside import without_side_tables
from care.readers.table.damage import check_cells, check_formulas
from care.readers.table.grid import Grid, TextColumn
from care.readers.table.strays import stray_rows
from care.readers.table.wordy_rows import has_no_values, heads_words, holds_states
from care.words import counted

# Rows enough to show what each column holds, below the longest run of titles.
_SAMPLE = 120
# More rows than this above the data are not a title.
_MOST_TITLES = 20
# In so few last rows, the header may outnumber the data.
_SHORT = 3
# A column of captures may have a slip in one cell of ten.
_TENTHS_BINARY = 9
# Printable ASCII without spaces, which needs no cleaning.
_PLAIN = re.compile("[!-~]*")

Row = Sequence[str]


def tabulate(records: Records, header: bool | None, rows: int | None = None) -> Grid:
    """`rows` is the number of rows expected, which can settle whether the first is a header."""
    grid = _grid(records, header)
    if rows is None:
        return grid
    if not grid.has_header and len(grid.lines) == rows + 1 and all(map(_is_name, grid.columns)):
        # Words above words: only the number of rows shows that the first is a header.
        return _grid(records, header=True)
    if grid.has_header and len(grid.lines) == rows - 1 and grid.lines[0] > 1:
        headless = _grid(records, header=False)
        if not any(map(_is_name, headless.columns)):
            return headless
    return grid


def _is_name(column: TextColumn) -> bool:
    first = column.codes[0]
    return not cells.is_value(column.levels[first]) and (column.codes == first).sum() == 1


def _grid(records: Records, header: bool | None) -> Grid:
    name, header = records.name, records.has_header or header
    rows = coded(records.rows, name)
    check_size(name, "cells", len(rows.levels) * len(records.order))
    records, aside = without_side_tables(replace(records, rows=rows), len(rows.levels))
    widths = rows.widths
    if aside:
        records = replace(records, rows=coded(records.rows, name))
        widths = coded(records.rows, name).widths
        records = replace(records, unsaved=[c for c in records.unsaved if c[1] not in aside])
    sample = [[cells.clean(c) for c in records.rows[i]] for i in records.order[:_SAMPLE]]
    # A header that was not a line of the file is numbered 0.
    start = 1 if records.lines[0] == 0 else _data_start(sample)
    if header and not start:
        start = 1
    if start >= len(records.order):
        raise InputError(f"{name} has a heading but no rows of data. Check that it was saved.")
    usual = int(np.bincount(widths[records.order[start:]]).argmax())
    start, heading, titles, notes = _top(records, sample, start, usual, header)
    order, lines = records.order[start:], records.lines[start:]
    columns = _columns(records, heading, order)
    if not columns:
        raise InputError(f"{name} is empty: it has no rows of data. Check that it was saved.")
    stray = stray_rows(records, columns, lines, sample[:titles], notes)
    skipped = {*records.lines[:titles].tolist(), *lines[stray].tolist()}
    if stray.all():
        raise InputError(f"{name} has a heading but no rows of data. Check that it was saved.")
    if stray.any():
        order, lines = order[~stray], lines[~stray]
        columns = _columns(records, heading, order)
        usual = int(np.bincount(widths[order]).argmax())
    width = max(min(usual, columns[-1].number), _filled_width(heading))
    columns = check_formulas(records, columns, skipped, notes)
    check_cells(records, columns, lines, notes)
    return Grid(
        columns=tuple(columns),
        lines=lines,
        has_header=bool(heading),
        notes=tuple(notes),
        ragged=_raggedness(f"{name}, {records.unit}", columns, widths[order], lines, width),
    )


def _top(
    records: Records, sample: list[list[str]], start: int, usual: int, header: bool | None
) -> tuple[int, list[str], int, list[Note]]:
    """The first row of data, the header, the number of titles above it, and the notes so far."""
    titles, heading = start, []
    units = (
        start > 1 and _is_units(sample[start - 1]) and _is_header(sample[start - 2], sample[start:])
    )
    above = start - 2 if units else start - 1
    if header is False:
        if start and len(sample[start - 1]) == usual:
            start = titles = start - 1
    elif start and (header or _is_header(sample[above], sample[start:])):
        titles, heading = above, sample[above]
        if len(heading) == usual - 1 and _has_row_names(heading, sample[start:]):
            heading = ["", *heading]
    elif _is_comment_header(records.comment_header, usual):
        heading = [cells.clean(cell) for cell in records.comment_header]
    notes = list(records.notes)
    if titles:
        notes.append(
            Note("titles_skipped", unit=records.unit, lines=records.lines[:titles].tolist())
        )
    if units and heading:
        notes.append(Note("units_skipped", unit=records.unit, line=int(records.lines[start - 1])))
    return start, heading, titles, notes


def _columns(records: Records, heading: Row, order: Array) -> list[TextColumn]:
    columns, rows = [], coded(records.rows, records.name)
    for number, (raw, codes) in enumerate(zip(rows.levels, rows.codes), 1):
        levels, codes = _cleaned(raw, codes)
        label = (heading[number - 1] if number <= len(heading) else "") if heading else None
        columns.append(TextColumn(number, label, *compact(levels, codes[order])))
    return [column for column in columns if column.name or any(column.levels)]


def _cleaned(raw: list[str], codes: Array) -> tuple[list[str], Array]:
    """The clean texts in order of appearance, and each row's place among them."""
    first_blank = int((codes == 0).argmax())
    earlier = int(codes[:first_blank].max(initial=0))
    raw = [*raw[1 : earlier + 1], "", *raw[earlier + 1 :]]
    codes = np.where(codes == 0, earlier, codes - (codes <= earlier))
    if _PLAIN.fullmatch("".join(raw)):
        return raw, codes
    levels, merged = factorise(map(cells.clean, raw))
    return levels, merged[codes]


def _filled_width(row: Row) -> int:
    return max((number for number, cell in enumerate(row, 1) if cell), default=0)


def _data_start(sample: list[list[str]]) -> int:
    """The first row that has values in the columns where the rows below it have values."""
    if (header := _header_below_block(sample)) is not None:
        return header + 1
    body = sample[min(len(sample) // 2, _MOST_TITLES) :]
    filled = [
        [c for c in column if not cells.is_missing(c)]
        for column in zip_longest(*body, fillvalue="")
    ]
    typed = [
        j for j, column in enumerate(filled) if 2 * sum(map(cells.is_value, column)) > len(column)
    ]
    if not typed and len(body) <= _SHORT:  # Below its titles, a table may have just one row.
        typed = [j for j, cell in enumerate(sample[-1]) if cells.is_value(cell)]
    for start, row in enumerate(sample[:_MOST_TITLES]):
        if holds_states(row, sample[start + 1 :]) or has_no_values(row, typed, body):
            return start
        present = [row[j] for j in typed if j < len(row) and not cells.is_missing(row[j])]
        values = sum(map(cells.is_value, present))
        # Straight after a header, one value is enough: the row's other cells are mistakes.
        after_header = start and _filled_width(sample[start - 1]) == _filled_width(row)
        enough = values and (2 * values >= len(present) or after_header)
        if enough and not _names_columns(row, sample[start + 1 :]):
            return start
    return int(heads_words(sample))


def _header_below_block(sample: list[list[str]]) -> int | None:
    """A header that names ids or histories, below narrower rows such as 'Year, 2019'."""
    for place, row in enumerate(sample[: min(len(sample) - 1, _MOST_TITLES)]):
        named = any(cells.name_key(cell) in (*names.ID, *names.HISTORY) for cell in row)
        if named and sum(map(bool, row)) > 2:
            above = [sum(map(bool, each)) for each in sample[:place]]
            has_values = any(cells.is_value(cell) for each in sample[:place] for cell in each)
            data_follow = any(map(cells.is_value, sample[place + 1]))
            return place if has_values and data_follow and max(above) <= 2 else None
    return None


def _names_columns(row: Row, below: list[list[str]]) -> bool:
    """A title or header made partly of numbers: 'Voles 1980', or 'id 2001 2002 2003'."""
    if not below:
        return False
    columns = list(zip_longest(*below, fillvalue=""))
    if any(
        cells.name_key(c) in names.HEADING and len(c) > 1 and 2 * col.count(c) < len(col)
        for c, col in zip(row, columns)
    ):
        return True
    over_binary = [
        cell
        for cell, column in zip(row, columns)
        if 10 * sum(cells.outcome(c) is not None for c in column) >= _TENTHS_BINARY * len(column)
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


def _has_row_names(heading: Row, body: list[list[str]]) -> bool:
    """R's write.table gives the first column, the row names, no heading.

    A heading is also one short if rows end with a separator, or with an unheaded remark.
    """
    full = [row for row in body if len(row) > len(heading)]
    if not full:
        return False
    first, second, last = ([row[j] for row in full] for j in (0, 1, -1))
    if len(set(first)) < len(first):
        return False
    key = cells.name_key(heading[0])
    if key in names.HISTORY:
        return any(cell.strip("01.") for cell in first)
    if key in names.ID and all(cells.outcome(cell) is not None for cell in second):
        return False
    filled = [cell for cell in last if cell]
    return 2 * len(filled) > len(last) or cells.mostly_values(filled)


def _is_comment_header(row: Row, width: int) -> bool:
    numbered_names = sum(bool(re.fullmatch(r"\D+\d+", cell)) for cell in row)
    known = any(cells.name_key(cell) in names.ROLE for cell in row)
    return len(row) == width and (known or numbered_names >= 2)


def _raggedness(
    where: str, columns: list[TextColumn], widths: Array, lines: Array, width: int
) -> str | None:
    bad = widths < width
    for column in columns:
        if column.number > width:
            bad |= np.array([bool(level) for level in column.levels])[column.codes]
    if not bad.any():
        return None
    row = int(bad.argmax())
    return (
        f"{where} {lines[row]}: this row has {counted(int(widths[row]), 'value')}, and the table "
        f"has {counted(width, 'column')}. Add or remove values; write NA for a missing covariate."
    )
