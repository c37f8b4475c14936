"""CARE: population size from capture-recapture data.

The names in `__all__` are the public interface. They load on first use, so that the command
line starts without numpy.
"""

from __future__ import annotations

from importlib import import_module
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
    from care.reports.plots import plot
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
    "care.reports.plots",
    "care.simulation.api",
)


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(home), name):
                return getattr(module, name)
    raise AttributeError(f"module 'care' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
