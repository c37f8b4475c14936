"""The highest maximum of each model of the family. Each starts from a simpler one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import logit

from care.arrays import Array
from care.captures.data import CaptureCounts, Histories, last_occasions
from care.errors import InputError
from care.models.averaging import FAR_TOO_MANY
from care.models.closed.logistic import latent
from care.models.closed.logistic.design import Setting, cell_design, setting_of
from care.models.closed.logistic.likelihood import ConditionalLikelihood
from care.models.closed.logistic.rows import Tally, tally
from care.models.closed.logistic.solution import Solution, neutral_start, solve
from care.models.closed.mixtures.forms import Form
from care.models.closed.sample import Sample
from care.models.covariates import Design, Term
from care.notes import Note
from care.numerics.multistart import highest_of
from care.numerics.newton import maximise

LARGEST_SD = 8.0
"""Beyond this nearly every animal is always caught or never, and the second kind has no limit."""
_USUAL_SD, _FIRST_SD = 1.5, 0.7
"""The spread that the first quadrature allows for, and the one that the climb starts from."""
_OVERSHOOT = 2
"""A climb may pass the spread of its quadrature by this factor, and still come back."""
_CLASS_STARTS = (*((share, gap) for share in (0.02, 0.2, 0.5, 0.9) for gap in (1, 3)), (0.01, 8))
"""The share of the more catchable class, and the gap. The last finds a few always caught."""
_NO_GAIN = 1e-6
"""A rise in log-likelihood that is only rounding."""
_FARTHEST_START = 12.0
"""A coefficient that ran off to infinity restarts here, where its score can still be felt."""
_MOST_SEARCHED_CELLS = 50_000
"""Rows times occasions. Larger data are searched through a subsample, and only finished whole."""
_MOST_SEARCHED_OCCASIONS = 60
"""With more, a search in every time effect from every start would take minutes."""
_TREND_DEGREE = 3
"""A cubic can follow the share of animals marked, which is what a response trades against."""


class Solver:
    def __init__(self, sample: Sample) -> None:
        self.data = as_histories(sample.data)
        self.setting = setting_of(replace(sample, data=self.data, time_effects=False))
        self._at_risk = _at_risk(self.data)
        self._solved: dict[Form, Solution] = {}
        self._tallies: dict[Form, Tally] = {}

    def has_columns_for(self, form: Form) -> bool:
        if form.covariates and not self.setting.individual:
            return False
        return form.base != "occasional" or self.setting.occasional is not None

    def cells(self, form: Form) -> Design:
        setting = Setting(
            occasional=self.setting.occasional, time_effects=form.base == "time", additive=True
        )
        return cell_design(form.effects, self.data.occasions, setting)

    def animals(self, form: Form) -> Design:
        if form.covariates and self.setting.individual:
            return self.setting.individual
        return Design((), np.zeros((len(self.data.counts), 0)))

    def terms(self, form: Form) -> tuple[Term, ...]:
        return (*self.cells(form).terms, *self.animals(form).terms)

    def tally(self, form: Form) -> Tally:
        even = replace(form, mixture=None)
        if even not in self._tallies:
            self._tallies[even] = self._tally(form, slice(None), self.data.counts)
        return self._tallies[even]

    def _tally(self, form: Form, rows: Array | slice, counts: Array) -> Tally:
        at_risk = self._at_risk
        return tally(
            self.data.caught[rows],
            counts,
            self.cells(form).matrix,
            self.animals(form).matrix[rows],
            None if at_risk is None else at_risk[rows],
        )

    def solve(self, form: Form) -> Solution:
        """Where a latent effect gains nothing, this is the solution without it."""
        if form not in self._solved:
            self._solved[form] = self._mixed(form) if form.mixture else self._even(form)
        return self._solved[form]

    def _even(self, form: Form) -> Solution:
        likelihood = ConditionalLikelihood(self.tally(form))
        return solve(likelihood, neutral_start(self.data, likelihood.size))

    def _mixed(self, form: Form) -> Solution:
        even = self.solve(replace(form, mixture=None))
        climb = self._normal if form.mixture == "normal" else self._classes
        mixed = climb(form, self._start(form))
        return mixed if mixed.maximum.value > even.maximum.value + _NO_GAIN else even

    def _start(self, form: Form) -> Array:
        """From the fit with no response, since one with a response may have run away."""
        simpler = replace(form, response=None, mixture=None)
        solution = self.solve(simpler)
        terms = self.terms(form)
        if not solution.status.usable:
            return neutral_start(self.data, len(terms))
        known = dict(zip(self.terms(simpler), solution.maximum.point))
        start = np.array([known.get(term, 0.0) for term in terms])
        return start * _FARTHEST_START / max(np.abs(start).max(), _FARTHEST_START)

    def _searched(self, form: Form) -> Tally:
        whole = self.tally(form)
        most = max(_MOST_SEARCHED_CELLS // self.data.occasions, 1000)
        if len(whole.seen.counts) <= most:
            return whole
        return self._tally(form, *evenly_spaced(self.data, most))

    def _normal(self, form: Form, start: Array) -> Solution:
        point, largest = np.r_[start, _FIRST_SD], _USUAL_SD
        if (part := self._searched(form)) is not self.tally(form):
            rough = ConditionalLikelihood(part, self._quadrature(form, largest))
            point = highest_of(rough.at_each, point[None])
        while True:
            solution = self._normal_within(form, point, largest)
            point = solution.maximum.point
            settled = solution.maximum.converged and runs_away(solution)
            if abs(point[-1]) <= largest or largest == LARGEST_SD or settled:
                return solution
            largest = min(1.5 * abs(point[-1]), LARGEST_SD)

    def _quadrature(self, form: Form, largest: float) -> latent.Latent:
        return latent.normal(largest, self.data.occasions, self.tally(form).seen.captures.max())

    def _normal_within(self, form: Form, start: Array, largest: float) -> Solution:
        """Far beyond the spread that it was laid out for, a quadrature has false maxima."""
        likelihood = ConditionalLikelihood(self.tally(form), self._quadrature(form, largest))
        limit = _OVERSHOOT * largest
        return Solution(
            likelihood, maximise(likelihood, start, too_far=lambda p: abs(p[-1]) > limit)
        )

    def _classes(self, form: Form, start: Array) -> Solution:
        starts = np.array([[*start, gap, logit(share)] for share, gap in _CLASS_STARTS])
        starts[:, 0] -= [share * gap for share, gap in _CLASS_STARTS]
        if form.base == "time" and self.data.occasions > _MOST_SEARCHED_OCCASIONS:
            point = self._search_by_pattern(form, starts)
        else:
            rough = ConditionalLikelihood(self._searched(form), latent.TWO_CLASSES)
            point = highest_of(rough.at_each, starts)
        if point[-2] < 0:  # The classes have changed places.
            point[0] += point[-2]
            point[-2:] *= -1
        return solve(ConditionalLikelihood(self.tally(form), latent.TWO_CLASSES), point)

    def _search_by_pattern(self, form: Form, starts: Array) -> Array:
        """Search with the time effects held to a few patterns. The last climb frees them all.

        Classes stretch the effects of the fit without classes, and a response bends them slowly.
        """
        from scipy.linalg import block_diag

        steady, size = (
            len(self.cells(replace(form, base="constant")).terms),
            self.data.occasions - 1,
        )
        timed = slice(steady, steady + size)
        trends = np.linspace(1, 0, size + 1)[:-1, None] ** np.arange(1, _TREND_DEGREE + 1)
        patterns = np.linalg.qr(np.column_stack([starts[0, timed], trends]))[0] * np.sqrt(size)
        basis = block_diag(np.eye(steady), patterns, np.eye(starts.shape[1] - timed.stop))
        of_cells = basis[: timed.stop, : steady + patterns.shape[1]]
        rough = ConditionalLikelihood(self._searched(form).within(of_cells), latent.TWO_CLASSES)
        return basis @ highest_of(rough.at_each, starts @ basis / (basis**2).sum(axis=0))


def as_histories(data: Histories | CaptureCounts) -> Histories:
    """To a model with no time or response, any history with k captures is as good as another."""
    if isinstance(data, Histories):
        return data.losses_apart()
    if data.occasions is None:
        raise InputError(Note("needs_bounded_occasions", file=data.source.name))
    seen = np.flatnonzero(data.frequencies)
    caught = np.arange(data.occasions) <= seen[:, None]
    return Histories(caught, data.frequencies[seen], source=data.source)


def _at_risk(data: Histories) -> Array | None:
    """False after an animal was lost on capture."""
    if data.lost is None:
        return None
    last = np.where(data.lost > 0, last_occasions(data.caught), data.occasions)
    return np.arange(data.occasions) <= last[:, None]


def runs_away(solution: Solution) -> bool:
    counts = solution.likelihood.tally.never.counts
    return not counts @ solution.unseen.odds < (FAR_TOO_MANY - 1) * counts.sum()


def evenly_spaced(data: Histories, animals: int) -> tuple[Array, Array]:
    """The rows, and their counts, of that many animals taken at equal steps through the data."""
    places = (np.arange(animals) + 0.5) * data.animals / animals
    return np.unique(np.searchsorted(data.counts.cumsum(), places), return_counts=True)
