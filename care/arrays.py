"""Array types, and the collapsing of equal rows that keeps cost in step with the data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_BITS_IN_A_KEY = 62


def distinct_rows(columns: Iterable[Array], rows: int) -> tuple[Array, Array]:
    """One row number for each distinct row, in sorted order, and each row's place among them."""
    key = np.zeros(rows, dtype=np.int64)
    span = 1
    for column in columns:
        if column.dtype == bool:
            codes, size = column, 2
        elif column.dtype.kind == "i" and rows and column.min() >= 0 and column.max() < rows:
            codes, size = column, int(column.max()) + 1  # Already codes, so they need no sorting.
        else:
            values, codes = np.unique(column, return_inverse=True)
            size = len(values)
        if span * size >= 2**_BITS_IN_A_KEY:
            values, key = np.unique(key, return_inverse=True)
            span = len(values)
        key = key * size + codes
        span *= size
    if span <= rows:  # Counting is quicker than any sort.
        first = np.full(span, rows)
        np.minimum.at(first, key, np.arange(rows))
        present = first < rows
        return first[present], (present.cumsum() - 1)[key]
    if span <= 2**16:  # numpy sorts short integers by radix, which is much quicker.
        key = key.astype(np.uint16)
    _, first, place = np.unique(key, return_index=True, return_inverse=True)
    return first, place


def as_keys(matrix: Array) -> list[Array]:
    """Columns by which the rows of a matrix of 0 and 1 sort as they do by its own, but sooner."""
    if matrix.shape[1] <= _BITS_IN_A_KEY:
        return [*matrix.T]
    packed = np.ascontiguousarray(np.packbits(matrix, axis=1))
    return [packed.view(f"S{packed.shape[1]}").ravel()]


def totals(group: Array, weights: Array, groups: int = 0) -> Array:
    """The sum of whole-number `weights` in each group."""
    return np.bincount(group, weights, minlength=groups).astype(np.int64)


def freeze(*arrays: Array) -> None:
    for array in arrays:
        array.setflags(write=False)
