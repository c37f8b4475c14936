"""Tables that the closed and open log-linear reports share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.captures.summaries import Counts, Summary
from care.models.poisson import results as poisson
from care.reports.cells import Cell, Number
from care.reports.document import (
    Block,
    Key,
    Section,
    Table,
)

METHODS = "as in Rcapture (Baillargeon and Rivest 2007)"
_WIDEST_M_ARRAY = 30  # Periods. With more, even a wide window folds the rows.


def descriptive(summary: Summary, m_array: Sequence[Counts], unit: str) -> Iterator[Block]:
    numbers = range(1, len(summary.caught) + 1)
    columns = (summary.caught_j_times, summary.first_caught, summary.last_caught, summary.caught)
    yield Table(["i", "fi", "ui", "vi", "ni"], list(zip(numbers, *columns)), left=(), bar=True)
    yield Key(
        {
            "fi": f"animals caught in exactly i {unit}s",
            "ui": f"first caught in {unit} i",
            "vi": f"last caught in {unit} i",
            "ni": f"caught in {unit} i",
        }
    )
    if len(numbers) > _WIDEST_M_ARRAY:
        yield "The m-array is too wide for text; --format json has it."
        return
    yield (f"The m-array: of the ni released in {unit} i, those next caught in each later one.")
    rows: list[list[Cell]] = [
        [i, released, *[""] * (i - 1), *later[i:], never]
        for i, released, later, never in zip(numbers, summary.caught, m_array, summary.last_caught)
    ]
    yield Table(["i", "ni", *(f"c{j}" for j in numbers[1:]), "not recapt"], rows, left=(), bar=True)


def residuals(cells: Sequence[poisson.Cell], model: str) -> Section:
    rows = [
        (c.history, c.captures, c.observed, Number(c.fitted, 3), Number(c.residual)) for c in cells
    ]
    headers = ["History", "Captures", "Observed", "Fitted", "Pearson residual"]
    unlisted = ["Only observed histories are listed."] if all(c.observed for c in cells) else []
    return Section(model, [Table(headers, rows, footnotes=unlisted)], "caption")
