"""The kinds of population that can be simulated. A new one is a record here, and a generator."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Family(NamedTuple):
    parameters: tuple[str, ...]
    """The fields of `Scenario` that it uses."""
    generator: str
    """Its function in `generators.py`, by name, so that the help can be printed without numpy."""
    estimators: tuple[str, ...]
    """What a study fits unless it is told otherwise."""
    effort: Literal["occasions", "end_time"] = "occasions"
    """The parameter that may have several values, to compare amounts of effort."""
    spread: float | None = None
    """The spread of catchability, if none is given."""


_DISCRETE = ("size", "occasions", "capture")
_OPEN = (*_DISCRETE, "survival", "arrivals")
FAMILIES = {
    "markov": Family(
        (*_DISCRETE, "marked", "after_capture"), "markov", ("Mt", "Mb", "MM1b", "MM1tb")
    ),
    "logistic": Family((*_DISCRETE, "slopes", "response"), "logistic", ("MM*0", "MM*h", "MM*bh")),
    "continuous": Family(
        ("size", "end_time", "rate", "baseline", "slopes", "phi"),
        "continuous",
        ("Mth", "Mbh", "Mtb", "Mtbh"),
        effort="end_time",
    ),
    "heterogeneous": Family(
        (*_DISCRETE, "spread", "heterogeneity"),
        "heterogeneous",
        ("M0", "Mh Chao", "Mh Poisson2", "Mh Darroch"),
        spread=0.5,
    ),
    "open": Family(_OPEN, "open_population", ("free",)),
    "robust": Family((*_OPEN, "periods", "spread", "heterogeneity"), "robust", ("M0",)),
}
