"""The report of the closed log-linear analysis."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from care.models.closed.loglinear.results import ClosedFit, LoglinearResult, Search
from care.models.results import Estimate, Status
from care.reports import layout, sections, tables
from care.reports.layout import fixed, heading, paragraph, percent, table, whole
from care.words import listed


def blocks(result: LoglinearResult) -> Iterator[str]:
    yield sections.banner("log-linear models for a closed population", tables.METHODS)
    yield heading("Descriptive Statistics")
    yield f"Number of captured units: {result.data.animals}"
    if result.summary and result.m_array:
        yield from tables.descriptive(result.summary, result.m_array, "occasion")
    else:
        yield table(["i", "fi"], enumerate(result.caught_k_times, 1), left=(), bar=True)
        yield "fi: animals caught exactly i times"
    if result.search:
        yield from _search(result.search)
    yield heading("Abundance Estimations and Model Fits")
    yield _models(result.fits, result.level)
    remark = "Intervals are log-transformed."
    if any(fit.lower_bound for fit in result.fits):
        remark += " (LB) marks a lower bound for N: the true N may lie above its interval."
    if any(fit.model == "Mbh" for fit in result.fits):
        remark += (
            " Rcapture's stderr for Mbh differs from this one, through a slip in a derivative."
        )
    if result.ranking:
        remark += f" {result.ranking[0].model} has the lowest AIC in this table."
    yield paragraph(remark)
    yield from _extras(result)
    yield from sections.data_read(result)
    yield from sections.notes(result)


def _label(fit: ClosedFit) -> str:
    return fit.model + " (LB)" * fit.lower_bound


def _models(fits: Sequence[ClosedFit], level: float) -> str:
    rows = [
        [
            _label(fit),
            *sections.abundance_cells(fit.abundance, 1),
            fixed(fit.deviance, 3),
            whole(fit.df) if (fit.df or 0) < 1e9 else f"{float(fit.df or 0):.2e}",
            fixed(fit.aic, 3),
            fixed(fit.bic, 3),
            "" if fit.status is Status.CONVERGED else fit.status.value,
        ]
        for fit in fits
    ]
    # The paper's columns come first, in its order.
    rows = [[*row[:3], *row[4:8], row[3], row[8]] for row in rows]
    headers = ["", "abundance", "stderr", "deviance", "df", "AIC", "BIC", f"{percent(level)}CI", ""]
    return table(headers, rows, left=(0, -1))


def _search(search: Search) -> Iterator[str]:
    yield heading("Search Among Interactions")
    how = "Every hierarchical model was fitted"
    if search.method == "stepwise":
        how = "There are too many models to fit them all, so terms were added and dropped stepwise"
    failed = Counter(fit.status.value for fit in search.fits if not fit.status.usable)
    unranked = listed(f"{count} ({status})" for status, count in failed.items())
    yield paragraph(
        f"{how}: {len(search.fits)} models, ranked by {search.criterion.upper()}. "
        + (f"Not ranked, because they cannot estimate N: {unranked}. " if failed else "")
        + "The leaders follow; JSON and CSV list them all. In a name, lists written together "
        "interact. The intervals take each model as given, and ignore the doubt about "
        "which is right."
    )


def _extras(result: LoglinearResult) -> Iterator[str]:
    fits, level = result.fits, result.level
    sizes: dict[str, list[tuple[ClosedFit, Estimate]]] = {
        "Profile Likelihood Intervals": [(f, f.profile.abundance) for f in fits if f.profile],
        "Bias-Corrected Estimates": [(f, f.bias_corrected) for f in fits if f.bias_corrected],
    }
    for title, pairs in sizes.items():
        if pairs:
            yield heading(title)
            named = [
                Estimate(_label(f), e.value, e.se, e.lower, e.upper, e.reason) for f, e in pairs
            ]
            yield sections.estimates(named, level, "Model", decimals=2)
    shown = [
        fit
        for fit in (fits[:1] if result.search else fits)
        if fit.model.startswith(("[", "design"))
    ]
    if shown := [f for f in (fits if result.show_coefficients else shown) if f.parameters]:
        yield heading("Coefficients")
        yield from (sections.estimates(fit.parameters, level, fit.model) for fit in shown)
    yield from _new_captures(result)
    if any(fit.cells for fit in fits):
        yield heading("Observed and Fitted Counts")
        yield from (tables.residuals(fit.cells, fit.model) for fit in fits if fit.cells)


def _new_captures(result: LoglinearResult) -> Iterator[str]:
    checked = [(fit.model, fit.new_captures) for fit in result.fits if fit.new_captures]
    if not (checked and result.summary):
        return
    yield heading("Fit and Forecast of New Captures")
    for start in range(0, len(checked), 4):
        group = checked[start : start + 4]
        columns = [[fixed(u) for u in new.fitted + new.forecast] for _, new in group]
        body = itertools.zip_longest(result.summary.first_caught, *columns, fillvalue=layout.ABSENT)
        rows: list[list[object]] = [[f"u{j}", *row] for j, row in enumerate(body, 1)]
        rows.append(["chi-square", "", *(fixed(new.chi_square) for _, new in group)])
        rows.append(["mean occasion", "", *(fixed(new.mean_occasion) for _, new in group)])
        rows.append(["its variance", "", *(fixed(new.variance_of_occasion) for _, new in group)])
        yield table(["", "observed", *(model for model, _ in group)], rows)
    yield paragraph("Rows with nothing observed forecast further occasions, where a model can.")
