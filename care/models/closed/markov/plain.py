"""Fits and goodness-of-fit tests of the models without covariates."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.summaries import UNMARKED, transition_counts
from care.models import diagnosis, estimates
from care.models.closed.markov import chain
from care.models.closed.markov.results import CaptureProbabilities, MarkovFit
from care.models.closed.sample import Sample
from care.models.results import ChiSquareTest, Effects, Estimate, Likelihood, Status
from care.models.selection import chi_square
from care.notes import Note
from care.numerics.intervals import normal_limits

SMALL_EXPECTED = 5
"""Cochran's rule: with expected counts below this, a chi-square P is rough."""


def transitions_of(sample: Sample) -> Array:
    return transition_counts(sample.histories)


def fit_plain(
    sharing: chain.Sharing, effects: Effects, conditional: bool, sample: Sample
) -> MarkovFit:
    data, level = sample.histories, sample.level
    solution = chain.solve(sharing, sample.shared(transitions_of)[None], conditional)
    unseen = float(solution.unseen[0])
    if not solution.identifiable[0] or np.isinf(unseen):
        status = Status.NO_FINITE_ESTIMATE if solution.identifiable[0] else Status.NOT_IDENTIFIABLE
        notes = diagnosis.explain(status, data, diagnosis.usual_cause(effects))
        return MarkovFit(status=status, abundance=estimates.no_abundance(status), notes=notes)

    size = estimates.abundance(data.animals, unseen, float(solution.variance[0]), level)
    groups = [
        estimates.probability(label, p, variance, level)
        if trials > 0
        else Estimate(label, reason=Note("state_never_occupied"))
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
    extreme = {p.name: p.value for p in parameters if p.value in (0, 1)}
    unknown = [p.name for p in parameters if p.value is None]
    notes = diagnosis.boundary_notes(data, (size.value or 0) - data.animals)
    if extreme:
        notes += (Note("probabilities_on_boundary", values=extreme),)
    status = Status.BOUNDARY if notes else Status.CONVERGED
    if unknown:
        notes += (Note("states_never_occupied", names=unknown),)

    full = float(solution.log_likelihood[0])
    given_caught = float(solution.conditional_log_likelihood[0])
    count = len(parameters) - len(unknown)
    if not conditional:
        count += 1  # N itself.
    maximised = given_caught if conditional else full
    return MarkovFit(
        status=status,
        abundance=size,
        normal_interval=normal_interval(size, level),
        parameters=parameters,
        likelihood=Likelihood.CONDITIONAL if conditional else Likelihood.UNCONDITIONAL,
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


def with_conditional_likelihood(
    fit: MarkovFit, value: float, parameter_count: int, level: float
) -> MarkovFit:
    return replace(
        fit,
        normal_interval=normal_interval(fit.abundance, level),
        likelihood=Likelihood.CONDITIONAL,
        log_likelihood=value,
        conditional_log_likelihood=value,
        parameter_count=parameter_count,
        aic=2 * parameter_count - 2 * value,
    )


def goodness_of_fit(model: str, fit: MarkovFit, transitions: Array) -> ChiSquareTest:
    """Pearson's test: on new captures for a removal model, else on the transition counts."""
    removal = fit.effects == Effects(behaviour="enduring")
    name = f"{model}, new captures" if removal else f"{model}, transition counts"
    by_state, size = fit.capture_probabilities, fit.abundance.value
    if size is None:
        return ChiSquareTest(name, note=Note("model_has_no_estimate"))
    if by_state is None:
        return ChiSquareTest(name, note=Note("no_fitted_transitions"))
    p = np.nan_to_num(np.array([by_state.pac, by_state.pbc, by_state.pcc], dtype=float))
    new = transitions[UNMARKED, :, 1]
    if removal:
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
        return ChiSquareTest(name, note=Note("test_on_boundary"))
    small = int((expected < SMALL_EXPECTED).sum())
    note = Note("small_expected", small=small, cells=expected.size, below=SMALL_EXPECTED)
    statistic = ((observed - expected) ** 2 / expected).sum()
    return chi_square(name, statistic, df, note if small else None)
