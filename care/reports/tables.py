"""Tables that the closed and open log-linear reports share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.captures.summaries import Counts, Summary
from care.models.poisson.results import Cell
from care.reports.layout import fixed, paragraph, table

METHODS = "as in Rcapture (Baillargeon and Rivest 2007)"
_WIDEST_M_ARRAY = 30


def descriptive(summary: Summary, m_array: Sequence[Counts], unit: str) -> Iterator[str]:
    numbers = range(1, len(summary.caught) + 1)
    columns = (summary.caught_j_times, summary.first_caught, summary.last_caught, summary.caught)
    yield table(["i", "fi", "ui", "vi", "ni"], zip(numbers, *columns), left=(), bar=True)
    yield (
        f"fi: animals caught in exactly i {unit}s      ui: first caught in {unit} i\n"
        f"vi: last caught in {unit} i                  ni: caught in {unit} i"
    )
    if len(numbers) > _WIDEST_M_ARRAY:
        yield "The m-array is too wide for text; --format json has it."
        return
    yield paragraph(
        f"The m-array: of the ni released in {unit} i, those next caught in each later one."
    )
    rows = [
        [i, released, *[""] * (i - 1), *later[i:], never]
        for i, released, later, never in zip(numbers, summary.caught, m_array, summary.last_caught)
    ]
    yield table(["i", "ni", *(f"c{j}" for j in numbers[1:]), "not recapt"], rows, left=(), bar=True)


def residuals(cells: Sequence[Cell], model: str) -> str:
    rows = [
        (c.history, c.captures, c.observed, fixed(c.fitted, 3), fixed(c.residual)) for c in cells
    ]
    body = table(["History", "Captures", "Observed", "Fitted", "Pearson residual"], rows)
    unlisted = "" if any(not c.observed for c in cells) else "\nOnly observed histories are listed."
    return f"*** {model} ***\n{body}{unlisted}"
