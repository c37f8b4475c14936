"""Histories reduced to what a logistic likelihood needs of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.captures.summaries import states_before


@dataclass(frozen=True, eq=False)
class Rows:
    """Row r stands for `counts[r]` animals, each with `captures[r]` captures.

    They were at risk `exposure[c, r]` times in cell c, whose columns are `cells[c]`. Their own
    columns are `animals[:, r]`.
    """

    counts: Array
    captures: Array
    exposure: Array
    cells: Array
    animals: Array

    def blocks(self, size: int) -> Iterator[Rows]:
        if len(self.counts) <= size:
            yield self
            return
        for start in range(0, len(self.counts), size):
            part = slice(start, start + size)
            yield Rows(
                self.counts[part],
                self.captures[part],
                self.exposure[:, part],
                self.cells,
                self.animals[:, part],
            )


@dataclass(frozen=True, eq=False)
class Tally:
    seen: Rows
    never: Rows
    """For each kind of animal, the history with no capture; its count is of those seen."""
    kind: Array
    """The row of `never` for each row of the data."""
    totals: Array
    """Each cell column, summed over all captures."""
    cell_of_state: Array
    """The cell of `seen` for each [state, occasion]."""

    def within(self, basis: Array) -> Tally:
        """The smaller model whose cells' coefficients are `basis` times its own."""
        seen, never = (replace(rows, cells=rows.cells @ basis) for rows in (self.seen, self.never))
        return replace(self, seen=seen, never=never, totals=self.totals @ basis)


def tally(
    caught: Array, counts: Array, cells: Array, animals: Array, at_risk: Array | None = None
) -> Tally:
    """`cells` has a row for each (state, occasion), and `animals` one for each history.

    `at_risk` is false after an animal was lost on capture.
    """
    rows, occasions = caught.shape
    examples, merged = _distinct(cells)
    cell_of = merged[states_before(caught).astype(np.intp) * occasions + np.arange(occasions)]
    size = len(examples)
    places = (cell_of * rows + np.arange(rows)[:, None]).ravel()
    exposure = np.bincount(places, None if at_risk is None else at_risk.ravel(), size * rows)
    exposure = exposure.reshape(size, rows).astype(float)
    captures = caught.sum(axis=1).astype(float)
    hits = np.bincount(cell_of.ravel(), (caught * counts[:, None]).ravel(), size)

    first, kind = distinct_rows(animals.T, rows)
    unmarked = np.bincount(merged[:occasions])
    used = np.flatnonzero(unmarked)
    never = Rows(
        np.bincount(kind, counts),
        np.zeros(len(first)),
        np.broadcast_to(unmarked[used, None].astype(float), (len(used), len(first))),
        cells[examples[used]],
        np.ascontiguousarray(animals[first].T),
    )
    alike, weights = np.arange(rows), counts.astype(float)
    if 2 * len(first) <= rows:  # Otherwise there is too little to merge to repay the sorting.
        alike, place = _distinct(np.vstack([kind, captures, exposure]).T)
        weights = np.bincount(place, counts)
    seen = Rows(
        weights,
        captures[alike],
        np.ascontiguousarray(exposure[:, alike]),
        cells[examples],
        np.ascontiguousarray(animals[alike].T),
    )
    return Tally(seen, never, kind, hits @ seen.cells, merged.reshape(3, occasions))


def _distinct(matrix: Array) -> tuple[Array, Array]:
    """As `distinct_rows`, for a matrix with too many columns to take one at a time."""
    rows = np.ascontiguousarray(matrix, dtype=float)
    as_bytes = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, place = np.unique(as_bytes, return_index=True, return_inverse=True)
    return first, place
