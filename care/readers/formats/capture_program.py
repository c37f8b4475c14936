"""Input for program CAPTURE (Otis et al. 1978), turned into a column for each occasion."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from care.errors import InputError
from care.notes import Note
from care.readers import cells
from care.readers.formats.decoding import File
from care.readers.formats.records import Records
from care.readers.limits import LIMITS, check_size
from care.words import quoted

_READ_TASK = re.compile(r"^[ \t]*task +read +captures\b.*", re.I | re.M)
_STATEMENT = re.compile(r"\s*(task\s|(title|format|data)\s*=|read\s+input|end\s*$|[*#])", re.I)
_FORMAT = re.compile(r"^[ \t]*format\s*=\s*['\"]?(\(.*\))", re.I | re.M)
_GROUP = re.compile(r"(\d{0,4})\(([^()]*)\)")
_FIELD = re.compile(r"(\d{0,4})(?:[afi](\d{1,3})(?:\.\d+)?|(x)|t(\d{1,4}))")
# The task that reads the data stands among the first few lines.
_SAMPLE_CHARACTERS = 5_000
_X_MATRIX, _NON_XY, _XY_COMPLETE, _XY_REDUCED = "X MATRIX", "NON XY", "XY COMPLETE", "XY REDUCED"
_NEEDS = {
    _X_MATRIX: "a 0 or 1 for each of {} occasions",
    _NON_XY: "the occasions of capture, from 1 to {}",
    _XY_COMPLETE: "an x and a y for each of {} occasions",
    _XY_REDUCED: "an occasion from 1 to {}, an x and a y for each capture",
}


def recognises(file: File) -> bool:
    return bool(_READ_TASK.search(file.text[:_SAMPLE_CHARACTERS]))


def read(file: File) -> Records:
    form, occasions = _task(file)
    fields = _fields(file)
    rows = [("id", *(f"occasion{j + 1}" for j in range(occasions)))]
    lines, statements, overlong = [0], [], []
    text = file.text.split("\n")
    animals = sum(1 for line in text if line.strip() and not _STATEMENT.match(line))
    check_size(file.name, "cells", animals * occasions)
    for number, line in enumerate(text, 1):
        if _STATEMENT.match(line):
            statements.append(number)
        elif line.strip():
            words = [line[at].strip() for at in fields] or line.replace(",", " ").split() or [""]
            if not fields and form == _X_MATRIX and len(words) == 2:
                words = [words[0], *words[1]]
            cut_short = fields and form == _X_MATRIX and not words[-1]
            history = None if cut_short else _history(words[1:], form, occasions)
            if history is None:
                raise InputError(
                    f"{file.name}, line {number}: as {form} input, this line needs an id, then "
                    f"{_NEEDS[form].format(occasions)}. Correct it, or the TASK or FORMAT line."
                )
            if fields and line[max(at.stop for at in fields) :].strip():
                overlong.append(number)
            rows.append((words[0], *(str(int(caught)) for caught in history)))
            lines.append(number)
    if len(rows) == 1:
        raise InputError(f"{file.name} has no captures. Put them below its READ INPUT DATA line.")
    notes = [Note("capture_input", form=form, traps=form.startswith("XY"), lines=statements)]
    if overlong:
        notes.append(Note("beyond_format", lines=overlong))
    return Records(
        rows, np.arange(len(rows)), np.array(lines), notes, has_header=True, layout="wide"
    )


def _task(file: File) -> tuple[str, int]:
    """The form of the data, and the number of occasions."""
    task, *others = (found.upper() for found in _READ_TASK.findall(file.text))
    if others:
        raise InputError(f"{file.name} holds several sets of captures. Give each its own file.")
    if chosen := re.search(r"CAPTURES\s*=\s*([\d,-]+)", task):
        raise InputError(
            f"{file.name} chooses occasions with CAPTURES=. Remove that, and give "
            f"--pick {chosen[1]}."
        )
    count = re.search(r"OCCASIONS\s*=\s*(\d{1,9})", task)
    if not count:
        raise InputError(f"{file.name}: add OCCASIONS= and their number to TASK READ CAPTURES.")
    check_size(file.name, "occasions", int(count[1]))
    named = (form for form in _NEEDS if cells.name_key(form) in cells.name_key(task))
    return next(named, _XY_REDUCED), int(count[1])


def _fields(file: File) -> list[slice]:
    """Where the Fortran format puts each value, the id first. Without one, values are spaced."""
    found = _FORMAT.search(file.text)
    if not found or found[1] == "(*)":
        return []
    text = found[1].lower().replace(" ", "")
    while (group := _GROUP.search(text)) and len(text) < _SAMPLE_CHARACTERS * 10:
        text = text.replace(group[0], ",".join([group[2]] * int(group[1] or 1)), 1)
    fields: list[slice] = []
    place = 0
    for item in text.split(","):
        if not (field := _FIELD.fullmatch(item)) or len(fields) > LIMITS["columns"]:
            raise InputError(
                f"{file.name}: {quoted(item)} in the FORMAT line cannot be read. Use only A, F, I, "
                "T and X, or remove that line and put spaces between the values."
            )
        repeats, width, skip, tab = int(field[1] or 1), *field.groups()[1:]
        if width:
            fields += [
                slice(place + k * int(width), place + (k + 1) * int(width)) for k in range(repeats)
            ]
        place = int(tab) - 1 if tab else place + repeats * (1 if skip else int(width))
    return fields


def _history(words: Sequence[str], form: str, occasions: int) -> list[bool] | None:
    """None if the values do not suit the form. Fortran reads a blank as 0."""
    numbers = [cells.number(word or "0") for word in words]
    values = [value for value in numbers if value is not None]
    if len(values) < len(numbers):
        return None
    if form == _X_MATRIX:
        suits = len(values) == occasions and set(values) <= {0, 1}
        return [value == 1 for value in values] if suits else None
    if form == _XY_COMPLETE:
        suits = len(values) % 2 == 0 and not any(values[2 * occasions :])
        values += [0] * (2 * occasions)
        return [any(values[2 * j : 2 * j + 2]) for j in range(occasions)] if suits else None
    step = 3 if form == _XY_REDUCED else 1
    when = [value for value in values[::step] if value]
    if len(values) % step or len(set(when)) < len(when) or set(when) - {*range(1, occasions + 1)}:
        return None
    return [j + 1 in when for j in range(occasions)]
