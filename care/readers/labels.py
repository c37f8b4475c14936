"""Labels that differ only in case or spacing, merged and put in order."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.readers import cells
from care.readers.table import Column
from care.words import listed, quoted


def merge_labels(
    column: Column, notes: list[str], numeric: bool = True
) -> tuple[tuple[str, ...], Array]:
    """The sorted labels, and each row's place among them; -1 where it is missing.

    With `numeric`, a column of numbers is sorted by value, and 1 and 1.0 are one label.
    """
    numeric = numeric and column.is_numeric
    spellings: dict[tuple[float, str], list[int]] = {}
    for index, level in enumerate(column.levels):
        if not cells.is_missing(level):
            key = (cells.number(level) or 0.0, "") if numeric else (0.0, cells.label_key(level))
            spellings.setdefault(key, []).append(index)
    uses = np.bincount(column.codes, minlength=len(column.levels)).tolist()
    places = np.full(len(column.levels), -1)
    labels, merged = [], []
    for place, key in enumerate(sorted(spellings)):
        alike = sorted(spellings[key], key=lambda index: (-uses[index], column.levels[index]))
        for index in alike:
            places[index] = place
        labels.append(column.levels[alike[0]])
        if len(alike) > 1:
            merged.append(" = ".join(quoted(column.levels[index]) for index in alike))
    if merged:
        notes.append(f"Treated as the same in {column.label}: {listed(merged, 4)}.")
    return tuple(labels), places[column.codes]
