"""Sentences that the methods of several analyses share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from care.models.results import ChiSquareTest, Fit, Result
from care.notes import Note
from care.reports.cells import p_value, percent
from care.reports.methods import citations as works
from care.reports.methods.citations import Bibliography
from care.words import counted, listed

if TYPE_CHECKING:
    from care.models.closed.answer.checks import Check

_MOST_NAMES = 16  # Enough for every model of a standard table.
_SET_ASIDE = frozenset(
    {"rows_dropped", "animals_left_out", "frequencies_limited", "left_out_of_open_fit"}
)
_FAULTS = {
    "open": "the population does not look closed",
    "heterogeneity": "individuals differ in their chance of being recorded",
    "misfit": "the models fit badly",
    "disagreement": "well-supported models disagree",
    "transients": "some animals are transients",
    "trap_dependence": "one capture changes the chance of the next",
}


def captures(result: Result[Fit], of: str = "animals") -> str:
    data = result.data
    text = f"The data were {data.captures:,} captures of {data.animals:,} {of}"
    if data.occasions:
        text += f" on {counted(data.occasions, 'occasion')}"
    if data.losses:
        text += f"; {data.losses:,} died or were removed on capture"
    return " ".join([f"{text}.", *left_out(result)])


def covariates(result: Result[Fit]) -> Iterator[str]:
    columns = [column for column in result.data.columns if "covariate" in column.role]
    if names := [column.name or f"column {column.number}" for column in columns]:
        yield f"As covariates of the animals we used {listed(names, len(names))}."


def left_out(result: Result[Fit]) -> Iterator[str]:
    """A paper must say what data were set aside."""
    notes = [*result.data.notes, *result.notes, *(n for fit in result.fits for n in fit.notes)]
    yield from dict.fromkeys(note for note in notes if note.code in _SET_ASIDE)


def named(fits: Sequence[Fit]) -> str:
    return f"{counted(len(fits), 'model')} ({listed([fit.model for fit in fits], _MOST_NAMES)})"


def failures(fits: Sequence[Fit]) -> Iterator[str]:
    if failed := [fit for fit in fits if not fit.status.usable]:
        yield f"There was no estimate from {named(failed)}."


def log_transformed(result: Result[Fit], cite: Bibliography) -> str:
    return f"Intervals for N are at {percent(result.level)} and log-transformed {cite(works.CHAO)}."


def mixture(result: Result[Fit], models: str, cite: Bibliography) -> str:
    return (
        f"We averaged over {models} by AIC weight {cite(works.BURNHAM_ANDERSON)}: each model's "
        "estimate of the number missed was given a log-normal distribution, and the estimate and "
        f"its {percent(result.level)} interval are the median and quantiles of their mixture."
    )


def chapman(result: Result[Fit], cite: Bibliography) -> str:
    return (
        f"We used Chapman's estimator {cite(works.CHAPMAN)}, with exact hypergeometric "
        f"{percent(result.level)} limits."
    )


def stated_p(value: float | None) -> str:
    figure = str(p_value(value))
    return f"P < {figure[1:]}" if figure.startswith("<") else f"P = {figure}"


def outcome(check: Check) -> str:
    return f"{'failed' if check.failed else 'raised no warning'} (P = {check.p_value:.3f})"


def chi_square(test: ChiSquareTest) -> str:
    return f"chi-square {test.statistic:.2f} on {test.df} df, {stated_p(test.p_value)}"


def tests(items: Sequence[ChiSquareTest]) -> Iterator[str]:
    if made := [f"{test.name} ({chi_square(test)})" for test in items if test.p_value is not None]:
        yield f"Tests: {'; '.join(made)}."


def reviewed(result: Result[Fit], about_checks: Note) -> Iterator[str]:
    yield about_checks
    yield from warnings(result)
    if about_checks.code == "reviewed" and not result.warnings:
        yield "The checks that were made raised no warning."


def warnings(result: Result[Fit]) -> Iterator[str]:
    if faults := dict.fromkeys(_FAULTS[warning.code] for warning in result.warnings):
        yield f"The program warned that {', and that '.join(faults)}."
