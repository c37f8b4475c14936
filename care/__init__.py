"""CARE: population size from capture-recapture data.

The names in `__all__` are the public interface. They load on first use, so that the command
line starts without numpy.
"""

from __future__ import annotations

from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING

from care.errors import InputError
from care.examples import example
from care.version import __version__

if TYPE_CHECKING:
    from care.api import (
        closed,
        continuous,
        lists,
        loglinear,
        markov,
        open_population,
        read,
        read_groups,
        removal,
        robust,
        schnabel,
        survival,
        two_sample,
    )
    from care.models.results import Estimate, Fit, Result, Status
    from care.reports.notebook import plot
    from care.reports.render import report
    from care.simulation.api import simulate, study

__all__ = [
    "Estimate",
    "Fit",
    "InputError",
    "Result",
    "Status",
    "__version__",
    "closed",
    "continuous",
    "example",
    "lists",
    "loglinear",
    "markov",
    "open_population",
    "plot",
    "read",
    "read_groups",
    "removal",
    "report",
    "robust",
    "schnabel",
    "simulate",
    "study",
    "survival",
    "two_sample",
]

_HOMES = (
    "care.models.results",
    "care.api",
    "care.reports.render",
    "care.reports.notebook",
    "care.simulation.api",
)
_CLASSES = {
    "ClosedResult": "care.models.closed.answer.results",
    "ContinuousResult": "care.models.continuous.results",
    "Figure": "matplotlib.figure",
    "ListsResult": "care.models.lists.results",
    "LoglinearResult": "care.models.closed.loglinear.results",
    "MarkovResult": "care.models.closed.markov.results",
    "OpenResult": "care.models.open.results",
    "StudyResult": "care.simulation.study",
    "SummaryResult": "care.models.closed.summaries.results",
    "SurvivalResult": "care.models.open.survival.results",
}
"""Those that the functions' hints name, and their modules import only for type checkers."""


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'care' has no attribute {name!r}")
    home = next(home for home in _HOMES if hasattr(import_module(home), name))
    found: object = getattr(import_module(home), name)
    if isinstance(found, FunctionType):
        from care.api.public import public

        # A simulation has always called an unknown keyword bad input.
        found = public(found, _CLASSES, InputError if "simulation" in home else TypeError)
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return list(__all__)
