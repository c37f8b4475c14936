"""What every fit to a table of histories reports."""

from __future__ import annotations

from dataclasses import dataclass

from care.models.results import Fit


@dataclass(frozen=True)
class Cell:
    """A history, or a number of captures, with its Pearson residual."""

    history: str
    captures: int
    observed: int
    fitted: float
    residual: float


@dataclass(frozen=True, kw_only=True)
class TableFit(Fit):
    deviance: float | None = None
    df: int | None = None
    bic: float | None = None
    at_zero: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()
