"""Array types, and the collapsing of equal rows that keeps cost in step with the data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def distinct_rows(columns: Iterable[Array], rows: int) -> tuple[Array, Array]:
    """One row number for each distinct row, in sorted order, and each row's place among them."""
    key = np.zeros(rows, dtype=np.int64)
    span = 1
    for column in columns:
        if column.dtype == bool:
            codes, size = column, 2
        else:
            values, codes = np.unique(column, return_inverse=True)
            size = len(values)
        if span * size >= 2**62:
            values, key = np.unique(key, return_inverse=True)
            span = len(values)
        key = key * size + codes
        span *= size
    if span <= 2**16:  # numpy sorts short integers by radix, which is much quicker.
        key = key.astype(np.uint16)
    _, first, place = np.unique(key, return_index=True, return_inverse=True)
    return first, place


def totals(group: Array, weights: Array, groups: int = 0) -> Array:
    """The sum of whole-number `weights` in each group."""
    return np.bincount(group, weights, minlength=groups).astype(np.int64)


def freeze(*arrays: Array) -> None:
    for array in arrays:
        array.setflags(write=False)
