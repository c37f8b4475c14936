"""Program MARK's .inp files, turned into a table of history, frequency, group and covariates."""

from __future__ import annotations

import re

import numpy as np

from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.cells import factorise
from care.readers.formats.decoding import File
from care.readers.formats.records import Records
from care.words import counted, quoted

LAYOUT = "inp"
_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*|^[ \t]*#[^\n]*", re.DOTALL | re.MULTILINE)
_RECORD = re.compile(r"^[ \t]*[\w.]{2,}([ \t]+-?[\d.]+)+[ \t]*;[ \t]*$", re.MULTILINE)
_STATEMENT = re.compile(r"proc$|glabel", re.IGNORECASE)


# Enough to reach past the opening comments to the records.
_SAMPLE_CHARACTERS = 20_000


def recognises(file: File) -> bool:
    if file.options.layout:
        return file.options.layout == LAYOUT
    text, name = file.text, file.name
    if name.lower().endswith(".inp") or text.lstrip().startswith("/*"):
        return True
    start = _COMMENT.sub("", text[:_SAMPLE_CHARACTERS])
    return 2 * len(_RECORD.findall(start)) > len(re.findall(r"\S.*", start))


def read(file: File) -> Records:
    name, groups = file.name, file.options.groups
    entries = _entries(file.text, name)
    if not entries:
        raise InputError(f"{name} is empty: it has no capture histories. Check that it was saved.")
    width = int(np.bincount([len(words) for _, words in entries]).argmax())
    for line, words in entries:
        if len(words) != width or width < 2:
            raise InputError(
                f"{name}, line {line}: this record has {counted(len(words), 'value')}, and needs "
                f"{max(width, 2)}: a history, then frequencies. Check its values and its semicolon."
            )
        if bad := [word for word in words[1:] if cells.number(word) is None]:
            raise InputError(f"{name}, line {line}: {quoted(bad[0])} is not a number. Correct it.")
    groups = groups or _count_groups([words[1:] for _, words in entries], name)
    if groups >= width:
        raise InputError(f"{name} has {counted(width - 1, 'number')} a record. Lower --groups.")
    covariates = [f"covariate{number}" for number in range(1, width - groups)]
    header = ("ch", "frequency", *_group_cell("group", groups), *covariates)
    expanded = [
        (line, (words[0], frequency, *_group_cell(str(group), groups), *words[groups + 1 :]))
        for line, words in entries
        for group, frequency in enumerate(words[1 : groups + 1], 1)
        # A record with no animals keeps one row, so that it is named as left out.
        if groups == 1
        or cells.number(frequency)
        or (group == 1 and not any(map(cells.number, words[1 : groups + 1])))
    ]
    rows, order = factorise([header, *(row for _, row in expanded)])
    notes = []
    if width > 2:
        notes.append(Note("inp_columns", groups=groups, covariates=len(covariates)))
    lines = np.array([0, *(line for line, _ in expanded)])
    return Records(rows, order, lines, notes, has_header=True, layout=LAYOUT)


def _entries(text: str, name: str) -> list[tuple[int, list[str]]]:
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    if "/*" in text:
        line = text.count("\n", 0, text.index("/*")) + 1
        raise InputError(f"{name}, line {line}: a comment opens and never closes. Add its */.")
    entries, line = [], 1
    for record in text.split(";"):
        if (words := record.split()) and not _STATEMENT.match(words[0]):
            entries.append((line + record.count("\n", 0, record.index(words[0])), words))
        line += record.count("\n")
    return entries


def _count_groups(rows: list[list[str]], name: str) -> int:
    """MARK's files do not say where frequencies end and covariates begin."""
    whole = [all(re.fullmatch(r"[+-]?\d+", word) for word in column) for column in zip(*rows)]
    most = [*whole, False].index(False)
    if most <= 1:
        return 1
    values = np.array([[float(word) for word in row[:most]] for row in rows])
    for groups in range(1, most + 1):
        block = np.abs(values[:, :groups])
        one_each = (block > 0).sum(axis=1) == 1
        if one_each.all() and (groups > 1 or (block == 1).all()):
            return groups
    raise AmbiguityError(
        f"{name}: up to {most} numbers after each history could be group frequencies or "
        "covariates. Say how many are frequencies with --groups.",
        "groups",
        "How many groups are there",
        range(1, most + 1),
    )


def _group_cell(text: str, groups: int) -> list[str]:
    """A single group needs no column."""
    return [text] if groups > 1 else []
