"""The report of `care lists`: its answer on one screen, and then the evidence."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from care.models.lists.results import ListsResult
from care.models.results import Rank
from care.reports.analyses import sections
from care.reports.analyses.closed_answer import limits, whole
from care.reports.analyses.lists import answer, cross_checks, rows
from care.reports.cells import Cell, Number, percent
from care.reports.document import Banner, Block, Bullets, Facts, Section, Table
from care.reports.methods import closed as methods
from care.reports.plots import lists
from care.reports.record import Report
from care.words import listed

_MOST_MODELS = 10
_MOST_SAMPLED = 3  # Their names run to several lines, and no one of them matters.
_LONGEST_NAME = 34  # What a screen has left beside a model's figures.
_MOST_PAIRS = 15
"""All those of 6 lists. Beyond that, only the clear ones and the next best are shown."""
_MOST_OVERLAPS = 31
"""All those of 5 lists."""
_SLIGHT_WEIGHT = 0.005
"""Less would be shown as 0%."""
_REST = "--format csv or json has them all."


def blocks(result: ListsResult) -> Iterator[Block]:
    yield Banner("the number of cases, from overlapping lists", "Fienberg (1972) and others")
    yield from answer.blocks(result)
    for part in result.groups:
        own: list[Block] = [answer.headline(part), answer.completeness(part)]
        if found := answer.findings(part, result.notes):
            own.append(Bullets(found))
        yield Section(f"Stratum: {part.data.group}", [*own, *_evidence(part)], "group")
    if not result.groups:
        yield from _evidence(result)
    yield _data_read(result)


def _evidence(result: ListsResult) -> Iterator[Block]:
    by_model = {rank.model: rank for rank in result.ranking}
    if rivals := [by_model[name] for name in result.rivals if name in by_model]:
        about = "These fit about equally well, and disagree. The data cannot choose between them."
        yield Section("Rival Models", [about, _model_table(result, rivals)])
    if result.ranking:
        yield Section("Models", [*_models(result)])
    if result.dependence and result.ranking:
        yield Section("Dependence Between Lists", [*_pairs(result)])
    yield from cross_checks.blocks(result)
    if result.overlaps:
        yield Section("Overlaps", [_overlaps(result)])


def _model_table(result: ListsResult, ranks: Sequence[Rank]) -> Table:
    """Names too long for a column follow the table, under each model's place in the ranking."""
    long = any(len(rank.model) > _LONGEST_NAME for rank in ranks)
    table: list[list[Cell]] = []
    names = []
    for rank in ranks:
        size, place = result[rank.model].abundance, result.ranking.index(rank) + 1
        measures = [Number(rank.difference, 1), Number(rank.weight, 3)]
        table.append([place if long else rank.model, whole(size.value), limits(size), *measures])
        names.append(f"{place}: {rank.model}")
    headers = ["Model", "N", f"{percent(result.level)} interval", "Delta AIC", "Weight"]
    return Table(headers, table, remarks=names if long else ())


def _models(result: ListsResult) -> Iterator[Block]:
    ranking = result.ranking
    yield "A model is named by the pairs that interact in it, as A*B."
    sampled = result.effort is not None and result.effort.seed is not None
    shown = ranking[: _MOST_SAMPLED if sampled else _MOST_MODELS]
    yield _model_table(result, shown)
    items: list[str] = [note for note in result.notes if note.code in answer.OF_MODELS]
    if sampled:
        items.append("In a search, a weight is a model's share of the sample, not of the AIC.")
    if len(shown) < len(ranking):
        rest = max(1 - sum(rank.weight for rank in shown), 0)
        items.append(
            f"The other models have {rest:.0%} of the weight; --format csv or json has the best "
            f"{len(ranking):,}."
        )
    if result.unbounded_weight >= _SLIGHT_WEIGHT:
        items.append(
            "Models with no finite estimate are left out. They would have had "
            f"{result.unbounded_weight:.0%} of the weight."
        )
    if result.estimate.value is None:
        items.append("Do not quote these figures: the weights are shares of what remains.")
    if result.heterogeneity_weight is not None:
        items.append(
            f"Models in which cases differ in how easily they are listed have "
            f"{result.heterogeneity_weight:.0%} of the weight."
        )
    if (check := result.fit_check) and check.name == "shape":
        items.append(f"The fit to the numbers of lists that cases are on: P = {check.p_value:.3f}.")
    elif check and check.p_value is not None:
        items.append(
            f"The fit of the model with every pair, against data simulated from it with seed "
            f"{result.seed}: P = {check.p_value:.3f}."
        )
    elif check and check.note:
        items.append(f"The fit was not checked: {check.note}.")
    if items:
        yield Bullets(items)


def _pairs(result: ListsResult) -> Iterator[Block]:
    pairs = sorted(result.dependence, key=lambda pair: (not pair.clear, -round(pair.weight, 6)))
    shown = pairs[: max(_MOST_PAIRS, sum(pair.clear for pair in pairs))]
    table: list[list[Cell]] = [
        [
            " with ".join(pair.lists),
            whole(pair.shared),
            Number(pair.weight, 0, "percent"),
            Number(pair.odds_ratio),
            "dependent" if pair.clear else "",
        ]
        for pair in shown
    ]
    more = [f"The best supported {len(shown)} of {len(pairs)} pairs; {_REST}"]
    headers = ["Pair", "On both", "Weight", "Odds ratio", ""]
    yield Table(headers, table, left=(0, -1), footnotes=more if shown != pairs else ())
    yield (
        "Weight is that of all the models in which the pair interacts, and the odds ratio is from "
        "the best of them. Above 1, a case on one list is more often on the other."
    )


def _overlaps(result: ListsResult) -> Table:
    every = sorted((o for o in result.overlaps if o.cases), key=lambda overlap: -overlap.cases)
    table = [(whole(o.cases), listed(o.lists, 5)) for o in every[:_MOST_OVERLAPS]]
    more = [f"The largest {len(table)} of {len(every):,}; {_REST}"] if every[len(table) :] else []
    return Table(["Cases", "On these lists and no other"], table, left=(1,), footnotes=more)


def _data_read(result: ListsResult) -> Section:
    data = result.data
    runs = itertools.groupby(data.columns, lambda column: column.role)
    facts: dict[str, Cell | list[str]] = {
        "File": data.file,
        "Layout": data.layout,
        "Cases": data.animals,
        "Lists": len(result.lists),
        "Columns": [sections.column_run(list(run)) for _, run in runs],
    }
    return Section("Data Read", [Facts(facts), *([Bullets(data.notes)] if data.notes else [])])


REPORT = Report[ListsResult](
    blocks=blocks,
    methods=methods.lists,
    brief=answer.blocks,
    panels=lists.panels,
    csv_rows=rows.csv_rows,
    csv_columns=rows.COLUMNS,
)
