"""The CSV of `care survival`: its answer first, and then a row for everything else."""

from __future__ import annotations

from collections.abc import Iterator

from care.models.open.survival.results import SurvivalResult
from care.reports import structured
from care.reports.analyses import sections
from care.reports.analyses.survival import goodness
from care.reports.analyses.survival.words import span
from care.reports.structured import Row

COLUMNS = (
    *("group", "model", "section", "name", "animals", "occasion", "per", "interval", "at"),
    *("estimate", "se", "lower", "upper", "status", "log_likelihood", "parameter_count"),
    *("aicc", "qaicc", "aic_weight", "gain", "statistic", "df", "p_value", "z", "meaning", "note"),
    "caught",
)


def csv_rows(result: SurvivalResult) -> Iterator[Row]:
    """`group` is that of --by, as in every report, and `animals` a group within the analysis."""
    for row in _rows(result):
        row["animals"] = row.get("group")
        if row.get("name") == "survival" and row["section"] != "influences":
            row["per"] = span(result).removeprefix("per ")
            if isinstance(occasion := row.get("occasion"), int):
                row["interval"] = result.intervals[occasion - 1]
        yield row | {"group": result.data.group}


def _rows(result: SurvivalResult) -> Iterator[Row]:
    answer, *others = structured.nested_rows(result, structured.items_in)
    yield answer | {"note": sections.answer_note(result, result.estimate.reason)}
    weights = {rank.model: rank.weight for rank in result.ranking}
    for fit in result.fits:
        figures = ("model", "status", "log_likelihood", "parameter_count", "aicc", "qaicc")
        row = structured.row_of("models", fit.abundance)
        yield (
            row
            | {name: getattr(fit, name) for name in figures}
            | {
                "aic_weight": weights.get(fit.model),
                "note": " ".join(fit.notes) or row["note"],
            }
        )
    yield from others
    yield from (structured.row_of("abundance", count) for count in result.abundance)
    yield {"section": "c_hat", "estimate": result.c_hat}
    yield from goodness.csv_rows(result)
    for term in result.influences:
        measures: Row = {"aic_weight": term.weight, "gain": term.gain}
        yield {"section": "influences", "name": f"{term.process}: {term.name}"} | measures
    for curve in result.curves:
        about: Row = {"model": curve.model, "group": curve.group, "meaning": curve.covariate}
        for value, chance in zip(curve.values, curve.chances):
            yield structured.row_of("curves", chance) | about | {"at": value}
    for fit in result.fits:
        if fit.arrivals_formula:
            yield structured.row_of("total", fit.abundance) | {"model": fit.model}
        for row in structured.nested_rows(fit, structured.items_in):
            yield row | {"model": fit.model}
    yield from structured.remark_rows(result)
