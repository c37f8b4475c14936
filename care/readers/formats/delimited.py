"""Text split into cells at spaces, tabs, commas or semicolons."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from care.errors import InputError
from care.notes import Note
from care.readers import cells
from care.readers.cells import factorise
from care.readers.formats.decoding import File
from care.readers.formats.records import Records
from care.readers.limits import check_size

DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# A spreadsheet's error value in the first column is data, not a comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%)")
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_END_COMMENT = re.compile(r"\s#(\s.*|[a-z].*)?$")


# Lines spread over the file: enough to outvote titles and remarks.
_SAMPLE_LINES = 60


def read(file: File) -> Records:
    text, name, delimiter = file.text, file.name, file.options.delimiter
    check_size(name, "rows", text.count("\n"))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    distinct, order = factorise(text.split("\n"))
    comment = np.array([bool(_COMMENT.match(line)) for line in distinct])
    used = ~comment & np.array([bool(line.strip(' \t,;|"\xa0')) for line in distinct])
    kept = np.flatnonzero(used[order])
    if not len(kept):
        raise InputError(f"{name} is empty: it has no rows of data. Check that it was saved.")
    sample = [distinct[i] for i in order[kept[:: max(len(kept) // _SAMPLE_LINES, 1)]]]
    delimiter = DELIMITERS.get(delimiter, delimiter) if delimiter else _guess_delimiter(sample)
    if len(delimiter) != 1 or delimiter in '"\n':
        raise InputError("--delimiter must be one character, or tab, space, comma or semicolon.")

    comments = np.flatnonzero(comment[order])
    if '"' in text and delimiter != " ":
        starts: list[int] = []
        rows, places = factorise(_quoted_rows(name, text, kept.tolist(), delimiter, starts))
        records = Records(rows, places, np.array(starts) + 1)
    else:
        lines: Iterable[str] = (line for line, wanted in zip(distinct, used.tolist()) if wanted)
        if "#" in text and delimiter == " ":
            lines = (_END_COMMENT.sub("", line) for line in lines)
        rows = [tuple(_split(line, delimiter)) for line in lines]
        records = Records(rows, (used.cumsum() - 1)[order[kept]], kept + 1)
    records.delimiter = delimiter
    if len(comments):
        records.notes.append(Note("comments_skipped", lines=(comments + 1).tolist()))
        if len(above := comments[comments < kept[0]]):
            last = distinct[order[above[-1]]].lstrip().lstrip("#/%")
            records.comment_header = [cell.strip('" ') for cell in _split(last, delimiter)]
    return records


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
        mostly = 2 * len(having) > len(sample) or (delimiter != "," and having == sample[-1:])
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


def _quoted_rows(
    name: str, text: str, kept: list[int], delimiter: str, starts: list[int]
) -> Iterator[tuple[str, ...]]:
    """Rows whose quoted cells may hold delimiters and line breaks; `starts` gets their lines."""
    lines = re.sub(rf'" +(?=[{re.escape(delimiter)}\n]|$)', '"', text).split("\n")
    reader = csv.reader(
        (lines[i] + "\n" for i in kept), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    done = 0
    try:
        for row in reader:
            starts.append(kept[done])
            done = reader.line_num
            yield tuple(row)
    except csv.Error:
        raise InputError(
            f"{name}, line {kept[done] + 1}: a quotation mark is not closed where its cell ends. "
            "Close it or remove it."
        ) from None
