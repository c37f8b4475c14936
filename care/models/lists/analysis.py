"""How many cases are there? One estimate, from every model of dependence between the lists."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from care.captures.data import Histories
from care.errors import InputError
from care.models import averaging, diagnosis
from care.models.closed.summaries.two_sample import chapman
from care.models.lists.cross_checks import cross_checks
from care.models.lists.overlap import list_names
from care.models.lists.pairwise.average import Average
from care.models.lists.pairwise.family import Family
from care.models.lists.pairwise.misfit import check_fit
from care.models.lists.pairwise.sampling import sample_models
from care.models.lists.results import Effort, Listing, ListsResult, Overlap
from care.models.lists.total import completeness, missed
from care.models.results import Caution, Effects, Fit, Status
from care.notes import Note
from care.numerics.replication import DEFAULT_SEED, Progress

ALL_FITTED = 5
"""Lists, which have 2,047 models. Six have 65,535."""
MOST_LISTS = 20
"""Every further list doubles the table of histories."""
_NOTABLE_WEIGHT = 0.1
"""With this much weight on models of unbounded N, the upper limit deserves a word of doubt."""
_FEW_SHARED = 7
"""With fewer cases on both of two lists, Chapman's estimate tends to be low (Seber 1982)."""


def analyse(
    data: Histories,
    *,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    checked: bool = True,
    progress: Progress | None = None,
) -> ListsResult:
    """Without `checked`, as in a simulation, there are no checks, cross-checks or warnings."""
    diagnosis.check_level(level)
    if seed < 0:
        raise InputError(Note("negative_seed", seed=seed))
    if data.unsurveyed_for is not None and data.unsurveyed_for.any():
        raise InputError(Note("lists_with_gaps", file=data.source.name))
    names = _distinct(list_names(data))
    plain = Histories(data.caught, data.counts, occasion_names=names).plain
    plain = plain.take(np.flatnonzero(plain.counts))
    used, notes = _informative(plain)
    if used.occasions > MOST_LISTS:
        raise InputError(Note("lists_beyond_reach", most=MOST_LISTS, lists=used.occasions))
    seen = plain.animals
    nothing = averaging.unbounded(seen)
    result = ListsResult(
        analysis="lists",
        data=diagnosis.describe(data),
        level=level,
        fits=(),
        notes=(*notes, *_overlap_notes(used)),
        estimate=nothing,
        missed=nothing,
        method="chapman",
        lists=(),
        overlaps=_overlaps(plain),
    )
    if used.occasions > 2 and used.captures == seen:  # No model could have an estimate.
        result = replace(result, method="average", unbounded_weight=1.0)
    elif used.occasions > 2:
        result = _by_average(result, used, seed, checked, progress)
    elif used.occasions == 2:
        result = _by_chapman(result, used)
    size, alone = result.estimate, plain.caught.sum(axis=1) == 1
    cases, only = plain.counts @ plain.caught, plain.counts * alone @ plain.caught
    lists = tuple(
        Listing(name, count, here, completeness(count, size))
        for name, count, here in zip(names, cases.tolist(), only.tolist())
    )
    return replace(result, missed=missed(size, seen), lists=lists)


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    """Models are named after lists, so no two lists may share a name."""
    return tuple(
        f"{name} ({j})" if names.count(name) > 1 else name for j, name in enumerate(names, 1)
    )


def _overlaps(data: Histories) -> tuple[Overlap, ...]:
    """The largest first."""
    return tuple(
        Overlap(tuple(itertools.compress(data.occasion_names, row)), count)
        for count, row in sorted(zip(data.counts.tolist(), data.caught.tolist()), reverse=True)
    )


def _informative(data: Histories) -> tuple[Histories, list[Note]]:
    """Without the lists that are empty, or that repeat another."""
    names, notes = data.occasion_names, []
    kept: dict[bytes, int] = {}
    for j, column in enumerate(data.caught.T):
        if not column.any():
            notes.append(Note("list_is_empty", name=names[j]))
        elif (first := kept.setdefault(column.tobytes(), j)) != j:
            notes.append(Note("list_repeats", name=names[j], other=names[first]))
    places = list(kept.values())
    used = Histories(data.caught[:, places], data.counts, (), tuple(names[j] for j in places))
    return used, notes


def _overlap_notes(data: Histories) -> Iterator[Note]:
    names, shared = data.occasion_names, data.caught.T * data.counts @ data.caught
    if data.occasions < 2:
        yield Note("only_one_list")
        return
    if data.captures == data.animals:
        yield Note("no_case_shared")
        return
    lists = range(data.occasions)
    apart = [(names[i], names[j]) for i, j in itertools.combinations(lists, 2) if not shared[i, j]]
    if apart:
        yield Note("lists_apart", pairs=apart)
    ordered = itertools.permutations(lists, 2)
    if nested := [(names[i], names[j]) for i, j in ordered if shared[i, j] == shared[i, i]]:
        yield Note("lists_nested", pairs=nested)


def _by_chapman(result: ListsResult, data: Histories) -> ListsResult:
    first, second = (data.counts @ data.caught).tolist()
    both = first + second - data.animals
    size = chapman(first, second, both, result.level)
    status = Status.BOUNDARY if size.value == data.animals else Status.CONVERGED
    status = status if both else Status.NO_FINITE_ESTIMATE
    fit = Fit(model="Chapman", status=status, abundance=size, effects=Effects(time=True))
    notes = [Note("two_lists_independent", names=data.occasion_names)]
    if 0 < both < _FEW_SHARED:
        notes.append(Note("few_cases_shared", shared=both))
    if diagnosis.vague_models([fit], data.animals):
        notes.append(Note("vague_from_two_lists"))
    return replace(result, estimate=size, fits=(fit,), notes=(*result.notes, *notes))


def _by_average(
    result: ListsResult, data: Histories, seed: int, checked: bool, progress: Progress | None
) -> ListsResult:
    family, level = Family(data), result.level
    sampled = family.lists > ALL_FITTED
    if sampled:
        members, log_weights = sample_models(family, seed, progress)
    else:
        members = family.fit(family.every_model(), progress)
        log_weights = -members.aics / 2
    effort = Effort(len(members), family.possible, seed if sampled else None)
    average = Average(family, members, log_weights, data.occasion_names)
    size, kept = average.estimate(level), average.kept()
    notes = [Note("all_lists_interaction", lists=family.lists)]
    quantiles = average.missed_quantiles() if average.bounded else ()
    if size.value == family.seen and (size.upper or 0) < (upper := _pooled_upper(data, level)):
        size, quantiles = replace(size, upper=upper), ()
        notes.append(Note("upper_from_pooled_lists"))
    if average.bounded and average.unbounded_weight >= _NOTABLE_WEIGHT:
        notes.append(Note("some_list_models_unbounded", weight=average.unbounded_weight))
    if not average.bounded:
        notes.append(Note("most_list_models_unbounded", weight=average.unbounded_weight))
    if sampled:
        notes.append(Note("list_models_sampled", fitted=effort.fitted, seed=seed))
    fits = tuple(average.fit(row, level) for row in kept)
    notes += diagnosis.vague_member_notes(fits, family.seen)
    result = replace(
        result,
        method="average",
        estimate=size,
        fits=fits,
        ranking=average.ranking(kept),
        dependence=tuple(average.dependence()),
        heterogeneity_weight=average.heterogeneity_weight,
        unbounded_weight=average.unbounded_weight,
        rivals=tuple(map(average.name, average.rivals())),
        effort=effort,
        seed=seed,
        missed_quantiles=quantiles,
        notes=(*result.notes, *notes),
    )
    if not checked:
        return result
    result = replace(
        result,
        fit_check=check_fit(family, members.terms[members.aics.argmin()], seed),
        cross_checks=cross_checks(data, level, seed),
    )
    return replace(result, warnings=tuple(_warnings(result, average)))


def _pooled_upper(data: Histories, level: float) -> float:
    """A model that misses nobody has no variance. The largest list against the rest has a limit."""
    largest = int((data.counts @ data.caught).argmax())
    one, rest = data.caught[:, largest], np.delete(data.caught, largest, axis=1).any(axis=1)
    first, second, both = (int(data.counts @ on) for on in (one, rest, one & rest))
    size = chapman(first, second, both, level)
    return size.upper or data.animals


def _warnings(result: ListsResult, average: Average) -> Iterator[Caution]:
    if average.uneven:
        yield Caution("heterogeneity", Note("uneven_listing"))
    if result.fit_check and result.fit_check.failed:
        yield Caution("misfit", Note("list_models_misfit", p_value=result.fit_check.p_value))
    if result.rivals:
        sizes = [(model, result[model].abundance.value) for model in result.rivals]
        yield Caution("disagreement", Note("list_models_disagree", rivals=sizes))
