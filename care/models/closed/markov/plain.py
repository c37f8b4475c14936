"""Fits and goodness-of-fit tests of the models without covariates."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.captures.summaries import UNMARKED
from care.models import diagnosis, estimates
from care.models.closed.markov import chain
from care.models.closed.markov.results import CaptureProbabilities, MarkovFit
from care.models.results import ChiSquareTest, Estimate, Status
from care.models.selection import chi_square
from care.numerics.intervals import normal_limits
from care.words import listed

SMALL_EXPECTED = 5
REMOVAL_MODELS = ("Mb", "MM2b")
"""Recaptures have their own probabilities here, so they say nothing about N."""


def fit_plain(
    model: str, method: str, data: Histories, transitions: Array, level: float
) -> MarkovFit:
    conditional = method == "CMLE"
    name = f"{model}({method})"
    solution = chain.solve(model, transitions[None], conditional)
    unseen = float(solution.unseen[0])
    if not solution.identifiable[0] or np.isinf(unseen):
        status = Status.NO_FINITE_ESTIMATE if solution.identifiable[0] else Status.NOT_IDENTIFIABLE
        cause = diagnosis.NO_DECLINE if model in REMOVAL_MODELS else diagnosis.TOO_FEW_RECAPTURES
        notes = diagnosis.explain(status, data, cause)
        return MarkovFit(
            model=name, status=status, abundance=estimates.no_abundance(status), notes=notes
        )

    size = estimates.abundance(data.animals, unseen, float(solution.variance[0]), level)
    groups = [
        estimates.probability(label, p, variance, level)
        if trials > 0
        else Estimate(label, reason="no animal was ever in that state")
        for label, p, variance, trials in zip(
            solution.names,
            solution.probabilities[0],
            solution.probability_variances[0],
            solution.trials[0],
        )
    ]
    # No animal can be in state b before occasion 3, nor in state c before occasion 2.
    possible = {int(g) for row, start in zip(solution.cell_groups, (0, 2, 1)) for g in row[start:]}
    parameters = tuple(groups[g] for g in sorted(possible))
    extreme = [f"{p.name} = {p.value:.0f}" for p in parameters if p.value in (0, 1)]
    unknown = [p.name for p in parameters if p.value is None]
    notes = diagnosis.boundary_notes(data, (size.value or 0) - data.animals)
    if extreme:
        notes += (f"On the boundary, with no standard error: {listed(extreme)}.",)
    status = Status.BOUNDARY if notes else Status.CONVERGED
    if unknown:
        notes += (f"No animal was in the state needed to estimate {listed(unknown)}.",)

    full = float(solution.log_likelihood[0])
    given_caught = float(solution.conditional_log_likelihood[0])
    count = len(parameters) - len(unknown) + (not conditional)
    maximised = given_caught if conditional else full
    return MarkovFit(
        model=name,
        status=status,
        abundance=size,
        normal_interval=normal_interval(size, level),
        parameters=parameters,
        log_likelihood=maximised,
        unconditional_log_likelihood=full,
        conditional_log_likelihood=given_caught,
        parameter_count=count,
        aic=2 * count - 2 * maximised,
        capture_probabilities=CaptureProbabilities(
            *(tuple(groups[g].value for g in row) for row in solution.cell_groups)
        ),
        notes=notes,
    )


def normal_interval(size: Estimate, level: float) -> tuple[float, float] | None:
    if size.value is None or size.se is None:
        return None
    return normal_limits(size.value, size.se, level)


def goodness_of_fit(model: str, fit: MarkovFit, transitions: Array) -> ChiSquareTest:
    """Pearson's test, on new captures for Mb and on the transition counts for the rest."""
    name = f"{model}, {'new captures' if model == 'Mb' else 'transition counts'}"
    by_state, size = fit.capture_probabilities, fit.abundance.value
    if by_state is None or size is None:
        return ChiSquareTest(name, note="the model has no estimate")
    p = np.nan_to_num(np.array([by_state.pac, by_state.pbc, by_state.pcc], dtype=float))
    new = transitions[UNMARKED, :, 1]
    if model == "Mb":
        observed = new
        expected = size * p[UNMARKED] * (1 - p[UNMARKED]) ** np.arange(len(new))
        df = len(new) - 2
    else:
        observed = transitions.astype(float)
        observed[UNMARKED, :, 0] += size - new.sum()
        at_risk = observed.sum(axis=2)
        informative = (at_risk > 0) & (p > 0) & (p < 1)
        observed = observed[informative]
        expected = (at_risk[..., None] * np.stack([1 - p, p], axis=2))[informative]
        df = int(informative.sum()) - sum(0 < (q.value or 0) < 1 for q in fit.parameters) - 1
    if not expected.all():
        return ChiSquareTest(name, note="a capture probability is on the boundary")
    small = int((expected < SMALL_EXPECTED).sum())
    note = f"{small} of {expected.size} expected counts are below {SMALL_EXPECTED}, so P is rough"
    statistic = ((observed - expected) ** 2 / expected).sum()
    return chi_square(name, statistic, df, note if small else None)
