"""The methods of `care survival`, `care open` and `care robust`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from care.reports.cells import percent
from care.reports.methods import citations as works
from care.reports.methods import shared
from care.reports.methods.citations import Bibliography
from care.words import counted, listed, numbered

if TYPE_CHECKING:
    from care.models.open.results import OpenResult
    from care.models.open.survival.results import SurvivalResult


def survival(result: SurvivalResult, cite: Bibliography) -> Iterator[str]:
    yield shared.captures(result)
    if result.unsurveyed:
        yield f"There was no survey on {numbered('occasion', result.unsurveyed)}."
    yield from _models(result, cite)
    if result.estimate.value is None:
        yield "Mean survival could not be estimated."
    if result.ranking:
        yield from _estimates(result, cite)
    yield from _goodness(result, cite)
    yield from shared.warnings(result)


def _models(result: SurvivalResult, cite: Bibliography) -> Iterator[str]:
    fits = result.fits
    formulas = {
        "apparent survival": [fit.survival_formula for fit in fits],
        "capture": [fit.capture_formula for fit in fits],
        "arrivals": [fit.arrivals_formula for fit in fits if fit.arrivals_formula],
    }
    if formulas["arrivals"]:
        kind = f"Jolly-Seber model in the POPAN form {cite(works.SCHWARZ_ARNASON)}"
    else:
        sources = cite(works.CORMACK, works.JOLLY, works.SEBER, works.LEBRETON)
        kind = f"Cormack-Jolly-Seber model {sources}"
    yield f"We fitted {counted(len(fits), 'version')} of the {kind} by maximum likelihood."
    for process, all_of_them in formulas.items():
        if used := [f"“{formula}”" for formula in dict.fromkeys(all_of_them)]:
            yield f"For {process} we used {listed(used, len(used))}."
    yield (
        "In a formula, 1 is a constant and t a value for each time; a model is named by its "
        "formulas, in that order."
    )
    if failed := sum(not fit.status.usable for fit in fits):
        yield f"{counted(failed, 'model')} could not be fitted."


def _estimates(result: SurvivalResult, cite: Bibliography) -> Iterator[str]:
    if result.unit:
        yield f"Survival is per {result.unit}."
    elif set(result.intervals) == {1}:
        yield "The occasions were taken as equally spaced, and survival is per interval."
    else:
        yield "Survival is per unit of the intervals given."
    yield (
        f"A model's {percent(result.level)} limits for a chance are symmetric on the logit scale, "
        "or from the profile likelihood where it is imprecise or on a bound."
    )
    if result.ranking[1:]:
        best = result.ranking[0]
        yield (
            f"We averaged over {len(result.ranking)} models by {result.criterion} weight "
            f"{cite(works.BURNHAM_ANDERSON)}: estimates and limits are the median and quantiles of "
            "the mixture of their distributions on the arcsine scale. The model with most weight "
            f"was “{best.model}” ({best.weight:.2f})."
        )
    with_arrivals = any(fit.arrivals_formula for fit in result.fits)
    if not with_arrivals and any(count.value is not None for count in result.abundance):
        yield (
            "Abundance is the sum over the animals caught of 1 divided by the chance of capture "
            f"{cite(works.MCDONALD_AMSTRUP)}."
        )


def _goodness(result: SurvivalResult, cite: Bibliography) -> Iterator[str]:
    goodness = result.goodness_of_fit
    if not goodness or goodness.total.p_value is None:
        yield "Goodness of fit could not be tested."
        return
    made = [test.name for test in goodness.tests if test.p_value is not None]
    yield (
        f"We tested the fit of the time-dependent model by {listed(made)} {cite(works.PRADEL)}: in "
        f"total, {shared.chi_square(goodness.total)}."
    )
    if goodness.answered and (rest := goodness.unanswered) and rest.p_value is not None:
        yield (
            f"Without {listed(goodness.answered)}, which every model allows for, this was "
            f"{shared.chi_square(rest)}."
        )
    if result.c_hat > 1:
        yield f"Variances were multiplied by c-hat = {result.c_hat:.2f} for overdispersion."
    else:
        yield "No correction was made for overdispersion."


def jolly_seber(result: OpenResult, cite: Bibliography) -> Iterator[str]:
    model = f"the Jolly-Seber model {cite(works.JOLLY, works.SEBER)}"
    sources = cite(works.CORMACK_LOGLINEAR, works.BAILLARGEON_RIVEST)
    yield from _loglinear(result, f"{model} in log-linear form {sources}", "The model")


def robust(result: OpenResult, cite: Bibliography) -> Iterator[str]:
    model = f"the robust design {cite(works.POLLOCK)}"
    sources = cite(works.RIVEST_DAIGLE, works.BAILLARGEON_RIVEST)
    yield from _loglinear(
        result, f"{model} in log-linear form {sources}", "The model within periods"
    )


def _loglinear(result: OpenResult, model: str, named: str) -> Iterator[str]:
    yield shared.captures(result)
    yield (
        f"We fitted {model} to {counted(len(result.periods), 'period')}, by Poisson regression. "
        f"{named} was “{result.fit.model}”."
    )
    if result.fit.status.usable:
        yield (
            "Survival was held within 1, and arrivals at 0 or above. Intervals are at "
            f"{percent(result.level)}, and take the model as true."
        )
    else:
        yield f"Its status was: {result.fit.status.value}."
    yield from shared.tests(result.tests)
    yield from shared.warnings(result)
