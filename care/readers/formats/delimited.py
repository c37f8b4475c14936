"""Text split into cells at spaces, tabs, commas or semicolons."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import compress, repeat

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.readers import cells
from care.readers.cells import factorise
from care.readers.coded import BATCH_CELLS, CodedRows, Row, batch_of
from care.readers.formats import comments, quoting
from care.readers.formats.decoding import File
from care.readers.formats.records import Records
from care.readers.limits import check_size

DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_END_COMMENT = re.compile(r"(?<=\S)\s+#(\s.*|[a-z](?![a-z]?\d).*)?$")


# Lines spread over the file: enough to outvote titles and remarks.
_SAMPLE_LINES = 60
# If nine in ten of so many lines differ, as in a log, merging equal lines costs more than it saves.
_MANY_LINES, _MOSTLY_DISTINCT = 50_000, 0.9
_BLANK = ' \t,;|"\xa0'


def read(file: File) -> Records:
    text, name, delimiter = file.text, file.name, file.options.delimiter
    check_size(name, "rows", text.count("\n"))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    distinct, order = _distinct(text.split("\n"))
    if '"' in text and any(line.count('"') % 2 for line in distinct):
        distinct, order = factorise(quoting.join_broken_cells(text.split("\n"), name))
    marked = np.zeros(len(distinct), dtype=bool)
    if any(mark in text for mark in ("#", "%", "//", "```")):
        marked = np.array([bool(comments.MARK.match(line)) for line in distinct])
    used = ~marked & np.fromiter(map(bool, map(str.strip, distinct, repeat(_BLANK))), bool)
    # Where every id begins with #, only the marked lines can show the delimiter.
    shown = np.flatnonzero((used if used[order].sum() > 1 else used | marked)[order])
    sample = [distinct[i] for i in order[shown[:: max(len(shown) // _SAMPLE_LINES, 1)]]]
    delimiter = DELIMITERS.get(delimiter, delimiter) if delimiter else _guess_delimiter(sample)
    if len(delimiter) != 1 or delimiter in '"\n':
        raise InputError("--delimiter must be one character, or tab, space, comma or semicolon.")

    shaped, ids = _marked_rows(distinct, marked, used, delimiter)
    used |= ids
    kept = np.flatnonzero(used[order])
    if not len(kept):
        raise InputError(f"{name} is empty: it has no rows of data. Check that it was saved.")
    lines = list(compress(distinct, used.tolist()))
    places = (used.cumsum() - 1)[order[kept]]
    if "#" in text and delimiter == " ":
        lines = [_END_COMMENT.sub("", line) for line in lines]
    rows = CodedRows(_batches(lines, delimiter, places, kept + 1, name), len(lines), name)
    records = Records(rows, places, kept + 1, delimiter=delimiter)
    if marked.any():
        skipped, read_in, struck_out = (
            (np.flatnonzero(which[order]) + 1).tolist()
            for which in (marked & ~shaped, ids, shaped & ~ids)
        )
        records.notes += _comment_notes(skipped, read_in, struck_out)
        if len(above := np.flatnonzero(marked[order[: kept[0]]])):
            last = distinct[order[above[-1]]].lstrip().lstrip("#/%")
            records.comment_header = [cell.strip('" ') for cell in _split(last, delimiter)]
    return records


def _distinct(lines: list[str]) -> tuple[list[str], Array]:
    if len(set(lines[:_MANY_LINES])) > _MOSTLY_DISTINCT * _MANY_LINES:
        return lines, np.arange(len(lines))
    return factorise(lines)


def _batches(
    lines: list[str], delimiter: str, places: Array, numbers: Array, name: str
) -> Iterator[tuple[Sequence[Row], Array]]:
    """The columns and widths of some lines at a time. Line `numbers[i]` is `lines[places[i]]`."""
    step = max(BATCH_CELLS // (lines[-1].count(delimiter) + 1), _SAMPLE_LINES)
    for start in range(0, len(lines), step):
        batch = lines[start : start + step]
        joined = delimiter.join(batch)
        if delimiter == " ":
            yield batch_of([_split(line, delimiter) for line in batch])
        elif '"' in joined:
            rows = quoting.split_quoted(batch, delimiter)
            if len(rows) < len(batch):
                raise quoting.unclosed(name, numbers[(places == start + len(rows)).argmax()])
            yield batch_of(rows)
        elif len(counts := set(map(str.count, batch, repeat(delimiter)))) == 1:
            width, texts = counts.pop() + 1, joined.split(delimiter)
            yield [texts[j::width] for j in range(width)], np.full(len(batch), width)
        else:
            yield batch_of([line.split(delimiter) for line in batch])


def _marked_rows(
    lines: list[str], marked: Array, used: Array, delimiter: str
) -> tuple[Array, Array]:
    """Which lines that begin like comments look like data, and which of those are data."""
    shaped, ids = np.zeros_like(marked), np.zeros_like(marked)
    if marked.any():

        def split(place: int) -> Sequence[str]:
            line = lines[place]
            if delimiter == " ":
                return _split(_END_COMMENT.sub("", line), delimiter)
            quoted = quoting.split_quoted([line], delimiter) if '"' in line else []
            return quoted[0] if quoted else line.split(delimiter)

        suspects = {place: split(place) for place in np.flatnonzero(marked).tolist()}
        plain = list(map(split, np.flatnonzero(used)[: comments.SAMPLE].tolist()))
        if like_data := comments.shaped_like_data(suspects, plain):
            plain = list(map(split, np.flatnonzero(used).tolist()))
            shaped[like_data] = True
            ids[comments.with_hash_ids({i: suspects[i] for i in like_data}, plain)] = True
    return shaped, ids


def _comment_notes(skipped: list[int], read_in: list[int], struck_out: list[int]) -> list[Note]:
    notes = [Note("comments_skipped", lines=skipped)] if skipped else []
    if read_in:
        notes.append(Note("hash_ids", lines=read_in))
    if struck_out:
        notes.append(Note("rows_commented_out", lines=struck_out))
    return notes


def _split(line: str, delimiter: str) -> Sequence[str]:
    if delimiter != " ":
        return line.split(delimiter)
    if '"' not in line:
        return line.split()
    return [inside.replace('""', '"') or bare for inside, bare in _WORD.findall(line)]


def _guess_delimiter(sample: list[str]) -> str:
    sample = [_QUOTED.sub("q", line) for line in sample]
    for delimiter in "\t;|,":
        having = [line for line in sample if delimiter in line.strip(" \t")]
        spaced = sum(any(map(_several_numbers, line.split(delimiter))) for line in having)
        one_row = having == sample[-1:] and not all("," in line for line in sample)
        mostly = 2 * len(having) > len(sample) or (delimiter != "," and one_row)
        if delimiter == "," and any(
            cells.number(w) is None for w in " ".join(having).split() if "," in w
        ):
            spaced = 0  # These commas cannot be decimal commas.
        if mostly and 2 * spaced <= len(having):
            # Spaces on one line and tabs on the next, or runs of tabs, are all just white space.
            loose = delimiter == "\t" and all(
                all(map(cells.is_value, line.split())) for line in sample
            )
            return " " if loose and len({len(line.split()) for line in sample}) == 1 else delimiter
    # Short rows of capture times may have no delimiter at all.
    if not any(len(line.split()) > 1 for line in sample):
        return next((mark for mark in ";," if any(mark in line for line in sample)), " ")
    return " "


def _several_numbers(cell: str) -> bool:
    parts = cell.split()
    return sum(cells.number(p) is not None or p in "YN" for p in parts) > max(
        1, len(parts) / 2
    ) and (not cells.is_date(cell.strip()) or len(parts) > 3 or all(map(str.isdigit, parts)))
