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
    effort: Literal["occasions", "end_time", "lists"] = "occasions"
    """The parameter that may have several values, to compare amounts of effort."""
    spread: float | None = None
    """The spread of catchability, if none is given."""
    findings: str = "in_closed"
    """The function in `findings.py` that applies estimators to its data."""
    by_counts: bool = False
    """Whether `markov_transitions` can draw it, for thousands of data sets at once."""
    survival: float = 0.7
    """From one period to the next, if none is given."""
    of_cases: bool = False
    """Whether its data are cases on lists, rather than animals caught."""


_DISCRETE = ("size", "occasions", "capture")
_OPEN = (*_DISCRETE, "survival", "arrivals")
FAMILIES = {
    "markov": Family(
        (*_DISCRETE, "marked", "after_capture"),
        "markov",
        ("Mt", "Mb", "MM1b", "MM1tb"),
        by_counts=True,
    ),
    "logistic": Family(
        (*_DISCRETE, "slopes", "response", "fading"), "logistic", ("MM*0", "MM*h", "MM*bh")
    ),
    "continuous": Family(
        ("size", "end_time", "rate", "baseline", "slopes", "phi"),
        "continuous",
        ("Mth", "Mbh", "Mtb", "Mtbh"),
        effort="end_time",
        findings="in_times",
    ),
    "heterogeneous": Family(
        (*_DISCRETE, "spread", "heterogeneity"),
        "heterogeneous",
        ("M0", "Mh Chao", "Mh Poisson2", "Mh Darroch"),
        spread=0.5,
    ),
    "open": Family(_OPEN, "open_population", ("free",), findings="in_open"),
    "survival": Family(
        (
            *_OPEN,
            "intervals",
            "losses",
            "time_spread",
            "survival_spread",
            "group_effect",
            "transients",
            "response",
        ),
        "followed",
        ("survival",),
        findings="in_open",
    ),
    "robust": Family(
        (*_OPEN, "periods", "spread", "heterogeneity"), "robust", ("M0",), findings="in_robust"
    ),
    "closed": Family(
        (
            *_DISCRETE,
            "time_spread",
            "spread",
            "beta",
            "classes",
            "enduring",
            "response",
            "fading",
            "survival",
        ),
        "closed",
        ("closed", "markov", "loglinear"),
        survival=1.0,
    ),
    "lists": Family(
        ("size", "lists", "reach", "pairs", "triples", "spread"),
        "lists",
        ("lists",),
        effort="lists",
        of_cases=True,
    ),
}
