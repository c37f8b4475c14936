"""Rows below the header that are not data: the header again, totals, and notes at the foot."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.formats.records import Records
from care.readers.table.grid import TextColumn

_TOTAL = re.compile(
    r"#? ?((grand|sub|column)[ -]?)?(totals?( .*)?|totaux|sums?|summe|gesamt|mean|average):?", re.I
)
# Notes and summaries below a table are short, so only this many last rows are looked at.
_FOOT = 200
# Rows enough to show what each column holds.
_SAMPLE = 120
# Totals, means and the like may take this many rows at the end.
_SUMMARY_ROWS = 3
# A row that fills this share of the usual cells may be data, whatever they hold.
_NEARLY_FULL = 0.75


def stray_rows(
    records: Records,
    columns: Sequence[TextColumn],
    lines: Array,
    titles: list[list[str]],
    notes: list[Note],
) -> Array:
    """Marks the rows to leave out, and adds a note on each kind."""
    unit = records.unit
    stray = _headers(f"{records.name}, {unit}", columns, lines)
    page_titles = [[cell for cell in title if cell] for title in titles]
    for header in np.flatnonzero(stray).tolist():
        for row in range(max(header - len(titles), 0), header):
            stray[row] |= [cell for cell in _row(columns, row) if cell] in page_titles
    if stray.any():
        notes.append(Note("header_repeated", unit=unit, lines=lines[stray].tolist()))
    foot = np.arange(len(lines)) >= _foot_start(columns, lines, stray)
    totals = _totals(columns, ~stray & ~foot)
    if totals.any():
        notes.append(Note("totals_skipped", unit=unit, lines=lines[totals].tolist()))
    if foot.any():
        notes.append(Note("foot_skipped", unit=unit, lines=lines[foot].tolist()))
    return stray | foot | totals


def _row(columns: Sequence[TextColumn], row: int) -> list[str]:
    return [column.levels[column.codes[row]] for column in columns]


def _headers(where: str, columns: Sequence[TextColumn], lines: Array) -> Array:
    found = np.zeros(len(lines), dtype=bool)
    named = [column for column in columns[: max(len(columns) - 1, 1)] if column.name]
    heading = [cells.label_key(column.name) for column in columns if column.name]
    lone_word = len(heading) == 1 and heading[0] not in names.HEADING
    if not named or lone_word or all(map(cells.is_value, heading)):
        return found
    # The column with fewest texts is the quickest to search.
    probe = min(named, key=lambda column: (cells.is_value(column.name or ""), len(column.levels)))
    words = {key for key in heading if not cells.is_value(key)} | {probe.name}
    suspects = [i for i, key in enumerate(cells.label_keys(probe.levels)) if key in words]
    for row in np.flatnonzero(np.isin(probe.codes, suspects)).tolist():
        texts = [cells.label_key(cell) for cell in _row(columns, row) if cell]
        found[row] = texts == heading
        if not found[row] and sorted(texts) == sorted(heading):
            raise InputError(
                f"{where} {lines[row]}: the header is repeated with its columns in another order. "
                "Put the columns below it in the order of those above."
            )
    return found


def _foot_start(columns: Sequence[TextColumn], lines: Array, headers: Array) -> int:
    """Where notes or a summary begin: below a blank line, with nothing like data after it."""
    end = len(lines)
    top = [_row(columns, i) for i in range(min((end + 1) // 2, _SAMPLE)) if not headers[i]]
    held = [[cell for cell in column if not cells.is_missing(cell)] for column in zip(*top)]
    typed = [j for j, column in enumerate(held) if cells.mostly_values(column)]
    binary = [j for j in typed if all(cells.outcome(cell) is not None for cell in held[j])]
    usual = sum(map(len, held)) / max(len(top), 1)

    def may_be_data(row: list[str]) -> bool:
        judged = binary if len(binary) > 1 else typed
        present = [row[j] for j in judged if not cells.is_missing(row[j])]
        if len(binary) > 1:
            return 2 * sum(cells.outcome(cell) is not None for cell in present) > len(present)
        if any(re.fullmatch("[01]{3,}", cell) for cell in present):
            return True
        return sum(map(bool, row)) >= _NEARLY_FULL * usual and not _is_remark(row)

    start = _summary_start(columns, lines, typed)
    for place in range(start - 1, max(end - _FOOT, 1), -1):
        row = _row(columns, place)
        if not typed or may_be_data(row):
            break
        # A summary begins with words; a row of wrong values is for the layout to refuse.
        words = not any(cells.is_value(row[j]) for j in typed) or (
            cells.name_key(row[0]) in (*names.OCCASION, *names.COUNT, *names.CAUGHT)
        )
        set_off = words and lines[place] > lines[place - 1] + 1
        if set_off or (start == place + 1 and _is_remark(row)):
            start = place
    return start


def _summary_start(columns: Sequence[TextColumn], lines: Array, typed: list[int]) -> int:
    """The row, below a blank line, that heads a short table of counts such as 'night, total'."""
    end = len(lines)
    own = {cells.name_key(column.name or "") for column in columns}
    if own & {*names.COUNT, *names.FREQUENCY}:
        return end  # More counts may be more data.
    for place in range(max(end - _FOOT, end // 2, 1), end - 1):
        if typed and lines[place] > lines[place - 1] + 1:
            row = _row(columns, place)
            keys = set(map(cells.name_key, row))
            counts = keys & {*names.COUNT, *names.TIMES_CAUGHT} - own - {"n", "k"}
            of_animals = keys & {*names.ID, *names.HISTORY}
            if counts and not of_animals and not any(map(cells.is_value, row)):
                return place if sum(map(bool, row)) > 1 else end
    return end


def _is_remark(row: list[str]) -> bool:
    """Several words in the first cell, and nothing else."""
    return len(re.findall(r"[^\W\d]{2,}", row[0])) > 1 and " " in row[0] and not any(row[1:])


def _totals(columns: Sequence[TextColumn], kept: Array) -> Array:
    found = np.zeros(len(kept), dtype=bool)
    places = np.flatnonzero(kept)
    if len(places) < 3:
        return found
    for column in columns[:2]:
        # A column of many ids is searched only at its end.
        codes = range(len(column.levels)) if len(column.levels) < _FOOT * 50 else column.codes[-9:]
        labels = [code for code in codes if _TOTAL.fullmatch(column.levels[code])]
        labelled = np.isin(column.codes, labels) & kept
        if labelled.any() and not labelled[kept].all():
            once = labelled.sum() == len(labels) and not labelled[places[:-_SUMMARY_ROWS]].any()
            found |= labelled if once else labelled & _above_one(columns, kept & ~labelled)
    if not found.any():
        found[places[-1]] = _sums_the_rest(columns, places)
    return found


def _binary_within(column: TextColumn, rows: Array) -> bool:
    present = np.flatnonzero(np.bincount(column.codes[rows])).tolist()
    return all(column.levels[code] in ("0", "1", "") for code in present)


def _above_one(columns: Sequence[TextColumn], data: Array) -> Array:
    """The rows with a number that no animal could have, in a column of captures."""
    above = np.zeros(len(data), dtype=bool)
    for column in columns:
        if _binary_within(column, data):
            above |= np.array([(cells.number(v) or 0) > 1 for v in column.levels])[column.codes]
    return above


def _sums_the_rest(columns: Sequence[TextColumn], places: Array) -> bool:
    """Whether the last row, whatever its label, holds the totals of the columns of 0 and 1."""
    last, rest = _row(columns, places[-1]), places[:-1]
    agreements = [
        "1" in column.levels and (column.codes[rest] == column.levels.index("1")).sum() == int(cell)
        for column, cell in zip(columns, last)
        if re.fullmatch(r"[2-9]|[1-9]\d{1,8}", cell) and _binary_within(column, rest)
    ]
    return len(agreements) > 1 and all(agreements)
