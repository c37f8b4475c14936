"""The CARE-3 report: the guide's block for each model, and then what is new."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.models.continuous.results import BaselinePoint, ContinuousFit, ContinuousResult
from care.models.results import Effects, Estimate
from care.reports import structured
from care.reports.analyses import briefs, sections
from care.reports.cells import Cell, Interval, Number, percent, significant
from care.reports.document import (
    Banner,
    Block,
    Figures,
    Remark,
    Section,
    Table,
)
from care.reports.methods import by_method
from care.reports.methods.citations import Bibliography
from care.reports.plots import continuous as plots
from care.reports.record import Report
from care.words import listed

_BASELINE_ROWS = 10
"""For each model: enough to show the shape of its curve."""


def blocks(result: ContinuousResult) -> Iterator[Block]:
    yield Banner("continuous-time capture-recapture models", "Hwang and Chao (2002), as in CARE-3")
    for fit in (fit for fit in result.fits if fit.in_guide):
        guide = bool(fit.effects.time or fit.effects.behaviour)  # The guide has no Mh.
        yield Section(f"The estimates of {fit.model} model", [*_guide_block(fit)], "model", guide)
    yield Section("All Models", [*_all_models(result)])
    if any(fit.rate_ratios for fit in result.fits):
        yield Section("Coefficients and Rate Ratios", [*_rate_ratios(result)])
    if any(fit.baseline for fit in result.fits):
        yield Section("Cumulative Baseline Intensity", [*_baselines(result)])
    yield sections.data_read(result)
    yield from sections.notes(result)


def _all_models(result: ContinuousResult) -> Iterator[Block]:
    rows = [
        [f.model, *sections.abundance_cells(f.abundance, 3), f.status.value] for f in result.fits
    ]
    yield Table(
        ["Model", "Estimate", "S.E.", f"{percent(result.level)}CI", "Status"], rows, (0, -1)
    )
    intervals = "Intervals are log-transformed"
    for fit in () if result.changing else result.fits:
        if fit.effects.time and fit.effects.behaviour and fit.effects.heterogeneity:
            intervals += f", except {fit.model}'s, which is from bootstrap percentiles"
    yield f"{intervals}. Time runs from 0 to {result.end_time:g}."
    if added := [fit.model for fit in result.fits if not fit.in_guide]:
        yield (
            f"{listed(added)} are the estimators of Hwang and Chao's section 2.2, which use the "
            "likelihood of the animals caught."
        )


def _baselines(result: ContinuousResult) -> Iterator[Block]:
    yield (
        "The captures expected by each time for an animal that stays as catchable as an unmarked "
        "one, with continuous covariates at 0 and the others at their reference levels. Each "
        "interval is for its own time alone. JSON and CSV have every capture time."
    )
    rows: list[list[Cell]] = [
        [
            fit.model,
            f"{point.time:.6g}",
            significant(point.value),
            significant(point.se),
            Interval(point.lower, point.upper, 4),
        ]
        for fit in result.fits
        for point in _spaced(fit.baseline)
    ]
    yield Table(["Model", "Time", "Baseline", "S.E.", f"{percent(result.level)}CI"], rows, (0,))


def _spaced(points: Sequence[BaselinePoint]) -> Sequence[BaselinePoint]:
    """Evenly through the capture times, ending with the last."""
    if len(points) <= _BASELINE_ROWS:
        return points
    steps = range(1, _BASELINE_ROWS + 1)
    return [points[step * len(points) // _BASELINE_ROWS - 1] for step in steps]


def _rate_ratios(result: ContinuousResult) -> Iterator[Block]:
    yield (
        "A rate ratio above 1 means a higher rate of capture. For phi, above 1 is trap-happy and "
        "below 1 is trap-shy."
    )
    rows = [
        [fit.model, ratio.name, *_ratio_cells(fit, ratio)]
        for fit in result.fits
        for ratio in fit.rate_ratios
    ]
    headers = ["Model", "Name", "Coefficient", "S.E.", "Rate ratio", f"{percent(result.level)}CI"]
    yield Table(headers, rows, left=(0, 1))
    meanings = {r.name: r.meaning or "" for fit in result.fits for r in fit.rate_ratios}
    yield Table(["Name", "Stands for"], [*meanings.items()], left=(0, 1))


def _ratio_cells(fit: ContinuousFit, ratio: Estimate) -> list[Cell]:
    """Mb and Mtb estimate phi itself, so they have no coefficient to show."""
    logged = [
        p for p in fit.parameters if p is not ratio and p.name.removeprefix("log ") == ratio.name
    ]
    value, se = (logged[0].value, logged[0].se) if logged else (None, None)
    limits = Interval(ratio.lower, ratio.upper, 4)
    return [significant(value), significant(se), Number(ratio.value, 4), limits]


def _guide_block(fit: ContinuousFit) -> Iterator[Block]:
    regression = fit.effects.heterogeneity
    if regression:
        yield Remark("Note", _coefficient_clauses(fit.effects))
    rows = {
        "converged?('0'=yes)": [Number(0 if fit.status.usable else 1, 3)],
        "N^ and se(N^)": [Number(fit.abundance.value, 3), Number(fit.abundance.se, 3)],
    }
    if regression and fit.parameters:
        rows["reg coefficients"] = [Number(p.value, 3) for p in fit.parameters]
        rows["standard error"] = [Number(p.se, 3) for p in fit.parameters]
    else:
        for p in fit.parameters:
            rows[f"{p.name}^ and se({p.name}^)"] = [Number(p.value, 3), Number(p.se, 3)]
    yield Figures(rows, fit.abundance.reason)


def _coefficient_clauses(effects: Effects) -> list[str]:
    """In the guide's words and spelling."""
    first = "The first reg coefficient is an intercept"
    if not effects.behaviour:
        return [first, "beta_0=ln(landa_tau)." if effects.time else "beta_0=ln(landa)."]
    return [
        first,
        "theta_0=ln(landa_tau);" if effects.time else "beta_0 is the estimate of the intercept;",
        "and the last coefficient is the behavioral response effect",
        "theta_{p+2}=ln(phi)",
    ]


def _methods(result: ContinuousResult, cite: Bibliography) -> Iterator[str]:
    yield from by_method.continuous(result, cite)
    yield from (note for note in result.notes if note.code == "changing_assumed")


REPORT = Report[ContinuousResult](
    blocks=blocks,
    brief=briefs.continuous,
    methods=_methods,
    opens_with_answer=False,
    panels=plots.panels,
    csv_rows=structured.csv_rows,
)
