"""The CSV of `care lists`: a row for each figure."""

from __future__ import annotations

from collections.abc import Iterator

from care.models.lists.results import ListsResult
from care.reports.analyses import sections
from care.reports.analyses.lists import cross_checks
from care.reports.analyses.lists.answer import direction
from care.reports.structured import Row, row_of

COLUMNS = (
    *("group", "model", "section", "name", "estimate", "se", "lower", "upper", "status"),
    *("observed", "only_here", "aic", "aic_weight", "note"),
)


def csv_rows(result: ListsResult) -> Iterator[Row]:
    """The answers first, each with its warnings, so that one row cannot mislead."""
    parts, data = (result, *result.groups), result.data
    for part in parts:
        yield row_of("estimate", part.estimate) | {
            "group": part.data.group,
            "model": part.method,
            "observed": part.data.animals,
            "note": sections.answer_note(part, part.estimate.reason),
        }
    for part in parts:
        yield from (row | {"group": part.data.group} for row in _evidence(part))
    facts = [f"{data.file}: {data.layout}; {data.animals} cases; {len(result.lists)} lists"]
    facts += [f"column {c.number} {c.name}: {c.role}" for c in data.columns]
    for note in (*facts, *data.notes):
        yield {"section": "data", "note": note}


def _evidence(result: ListsResult) -> Iterator[Row]:
    yield row_of("missed", result.missed)
    for one in result.lists:
        counts: Row = {"name": one.name, "observed": one.cases, "only_here": one.only_here}
        yield row_of("completeness", one.completeness) | counts
    for pair in result.dependence:
        yield {
            "section": "dependence",
            "name": " with ".join(pair.lists),
            "estimate": pair.odds_ratio,
            "observed": pair.shared,
            "aic_weight": pair.weight,
            "status": "dependent" if pair.clear else None,
            "note": direction(pair) and f"{direction(pair)} cases shared than by chance",
        }
    for warning in result.warnings:
        yield {"section": "warnings", "name": warning.code, "note": warning.text}
    for note in result.notes:
        yield {"section": "notes", "note": note}
    yield from cross_checks.csv_rows(result)
    for overlap in result.overlaps:
        yield {"section": "overlaps", "name": " & ".join(overlap.lists), "observed": overlap.cases}
    weights = {rank.model: rank.weight for rank in result.ranking}
    for fit in result.fits:
        row = row_of("abundance", fit.abundance) | {"model": fit.model, "status": fit.status}
        yield row | {"aic": fit.aic, "aic_weight": weights.get(fit.model)}
