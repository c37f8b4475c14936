"""The analyses of a closed population."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING

from care.api import summaries
from care.api.reading import (
    are_tallies,
    as_captures,
    as_histories,
    as_one,
    left_out,
    surveyed_only,
    ungrouped,
    without_covariates,
    wrong_kind,
)
from care.captures.data import CaptureCounts, CaptureTimes, Covariate, Histories
from care.captures.tallies import Tally
from care.choices import Criterion, Memory
from care.errors import InputError
from care.numerics.replication import DEFAULT_SEED, Progress, Runner
from care.readers.columns.covariates import check_references
from care.readers.occasional import occasional_table, read_occasional
from care.readers.options import Reading, ReadOptions, Selection

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.closed.answer.results import ClosedResult
    from care.models.closed.loglinear.results import LoglinearResult
    from care.models.closed.markov.results import MarkovResult
    from care.models.closed.summaries.results import SummaryResult
    from care.models.continuous.results import ContinuousResult


def closed(
    data: object,
    *,
    model: str | Iterable[str] | None = None,
    occasion_file: object = None,
    occasion_sheet: str | int | None = None,
    occasion_categorical: Selection = None,
    occasion_continuous: Selection = None,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> ClosedResult | SummaryResult:
    """How many animals are there? `estimate` is the answer; read `warnings` before quoting it.

    It averages over models of time, behaviour, heterogeneity and any covariates. `model` names
    one to fit alone, or several to average. `seed` is for the checks, which simulate.
    A summary table gets the result of `two_sample`, `schnabel` or `removal`, whichever suits it.
    """
    sites = ungrouped(data, reading)
    if are_tallies(sites):
        if model or occasion_file is not None or occasion_categorical or occasion_continuous:
            raise InputError(
                f"{sites[0].source.name} is a summary table, with no histories to fit models or "
                "covariates to. Leave out --model and --occasion-file."
            )
        return summaries.suited(sites, level)
    from care.models.closed.answer.analysis import analyse

    captures = as_captures(sites, {})
    occasional: tuple[Covariate, ...] = ()
    name = None
    if isinstance(captures, Histories):
        columns = ReadOptions(
            sheet=occasion_sheet, categorical=occasion_categorical, continuous=occasion_continuous
        )
        captures, occasional, name = _with_occasions(captures, occasion_file, columns, reading)
    elif isinstance(captures, CaptureTimes):
        raise wrong_kind(captures, "closed")
    elif occasion_file is not None or occasion_categorical or occasion_continuous:
        raise InputError(
            f"{captures.source.name} has only counts of captures, so the occasions' covariates "
            "cannot be used. Leave out --occasion-file and its options."
        )
    else:
        check_references(reading.get("reference", {}), ())
    return analyse(
        captures,
        occasional=occasional,
        occasion_file=name,
        models=model,
        level=level,
        seed=seed,
        progress=progress,
    )


def markov(
    data: object,
    *,
    occasion_file: object = None,
    occasion_sheet: str | int | None = None,
    occasion_categorical: Selection = None,
    occasion_continuous: Selection = None,
    time_effects: bool = False,
    memory: Memory = "ephemeral",
    logistic: bool = False,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    **reading: Unpack[Reading],
) -> MarkovResult:
    """CARE-4's Markov-chain behavioural models.

    Any covariate, `time_effects`, another `memory` or `logistic` selects the eight logistic
    models. `occasion_file` is a path or a table with a row of covariates for each occasion.
    """
    from care.models.closed.markov.analysis import analyse

    histories = as_histories(data, reading, "markov")
    columns = ReadOptions(
        sheet=occasion_sheet, categorical=occasion_categorical, continuous=occasion_continuous
    )
    histories, occasional, name = _with_occasions(histories, occasion_file, columns, reading)
    return analyse(
        histories,
        occasional=occasional,
        occasion_file=name,
        time_effects=time_effects,
        memory=memory,
        logistic=logistic,
        level=level,
        seed=seed,
    )


def _with_occasions(
    histories: Histories, source: object, columns: ReadOptions, reading: Reading
) -> tuple[Histories, tuple[Covariate, ...], str | None]:
    """The surveyed occasions' histories, their covariates in `source`, and its name."""
    occasions, unsurveyed = histories.occasions, histories.unsurveyed
    histories = surveyed_only(histories)
    occasional: tuple[Covariate, ...] = ()
    name = None
    if source is not None:
        options = replace(
            columns,
            reference=reading.get("reference", {}),
            encoding=reading.get("encoding"),
            decimal=reading.get("decimal"),
        )
        table = occasional_table(source, occasions, options, unsurveyed)
        occasional, notes = read_occasional(table, options)
        histories, name = replace(histories, source=histories.source.noting(*notes)), table.name
    elif columns.categorical or columns.continuous:
        raise InputError("Occasional covariates need their file: give --occasion-file.")
    check_references(reading.get("reference", {}), histories.covariates + occasional)
    return histories, occasional, name


def continuous(
    data: object,
    *,
    conditional: bool = False,
    baseline: bool = False,
    replications: int = 500,
    seed: int = DEFAULT_SEED,
    level: float = 0.95,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> ContinuousResult:
    """CARE-3's continuous-time models. `replications` are for the bootstrap of Mtbh.

    `conditional` adds Hwang and Chao's own estimators for Mt, Mb and Mtb. `baseline` adds those
    too, and the cumulative baseline intensity of each of the paper's models.
    """
    from care.models.continuous.analysis import analyse

    captures = as_captures(data, reading, times=True)
    if isinstance(captures, CaptureCounts):
        raise wrong_kind(captures, "continuous")
    if isinstance(captures, Histories):
        captures = surveyed_only(captures)
    check_references(reading.get("reference", {}), captures.covariates)
    runner = Runner(seed, jobs, executor, progress)
    return analyse(
        captures,
        replications=replications,
        runner=runner,
        level=level,
        conditional=conditional,
        baseline=baseline,
    )


def loglinear(
    data: object,
    *,
    model: str | Iterable[str] | None = None,
    heterogeneity: str | Callable[[int], float] | None = None,
    design: object = None,
    search: bool = False,
    criterion: Criterion = "bic",
    max_order: int | None = None,
    profile: bool = False,
    bias_correction: bool = False,
    residuals: bool = False,
    new_captures: bool = False,
    coefficients: bool = False,
    leave_out: str | Iterable[str] = (),
    leave_out_captures: int | Iterable[int] = (),
    t0: int | None = None,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> LoglinearResult:
    """Log-linear models for a closed population, or for overlapping lists.

    `model` is one name or several, like "Mth-Darroch" or "[12,3,4]". `heterogeneity` is a name or
    a function of the number of captures, for models that name none. `design` is a matrix with a
    row for each history from 11...1 down to 00...1, or a function from those histories to one.
    With `t0`, animals caught more often than that count in N, but take no part in the fit.
    """
    from care.models.closed.loglinear.analysis import analyse
    from care.models.closed.sample import Extras

    captures = as_one(data, reading)
    if isinstance(captures, Tally):
        extras = {
            "heterogeneity": heterogeneity,
            "design": design is not None,
            "search": search,
            "profile": profile,
            "bias_correction": bias_correction,
            "residuals": residuals,
            "new_captures": new_captures,
            "leave_out": leave_out,
            "leave_out_captures": leave_out_captures,
            "t0": t0 is not None,
        }
        return summaries.loglinear_of(captures, model, level, extras)
    if isinstance(captures, CaptureTimes):
        raise wrong_kind(captures, "loglinear")
    if isinstance(captures, Histories):
        captures = without_covariates(surveyed_only(captures))
    return analyse(
        captures,
        models=model,
        heterogeneity=heterogeneity,
        design=design,
        left_out=left_out(leave_out, leave_out_captures),
        t0=t0,
        extras=Extras(profile, bias_correction, residuals, new_captures, coefficients),
        search=search,
        criterion=criterion,
        max_order=max_order,
        level=level,
        seed=seed,
        progress=progress,
    )
