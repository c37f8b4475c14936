"""The report of the closed log-linear analysis."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from care.models import selection
from care.models.closed.loglinear.results import (
    ClosedFit,
    LoglinearResult,
    NewCaptures,
    Profile,
    Search,
)
from care.models.results import Estimate, Status
from care.reports import structured
from care.reports.analyses import briefs, sections, tables
from care.reports.cells import Cell, Number, percent
from care.reports.document import (
    Banner,
    Block,
    Key,
    Section,
    Table,
)
from care.reports.methods import by_method
from care.reports.plots import closed
from care.reports.record import Report
from care.reports.wording.loglinear import USE_LISTS
from care.words import listed

_LONGEST_DF = (
    1e9  # Degrees of freedom double with each occasion; beyond this they take an exponent.
)
_MODELS_ACROSS = 4  # As many columns of new captures as fit a screen.


def blocks(result: LoglinearResult) -> Iterator[Block]:
    yield Banner("log-linear models for a closed population", tables.METHODS)
    if result.caught_k_times:
        yield sections.warnings(result, result.about_checks)
    else:  # A summary table allows no check, so it cannot be said to have passed them.
        yield result.about_checks
    yield Section("Descriptive Statistics", [*_descriptive(result)])
    if result.search:
        yield Section("Search Among Interactions", [_search(result.search)])
    yield Section(
        "Abundance Estimations and Model Fits",
        [_models(result.fits, result.level), _remark(result)],
    )
    yield from _extras(result)
    yield sections.data_read(result)
    yield from sections.notes(result)


def _descriptive(result: LoglinearResult) -> Iterator[Block]:
    yield f"Number of captured units: {result.data.animals}"
    if result.summary and result.m_array:
        yield from tables.descriptive(result.summary, result.m_array, "occasion")
    elif result.caught_k_times:
        yield Table(["i", "fi"], [*enumerate(result.caught_k_times, 1)], left=(), bar=True)
        yield Key({"fi": "animals caught exactly i times"})


def _remark(result: LoglinearResult) -> str:
    remark = "Intervals are log-transformed."
    if any(fit.lower_bound for fit in result.fits):
        remark += " (LB) marks a lower bound for N: the true N may lie above its interval."
    if result.search and result.search.fits[0].status.usable:
        remark += _winner(result.search)
    elif result.ranking:
        remark += f" {result.ranking[0].model} has the lowest AIC in this table."
    return remark


def _winner(search: Search) -> str:
    """The first by the search's own criterion, and the other criterion's choice if that differs."""
    first, other = search.fits[0], "aic" if search.criterion == "bic" else "bic"
    text = f" {first.model} has the lowest {search.criterion.upper()} in the search."
    usable = (fit for fit in search.fits if fit.status.usable)
    rival = min(usable, key=lambda fit: selection.tie_rounded(getattr(fit, other)))
    if rival is first:
        return text
    return (
        f"{text} {other.upper()} disagrees: it prefers {rival.model}, which gives "
        f"{rival.abundance.value:.1f} against {first.abundance.value:.1f}.{USE_LISTS}"
    )


def _models(fits: Sequence[ClosedFit], level: float) -> Table:
    """The paper's columns come first, in its order."""
    rows = []
    for fit in fits:
        size, se, limits = sections.abundance_cells(fit.abundance, 1)
        df = fit.df if (fit.df or 0) < _LONGEST_DF else Number(fit.df, 2, "exponent")
        measures = [Number(fit.deviance, 3), df, Number(fit.aic, 3), Number(fit.bic, 3)]
        status = "" if fit.status is Status.CONVERGED else fit.status.value
        rows.append([closed.label(fit), size, se, *measures, limits, status])
    headers = ["", "abundance", "stderr", "deviance", "df", "AIC", "BIC", f"{percent(level)}CI", ""]
    return Table(headers, rows, left=(0, -1))


def _search(search: Search) -> str:
    how = "Every hierarchical model was fitted"
    if search.method == "stepwise":
        how = "There are too many models to fit them all, so terms were added and dropped stepwise"
    failed = Counter(fit.status.value for fit in search.fits if not fit.status.usable)
    unranked = listed(f"{count} ({status})" for status, count in failed.items())
    return (
        f"{how}: {len(search.fits)} models, ranked by {search.criterion.upper()}. "
        + (f"Not ranked, because they cannot estimate N: {unranked}. " if failed else "")
        + "The leaders follow; JSON and CSV list them all. In a name, lists written together "
        "interact. The intervals take each model as given, and ignore the doubt about "
        "which is right."
    )


def _extras(result: LoglinearResult) -> Iterator[Block]:
    fits, level = result.fits, result.level
    sizes: dict[str, list[tuple[ClosedFit, Estimate]]] = {
        "Profile Likelihood Intervals": [(f, f.profile.abundance) for f in fits if f.profile],
        "Bias-Corrected Estimates": [(f, f.bias_corrected) for f in fits if f.bias_corrected],
    }
    for title, pairs in sizes.items():
        if pairs:
            named = [
                Estimate(closed.label(f), e.value, e.se, e.lower, e.upper, e.reason)
                for f, e in pairs
            ]
            yield Section(title, [sections.estimates(named, level, "Model", decimals=2)])
    shown = [fit for fit in (fits[:1] if result.search else fits) if fit.own_terms]
    if shown := [f for f in (fits if result.show_coefficients else shown) if f.parameters]:
        yield Section(
            "Coefficients", [sections.estimates(f.parameters, level, f.model) for f in shown]
        )
    if result.summary and any(fit.new_captures for fit in fits):
        yield Section(
            "Fit and Forecast of New Captures", [*_new_captures(fits, result.summary.first_caught)]
        )
    if counts := [tables.residuals(fit.cells, fit.model) for fit in fits if fit.cells]:
        yield Section("Observed and Fitted Counts", counts)


def _new_captures(fits: Sequence[ClosedFit], observed: Sequence[int]) -> Iterator[Block]:
    checked = [(fit.model, fit.new_captures) for fit in fits if fit.new_captures]
    for start in range(0, len(checked), _MODELS_ACROSS):
        group = checked[start : start + _MODELS_ACROSS]
        columns = [[Number(u) for u in new.fitted + new.forecast] for _, new in group]
        body: Iterator[tuple[Cell, ...]] = itertools.zip_longest(observed, *columns)
        rows: list[list[Cell]] = [[f"u{j}", *row] for j, row in enumerate(body, 1)]
        rows.append(["chi-square", "", *(Number(new.chi_square) for _, new in group)])
        rows.append(["mean occasion", "", *(Number(new.mean_occasion) for _, new in group)])
        rows.append(["its variance", "", *(Number(new.variance_of_occasion) for _, new in group)])
        yield Table(["", "observed", *(model for model, _ in group)], rows)
    yield ("Rows with nothing observed forecast further occasions, where a model can.")


def _csv_rows(result: LoglinearResult) -> Iterator[structured.Row]:
    searched = result.search.fits if result.search else ()
    return structured.csv_rows(result, result.ranking, searched, _csv_items)


def _csv_items(value: object) -> Sequence[object]:
    if isinstance(value, Profile):
        return [value.abundance]
    if isinstance(value, NewCaptures):
        return [Estimate(f"u({j})", u) for j, u in enumerate(value.fitted + value.forecast, 1)]
    return structured.items_in(value)


REPORT = Report[LoglinearResult](
    blocks=blocks,
    methods=by_method.loglinear,
    opens_with_answer=False,
    brief=briefs.loglinear,
    panels=closed.loglinear_panels,
    csv_rows=_csv_rows,
)
