"""The simulation studies of the two papers, and our own checks of intervals and tests."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from care.errors import InputError
from care.simulation.scenario import Parameters, Rates, Scenario

if TYPE_CHECKING:
    from typing_extensions import Unpack


DEFAULT_REPLICATES = 1000
"""Enough to measure a coverage of 95% with a standard error of 0.7 points."""


@dataclass(frozen=True)
class Preset:
    scenario: Scenario
    replicates: int
    estimators: tuple[str, ...] = ()
    tests: bool = False


# Yang and Chao (2005), Table 4: p01 and p11. No animal is ever in state 1 before occasion 1.
_YANG_CHAO: tuple[tuple[Rates, Rates], ...] = (
    ((0.14, 0.02, 0.12, 0.14, 0.02), (0, 0.6, 0.4, 0.5, 0.6)),
    ((0.20, 0.05, 0.08, 0.15, 0.05), (0, 0.6, 0.4, 0.5, 0.6)),
    ((0.25, 0.05, 0.15, 0.15, 0.05), (0, 0.6, 0.4, 0.5, 0.6)),
    ((0.32, 0.12, 0.12, 0.16, 0.16), (0, 0.8, 0.6, 0.5, 0.5)),
    ((0.12, 0.32, 0.38, 0.25, 0.12), (0, 0.1, 0.15, 0.2, 0.1)),
    ((0.43, 0.4, 0.4, 0.2, 0.2), (0, 0.2, 0.2, 0.1, 0.1)),
    (0.09, 0.20),
    (0.11, 0.20),
    (0.13, 0.20),
    (0.18, 0.40),
    (0.25, 0.15),
    (0.34, 0.20),
)
# Hwang and Chao (2002), Table 2: phi and the end time.
_HWANG_CHAO = [(phi, end) for phi in (1.0, 1.2, 0.8) for end in (1.0, 2.0, 4.0)]


def _coverage(
    name: str, family: str, *estimators: str, tests: bool = False, **settings: Unpack[Parameters]
) -> Preset:
    scenario = Scenario(family=family).varied(f"coverage-{name}", settings)
    return Preset(scenario, DEFAULT_REPLICATES, estimators, tests)


def _own_model(name: str, model: str, family: str, **settings: Unpack[Parameters]) -> Preset:
    return _coverage(name, family, f"loglinear:{model}", f"profile:{model}", **settings)


_PRESETS = [
    *(
        Preset(
            Scenario(family="markov", name=f"yang-chao-{n}", capture=p01, after_capture=p11), 5000
        )
        for n, (p01, p11) in enumerate(_YANG_CHAO, 1)
    ),
    *(
        Preset(
            Scenario(
                family="continuous",
                name=f"hwang-chao-{n}",
                baseline="decline",
                phi=phi,
                end_time=end,
            ),
            200,
        )
        for n, (phi, end) in enumerate(_HWANG_CHAO, 1)
    ),
    _own_model("m0", "M0", "markov", capture=0.2),
    _own_model("mt", "Mt", "markov", capture=(0.1, 0.3, 0.2, 0.15, 0.25)),
    _own_model("mb", "Mb", "markov", capture=0.3, marked=0.5),
    _own_model(
        "mbh", "Mbh", "markov", capture=(0.45, 0.3, 0.3, 0.3, 0.3, 0.3), marked=0.5, occasions=6
    ),
    _own_model("poisson", "Mh Poisson2", "heterogeneous", heterogeneity="Poisson2", spread=0.08),
    _own_model("darroch", "Mth Darroch", "heterogeneous", heterogeneity="Darroch", spread=0.4),
    _own_model("gamma", "Mh Gamma3.5", "heterogeneous", heterogeneity="Gamma3.5", spread=10),
    _own_model("chao", "Mh Chao", "heterogeneous", spread=1),
    _coverage("tests", "markov", "M0", tests=True),
    _coverage("tests-thin", "markov", "M0", tests=True, size=50, capture=0.2),
    _coverage("logistic", "logistic", "MM*h", tests=True, slopes=(0, 0)),
    _coverage("open", "open", "free", "equal", tests=True, occasions=6, capture=0.5),
    _coverage("open-thin", "open", "free", tests=True, occasions=6, size=60),
    _coverage("closed", "open", "free", tests=True, capture=0.4, survival=1, arrivals=0),
    _coverage("robust", "robust", "M0", "Mt", tests=True, occasions=4),
    _coverage(
        "robust-darroch", "robust", "Mh Darroch", tests=True, heterogeneity="Darroch", spread=0.4
    ),
]


def presets(name: str) -> list[Preset]:
    """One preset, such as yang-chao-7, or a whole set, such as yang-chao."""
    exact = [preset for preset in _PRESETS if preset.scenario.name == name]
    chosen = exact or [preset for preset in _PRESETS if preset.scenario.name.startswith(f"{name}-")]
    if not chosen:
        raise InputError(
            f"There is no preset {name!r}. Choose yang-chao (or yang-chao-1 to -12), hwang-chao "
            "(or hwang-chao-1 to -9), or coverage."
        )
    return chosen
