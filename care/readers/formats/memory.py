"""Arrays, lists and data frames as records, so that they are read exactly as files are."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from care.errors import InputError
from care.notes import Note
from care.readers.cells import factorise
from care.readers.formats.records import Records
from care.readers.limits import check_size


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def records_of(source: Any) -> Records:
    names = None
    check_size("data", "cells", _cells(source))
    try:
        if isinstance(source, Mapping) or hasattr(source, "columns"):
            names = list(getattr(source, "columns", source))
            body: Any = zip(*(list(source[name]) for name in names), strict=True)
            if names == list(range(len(names))):
                names = None
        else:
            body = source.tolist() if isinstance(source, np.ndarray) else source
        distinct, order = factorise(
            tuple(row) if isinstance(row, list | tuple | np.ndarray) else (row,) for row in body
        )
    except (TypeError, ValueError):
        raise InputError(
            "The data must be a path, a data frame, a list of rows, a two-dimensional array, or "
            "a dict of columns of one length."
        ) from None
    if not len(order):
        raise InputError("The data have no rows.")
    rows = [tuple(map(cell_text, row)) for row in distinct]
    lines = np.arange(1, len(order) + 1)
    if names is None:
        return Records(rows, order, lines, unit="row")
    header = tuple(map(cell_text, names))
    categories = [cell_text(name) for name in names if _is_categorical(source[name])]
    notes = [Note("declared_categories", columns=categories)] if categories else []
    return Records(
        [header, *rows], np.r_[0, order + 1], np.r_[0, lines], notes, unit="row", has_header=True
    )


def _cells(source: object) -> int:
    """As far as that can be told without a copy."""
    if isinstance(shape := getattr(source, "shape", None), tuple):
        return math.prod(size for size in shape if isinstance(size, int))
    parts = source.values() if isinstance(source, Mapping) else source
    if not (isinstance(parts, Sized) and isinstance(parts, Iterable)):
        return 0
    return sum(
        len(part) if isinstance(part, list | tuple) else getattr(part, "size", 1) for part in parts
    )


def _is_categorical(column: object) -> bool:
    return str(getattr(column, "dtype", "")).lower().startswith(("categor", "enum"))
