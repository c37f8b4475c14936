"""The options of each analysis. A field is a keyword of its function, and carries its flag.

A field left at its default is not passed on, so the real defaults are the function's alone.
"""

# The annotations here are read at run time, so they are not postponed as in other modules.
from argparse import BooleanOptionalAction, Namespace
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, ClassVar, TypeVar, get_args

from care.choices import Coding, Criterion, Memory
from care.cli.flags import (
    JOBS,
    LEVEL,
    SEED,
    Flag,
    amounts,
    counts,
    positive_number,
    whole_number,
    whole_numbers,
)
from care.readers.options import Selection

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")

flag = partial(Flag, "")
"""A flag that takes the name of its field."""


def flags_of(kind: "type[DataclassInstance]") -> list[Flag]:
    """In the order of the fields, but its own first, and those of every analysis last."""
    common = {field.name for field in fields(Options)}
    own_first = sorted(
        fields(kind),
        key=lambda field: (field.name not in kind.__annotations__, field.name in common),
    )
    return [
        get_args(field.type)[1]._replace(name=field.name.replace("_", "-")) for field in own_first
    ]


def parsed_as(kind: type[Record], parsed: Namespace) -> Record:
    names = [field.name for field in fields(kind)]
    return kind(**{name: value for name, value in vars(parsed).items() if name in names})


def given(options: "DataclassInstance") -> dict[str, object]:
    """The fields that are not at their defaults, as keywords."""
    keywords = {}
    for field in fields(options):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if (value := getattr(options, field.name)) != default:
            keywords[field.name] = value
    return keywords


def changed(options: Record, name: str, value: object) -> Record:
    """For a field that is known only when the program runs, as the one an ambiguity names."""
    return replace(options, **{name: value})


@dataclass(frozen=True, kw_only=True)
class Options:
    level: Annotated[float | None, LEVEL] = None

    files: ClassVar[tuple[str, ...]] = ()
    """The fields that name further input files."""


Residuals = Annotated[bool, flag("add observed and fitted counts with Pearson residuals")]
Bounds = Annotated[
    bool | None,
    flag(
        "keep survival within 1 and arrivals above 0 (on by default)", action=BooleanOptionalAction
    ),
]
LeaveOut = Annotated[
    str | None, flag("histories to leave out of the fit, such as 111111,011111", "HISTORIES")
]
LeaveOutCaptures = Annotated[
    Sequence[int] | None,
    flag("leave out animals caught this often, such as 5,6", "K", whole_numbers),
]


@dataclass(frozen=True, kw_only=True)
class OccasionOptions(Options):
    occasion_file: Annotated[
        str | None, flag("a file of covariates, a row for each occasion", "FILE")
    ] = None
    occasion_categorical: Annotated[
        Selection, flag("its columns whose values are levels", "COLUMNS")
    ] = None
    occasion_continuous: Annotated[
        Selection, flag("its columns whose values are amounts", "COLUMNS")
    ] = None
    occasion_sheet: Annotated[str | None, flag("its sheet, if it is a workbook", "SHEET")] = None

    files: ClassVar[tuple[str, ...]] = ("occasion_file",)


@dataclass(frozen=True, kw_only=True)
class ClosedOptions(OccasionOptions):
    model: Annotated[
        str | Sequence[str] | None,
        flag(
            "one to fit alone, or several to average (default: all that suit the data)",
            "MODELS",
            action="append",
        ),
    ] = None
    seed: Annotated[int | None, SEED] = None


@dataclass(frozen=True, kw_only=True)
class ListsOptions(Options):
    lists: Annotated[
        Selection, flag("the lists to use (default: all that are found)", "COLUMNS")
    ] = None
    source: Annotated[
        Selection, flag("in a long table, the column that names the list", "COLUMN")
    ] = None
    seed: Annotated[int | None, SEED] = None


@dataclass(frozen=True, kw_only=True)
class SurvivalOptions(OccasionOptions):
    survival: Annotated[
        str | Sequence[str] | None,
        flag(
            "what survival depends on: 1 (nothing), t (time), new (the first interval after "
            "marking) or any column, joined by +, * or :. Repeat it to compare models (default: "
            "1, t and each group)",
            "FORMULA",
            action="append",
        ),
    ] = None
    capture: Annotated[
        str | Sequence[str] | None,
        flag("the same for capture, and also trap (caught last time)", "FORMULA", action="append"),
    ] = None
    arrivals: Annotated[
        str | Sequence[str] | None,
        flag(
            "the same for arrivals, such as interval or t, to get the total that ever used the "
            "site (POPAN)",
            "FORMULA",
            action="append",
        ),
    ] = None
    intervals: Annotated[
        Sequence[float] | None,
        flag(
            "the time from each occasion to the next, such as 1,1,2,0.5 (default: from the dates, "
            "or else equal)",
            "TIMES",
            amounts,
        ),
    ] = None
    per: Annotated[
        str | None,
        flag("the unit of survival, and of --intervals", choices=("day", "week", "month", "year")),
    ] = None


@dataclass(frozen=True, kw_only=True)
class MarkovOptions(OccasionOptions):
    time_effects: Annotated[bool, flag("give each occasion its own unknown effect")] = False
    memory: Annotated[
        Memory | None,
        flag(
            "response to the last occasion (the default), to any earlier capture, both, or one "
            "that fades at an estimated rate",
            choices=get_args(Memory),
        ),
    ] = None
    logistic: Annotated[bool, flag("fit the MM* models even without covariates")] = False
    seed: Annotated[int | None, SEED] = None


@dataclass(frozen=True, kw_only=True)
class ContinuousOptions(Options):
    conditional: Annotated[bool, flag("add Hwang and Chao's own Mt, Mb and Mtb")] = False
    baseline: Annotated[bool, flag("add those, and the cumulative baseline intensity")] = False
    replications: Annotated[
        int | None, flag("bootstrap size for Mtbh (default 500)", "N", whole_number())
    ] = None
    seed: Annotated[int | None, SEED] = None
    jobs: Annotated[int | None, JOBS] = None


@dataclass(frozen=True, kw_only=True)
class LoglinearOptions(Options):
    model: Annotated[
        str | Sequence[str] | None,
        flag(
            "any listed below, or like Mh-Poisson1.5 or '[12,3,4]' (default: the standard ones)",
            "MODELS",
            action="append",
        ),
    ] = None
    heterogeneity: Annotated[
        str | None, flag("Chao, Darroch, Poisson2 or Gamma3.5, for models that name none", "KIND")
    ] = None
    search: Annotated[bool, flag("rank every hierarchical model of interactions between lists")] = (
        False
    )
    criterion: Annotated[
        Criterion | None,
        flag("what the search ranks by (default bic)", choices=get_args(Criterion)),
    ] = None
    max_order: Annotated[
        int | None, flag("most lists in one interaction of the search", "N", whole_number(1))
    ] = None
    profile: Annotated[bool, flag("add profile-likelihood intervals")] = False
    bias_correction: Annotated[bool, flag("add estimates corrected for small samples")] = False
    new_captures: Annotated[bool, flag("add the fit and forecast of first captures")] = False
    coefficients: Annotated[bool, flag("add each model's coefficients")] = False
    residuals: Residuals = False
    leave_out: LeaveOut = None
    leave_out_captures: LeaveOutCaptures = None
    t0: Annotated[
        int | None, flag("fit only the animals caught up to this often", "K", whole_number(2))
    ] = None
    seed: Annotated[int | None, SEED] = None


@dataclass(frozen=True, kw_only=True)
class OpenOptions(Options):
    periods: Annotated[
        Sequence[int] | None,
        flag("pool occasions into periods, such as 5,5,5", "SIZES", whole_numbers),
    ] = None
    equal_capture: Annotated[bool, flag("one capture probability for all periods")] = False
    bounds: Bounds = None
    residuals: Residuals = False
    leave_out: LeaveOut = None
    leave_out_captures: LeaveOutCaptures = None
    leave_out_residual: Annotated[
        float | None,
        flag("refit without histories with a residual this large", "R", positive_number),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RobustOptions(Options):
    periods: Annotated[
        Sequence[int] | None,
        flag(
            "occasions in each period, such as 5,4,5 (a log may show them)", "SIZES", whole_numbers
        ),
    ] = None
    model: Annotated[
        str | Sequence[str] | None,
        flag(
            "one for all periods or one each: none, M0 (the default), Mt, or Mh or Mth with "
            "Chao, Poisson, Darroch or Gamma",
            "MODELS",
            action="append",
        ),
    ] = None
    coding: Annotated[
        Coding | None,
        flag("default: counts, unless there are time effects", choices=get_args(Coding)),
    ] = None
    bounds: Bounds = None
    residuals: Residuals = False


@dataclass(frozen=True, kw_only=True)
class TwoSampleOptions(Options):
    marked: Annotated[
        int | None, flag("marked and released in the first sample", "M", whole_number())
    ] = None
    caught: Annotated[
        int | None, flag("caught in the second sample, marked or not", "C", whole_number())
    ] = None
    recaptured: Annotated[int | None, flag("those of them with a mark", "R", whole_number())] = None


@dataclass(frozen=True, kw_only=True)
class SchnabelOptions(Options):
    caught: Annotated[
        Sequence[int] | None, flag("caught in each sample, such as 32,41,28", "COUNTS", counts)
    ] = None
    recaptured: Annotated[
        Sequence[int] | None, flag("those of them with a mark, such as 0,4,5", "COUNTS", counts)
    ] = None
    marked: Annotated[
        Sequence[int] | None,
        flag("marked in each sample (default: all the unmarked)", "COUNTS", counts),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RemovalOptions(Options):
    catches: Annotated[
        Sequence[int] | None, flag("the catch of each pass, such as 84,47,22", "COUNTS", counts)
    ] = None
    effort: Annotated[
        Sequence[float] | None,
        flag("the effort of each pass, such as 10,7,12 (default: equal)", "AMOUNTS", amounts),
    ] = None
