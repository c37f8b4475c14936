"""The report of the open-population and robust-design analyses."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from care.models.open.results import Alternative, OpenResult
from care.reports import structured
from care.reports.analyses import briefs, sections, tables
from care.reports.cells import Number
from care.reports.document import (
    Banner,
    Block,
    Section,
    Table,
)
from care.reports.methods import open_population as methods
from care.reports.plots import over_time
from care.reports.record import Report

_CODINGS = {
    "counts": "counts of captures in each period",
    "histories": "whole capture histories",
}
_TRAP_EFFECT = (
    "A trap effect above 0 is trap-happiness: capture in one period raises the odds of "
    "capture in the next. The estimates above make no allowance for it."
)
_EMIGRATION = (
    "An emigration term is the logit of capture probability judged between periods, less "
    "that judged within them. Below 0 suggests temporary emigration; above 0, a poor model for the "
    "period. The estimates above make no allowance for it."
)


def _open_blocks(result: OpenResult) -> Iterator[Block]:
    yield Banner("log-linear models for an open population", tables.METHODS)
    yield _descriptive(result)
    yield Section("Model Fit", _model_fit(result))
    yield from _findings(result, _TRAP_EFFECT)


def _robust_blocks(result: OpenResult) -> Iterator[Block]:
    yield Banner("log-linear models for the robust design", tables.METHODS)
    yield _descriptive(result)
    coding = (
        f"Coded by {_CODINGS[result.coding]}. Estimates are the same in both "
        "codings, but deviance and AIC can be compared only within one: see --coding."
    )
    yield Section("Model Fit", [*_model_fit(result), coding])
    yield from _findings(result, _EMIGRATION)


def _descriptive(result: OpenResult) -> Section:
    counts = (
        f"Number of captured units: {result.data.animals}. Occasions in each period: "
        f"{', '.join(map(str, result.periods))}."
    )
    return Section(
        "Descriptive Statistics",
        [counts, *tables.descriptive(result.summary, result.m_array, "period")],
    )


def _model_fit(result: OpenResult) -> list[Block]:
    fit = result.fit
    models = [("fitted model", fit.deviance, fit.df, fit.aic)]
    models += [(other.model, other.deviance, other.df, other.aic) for other in result.alternatives]
    rows = [(name, Number(dev, 3), df, Number(aic, 3)) for name, dev, df, aic in models]
    return [
        f"Model: {fit.model}. Status: {fit.status.value}.",
        Table(["", "deviance", "df", "AIC"], rows),
    ]


def _findings(result: OpenResult, about_effects: str) -> Iterator[Block]:
    fit, level = result.fit, result.level
    for title, estimates, decimals in (
        ("Capture Probabilities", fit.capture, 4),
        ("Survival Probabilities", (*fit.survival, fit.common_survival), 4),
        ("Abundances", (*fit.population, fit.abundance), 2),
        ("Number of New Arrivals", fit.arrivals, 2),
        ("Growth Rates", (*fit.growth, fit.common_growth), 4),
    ):
        if fit.capture:
            yield Section(title, [sections.estimates(filter(None, estimates), level, "", decimals)])
    effects: list[Block] = []
    if result.effects:
        effects = [sections.estimates(result.effects, level, "Effect", 4), about_effects]
    if result.tests:
        reading = (
            "A small P is evidence for an added effect, and against closure or a constant rate."
        )
        yield Section("Tests", [reading, sections.tests(result.tests), *effects])
    else:
        yield from effects
    if fit.cells:
        yield Section("Observed and Fitted Counts", [tables.residuals(fit.cells, fit.model)])
    yield sections.data_read(result)
    yield from sections.notes(result)


def _csv_rows(result: OpenResult) -> Iterator[structured.Row]:
    return structured.csv_rows(result, items=partial(structured.items_in, also=(Alternative,)))


OPEN = Report[OpenResult](
    blocks=_open_blocks,
    methods=methods.jolly_seber,
    opens_with_answer=False,
    brief=briefs.open_population,
    panels=over_time.panels,
    csv_rows=_csv_rows,
)
ROBUST = Report[OpenResult](
    blocks=_robust_blocks,
    methods=methods.robust,
    opens_with_answer=False,
    brief=briefs.open_population,
    panels=over_time.panels,
    csv_rows=_csv_rows,
)
