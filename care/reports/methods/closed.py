"""The methods of `care closed` and `care lists`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from care.models.results import Fit, Likelihood
from care.reports.cells import percent
from care.reports.methods import citations as works
from care.reports.methods import shared
from care.reports.methods.citations import Bibliography
from care.words import counted, listed

if TYPE_CHECKING:
    from care.models.closed.answer.checks import Checks
    from care.models.closed.answer.results import ClosedResult
    from care.models.lists.results import ListsResult

_SOURCE_OF_LIKELIHOOD = {
    Likelihood.CONDITIONAL: ("conditional likelihood", works.HUGGINS),
    Likelihood.POISSON: ("Poisson regression", works.BAILLARGEON_RIVEST),
    Likelihood.POISSON_COUNTS: ("Poisson regression", works.BAILLARGEON_RIVEST),
}
_UNBOUNDED = "The data could not bound N, so only a lower limit is given."


def closed(result: ClosedResult, cite: Bibliography) -> Iterator[str]:
    yield shared.captures(result)
    yield "We took the population to be closed."
    if result.method == "chapman":
        yield shared.chapman(result, cite)
    elif result.method == "model":
        yield from _one_model(result, result.fits[0], cite)
    else:
        yield from _average(result, cite)
    if result.estimate.value is None and result.estimate.lower is not None:
        yield _UNBOUNDED
    yield from _checks(result.checks) if result.checks else ["Closure and fit were not checked."]
    yield from shared.warnings(result)


def _one_model(result: ClosedResult, fit: Fit, cite: Bibliography) -> Iterator[str]:
    from care.models.closed import registry

    how = ""
    if fit.likelihood in _SOURCE_OF_LIKELIHOOD:
        method, work = _SOURCE_OF_LIKELIHOOD[fit.likelihood]
        how = f", fitted by {method} {cite(work)}"
    elif source := getattr(registry.find(fit.model, "nonparametric"), "source", None):
        how = f" {cite(works.cited_as(source))}"
    yield f"We used one model, {fit.model}{how}. It allows for {_effects([fit])}."
    if getattr(fit, "lower_bound", False):
        yield "It estimates a lower bound for N."
    yield from shared.failures([fit])
    if result.estimate.value is not None and result.estimate.lower is not None:
        yield shared.log_transformed(result, cite)


def _effects(fits: list[Fit]) -> str:
    present = {
        "change over time": any(fit.effects.time for fit in fits),
        "a lasting response to capture": any(fit.effects.enduring for fit in fits),
        "a response that lasts one occasion": any(fit.effects.ephemeral for fit in fits),
        "differences between animals": any(fit.effects.heterogeneity for fit in fits),
    }
    names = [name for name, found in present.items() if found]
    return listed(names) if names else "no effect of time, behaviour or heterogeneity"


def _average(result: ClosedResult, cite: Bibliography) -> Iterator[str]:
    yield (
        f"We fitted {counted(len(result.fits), 'logistic model')} of the chance of capture by "
        f"conditional likelihood {cite(works.HUGGINS)}. Between them they allow for "
        f"{_effects([*result.fits])}."
    )
    if any(fit.effects.heterogeneity for fit in result.fits):
        yield (
            "Unexplained differences were modelled as normal on the logit scale "
            f"{cite(works.COULL_AGRESTI)} or as two classes {cite(works.PLEDGER)}."
        )
    yield from shared.covariates(result)
    if result.occasion_file:
        yield f"Covariates of the occasions came from {result.occasion_file}."
    if left_out := len(result.fits) - len(result.ranking):
        yield f"We left out {counted(left_out, 'model')} that gave no usable estimate."
    if result.ranking and result.estimate.value is not None:
        yield shared.mixture(result, counted(len(result.ranking), "model"), cite)
        best = result.ranking[0]
        yield f"The model with most weight was {best.model} ({best.weight:.2f})."


def _checks(checks: Checks) -> Iterator[str]:
    both = (checks.closure, checks.fit)
    if made := [f"of {c.name} {shared.outcome(c)}" for c in both if c.p_value is not None]:
        yield (
            f"Against {checks.simulated} data sets simulated from {checks.model}, the best "
            f"logistic model (seed {checks.seed}), the check {', and that '.join(made)}."
        )
    yield from (f"There was no check of {c.name}: {c.note}." for c in both if c.note)


def lists(result: ListsResult, cite: Bibliography) -> Iterator[str]:
    names = [one.name for one in result.lists]
    yield (
        f"The data were {result.data.animals:,} cases on {counted(len(names), 'list')} "
        f"({listed(names, len(names))})."
    )
    yield from shared.left_out(result)
    if not result.groups:
        yield from _one_stratum(result, cite)
        return
    yield (
        f"We estimated each of {counted(len(result.groups), 'stratum', 'strata')} alone. The total "
        f"is their sum, and its {percent(result.level)} interval takes them as independent."
    )
    if result.estimate.value is None and result.estimate.lower is not None:
        yield _UNBOUNDED
    yield from shared.warnings(result)
    for part in result.groups:
        yield f"\nStratum {part.data.group} had {part.data.animals:,} cases."
        yield from _one_stratum(part, cite)


def _one_stratum(result: ListsResult, cite: Bibliography) -> Iterator[str]:
    if result.method == "chapman":
        yield f"{shared.chapman(result, cite)} It takes the two lists to be independent."
    elif result.effort:
        yield from _list_models(result, cite)
    else:
        yield "No model could be fitted."
    if result.estimate.value is None and result.estimate.lower is not None:
        yield _UNBOUNDED
    if (check := result.fit_check) and check.p_value is not None:
        how = "A score test of the form of heterogeneity"
        if check.name != "shape":
            how = f"A check of the model with every pair, by simulation (seed {result.seed}),"
        yield f"{how} {shared.outcome(check)}."
    else:
        yield f"Fit was not checked{f': {check.note}' if check and check.note else ''}."
    if result.cross_checks:
        yield (
            f"Sample-coverage estimators {cite(works.CHAO_TSAY)} were computed as a cross-check, "
            "and took no part in the estimate."
        )
    yield from shared.warnings(result)


def _list_models(result: ListsResult, cite: Bibliography) -> Iterator[str]:
    yield (
        f"We used Poisson log-linear models {cite(works.FIENBERG)} with any set of interactions "
        f"between pairs of lists, with and without heterogeneity among cases {cite(works.DARROCH)}."
    )
    if (effort := result.effort) and effort.seed is None:
        yield f"We fitted all {effort.fitted:,} of them."
    elif effort:
        yield (
            f"They were too many to fit, so we fitted {effort.fitted:,} that were drawn by Gibbs "
            f"sampling (seed {effort.seed}) and reweighted."
        )
    if result.estimate.value is not None:
        yield shared.mixture(result, "those with a usable estimate", cite)
        yield "A list's completeness is its number of cases divided by N."
