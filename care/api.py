"""Read, fit, get a result. The prompts and the commands come through here too.

Every analysis takes a path, a data frame, an array, or what `read` returned. Further keywords
say how to read it: they are the fields of `care.readers.options.ReadOptions`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from care.captures.data import CaptureCounts, Captures, CaptureTimes, Covariate, Histories
from care.errors import InputError
from care.numerics.replication import DEFAULT_SEED, Progress, Runner
from care.readers.covariates import check_references
from care.readers.loading import load_table
from care.readers.occasional import occasional_table, read_occasional
from care.readers.options import ReadOptions, Selection
from care.readers.read import read_table
from care.words import listed

if TYPE_CHECKING:
    from care.models.closed.loglinear.results import LoglinearResult
    from care.models.closed.markov.results import MarkovResult
    from care.models.continuous.results import ContinuousResult
    from care.models.open.results import OpenResult
    from care.models.poisson.structure import LeftOut

SHARED_OPTIONS = ("reference", "encoding", "decimal")
"""Reading options that also apply to a file of occasional covariates."""


def read(source: object, *, times: bool = False, **reading: Any) -> Captures:
    """Capture data from a file or a table. With `times`, keep the times of a log or a file."""
    data = _captures(source, reading, times)
    check_references(reading.get("reference", {}), getattr(data, "covariates", ()))
    return data


def read_groups(
    source: object, by: Selection = None, *, times: bool = False, **reading: Any
) -> list[Captures]:
    """Like `read`, for each value of the column `by`. Results name their group."""
    options = ReadOptions(by=by, **reading)
    return read_table(load_table(source, options), options, times)


def markov(
    data: object,
    *,
    occasion_file: object = None,
    occasion_sheet: str | int | None = None,
    occasion_categorical: Selection = None,
    occasion_continuous: Selection = None,
    time_effects: bool = False,
    memory: str = "ephemeral",
    logistic: bool = False,
    level: float = 0.95,
    **reading: Any,
) -> MarkovResult:
    """CARE-4's Markov-chain behavioural models.

    Any covariate, `time_effects`, another `memory` or `logistic` selects the eight logistic
    models. `occasion_file` is a path or a table with a row of covariates for each occasion.
    """
    from care.models.closed.markov.analysis import analyse

    histories = _histories(data, reading, "markov")
    occasional: tuple[Covariate, ...] = ()
    name = None
    if occasion_file is not None:
        options = ReadOptions(
            sheet=occasion_sheet,
            categorical=occasion_categorical,
            continuous=occasion_continuous,
            **{key: reading[key] for key in SHARED_OPTIONS if key in reading},
        )
        table = occasional_table(occasion_file, histories.occasions, options)
        occasional, notes = read_occasional(table, options)
        histories, name = replace(histories, source=histories.source.noting(*notes)), table.name
    elif occasion_categorical or occasion_continuous:
        raise InputError("Occasional covariates need their file: give --occasion-file.")
    check_references(reading.get("reference", {}), histories.covariates + occasional)
    return analyse(
        histories,
        occasional=occasional,
        occasion_file=name,
        time_effects=time_effects,
        memory=memory,
        logistic=logistic,
        level=level,
    )


def continuous(
    data: object,
    *,
    replications: int = 500,
    seed: int = DEFAULT_SEED,
    level: float = 0.95,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **reading: Any,
) -> ContinuousResult:
    """CARE-3's continuous-time models. `replications` are for the bootstrap of Mtbh."""
    from care.models.continuous.analysis import analyse

    captures = _captures(data, reading, times=True)
    if isinstance(captures, CaptureCounts):
        raise _wrong_kind(captures, "continuous")
    check_references(reading.get("reference", {}), captures.covariates)
    runner = Runner(seed, jobs, executor, progress)
    return analyse(captures, replications=replications, runner=runner, level=level)


def loglinear(
    data: object,
    *,
    model: str | Iterable[str] | None = None,
    heterogeneity: str | Callable[[int], float] | None = None,
    design: object = None,
    search: bool = False,
    criterion: str = "bic",
    max_order: int | None = None,
    profile: bool = False,
    bias_correction: bool = False,
    residuals: bool = False,
    new_captures: bool = False,
    coefficients: bool = False,
    leave_out: str | Iterable[str] = (),
    leave_out_captures: int | Iterable[int] = (),
    level: float = 0.95,
    progress: Progress | None = None,
    **reading: Any,
) -> LoglinearResult:
    """Log-linear models for a closed population, or for overlapping lists.

    `model` is one name or several, like "Mth-Darroch" or "[12,3,4]". `heterogeneity` is a name or
    a function of the number of captures, for models that name none. `design` is a matrix with a
    row for each history from 11...1 down to 00...1, or a function from those histories to one.
    """
    from care.models.closed.loglinear.analysis import analyse
    from care.models.closed.sample import Extras

    captures = _captures(data, reading)
    if isinstance(captures, CaptureTimes):
        raise _wrong_kind(captures, "loglinear")
    return analyse(
        _without_covariates(captures) if isinstance(captures, Histories) else captures,
        models=model,
        heterogeneity=heterogeneity,
        design=design,
        left_out=_left_out(leave_out, leave_out_captures),
        extras=Extras(profile, bias_correction, residuals, new_captures, coefficients),
        search=search,
        criterion=criterion,
        max_order=max_order,
        level=level,
        progress=progress,
    )


def open_population(
    data: object,
    *,
    periods: Sequence[int] | None = None,
    equal_capture: bool = False,
    bounds: bool = True,
    residuals: bool = False,
    leave_out: str | Iterable[str] = (),
    leave_out_captures: int | Iterable[int] = (),
    leave_out_residual: float | None = None,
    level: float = 0.95,
    **reading: Any,
) -> OpenResult:
    """The Jolly-Seber and Cormack-Jolly-Seber models. `periods` pools runs of occasions."""
    from care.models.open.analysis import analyse_open

    return analyse_open(
        _without_covariates(_histories(data, reading, "open")),
        sizes=periods,
        equal_capture=equal_capture,
        bounds=bounds,
        left_out=_left_out(leave_out, leave_out_captures),
        residual_limit=leave_out_residual,
        residuals=residuals,
        level=level,
    )


def robust(
    data: object,
    *,
    periods: Sequence[int],
    model: str | Iterable[str] = "M0",
    coding: str | None = None,
    bounds: bool = True,
    residuals: bool = False,
    level: float = 0.95,
    **reading: Any,
) -> OpenResult:
    """The robust design. `periods` has each one's occasions; `model` is one, or one each."""
    from care.models.open.analysis import analyse_robust

    return analyse_robust(
        _without_covariates(_histories(data, reading, "robust")),
        sizes=periods,
        models=model,
        coding=coding,
        bounds=bounds,
        residuals=residuals,
        level=level,
    )


def _left_out(patterns: str | Iterable[str], captures: int | Iterable[int]) -> LeftOut:
    from care.models.poisson.structure import LeftOut

    patterns = patterns.replace(",", " ").split() if isinstance(patterns, str) else patterns
    captures = captures if isinstance(captures, Iterable) else [captures]
    return LeftOut(frozenset(captures), frozenset(map(str, patterns)))


def _without_covariates(data: Histories) -> Histories:
    if not data.covariates:
        return data
    return replace(
        data, source=data.source.noting("Log-linear models make no use of covariates.")
    ).plain


def _captures(data: object, reading: dict[str, Any], times: bool = False) -> Captures:
    if isinstance(data, Captures):
        if late := [key for key in reading if key not in SHARED_OPTIONS]:
            raise TypeError(f"These data are already read, so {listed(late)} cannot apply.")
        return data
    if reading.get("by") is not None:
        raise InputError("For one result a group, analyse each item of care.read_groups.")
    return read_groups(data, times=times, **reading)[0]


def _histories(data: object, reading: dict[str, Any], analysis: str) -> Histories:
    captures = _captures(data, reading)
    if not isinstance(captures, Histories):
        raise _wrong_kind(captures, analysis)
    return captures


def _wrong_kind(captures: Captures, analysis: str) -> InputError:
    if isinstance(captures, CaptureTimes):
        return InputError(
            f"{captures.source.name} has capture times, and care {analysis} needs histories. Give "
            "--occasion-length to group the times into occasions, or use care continuous."
        )
    return InputError(
        f"{captures.source.name} has only counts of captures, and care {analysis} needs to know "
        "when each was. Use care loglinear."
    )
