"""The methods of the commands that are named for one, and of simulation studies."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from care.reports.cells import percent
from care.reports.methods import citations as works
from care.reports.methods import shared
from care.reports.methods.citations import Bibliography
from care.words import counted, listed

if TYPE_CHECKING:
    from care.models.closed.loglinear.results import LoglinearResult
    from care.models.closed.markov.results import MarkovResult
    from care.models.closed.summaries.results import SummaryResult
    from care.models.continuous.results import ContinuousResult
    from care.simulation.study import StudyResult


def markov(result: MarkovResult, cite: Bibliography) -> Iterator[str]:
    yield shared.captures(result)
    yield "We took the population to be closed."
    if result.with_covariates:
        yield (
            f"We fitted {shared.named(result.fits)}, logistic in the chance of capture "
            f"{cite(works.YANG_CHAO)}, by conditional likelihood {cite(works.HUGGINS)}."
        )
        yield from shared.covariates(result)
        if result.occasion_file:
            yield f"Covariates of the occasions came from {result.occasion_file}."
        if result.memory == "fading":
            yield (
                "The response to capture shrank by a factor rho with each miss. We estimated rho "
                "between 0 and 1, with a profile-likelihood interval, and widened each such "
                "model's interval of N to allow for it."
            )
    else:
        yield (
            f"We fitted Markov chain models of the response to capture {cite(works.YANG_CHAO)} by "
            "conditional (CMLE) or unconditional (UMLE) maximum likelihood: "
            f"{listed([fit.model for fit in result.fits], len(result.fits))}."
        )
    yield from shared.failures(result.fits)
    if result.ranking:
        best = result.ranking[0]
        yield (
            f"Of {counted(len(result.ranking), 'conditional fit')}, {best.model} had the lowest "
            f"AIC (weight {best.weight:.2f}). The model-averaged N is their mean by AIC weight, "
            f"with a variance that includes their disagreement {cite(works.BURNHAM_ANDERSON)}."
        )
        yield shared.log_transformed(result, cite)
    if any(test.p_value is not None for test in result.likelihood_ratio_tests):
        yield "Nested models were compared by likelihood-ratio tests, with Bonferroni's rule."
    if any(test.p_value is not None for test in result.goodness_of_fit):
        yield "Goodness of fit was tested by Pearson's chi-square."
    yield from shared.reviewed(result, result.about_checks)


def continuous(result: ContinuousResult, cite: Bibliography) -> Iterator[str]:
    data = result.data
    yield (
        f"The data were the times of {data.captures:,} captures of {data.animals:,} animals, from "
        f"0 to {result.end_time:g}. We took the population to be closed, and fitted "
        f"{shared.named(result.fits)} in continuous time {cite(works.HWANG_CHAO)}."
    )
    yield from shared.left_out(result)
    if any(fit.effects.heterogeneity for fit in result.fits):
        yield from shared.covariates(result)
    yield from shared.failures(result.fits)
    yield shared.log_transformed(result, cite)
    for fit in result.fits:
        if drawn := fit.bootstrap:
            yield (
                f"That of {fit.model} is instead from the percentiles of {drawn.replications:,} "
                f"bootstrap replicates (seed {drawn.seed}), of which {drawn.without_estimate:,} "
                "had no finite estimate."
            )
    yield "The models were not averaged, and their fit was not checked."
    yield from shared.warnings(result)


def loglinear(result: LoglinearResult, cite: Bibliography) -> Iterator[str]:
    yield shared.captures(result, "individuals")
    yield (
        "We took the population to be closed, and fitted log-linear models "
        f"{cite(works.CORMACK_LOGLINEAR, works.BAILLARGEON_RIVEST)}."
    )
    if search := result.search:
        how = "a stepwise search" if search.method == "stepwise" else "a search of them all"
        yield (
            f"Among hierarchical models, {how} fitted {len(search.fits):,} and ranked them by "
            f"{search.criterion.upper()}."
        )
    yield f"We report {shared.named(result.fits)}."
    yield from shared.failures(result.fits)
    if result.ranking[1:] and not search:
        yield f"{result.ranking[0].model} had the lowest AIC."
    yield shared.log_transformed(result, cite)
    yield "Each takes its model as true: the models were not averaged."
    if any(fit.profile for fit in result.fits):
        yield f"We also give profile-likelihood intervals {cite(works.CORMACK_PROFILE)}."
    if any(fit.bias_corrected for fit in result.fits):
        yield f"We also give estimates corrected for bias {cite(works.RIVEST_LEVESQUE)}."
    yield from shared.reviewed(result, result.about_checks)


def two_sample(result: SummaryResult, cite: Bibliography) -> Iterator[str]:
    yield from _counts(result, shared.chapman(result, cite), ("sample", "samples"))


def schnabel(result: SummaryResult, cite: Bibliography) -> Iterator[str]:
    method = (
        f"We used Schnabel's estimator {cite(works.SCHNABEL)} in Chapman's form, which adds 1 to "
        f"the recaptures, with exact Poisson {percent(result.level)} limits."
    )
    yield from _counts(result, method, ("sample", "samples"))


def removal(result: SummaryResult, cite: Bibliography) -> Iterator[str]:
    method = (
        f"We fitted the removal model {cite(works.MORAN, works.ZIPPIN)} by maximum likelihood "
        f"given the total catch, with {percent(result.level)} likelihood-ratio limits."
    )
    samples = [sample for one in result.groups or [result] for sample in one.samples]
    if len({sample.effort for sample in samples}) > 1:
        method += " The chance of capture followed the effort of each pass."
    yield from _counts(result, method, ("pass", "passes"))


def _counts(result: SummaryResult, method: str, unit: tuple[str, str]) -> Iterator[str]:
    yield f"We took the population to be closed, and its animals equally easy to catch. {method}"
    if result.groups:
        yield f"Each of {counted(len(result.groups), 'data set')} was analysed alone."
    for one in result.groups or [result]:
        seen = f"{one.data.animals:,} animals in {counted(len(one.samples), *unit)}"
        yield f"\n{one.data.group} had {seen}." if result.groups else f"We saw {seen}."
        if one.estimate.value is None:
            yield "The counts gave no finite estimate of N."
        yield from [*shared.tests(one.tests)] or ["No test of fit could be made."]
        yield from shared.warnings(one)


def study(result: StudyResult, cite: Bibliography) -> Iterator[str]:
    yield (
        f"We simulated {counted(len(result.scenarios), 'scenario')}, with "
        f"{counted(result.replicates, 'data set')} per scenario, from seed {result.seed}."
    )
    names = dict.fromkeys(row.estimator for one in result.scenarios for row in one.estimators)
    yield (
        f"We compared the estimates of {listed(names, len(names))} with the true values, and "
        f"counted how often the {percent(result.level)} intervals held them."
    )
