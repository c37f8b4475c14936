"""The simulation studies of the two papers, and our own checks of intervals and warnings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from care.errors import InputError
from care.simulation.scenario import Parameters, Rates, Scenario
from care.words import listed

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


_ANIMALS = Scenario(family="closed", size=300, occasions=7, capture=0.25)
_CASES = Scenario(family="lists", size=1500)


def _kinds(
    name: str,
    kinds: dict[str, Parameters],
    replicates: int,
    *estimators: str,
    tests: bool = False,
    usual: Scenario = _ANIMALS,
) -> list[Preset]:
    return [
        Preset(usual.varied(f"{name}-{kind}", settings), replicates, estimators, tests)
        for kind, settings in kinds.items()
    ]


_TWO_CLASSES = (0.7, -0.5, 1.2)
_ORDINARY: dict[str, Parameters] = {
    "plain": {},
    "time": {"time_spread": 0.5},
    "trap-happy": {"enduring": 0.8},
    "trap-shy": {"enduring": -0.8},
    "ephemeral": {"response": 0.9},
    "normal": {"spread": 0.9},
    "beta": {"beta": (2, 6)},
    "classes": {"classes": _TWO_CLASSES},
    "time-normal": {"time_spread": 0.5, "spread": 0.9},
    "trap-happy-normal": {"enduring": 0.8, "spread": 0.9},
    "ephemeral-normal": {"response": 0.9, "spread": 0.9},
    "time-ephemeral-classes": {"time_spread": 0.5, "response": 0.9, "classes": _TWO_CLASSES},
}
_NOT_CLOSED: dict[str, Parameters] = {
    "0.8-sparse": {"survival": 0.8},
    "0.8": {"survival": 0.8, "capture": 0.35},
    "0.9": {"survival": 0.9, "capture": 0.35},
}
_UNUSUAL: dict[str, Parameters] = {
    "small": {"size": 60},
    "small-normal": {"size": 60, "spread": 0.9},
    "large-beta": {"size": 2000, "beta": (2, 6)},
    "short-normal": {"occasions": 4, "spread": 0.8},
    "weak-normal": {"spread": 0.45},
    "skewed-beta": {"beta": (1.3, 4)},
    "sparse": {"capture": 0.08, "occasions": 6},
    "nearly-all-caught": {"capture": 0.55, "size": 80},
    "long-normal": {"occasions": 12, "capture": 0.15, "spread": 1.1, "size": 150},
    "time-trap-happy": {"time_spread": 0.5, "enduring": 0.8},
    "time-trap-shy": {"time_spread": 0.5, "enduring": -0.8},
    "trap-shy-normal": {"enduring": -0.8, "spread": 0.9},
    "both-responses": {"enduring": 0.8, "response": 0.9},
}
_LISTS: dict[str, Parameters] = {
    "independent": {},
    "one-pair": {"pairs": 1},
    "three-pairs": {"pairs": 3},
    "uneven": {"spread": 0.7},
    "uneven-one-pair": {"spread": 0.7, "pairs": 1},
}
_HARDER_LISTS: dict[str, Parameters] = {
    "three": {"lists": 3, "pairs": 1},
    "three-uneven": {"lists": 3, "pairs": 1, "spread": 0.7},
    "five": {"lists": 5, "pairs": 3, "spread": 0.7},
    "six": {"lists": 6, "pairs": 3},
    "small": {"size": 200, "pairs": 1},
    "large": {"size": 50_000, "pairs": 1, "spread": 0.7},
    "very-uneven": {"spread": 1.5},
    "sparse": {"reach": (0.01, 0.08), "pairs": 1},
    "three-way": {"pairs": 1, "triples": 1},
}
_FOLLOWED = Scenario(
    family="survival",
    size=200,
    occasions=6,
    capture=0.4,
    intervals=(1, 0.5, 2, 1, 1.5),
    losses=0.05,
)
_SURVIVAL: dict[str, Parameters] = {
    "constant": {},
    "capture-varies": {"time_spread": 0.5},
    "survival-varies": {"survival_spread": 0.5},
    "two-groups": {"group_effect": 0.6},
    "small-sparse": {"size": 60, "capture": 0.25},
}

SETS = {
    "yang-chao": [
        Preset(
            Scenario(family="markov", name=f"yang-chao-{n}", capture=p01, after_capture=p11), 5000
        )
        for n, (p01, p11) in enumerate(_YANG_CHAO, 1)
    ],
    "hwang-chao": [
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
    ],
    "coverage": [
        _own_model("m0", "M0", "markov", capture=0.2),
        _own_model("mt", "Mt", "markov", capture=(0.1, 0.3, 0.2, 0.15, 0.25)),
        _own_model("mb", "Mb", "markov", capture=0.3, marked=0.5),
        _own_model(
            "mbh", "Mbh", "markov", capture=(0.45, 0.3, 0.3, 0.3, 0.3, 0.3), marked=0.5, occasions=6
        ),
        _own_model(
            "poisson", "Mh Poisson2", "heterogeneous", heterogeneity="Poisson2", spread=0.08
        ),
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
            "robust-darroch",
            "robust",
            "Mh Darroch",
            tests=True,
            heterogeneity="Darroch",
            spread=0.4,
        ),
    ],
    "closed": _kinds("closed", _ORDINARY, 200, "closed", "markov", "loglinear"),
    "closure": _kinds("closure", _NOT_CLOSED, 200, "closed", tests=True),
    "unusual": _kinds("unusual", _UNUSUAL, 100, "closed"),
    "survival": _kinds("survival", _SURVIVAL, 300, "survival", usual=_FOLLOWED),
    "lists": _kinds("lists", _LISTS, 200, "lists", "search", usual=_CASES),
    "harder-lists": _kinds("harder-lists", _HARDER_LISTS, 100, "lists", usual=_CASES),
}


def presets(name: str) -> list[Preset]:
    """One preset, such as yang-chao-7, or a whole set, such as yang-chao."""
    by_name = {preset.scenario.name: preset for members in SETS.values() for preset in members}
    if name in by_name:
        return [by_name[name]]
    if chosen := [preset for own, preset in by_name.items() if own.startswith(f"{name}-")]:
        return chosen
    for whole, members in SETS.items():
        if name.startswith(f"{whole}-"):
            names = ", ".join(preset.scenario.name for preset in members)
            raise InputError(f"There is no preset {name!r}. Choose {whole}, or one of {names}.")
    raise InputError(
        f"There is no preset {name!r}. Choose {listed(SETS, len(SETS), 'or')}, or one of their "
        f"scenarios, such as {next(iter(by_name))}."
    )
