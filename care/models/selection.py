"""Comparing fitted models: likelihood ratio tests, AIC weights and model averaging."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from care.models import estimates
from care.models.results import ChiSquareTest, Estimate, Fit, Likelihood, Rank
from care.notes import Note
from care.numerics.intervals import chi_square_tail

_SomeFit = TypeVar("_SomeFit", bound=Fit)
_TIE_DECIMALS = 7
"""Criteria that agree to this many decimals are tied, and the earlier model comes first."""


class IncomparableError(TypeError):
    """Likelihoods of different kinds differ by a constant, which would decide any comparison."""


def check_one_kind(fits: Iterable[Fit]) -> None:
    kinds = {fit.likelihood: fit.model for fit in fits}
    if len(kinds) > 1 or None in kinds:
        named = {model: kind.value if kind else None for kind, model in kinds.items()}
        raise IncomparableError(Note("incomparable_likelihoods", kinds=named))


def as_poisson(fit: Fit, caught: int, log_factorials: float) -> float:
    """A conditional log-likelihood as a Poisson one, whose further parameter is the total.

    `log_factorials` is the sum of log n! over the counts of the distinct histories.
    """
    if fit.likelihood is not Likelihood.CONDITIONAL or fit.log_likelihood is None:
        raise IncomparableError(Note("not_conditional", model=fit.model))
    return fit.log_likelihood + caught * (math.log(caught) - 1) - log_factorials


def tie_rounded(criterion: float) -> float:
    return round(criterion, _TIE_DECIMALS)


def chi_square(name: str, statistic: float, df: int, note: Note | None = None) -> ChiSquareTest:
    if df < 1:
        return ChiSquareTest(name, note=Note("no_degrees_of_freedom"))
    statistic = max(float(statistic), 0.0)
    return ChiSquareTest(name, statistic, df, chi_square_tail(statistic, df), note)


def likelihood_ratio(name: str, smaller: Fit, larger: Fit) -> ChiSquareTest:
    if smaller.log_likelihood is None or larger.log_likelihood is None:
        return ChiSquareTest(name, note=Note("model_in_test_failed"))
    check_one_kind([smaller, larger])
    df = (larger.parameter_count or 0) - (smaller.parameter_count or 0)
    return chi_square(name, 2 * (larger.log_likelihood - smaller.log_likelihood), df)


def bonferroni_family(
    fits: Mapping[str, Fit], pairs: Iterable[tuple[str, str]], level: float
) -> tuple[ChiSquareTest, ...]:
    """Tests of each smaller model against its larger one, sharing one overall error rate."""
    tests = [likelihood_ratio(f"{a} vs {b}", fits[a], fits[b]) for a, b in pairs]
    made = sum(test.p_value is not None for test in tests)
    return tuple(
        test if test.p_value is None else replace(test, threshold=(1 - level) / made)
        for test in tests
    )


def rank_by_aic(
    fits: Iterable[_SomeFit], criterion: Callable[[_SomeFit], float | None] = lambda fit: fit.aic
) -> tuple[Rank, ...]:
    usable = [fit for fit in fits if criterion(fit) is not None and fit.status.usable]
    check_one_kind(usable)
    scored = [(score, fit.model) for fit in usable if (score := criterion(fit)) is not None]
    scored.sort(key=lambda pair: tie_rounded(pair[0]))
    gaps = [max(aic - scored[0][0], 0.0) for aic, _ in scored]
    total = sum(math.exp(-gap / 2) for gap in gaps)
    return tuple(
        Rank(model, aic, gap, math.exp(-gap / 2) / total) for (aic, model), gap in zip(scored, gaps)
    )


def model_average(
    fits: Sequence[Fit], ranking: Sequence[Rank], caught: int, level: float
) -> Estimate:
    """N averaged by AIC weight; the variance includes the disagreement between models."""
    if not ranking:
        return Estimate("N", reason=Note("no_model_has_estimate"))
    by_model = {fit.model: fit.abundance for fit in fits}
    parts = [(rank.weight, by_model[rank.model]) for rank in ranking]
    unseen = sum(weight * ((n.value or caught) - caught) for weight, n in parts)
    variance = sum(
        weight * ((n.se or 0) ** 2 + ((n.value or caught) - caught - unseen) ** 2)
        for weight, n in parts
    )
    return estimates.abundance(caught, unseen, variance, level)
