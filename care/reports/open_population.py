"""The report of the open-population and robust-design analyses."""

from __future__ import annotations

from collections.abc import Iterator

from care.models.open.results import OpenResult
from care.reports import sections, tables
from care.reports.layout import fixed, heading, paragraph, table, whole

_CODINGS = {
    "counts": "counts of captures in each period",
    "histories": "whole capture histories",
}
_EFFECTS = {
    "open": "A trap effect above 0 is trap-happiness: capture in one period raises the odds of "
    "capture in the next. The estimates above make no allowance for it.",
    "robust": "An emigration term is the logit of capture probability judged between periods, less "
    "that judged within them. Below 0 suggests temporary emigration; above 0, a poor model for the "
    "period. The estimates above make no allowance for it.",
}


def blocks(result: OpenResult) -> Iterator[str]:
    fit, level = result.fit, result.level
    subject = "the robust design" if result.analysis == "robust" else "an open population"
    yield sections.banner(f"log-linear models for {subject}", tables.METHODS)
    yield heading("Descriptive Statistics")
    yield paragraph(
        f"Number of captured units: {result.data.animals}. Occasions in each period: "
        f"{', '.join(map(str, result.periods))}."
    )
    yield from tables.descriptive(result.summary, result.m_array, "period")
    yield heading("Model Fit")
    yield paragraph(f"Model: {fit.model}. Status: {fit.status.value}.")
    models = [("fitted model", fit.deviance, fit.df, fit.aic)]
    models += [(other.model, other.deviance, other.df, other.aic) for other in result.alternatives]
    rows = [[name, fixed(dev, 3), whole(df), fixed(aic, 3)] for name, dev, df, aic in models]
    yield table(["", "deviance", "df", "AIC"], rows)
    if result.analysis == "robust":
        yield paragraph(
            f"Coded by {_CODINGS[result.coding]}. Estimates are the same in both "
            "codings, but deviance and AIC can be compared only within one: see --coding."
        )
    for title, estimates, decimals in (
        ("Capture Probabilities", fit.capture, 4),
        ("Survival Probabilities", (*fit.survival, fit.common_survival), 4),
        ("Abundances", (*fit.population, fit.abundance), 2),
        ("Number of New Arrivals", fit.arrivals, 2),
        ("Growth Rates", (*fit.growth, fit.common_growth), 4),
    ):
        if fit.capture:
            yield heading(title)
            yield sections.estimates(filter(None, estimates), level, "", decimals)
    if result.tests:
        yield heading("Tests")
        yield paragraph(
            "A small P is evidence for an added effect, and against closure or a constant rate."
        )
        yield sections.tests(result.tests)
    if result.effects:
        yield sections.estimates(result.effects, level, "Effect", 4)
        yield paragraph(_EFFECTS[result.analysis])
    if fit.cells:
        yield heading("Observed and Fitted Counts")
        yield tables.residuals(fit.cells, fit.model)
    yield from sections.data_read(result)
    yield from sections.notes(result)
