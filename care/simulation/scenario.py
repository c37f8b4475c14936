"""A population and a sampling plan to simulate."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass, fields, replace
from typing import Literal, TypedDict, get_args

from care.errors import InputError
from care.simulation.families import FAMILIES, Family
from care.words import listed

Baseline = Literal["constant", "decline", "wave"]
BASELINES = get_args(Baseline)
MOST_CELLS = 100_000_000
"""Animals times occasions. A table of random numbers this large takes most of a gigabyte."""
MOST_OCCASIONS, MOST_PERIODS = 1000, 100
"""Far beyond real studies, so more is taken for a slip."""
MOST_LISTS = 20
"""The most that can be analysed."""

Rates = float | Sequence[float]
"""One value, or one for each occasion."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Each field is a keyword of `care.simulate` and a flag of `care simulate`."""

    family: str
    name: str = ""
    size: int = 400
    occasions: int = 5
    capture: Rates = 0.3
    marked: Rates | None = None
    after_capture: Rates | None = None
    slopes: Sequence[float] = (1.0, -0.02)
    response: float = 0.0
    end_time: float = 1.0
    rate: float = 1.0
    baseline: Baseline = "constant"
    phi: float = 1.0
    spread: float | None = None
    heterogeneity: str = "normal"
    survival: float | None = None
    arrivals: float | None = None
    periods: int = 4
    time_spread: float | None = None
    enduring: float | None = None
    fading: float | None = None
    """The share of `response` that is left after each miss: rho."""
    beta: Sequence[float] | None = None
    """The two shapes of the distribution of capture probabilities. It replaces `capture`."""
    classes: Sequence[float] | None = None
    """The share of animals in the first class, and what each class adds to the logit."""
    lists: int = 4
    reach: Sequence[float] = (0.08, 0.3)
    """Each list's chance of holding a case is drawn evenly from between these two."""
    pairs: int | None = None
    """How many pairs of lists interact; `triples` is the same for sets of three."""
    triples: int | None = None
    intervals: Sequence[float] | None = None
    """The lengths of the gaps between occasions, in the unit that survival and arrivals are per."""
    losses: float | None = None
    """The chance that a capture ends with no release."""
    survival_spread: float | None = None
    group_effect: float | None = None
    """If given, there are two groups, and this is added to the logit of the second's survival."""
    transients: float | None = None

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise InputError(
                f"The family must be {listed(FAMILIES, joiner='or')}, not {self.family!r}."
            )
        if "lists" in self.kind.parameters:
            self._check_lists()
            object.__setattr__(self, "occasions", self.lists)
        if self.intervals is not None:
            self._check_intervals()
        if self.spread is None:
            object.__setattr__(self, "spread", self.kind.spread)
        object.__setattr__(self, "survival", self.chance_of_surviving)
        cells: float = self.size * self.occasions
        if "periods" in self.kind.parameters:
            cells *= self.periods
        cells *= 1 + self.periods * self.occasions * (self.arrivals or 0) / max(self.size, 1)
        if "intervals" in self.kind.parameters:
            arrivals: float = self.size * len(self.gaps)
            if self.arrivals is not None:
                arrivals = self.arrivals * sum(self.gaps)
            cells = (self.size + arrivals) * self.occasions
        if "survival" in self.kind.parameters and "arrivals" not in self.kind.parameters:
            # Each death is replaced by one more animal.
            cells *= 1 + (self.occasions - 1) * (1 - self.chance_of_surviving)
        problems = {
            "--size must be 1 or more": self.size < 1,
            f"--occasions must be from 2 to {MOST_OCCASIONS}": not 2
            <= self.occasions
            <= MOST_OCCASIONS,
            f"--periods must be from 2 to {MOST_PERIODS}": not 2 <= self.periods <= MOST_PERIODS,
            f"animals times occasions must be below {MOST_CELLS:,}": cells > MOST_CELLS,
            "--survival must be from 0 to 1": not 0 <= self.chance_of_surviving <= 1,
            "--slopes takes two numbers, for sex and for weight": len(self.slopes) != 2,
            f"--baseline must be {listed(BASELINES, joiner='or')}": self.baseline not in BASELINES,
            "--end-time, --rate and --phi must be above 0": not all(
                0 < value < math.inf for value in (self.end_time, self.rate, self.phi)
            ),
            "--spread and --arrivals must be 0 or more": min(self.spread or 0, self.arrivals or 0)
            < 0,
            "--time-spread must be 0 or more": not 0 <= (self.time_spread or 0) < math.inf,
            "--survival-spread must be 0 or more": not 0 <= (self.survival_spread or 0) < math.inf,
            "--group-effect must be a finite number": not math.isfinite(self.group_effect or 0),
            "--losses and --transients must be from 0 to 1": not all(
                0 <= (share or 0) <= 1 for share in (self.losses, self.transients)
            ),
            "--enduring must be a finite number": not math.isfinite(self.enduring or 0),
            "--fading must be from 0 to 1": not 0 <= (self.fading or 0) <= 1,
            "--beta takes two shapes above 0, such as 2,6": not _are_shapes(self.beta),
            "--classes takes the first class's share, from 0 to 1, and what each class adds to "
            "the logit, such as 0.7,-0.5,1.2": not _are_classes(self.classes),
        }
        for problem, found in problems.items():
            if found:
                raise InputError(f"In a simulation, {problem}.")
        for name in ("capture", "marked", "after_capture"):
            self.by_occasion(name)

    def _check_intervals(self) -> None:
        gaps = self.intervals
        fitting = isinstance(gaps, Sized) and len(gaps) == self.occasions - 1
        if not (fitting and all(0 < gap < math.inf for gap in self.gaps)):
            raise InputError(
                "In a simulation, --intervals takes a length above 0 for each gap between the "
                f"{self.occasions} occasions. Give {self.occasions - 1}, or change --occasions."
            )

    @property
    def gaps(self) -> Sequence[float]:
        return (1.0,) * (self.occasions - 1) if self.intervals is None else self.intervals

    def _check_lists(self) -> None:
        if not 2 <= self.lists <= MOST_LISTS:
            raise InputError(f"In a simulation, --lists must be from 2 to {MOST_LISTS}.")
        reach = self.reach
        if not (isinstance(reach, Sized) and len(reach) == 2 and 0 < reach[0] <= reach[1] < 1):
            raise InputError(
                "In a simulation, --reach takes the least and the greatest share of the cases that "
                "a list may hold, between 0 and 1, such as 0.08,0.3."
            )
        for name, size in (("pairs", 2), ("triples", 3)):
            if not 0 <= (getattr(self, name) or 0) <= (most := math.comb(self.lists, size)):
                raise InputError(f"With {self.lists} lists, --{name} must be from 0 to {most}.")

    @property
    def kind(self) -> Family:
        return FAMILIES[self.family]

    @property
    def chance_of_surviving(self) -> float:
        return self.kind.survival if self.survival is None else self.survival

    @property
    def parameters(self) -> list[str]:
        """The fields that have a bearing on its data."""
        replaced = () if self.beta is None else ("capture",)
        return [name for name in self.kind.parameters if name not in replaced]

    def varied(self, name: str, parameters: Mapping[str, object]) -> Scenario:
        """With other values of some `Parameters`, which are checked like any others."""
        return replace(self, name=name, **parameters)  # type: ignore[arg-type]

    def by_occasion(self, name: str) -> tuple[float, ...]:
        """`after_capture` defaults to `marked`, and that to `capture`."""
        order = ["after_capture", "marked", "capture"]
        given = next(
            v for key in order[order.index(name) :] if (v := getattr(self, key)) is not None
        )
        values = (given,) if isinstance(given, int | float) else tuple(given)
        if len(values) not in (1, self.occasions) or not all(0 <= value <= 1 for value in values):
            raise InputError(
                f"--{name.replace('_', '-')} takes one probability from 0 to 1, or one for each of "
                f"the {self.occasions} occasions."
            )
        return values * (self.occasions // len(values))

    @property
    def description(self) -> str:
        parts = [
            f"{field.name.replace('_', ' ')} {_shown(value)}"
            for field in fields(self)
            if field.name in self.parameters and (value := getattr(self, field.name)) is not None
        ]
        return f"{self.family}: {'; '.join(parts)}"


class Parameters(TypedDict, total=False):
    """A `Scenario` as keywords. A study may compare several amounts of its effort."""

    size: int
    occasions: int | Sequence[int]
    capture: Rates
    marked: Rates | None
    after_capture: Rates | None
    slopes: Sequence[float]
    response: float
    end_time: float | Sequence[float]
    rate: float
    baseline: Baseline
    phi: float
    spread: float | None
    heterogeneity: str
    survival: float
    arrivals: float | None
    periods: int
    time_spread: float | None
    enduring: float | None
    fading: float | None
    beta: Sequence[float] | None
    classes: Sequence[float] | None
    lists: int | Sequence[int]
    reach: Sequence[float]
    pairs: int | None
    triples: int | None
    intervals: Sequence[float] | None
    losses: float | None
    survival_spread: float | None
    group_effect: float | None
    transients: float | None


def _are_shapes(beta: Sequence[float] | None) -> bool:
    if beta is None:
        return True
    return isinstance(beta, Sized) and len(beta) == 2 and all(0 < b < math.inf for b in beta)


def _are_classes(classes: Sequence[float] | None) -> bool:
    if classes is None:
        return True
    three = isinstance(classes, Sized) and len(classes) == 3
    return three and all(map(math.isfinite, classes)) and 0 <= classes[0] <= 1


def _shown(value: object) -> str:
    return (
        ", ".join(map(_shown, value))
        if isinstance(value, list | tuple)
        else str(value).removesuffix(".0")
    )
