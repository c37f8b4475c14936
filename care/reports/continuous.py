"""The CARE-3 report: the guide's block for each model, and then what is new."""

from __future__ import annotations

from collections.abc import Iterator

from care.models.continuous.results import ContinuousFit, ContinuousResult
from care.models.results import Estimate
from care.reports import sections
from care.reports.layout import fixed, heading, interval, paragraph, percent, significant, table

_INTERCEPT = "Note: The first reg coefficient is an intercept\n      "
_RESPONSE = (
    ";\n      and the last coefficient is the behavioral response effect\n      theta_{p+2}=ln(phi)"
)
_NOTES = {
    "Mth": f"{_INTERCEPT}beta_0=ln(landa_tau).",
    "Mbh": f"{_INTERCEPT}beta_0 is the estimate of the intercept{_RESPONSE}",
    "Mtbh": f"{_INTERCEPT}theta_0=ln(landa_tau){_RESPONSE}",
    "Mh": f"{_INTERCEPT}beta_0=ln(landa).",
}


def blocks(result: ContinuousResult) -> Iterator[str]:
    yield sections.banner(
        "continuous-time capture-recapture models", "Hwang and Chao (2002), as in CARE-3"
    )
    for fit in result.fits:
        yield heading(f"The estimates of {fit.model} model", "===")
        if fit.model in _NOTES:
            yield _NOTES[fit.model]
        yield _guide_block(fit)
    yield heading("All Models")
    rows = [
        [f.model, *sections.abundance_cells(f.abundance, 3), f.status.value] for f in result.fits
    ]
    yield table(
        ["Model", "Estimate", "S.E.", f"{percent(result.level)}CI", "Status"], rows, (0, -1)
    )
    percentile = ", except Mtbh's, which is from bootstrap percentiles" * (len(result.fits) > 3)
    yield paragraph(
        f"Intervals are log-transformed{percentile}. Time runs from 0 to {result.end_time:g}."
    )
    if any(fit.rate_ratios for fit in result.fits):
        yield from _rate_ratios(result)
    yield from sections.data_read(result)
    yield from sections.notes(result)


def _rate_ratios(result: ContinuousResult) -> Iterator[str]:
    yield heading("Coefficients and Rate Ratios")
    yield paragraph(
        "A rate ratio above 1 means a higher rate of capture. For phi, above 1 is trap-happy and "
        "below 1 is trap-shy."
    )
    rows = [
        [fit.model, ratio.name, *_ratio_cells(fit, ratio), ratio.meaning or ""]
        for fit in result.fits
        for ratio in fit.rate_ratios
    ]
    headers = ["Model", "Name", "Coefficient", "S.E.", "Rate ratio", f"{percent(result.level)}CI"]
    yield table(headers, (row[:-1] for row in rows), left=(0, 1))
    yield table(["Name", "Stands for"], {row[1]: row[-1] for row in rows}.items(), left=(0, 1))


def _ratio_cells(fit: ContinuousFit, ratio: Estimate) -> list[str]:
    """Mb and Mtb estimate phi itself, so they have no coefficient to show."""
    logged = [
        p for p in fit.parameters if p is not ratio and p.name.removeprefix("log ") == ratio.name
    ]
    value, se = (logged[0].value, logged[0].se) if logged else (None, None)
    limits = interval(ratio.lower, ratio.upper, 4)
    return [significant(value), significant(se), fixed(ratio.value, 4), limits]


def _guide_block(fit: ContinuousFit) -> str:
    rows: dict[str, list[float | None]] = {
        "converged?('0'=yes)": [0 if fit.status.usable else 1],
        "N^ and se(N^)": [fit.abundance.value, fit.abundance.se],
    }
    if fit.model in _NOTES and fit.parameters:
        rows["reg coefficients"] = [p.value for p in fit.parameters]
        rows["standard error"] = [p.se for p in fit.parameters]
    elif fit.parameters:
        rows["phi^ and se(phi^)"] = [fit["phi"].value, fit["phi"].se]
    lines = [
        f"{label:<19}" + "".join(f" {fixed(value, 3):>9}" for value in values)
        for label, values in rows.items()
    ]
    if fit.abundance.reason:
        lines.append(paragraph(f"({fit.abundance.reason})"))
    return "\n".join(lines)
