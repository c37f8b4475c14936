"""The closed log-linear analysis: which models, which extras, and what to warn of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from care.captures.data import CaptureCounts, Histories
from care.captures.summaries import m_array, summarise
from care.errors import InputError
from care.models import diagnosis, selection
from care.models.closed import registry
from care.models.closed.loglinear.cautions import Cautions
from care.models.closed.loglinear.deviance import fitted_table
from care.models.closed.loglinear.models import detailed, loglinear_model
from care.models.closed.loglinear.population import ClosedPopulation, population_of
from care.models.closed.loglinear.results import ClosedFit, LoglinearResult, chosen_fit
from care.models.closed.loglinear.specification import (
    M0,
    MT,
    Design,
    Specification,
    parse_model,
    split_models,
    uneven,
)
from care.models.closed.review import Review
from care.models.closed.sample import ClosedModel, Extras, Sample
from care.models.deferred import later, with_detail
from care.models.lists.headings import names_lists
from care.models.lists.overlap import overlap_notes
from care.models.lists.search import Searcher
from care.models.poisson.heterogeneity import Heterogeneity, parse_heterogeneity
from care.models.poisson.structure import LeftOut
from care.models.results import Rank
from care.notes import Note
from care.numerics.replication import DEFAULT_SEED, Progress

SEARCH_LEADERS = 10
"""As many of a search's models as a reader will look through."""


def analyse(
    data: Histories | CaptureCounts,
    *,
    models: str | Iterable[str] | None,
    heterogeneity: str | Callable[[int], float] | None,
    design: Design,
    left_out: LeftOut,
    extras: Extras,
    search: bool,
    criterion: str,
    max_order: int | None,
    level: float,
    t0: int | None = None,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> LoglinearResult:
    diagnosis.check_level(level)
    review = Review(data, level, seed)
    sample = Sample(data, level, left_out=left_out, t0=t0, extras=extras)
    population = sample.shared(population_of)
    spread = parse_heterogeneity(heterogeneity) if heterogeneity else None
    chosen = []
    if models is not None:
        chosen = named_models(models, population.names, spread)
    elif design is None and not search:
        chosen = [model for model in _standard_models(spread) if model.needs.met_by(data)]
    if design is not None:
        chosen.append(loglinear_model(Specification("design", design=design, own_terms=True)))
    histories = data if isinstance(data, Histories) else None
    if not histories and (search or extras.new_captures or any(m.needs.order for m in chosen)):
        raise InputError(Note("needs_histories", file=data.source.name))
    found = None
    if search:
        searcher = Searcher(population, spread)
        found = searcher.search(criterion, max_order, progress)
        leaders = [fit for fit in found.fits[:SEARCH_LEADERS] if fit.status.usable]
        specifications = [searcher.specification(fit.model) for fit in leaders or found.fits[:1]]
        chosen = [*map(loglinear_model, specifications), *chosen]
    chosen = list({model.name: model for model in chosen}.values())
    fits = []
    for model in chosen:
        fits.append(ClosedFit.of(model.apply(sample)))
        if progress and not search:
            progress(len(fits), len(chosen))
    ranking = selection.rank_by_aic(fits)
    notes = diagnosis.closed_data_notes(data) + _table_notes(population)
    if histories and (search or any(fit.effects.dependence for fit in fits)):
        notes += overlap_notes(histories)
    cautions = _cautions(review, population, fits, ranking, criterion if search else None)
    result = LoglinearResult(
        analysis="loglinear",
        data=diagnosis.describe(data),
        level=level,
        fits=tuple(fits),
        notes=notes + cautions.wide_disagreement() + diagnosis.vague_notes(fits, data.animals),
        warnings=later(cautions.warnings),
        about_checks=later(cautions.account),
        caught_k_times=tuple(population.frequencies.tolist()),
        summary=summarise(histories) if histories else None,
        m_array=m_array(histories) if histories else None,
        ranking=ranking,
        search=found,
        show_coefficients=extras.coefficients,
    )
    return with_detail(result, lambda: detailed(result, sample))


def _cautions(
    review: Review,
    population: ClosedPopulation,
    fits: Sequence[ClosedFit],
    ranking: Sequence[Rank],
    criterion: str | None,
) -> Cautions:
    """`criterion` is that of the search, if there was one."""
    data, search = population.data, criterion is not None
    best = chosen_fit(fits, ranking, search)
    solution = population.reported.get(best.model) if best else None
    # Terms in brackets always bring an effect of each list; a design matrix does not.
    lists = search or any(fit.own_terms and fit.effects.time for fit in fits)
    lists = lists or (isinstance(data, Histories) and names_lists(data))
    left_out = bool(population.observed.left_out)
    table = fitted_table(solution) if solution else None
    return Cautions(review, fits, ranking, best, table, lists, left_out, criterion)


def named_models(
    models: str | Iterable[str], lists: Sequence[str], spread: Heterogeneity | None = None
) -> list[ClosedModel]:
    """From the registry, or else built from a name such as Mh-Poisson1.5 or [12,3]."""
    if not (names := split_models(models)):
        raise InputError(Note("no_model_named"))
    return [
        registry.find(name, "loglinear") or loglinear_model(parse_model(name, lists, spread))
        for name in names
    ]


def _standard_models(spread: Heterogeneity | None) -> list[ClosedModel]:
    if spread:
        return [*map(loglinear_model, (M0, MT, uneven(spread, False), uneven(spread, True)))]
    return [model for model in registry.models_of("loglinear") if model.standard]


def _table_notes(population: ClosedPopulation) -> tuple[Note, ...]:
    observed, notes = population.observed, []
    if observed.left_out:
        notes.append(Note("animals_left_out", animals=int(observed.counts[~observed.kept].sum())))
    if population.t0 < population.occasions:
        notes.append(Note("frequencies_limited", t0=population.t0))
    if population.unbounded:
        notes.append(Note("unbounded_occasions", most=population.occasions))
    if population.occasions == 2:
        notes.append(Note("two_occasions"))
    if observed.cells > population.data.animals:
        notes.append(Note("sparse_table"))
    return tuple(notes)
