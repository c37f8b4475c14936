"""One small table of histories, and ways to write it, for tests that dress it up."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from support import ROOT, random_histories

import care

FAULTS = ROOT / "tests" / "faults" / "files"
CAUGHT = random_histories(np.random.default_rng(5), 40, 4).astype(int).tolist()
HEADER = ["id", "n1", "n2", "n3", "n4"]
ROWS = [[f"A{i}", *row] for i, row in enumerate(CAUGHT, 1)]
TABLE = [HEADER, *ROWS]
STRINGS = ["".join(map(str, row)) for row in CAUGHT]
SUMS = np.sum(CAUGHT, axis=0).tolist()
SUMMARY = [["night", "total"], *enumerate(SUMS, 1)]
EVENTS = np.argwhere(CAUGHT).tolist()


def text(rows, separator=","):
    return "".join(separator.join("" if c is None else str(c) for c in row) + "\n" for row in rows)


def workbook(rows, merge=(), **sheets):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    for span in merge:
        book.active.merge_cells(span)
    for title, others in sheets.items():
        sheet = book.create_sheet(title, 0)
        for row in others:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def beside(left, right, down=0):
    right = [[]] * down + right
    width, length = len(left[0]), max(len(left), len(right))
    left, right = ([*rows, *[[]] * (length - len(rows))] for rows in (left, right))
    return [[*a, *[None] * (width + 1 - len(a)), *b] for a, b in zip(left, right)]


def log(tag, name="id"):
    return [[name, "occasion"], *([tag(i), j + 1] for i, j in EVENTS)]


def is_plain(data):
    return sorted(np.repeat(data.caught, data.counts, axis=0).tolist()) == sorted(CAUGHT)


def noted(data, code):
    (note,) = (note for note in data.source.notes if note.code == code)
    return note.values


def check(source, animals, size):
    result = care.markov(source)
    assert result.data.animals == animals
    assert result["M0(CMLE)"].abundance.value == pytest.approx(size, abs=0.05)


def rewritten(content, change):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w") as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part).decode()))
    return saved.getvalue()
