"""The search among hierarchical models of the interactions between lists."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.models import estimates, selection
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.results import ClosedFit, Search
from care.models.closed.loglinear.specification import Specification, Term, hierarchy_name
from care.models.lists.sparse import fit_designs
from care.models.poisson.heterogeneity import TAU, Heterogeneity
from care.models.poisson.structure import all_histories
from care.models.results import Status
from care.notes import Note
from care.numerics.replication import Progress

CRITERIA = ("bic", "aic")
MOST_MODELS = 40_000
"""Enough for every model of 5 lists, and every pairwise one of 6, in seconds."""
MOST_LISTS = 20
"""A step of the search fits a model for each pair of lists: 190 of them for 20."""
_TABLE_LISTS = 10
"""Up to here the whole table is small enough to fit many models on it side by side."""
_BATCH_CELLS = 250_000
"""Designs of this size together stay in the processor's cache."""
_SOME = 0.1
"""As in the general engine: if this many unseen fit as well as none, N is not identifiable."""
_SAME_FIT, _CLOSE_CALL, _ROUNDING = 0.8e-6, 1.2e-6, 1e-11
"""Drops in log-likelihood either side of that engine's "as well", and its share for rounding."""

Model = tuple[Term, ...]
"""All of a model's interactions, smaller ones first."""


def _parts(term: Term) -> set[Term]:
    return set(itertools.combinations(term, len(term) - 1))


def hierarchical_models(lists: int, order: int) -> Iterator[Model]:
    def extend(model: Model, highest: Sequence[Term], size: int) -> Iterator[Model]:
        yield model
        present = set(highest)
        allowed = [t for t in itertools.combinations(range(lists), size) if _parts(t) <= present]
        for count in range(1, len(allowed) + 1 if size <= order else 0):
            for chosen in itertools.combinations(allowed, count):
                yield from extend(model + chosen, chosen, size + 1)

    return extend((), [(j,) for j in range(lists)], 2)


class Searcher:
    def __init__(self, population: ClosedPopulation, heterogeneity: Heterogeneity | None) -> None:
        self.population, self.heterogeneity = population, heterogeneity
        self.lists = population.occasions
        if self.lists > MOST_LISTS:
            raise InputError(Note("too_many_lists", most=MOST_LISTS, lists=self.lists))
        self.fits: dict[Model, ClosedFit] = {}
        self._specifications: dict[str, Specification] = {}

    def specification(self, name: str) -> Specification:
        return self._specifications[name]

    def search(self, criterion: str, order: int | None, progress: Progress | None) -> Search:
        if criterion not in CRITERIA or (order is not None and order < 1):
            raise InputError(Note("bad_search"))
        order = min(order or self.lists, self.lists - 1)

        def score(fit: ClosedFit) -> tuple[float, int]:
            value = getattr(fit, criterion)
            return math.inf if value is None else selection.tie_rounded(
                value
            ), fit.parameter_count or 0

        models = list(itertools.islice(hierarchical_models(self.lists, order), MOST_MODELS + 1))
        exhaustive = len(models) <= MOST_MODELS
        if exhaustive:
            self._fit(models, progress)
        else:
            best: Model = ()
            self._fit([best], None)
            while True:
                self._fit(
                    [m for m in self._neighbours(best, order) if m not in self.fits], progress
                )
                leader = min(self.fits, key=lambda model: score(self.fits[model]))
                if leader == best:
                    break
                best = leader
        method = "exhaustive" if exhaustive else "stepwise"
        return Search(criterion, method, tuple(sorted(self.fits.values(), key=score)))

    def _highest(self, model: Model) -> list[Term]:
        terms = {*model, *((j,) for j in range(self.lists))}
        terms.difference_update(*map(_parts, model))
        return sorted(terms, key=lambda term: (-len(term), term))

    def _neighbours(self, model: Model, order: int) -> Iterator[Model]:
        """The models with one interaction more or less."""
        present = {*model, *((j,) for j in range(self.lists))}
        grown = {tuple(sorted({*term, j})) for term in present for j in range(self.lists)} - present
        changes = [term for term in sorted(grown) if len(term) <= order and _parts(term) <= present]
        for term in changes + [term for term in self._highest(model) if len(term) > 1]:
            yield tuple(sorted(set(model) ^ {term}, key=lambda other: (len(other), other)))

    def _fit(self, models: list[Model], progress: Progress | None) -> None:
        spread, population = self.heterogeneity, self.population
        # Bounds, gaps in the table and very large tables need the general engine.
        together = self.lists <= _TABLE_LISTS and not population.observed.left_out
        together &= not spread or bool(spread.function)
        done = 0
        for size, alike in itertools.groupby(sorted(models, key=len), len):
            many = max(_BATCH_CELLS // (2**self.lists * (size + self.lists)), 1) if together else 1
            while batch := list(itertools.islice(alike, many)):
                named = [
                    Specification(
                        hierarchy_name(self._highest(m), self.lists, spread),
                        True,
                        spread,
                        interactions=m,
                        own_terms=True,
                    )
                    for m in batch
                ]
                self._specifications.update((model.name, model) for model in named)
                fits = self._fit_together(named) if together else map(self._fit_alone, named)
                self.fits.update(zip(batch, fits))
                done += len(batch)
                if progress:
                    progress(done, len(models))

    def _fit_alone(self, model: Specification) -> ClosedFit:
        population = self.population
        fit = population.solve(model)
        status, unseen, variance = population.assess(model, fit)
        if not status.usable:
            return population.failure(model, status)
        return population.summarise(model, status, unseen, variance, fit.log_likelihood, fit.rank)

    def _designs(self, models: Sequence[Specification]) -> Array:
        """By [model, history, column]."""
        table = all_histories(self.lists)
        terms = list(dict.fromkeys(term for model in models for term in model.interactions))
        shared = [np.ones(len(table)), *table.T]
        if self.heterogeneity:
            column = np.array([self.heterogeneity.features(k)[TAU] for k in range(self.lists + 1)])
            shared.append(column[table.sum(axis=1)])
        columns = np.array([*shared, *(table[:, term].all(axis=1) for term in terms)])
        place = {term: index for index, term in enumerate(terms, len(shared))}
        chosen = [[*range(len(shared)), *map(place.get, model.interactions)] for model in models]
        return columns[np.array(chosen)].transpose(0, 2, 1)

    def _fit_together(self, models: Sequence[Specification]) -> Iterator[ClosedFit]:
        population, observed = self.population, self.population.observed
        counts = np.zeros(2**self.lists - 1)
        counts[-(observed.caught @ 2 ** np.arange(self.lists)[::-1])] = observed.counts
        designs = self._designs(models)
        fits = fit_designs(designs, counts)

        # A maximum at none unseen says nothing about N if some unseen fit just as well.
        cost = np.full(len(models), np.inf)
        if (none := fits.unseen == 0).any():
            unseen_row = np.zeros_like(designs[none, :1])
            unseen_row[:, :, 0] = 1
            with_some = fit_designs(np.hstack([designs[none], unseen_row]), np.r_[counts, _SOME])
            own_share = _SOME * (math.log(_SOME) - 1)
            cost[none] = fits.values[none] - (with_some.values - own_share)
        indifferent = cost < _SAME_FIT
        # Close calls go to the general engine, so that the search and the report agree.
        doubtful = ~indifferent & (cost < _CLOSE_CALL + _ROUNDING * np.abs(fits.values))
        for i, model in enumerate(models):
            status, unseen = fits.statuses[i], float(fits.unseen[i])
            if indifferent[i]:
                status = Status.NOT_IDENTIFIABLE
            if doubtful[i] or status is Status.NOT_CONVERGED or 0 < unseen < estimates.NEGLIGIBLE:
                yield self._fit_alone(model)
            elif not status.usable:
                yield population.failure(model, status)
            else:
                yield population.summarise(
                    model,
                    status,
                    unseen,
                    unseen + unseen**2 * float(fits.intercept_variances[i]),
                    float(fits.values[i]) - observed.log_factorials,
                    int(fits.ranks[i]),
                )
