"""Fitting closed-population models, and turning their coefficients into N."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from care.arrays import Array, totals
from care.captures.data import CaptureCounts, Histories
from care.errors import InputError
from care.models import diagnosis, estimates
from care.models.closed.loglinear.columns import (
    BETA,
    LATE,
    RECAPTURE,
    WAIT,
    closed_structure,
    log_inverse_factorial,
)
from care.models.closed.loglinear.results import ClosedFit
from care.models.closed.loglinear.specification import M0, MT, Specification, term_column, uneven
from care.models.closed.sample import Sample
from care.models.poisson.fitting import (
    Observed,
    PoissonFit,
    PoissonModel,
    saturated_log_likelihood,
)
from care.models.poisson.heterogeneity import TAU
from care.models.poisson.structure import INTERCEPT, LeftOut, Structure, log_choose
from care.models.results import Likelihood, Status
from care.notes import Note

_MEANINGS = {
    INTERCEPT: Note("means_never_caught"),
    BETA: Note("means_each_capture"),
    TAU: Note("means_heterogeneity"),
    WAIT: Note("means_wait"),
    RECAPTURE: Note("means_recapture"),
    LATE: Note("means_late"),
}
_NO_DECLINE = 1e-7
"""A chance of first capture this small is zero but for rounding: new captures are not falling."""
_LARGEST_LOG = 300
"""Beyond this, the square of the number unseen overflows."""
_NO_EFFECT, _WALL = 0.1, 10
"""On the log scale: a column that barely moves the cells seen, yet dominates the last one."""
_NEARLY_AS_WELL = 1.0
"""A drop in log-likelihood that is worth no more than one parameter in AIC."""


def population_of(sample: Sample) -> ClosedPopulation:
    return ClosedPopulation(sample.data, sample.left_out, sample.level, sample.t0)


class ClosedPopulation:
    """One data set, and the models fitted to it."""

    def __init__(
        self,
        data: Histories | CaptureCounts,
        left_out: LeftOut,
        level: float,
        t0: int | None = None,
    ) -> None:
        self.data, self.level = data, level
        self.unbounded = data.occasions is None
        if isinstance(data, Histories):
            self.observed = Observed(data.plain.caught, data.plain.counts, left_out)
        else:
            if left_out.patterns:
                raise InputError(Note("counts_have_no_histories"))
            size, seen = max(len(data.frequencies), 2), np.flatnonzero(data.frequencies)
            caught = np.arange(size) <= seen[:, None]
            self.observed = Observed(caught, data.frequencies[seen], left_out, (size,))
        self.occasions = self.observed.occasions
        left_out.check(self.occasions)
        if t0 is not None and not (isinstance(t0, int | np.integer) and t0 >= 2):
            raise InputError(Note("bad_t0"))
        self.t0 = int(min(t0 or self.occasions, self.occasions))
        if beyond := frozenset(range(self.t0 + 1, self.occasions + 1)):
            if self.observed.caught.sum(axis=1).min() > self.t0:
                raise InputError(Note("none_within_t0", t0=self.t0))
            left_out = replace(left_out, captures=left_out.captures | beyond)
            self.observed = replace(self.observed, left_out=left_out)
        named = data.occasion_names if isinstance(data, Histories) else ()
        self.names = named or ("",) * self.occasions
        captures = self.observed.caught.sum(axis=1)
        self.frequencies = totals(captures - 1, self.observed.counts, self.occasions)
        self._most_captures = int(captures[captures <= self.t0].max())
        share = (data.captures + 0.5) / (data.animals * self.occasions + 1)
        logit = math.log(share / (1 - share))
        if self.unbounded:
            logit += math.log(self.occasions)
        self._neutral = dict.fromkeys(
            [BETA, *(term_column((j,)) for j in range(self.occasions))], logit
        )
        self._neutral[RECAPTURE] = logit
        self._solved: dict[str, PoissonFit] = {}
        self.reported: dict[str, PoissonFit] = {}
        """The solutions behind the rows of the table, by model."""

    def structure(self, model: Specification, by_occasion: bool = False) -> Structure:
        ways = log_inverse_factorial if self.unbounded else log_choose
        by_occasion = by_occasion or bool(self.observed.left_out and not self.observed.periods)
        return closed_structure(model, self.occasions, self._most_captures, by_occasion, ways)

    def solve(self, model: Specification, added: Array | float = 0.0) -> PoissonFit:
        """`added` adjusts the sufficient statistics, for a bias correction."""
        adjusted = bool(np.any(added))
        if model.name in self._solved and not adjusted:
            return self._solved[model.name]
        likelihood = PoissonModel(self.structure(model), self.observed)
        likelihood.statistics += added
        spread = model.heterogeneity
        ceilings = spread.features(self.t0) if spread and spread.function else None
        fit = likelihood.fit(self._neutral, None if adjusted else self._start(model), ceilings)
        if not (adjusted or model.interactions):
            self._solved[model.name] = fit
        return fit

    def _start(self, model: Specification) -> dict[str, float] | None:
        """The nested model's coefficients; for Mth, moved as far as Mh's are from M0's."""
        spread = model.heterogeneity
        if not (spread or model.interactions):
            return None
        start = self.solve(MT if model.time else M0).coefficients
        if spread and model.time and not model.interactions:
            mh = self.solve(uneven(spread, time=False))
            if mh.maximum.converged and not mh.maximum.flat.size:
                shift = mh.coefficients[BETA] - self.solve(M0).coefficients[BETA]
                start = mh.coefficients | {name: value + shift for name, value in start.items()}
        return start

    def log_unseen(self, model: Specification, fit: PoissonFit) -> tuple[float, Array]:
        """The log of the number never caught, and its gradient."""
        point, gradient = fit.maximum.point, fit.unit(INTERCEPT)
        if not model.behaviour:
            return float(point[0]), gradient
        # With D = 1 + e^b2 - e^b1, it is the intercept, plus any eta, plus t b1, less log D.
        top = max(point[1], point[2], 0)
        wait, again = math.exp(point[1] - top), math.exp(point[2] - top)
        divisor = math.exp(-top) + again - wait
        if divisor <= _NO_DECLINE:
            return math.inf, gradient
        gradient += self.occasions * fit.unit(WAIT) + fit.unit(LATE)
        value = float(gradient @ point) - top - math.log(divisor)
        return value, gradient + (wait * fit.unit(WAIT) - again * fit.unit(RECAPTURE)) / divisor

    def assess(self, model: Specification, fit: PoissonFit) -> tuple[Status, float, float]:
        """The status, the number unseen, and the variance of N under multinomial sampling."""
        log_unseen, gradient = self.log_unseen(model, fit)
        unseen = math.exp(log_unseen) if log_unseen < _LARGEST_LOG else math.inf
        status = estimates.abundance_status(fit.maximum, self.data.animals, unseen, gradient)
        if status is not Status.CONVERGED:
            return status, 0.0, 0.0
        return status, unseen, unseen + unseen**2 * fit.maximum.variance(gradient)

    def failure(self, model: Specification, status: Status) -> ClosedFit:
        cause = diagnosis.usual_cause(model.effects)
        if model.interactions:
            cause = Note("too_little_overlap")
        return ClosedFit(
            model=model.name,
            status=status,
            abundance=estimates.no_abundance(status),
            notes=diagnosis.explain(status, self.data, cause),
            effects=model.effects,
            own_terms=model.own_terms,
        )

    def summarise(
        self,
        model: Specification,
        status: Status,
        unseen: float,
        variance: float,
        log_likelihood: float,
        rank: int,
    ) -> ClosedFit:
        """As in the Rcapture paper, a history left out counts as a parameter of its own.

        Not so with `t0`: it can leave out so many that AIC would lose all its decimals.
        """
        observed, caught = self.observed, self.data.animals
        deviance = max(2 * (observed.saturated - log_likelihood), 0.0)
        count = rank
        if observed.left_out and self.t0 == self.occasions:
            log_likelihood += saturated_log_likelihood(observed.counts[~observed.kept])
            count += observed.left_out.cells(self.occasions, bool(observed.periods))
        return ClosedFit(
            model=model.name,
            status=status,
            abundance=estimates.abundance(caught, unseen, variance, self.level),
            effects=model.effects,
            own_terms=model.own_terms,
            likelihood=Likelihood.POISSON_COUNTS if observed.periods else Likelihood.POISSON,
            log_likelihood=log_likelihood,
            parameter_count=count,
            deviance=deviance,
            df=observed.cells - rank,
            aic=2 * count - 2 * log_likelihood,
            bic=math.log(caught) * count - 2 * log_likelihood,
            lower_bound=bool(model.heterogeneity and not model.heterogeneity.function),
            notes=diagnosis.boundary_notes(self.data, unseen),
        )

    def result(self, model: Specification, fit: PoissonFit) -> ClosedFit:
        status, unseen, variance = self.assess(model, fit)
        if not status.usable:
            return self.failure(model, status)
        summary = self.summarise(model, status, unseen, variance, fit.log_likelihood, fit.rank)
        at_zero = fit.at_zero
        parameters = fit.estimates(fit.free_columns, self.level, partial(self._meaning, model))
        notes = summary.notes + self._heterogeneity_notes(model, fit)
        if not unseen and self.fits_twice_as_many(model, fit):
            notes += (Note("fits_twice_as_many"),)
        if summary.lower_bound:
            at_zero += tuple(f"eta{j}" for j in range(max(self._most_captures, 2) + 1, self.t0 + 1))
        if at_zero:
            notes += (Note("held_at_zero", names=at_zero),)
        if unseen and (infinite := [p.name for p in parameters if p.value is None]):
            status = Status.BOUNDARY
            notes += (Note("empty_cells", names=infinite),)
        return replace(summary, status=status, parameters=parameters, at_zero=at_zero, notes=notes)

    def fits_twice_as_many(self, model: Specification, fit: PoissonFit) -> bool:
        """Empty cells can drive N down to the number caught without ruling out far more."""
        log_unseen, gradient = self.log_unseen(model, fit)
        change = math.log(self.data.animals) - log_unseen
        return fit.maximum.equally_good(gradient, change, slack=_NEARLY_AS_WELL) is not None

    def _heterogeneity_notes(self, model: Specification, fit: PoissonFit) -> tuple[Note, ...]:
        spread, tau = model.heterogeneity, fit.coefficients.get(TAU, 0)
        if spread and spread.saturates:
            seen, top = (tau * spread.features(k)[TAU] for k in (self._most_captures, self.t0))
            if 0 < seen < _NO_EFFECT and top > _WALL:
                return (Note("no_room_for_heterogeneity"),)
        return ()

    def _meaning(self, model: Specification, column: str) -> str | None:
        if column == INTERCEPT and model.behaviour:
            return None
        names = self.data.occasion_names if isinstance(self.data, Histories) else ()
        if names and column.startswith(BETA) and column != BETA:
            return " * ".join(names[int(j) - 1] for j in column.removeprefix(BETA).split("*"))
        return _MEANINGS.get(column)
