"""The closed log-linear analysis: which models, which extras, and what to warn of."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from care.captures.data import CaptureCounts, Histories
from care.captures.summaries import m_array, summarise
from care.errors import InputError
from care.models import diagnosis, selection
from care.models.closed.loglinear.bias import bias_corrected
from care.models.closed.loglinear.forecast import new_captures
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.profile import profile
from care.models.closed.loglinear.results import ClosedFit, LoglinearResult
from care.models.closed.loglinear.specification import (
    DEFAULT_MODELS,
    Specification,
    parse_model,
    split_models,
)
from care.models.lists.search import Searcher
from care.models.poisson.heterogeneity import Heterogeneity, parse_heterogeneity
from care.models.poisson.residuals import cells
from care.models.poisson.structure import LeftOut, all_histories
from care.models.results import Rank
from care.numerics.replication import Progress
from care.words import counted, listed

SEARCH_LEADERS = 10
MOST_DESIGN_OCCASIONS = 16
_CLOSE_AIC = 4
_WIDE_RATIO = 1.5


@dataclass(frozen=True)
class Extras:
    profile: bool = False
    bias_correction: bool = False
    residuals: bool = False
    new_captures: bool = False
    coefficients: bool = False


def analyse(
    data: Histories | CaptureCounts,
    *,
    models: str | Iterable[str] | None,
    heterogeneity: str | Callable[[int], float] | None,
    design: Any,
    left_out: LeftOut,
    extras: Extras,
    search: bool,
    criterion: str,
    max_order: int | None,
    level: float,
    progress: Progress | None = None,
) -> LoglinearResult:
    diagnosis.check_level(level)
    population = ClosedPopulation(data, left_out, level)
    spread = parse_heterogeneity(heterogeneity) if heterogeneity else None
    chosen = _choose(population, models, spread, defaults=design is None and not search)
    if design is not None:
        chosen.append(_design_model(design, population.occasions))
    histories = data if isinstance(data, Histories) else None
    if not histories and (
        search or extras.new_captures or not all(map(_needs_counts_only, chosen))
    ):
        raise InputError(
            f"{data.source.name} has only counts of captures, which fit M0 and Mh. Time effects, "
            "behaviour, lists and new captures need histories."
        )
    found = None
    if search:
        searcher = Searcher(population, spread)
        found = searcher.search(criterion, max_order, progress)
        leaders = [fit for fit in found.fits[:SEARCH_LEADERS] if fit.status.usable] or found.fits[
            :1
        ]
        chosen = [searcher.specification(fit.model) for fit in leaders] + chosen
    chosen = list({model.name: model for model in chosen}.values())
    fits = []
    for model in chosen:
        fits.append(_fit(population, model, extras))
        if progress and not search:
            progress(len(fits), len(chosen))
    ranking = selection.rank_by_aic(fits)
    notes = diagnosis.closed_data_notes(data) + _table_notes(population)
    if histories and (search or any(model.interactions for model in chosen)):
        notes += _overlap_notes(histories)
    return LoglinearResult(
        analysis="loglinear",
        data=diagnosis.describe(data),
        level=level,
        fits=tuple(fits),
        notes=notes + _disagreement(fits, ranking) + diagnosis.vague_notes(fits, data.animals),
        caught_k_times=tuple(population.frequencies.tolist()),
        summary=summarise(histories) if histories else None,
        m_array=m_array(histories) if histories else None,
        ranking=ranking,
        search=found,
        show_coefficients=extras.coefficients,
    )


def _needs_counts_only(model: Specification) -> bool:
    return not (model.time or model.behaviour or model.design is not None)


def _choose(
    population: ClosedPopulation,
    models: str | Iterable[str] | None,
    spread: Heterogeneity | None,
    defaults: bool,
) -> list[Specification]:
    lists = getattr(population.data, "occasion_names", ()) or [""] * population.occasions
    if models is not None:
        if not (names := split_models(models)):
            raise InputError("No model was named. Try M0,Mt or Mth-Darroch.")
        return [parse_model(name, lists, spread) for name in names]
    if not defaults:
        return []
    names = ["M0", "Mt", "Mh", "Mth"] if spread else list(DEFAULT_MODELS)
    chosen = [parse_model(name, lists, spread) for name in names]
    if population.occasions == 2:
        chosen = [model for model in chosen if "h" not in model.name]
    only_counts = isinstance(population.data, CaptureCounts)
    return [model for model in chosen if _needs_counts_only(model) or not only_counts]


def _design_model(design: Any, occasions: int) -> Specification:
    if occasions > MOST_DESIGN_OCCASIONS:
        raise InputError(
            f"A design matrix lists every history: {MOST_DESIGN_OCCASIONS} occasions at most."
        )
    histories = all_histories(occasions).astype(int)
    matrix = np.asarray(design(histories) if callable(design) else design, dtype=float)
    if matrix.ndim != 2 or len(matrix) != len(histories) or not np.isfinite(matrix).all():
        raise InputError(
            f"The design matrix needs {len(histories)} rows of finite numbers, one for each "
            "history from 11...1 down to 00...1, and no intercept column."
        )
    return Specification("design", design=matrix)


def _fit(population: ClosedPopulation, model: Specification, extras: Extras) -> ClosedFit:
    solution = None if model.name == "Mtb" else population.solve(model)
    fit = population.result(model, solution) if solution else population.fit_mtb(model)
    if extras.bias_correction:
        fit = replace(fit, bias_corrected=bias_corrected(population, model))
    if not (solution and fit.status.usable):
        return fit
    with np.errstate(all="ignore"):
        return replace(
            fit,
            profile=profile(population, model, solution) if extras.profile else None,
            cells=cells(solution) if extras.residuals else (),
            new_captures=new_captures(population, model, solution) if extras.new_captures else None,
        )


def _table_notes(population: ClosedPopulation) -> tuple[str, ...]:
    observed, notes = population.observed, []
    if observed.left_out:
        animals = counted(int(observed.counts[~observed.kept].sum()), "animal")
        notes.append(f"The histories of {animals} are left out of the fit. N includes them.")
    if population.unbounded:
        notes.append(
            f"With no limit on occasions, the models are fitted to the counts 1 to "
            f"{population.occasions}, the largest seen."
        )
    if population.occasions == 2:
        notes.append(
            "With two occasions or lists, heterogeneity cannot be estimated and independence "
            "cannot be checked."
        )
    if observed.cells > population.data.animals:
        notes.append(
            "There are more possible histories than animals, so a deviance is no test of fit. "
            "Differences in deviance and AIC can still be compared."
        )
    return tuple(notes)


def _overlap_notes(data: Histories) -> tuple[str, ...]:
    names = [
        name or f"list {j + 1}"
        for j, name in enumerate(data.occasion_names or [""] * data.occasions)
    ]
    shared = data.caught.T.astype(float) @ data.caught
    apart = [
        f"{names[i]} with {names[j]}"
        for i, j in itertools.combinations(range(data.occasions), 2)
        if not shared[i, j]
    ]
    if not apart:
        return ()
    return (
        f"No overlap: {listed(apart)}. An interaction between such lists has no finite estimate. "
        "If they cannot overlap by design, merge them or keep that interaction in the model.",
    )


def _disagreement(fits: Sequence[ClosedFit], ranking: Sequence[Rank]) -> tuple[str, ...]:
    close = {rank.model for rank in ranking if rank.difference <= _CLOSE_AIC}
    sizes = sorted((fit.abundance.value or 0, fit.model) for fit in fits if fit.model in close)
    if not sizes or sizes[-1][0] < _WIDE_RATIO * sizes[0][0]:
        return ()
    (low, smallest), (high, largest) = sizes[0], sizes[-1]
    return (
        f"Models that fit about equally well (within {_CLOSE_AIC} of the best AIC) disagree widely "
        f"on N: from {low:.1f} ({smallest}) to {high:.1f} ({largest}). The data cannot choose "
        "between them, so report the range or a lower bound, not the lowest AIC alone.",
    )
