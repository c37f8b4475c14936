"""The analysis commands: this one list makes the help, the flags and the dispatch."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from care.cli.flags import JOBS, SEED, Flag, flag, whole_number


@dataclass(frozen=True)
class Analysis:
    function: str
    """Its name in `care.api`."""
    summary: str
    example: str
    flags: Sequence[Flag]
    covariates: bool = False
    times: bool = False
    progress: str | None = None
    """The label of its progress bar."""


ANALYSES = {
    "markov": Analysis(
        "markov",
        "closed population, with behavioural response (CARE-4)",
        "data/example2-1.dat --categorical 11,12",
        (
            flag("occasion-file", "a file of covariates, a row for each occasion", "FILE"),
            flag("occasion-categorical", "its columns whose values are levels", "COLUMNS"),
            flag("occasion-continuous", "its columns whose values are amounts", "COLUMNS"),
            flag("occasion-sheet", "its sheet, if it is a workbook", "SHEET"),
            flag("time-effects", "give each occasion its own unknown effect"),
            flag(
                "memory",
                "response to the last occasion (the default), to any earlier capture, or both",
                choices=("ephemeral", "enduring", "both"),
            ),
            flag("logistic", "fit the MM* models even without covariates"),
        ),
        covariates=True,
    ),
    "continuous": Analysis(
        "continuous",
        "closed population, with capture times (CARE-3)",
        "data/simulated-times.dat --covariates 1,2 --end-time 2",
        (
            flag("replications", "bootstrap size for Mtbh (default 500)", "N", whole_number()),
            SEED,
            JOBS,
        ),
        covariates=True,
        times=True,
        progress="Bootstrap",
    ),
}
