"""What every analysis returns. Field names here are also the JSON keys."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import Enum
from typing import Generic, Literal, TypeVar

from care.captures.data import ColumnRole
from care.choices import Memory
from care.display import Displayed, OwnRepr, clipped
from care.models.deferred import deferred
from care.models.names import not_among, spelling
from care.notes import Note
from care.words import listed


class Status(str, Enum):
    CONVERGED = "converged"
    BOUNDARY = "boundary"
    NO_FINITE_ESTIMATE = "no finite estimate"
    NOT_IDENTIFIABLE = "not identifiable"
    NOT_CONVERGED = "not converged"

    @property
    def usable(self) -> bool:
        return self in (Status.CONVERGED, Status.BOUNDARY)


class Likelihood(str, Enum):
    """What a log-likelihood is the probability of. Only those of one kind can be compared."""

    CONDITIONAL = "conditional"
    """The histories of the animals seen, given that they were seen."""
    UNCONDITIONAL = "unconditional"
    """The histories of all N animals, with N as a parameter."""
    GIVEN_RELEASE = "conditional on first capture"
    """What became of each animal after it was marked."""
    WITH_ARRIVALS = "open, with arrivals"
    """The same, and when each of the N animals that ever entered was first caught, if at all."""
    POISSON = "poisson"
    """The count of each history, with the total random too."""
    POISSON_COUNTS = "poisson by counts"
    """The same, with histories merged by their numbers of captures."""


@dataclass(frozen=True)
class Effects:
    """What changes an animal's chance of capture."""

    time: bool = False
    behaviour: Memory | None = None
    heterogeneity: bool = False
    dependence: bool = False
    """Between particular lists or occasions."""

    @property
    def enduring(self) -> bool:
        return self.behaviour in ("enduring", "both")

    @property
    def ephemeral(self) -> bool:
        return self.behaviour in ("ephemeral", "both")


NO_EFFECTS = Effects()


@dataclass(frozen=True)
class Estimate:
    """A figure and its uncertainty. Where any part is None, `reason` says why."""

    name: str
    value: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    reason: Note | None = None
    meaning: str | None = None

    def __post_init__(self) -> None:
        for part in ("value", "se", "lower", "upper"):
            number = getattr(self, part)
            if number is not None:
                finite = math.isfinite(number)
                object.__setattr__(self, part, float(number) if finite else None)
                if not finite and not self.reason:
                    object.__setattr__(self, "reason", Note("too_large"))


def _short(figure: float | None) -> str:
    return "None" if figure is None else f"{figure:.1f}"


_SomeFit = TypeVar("_SomeFit", bound="Fit")


@dataclass(frozen=True, kw_only=True)
class Fit(OwnRepr):
    """One model fitted to one data set."""

    model: str = ""
    """Given by the model's record."""
    status: Status
    abundance: Estimate
    parameters: tuple[Estimate, ...] = ()
    log_likelihood: float | None = None
    parameter_count: int | None = None
    aic: float | None = None
    notes: tuple[Note, ...] = ()
    likelihood: Likelihood | None = None
    """The kind of `log_likelihood`, and so of `aic`."""
    effects: Effects = NO_EFFECTS

    def __getitem__(self, name: str) -> Estimate:
        by_name = {parameter.name: parameter for parameter in self.parameters}
        if name not in by_name:
            raise not_among(name, list(by_name))
        return by_name[name]

    def __contains__(self, name: object) -> bool:
        return any(parameter.name == name for parameter in self.parameters)

    def _ipython_key_completions_(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    def __repr__(self) -> str:
        parts = {"model": repr(self.model), "status": repr(self.status.value)}
        # An abundance that is still deferred is left so.
        if isinstance(size := vars(self)["abundance"], Estimate) and size.value is not None:
            parts |= {"N": _short(size.value), "lower": _short(size.lower)}
            parts |= {"upper": _short(size.upper)}
        if getattr(self, "lower_bound", False):
            parts["lower_bound"] = "True"
        if self.aic is not None:
            parts["aic"] = f"{self.aic:.2f}"
        if self.parameters:
            parts["parameters"] = f"<{listed(parameter.name for parameter in self.parameters)}>"
        if self.notes:
            parts["notes"] = repr(self.notes)
        return clipped(f"{type(self).__name__}({', '.join(map('='.join, parts.items()))})")

    @classmethod
    def of(cls: type[_SomeFit], fit: Fit) -> _SomeFit:
        """`fit` with the further fields that an analysis reports, empty where it has none."""
        if isinstance(fit, cls):
            return fit
        return cls(**{field.name: getattr(fit, field.name) for field in fields(Fit)})


@dataclass(frozen=True)
class ChiSquareTest:
    name: str
    statistic: float | None = None
    df: int | None = None
    p_value: float | None = None
    note: Note | None = None
    threshold: float | None = None
    """The Bonferroni level, where the test is one of a family."""


@dataclass(frozen=True)
class Caution:
    """A warning that the data break an assumption on which the answer rests."""

    code: Literal[
        "open", "heterogeneity", "misfit", "disagreement", "transients", "trap_dependence"
    ]
    text: Note


@dataclass(frozen=True)
class Rank:
    model: str
    aic: float
    difference: float
    weight: float


@dataclass(frozen=True)
class DataRead:
    """What the analysis was given."""

    file: str
    group: str | None
    layout: str
    animals: int
    occasions: int | None
    captures: int
    losses: int
    columns: tuple[ColumnRole, ...]
    notes: tuple[Note, ...]


FitT_co = TypeVar("FitT_co", bound=Fit, covariant=True)


@dataclass(frozen=True, kw_only=True)
class Result(Displayed, Generic[FitT_co]):
    """An analysis: `result["M0"]` is the fit of that model, and `"M0" in result` asks for it."""

    analysis: str
    data: DataRead
    level: float
    fits: tuple[FitT_co, ...]
    notes: tuple[Note, ...] = ()
    warnings: tuple[Caution, ...] = deferred(())

    def __getitem__(self, model: str) -> FitT_co:
        if (fit := self._find(model)) is None:
            raise not_among(model, self._ipython_key_completions_())
        return fit

    def __contains__(self, model: object) -> bool:
        return self._find(model) is not None

    def _ipython_key_completions_(self) -> list[str]:
        return [fit.model for fit in self._named_fits()]

    def _named_fits(self) -> Sequence[FitT_co]:
        return self.fits

    def _in_full(self, model: str) -> str:
        """The name that the analysis would give the model asked for as `model`."""
        return model

    def _find(self, model: object) -> FitT_co | None:
        fits = self._named_fits()
        for fit in fits:
            if fit.model == model:
                return fit
        if not isinstance(model, str):
            return None
        wanted = {spelling(model), spelling(self._in_full(model))}
        alike = [fit for fit in fits if spelling(fit.model) in wanted]
        return alike[0] if len(alike) == 1 else None
