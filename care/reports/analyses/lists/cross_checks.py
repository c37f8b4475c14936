"""The cross-checks in the report of `care lists`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.models.lists.coverage import ENOUGH_COVERAGE
from care.models.lists.cross_checks import CrossChecks, PairEstimate
from care.models.lists.results import ListsResult
from care.reports.analyses.closed_answer import limits, whole
from care.reports.cells import Cell, Number, percent
from care.reports.document import Block, Facts, Section, Table
from care.reports.structured import Row, row_of

_MOST_PAIRS = 16
"""Enough for the 15 of 6 lists. Beyond that, the two extremes are shown."""
_SCREEN = 80
_BELOW_SEEN = "fewer than the cases listed, so this pair shares more than chance would give"


def blocks(result: ListsResult) -> Iterator[Block]:
    if checks := result.cross_checks:
        parts = [*_by_coverage(checks, result.level), *_by_pair(checks, result)]
        yield Section("Cross-checks", parts)


def _by_coverage(checks: CrossChecks, level: float) -> Iterator[Block]:
    yield (
        "These take no part in the answer. The sample coverage of Chao and Tsay (1998) is "
        f"{checks.sample_coverage:.1%}: the share of a list's cases that are on another list too, "
        f"on average. {_advice(checks)}"
    )
    rows: list[list[Cell]] = []
    remarks = []
    for one in checks.estimates:
        size = one.abundance
        rows.append([one.estimator, whole(size.value), whole(size.se), limits(size)])
        if size.reason:
            remarks.append(f"{one.estimator}: {size.reason}.")
        elif one.without_value:
            remarks.append(
                f"{one.estimator}: the S.E. leaves out the replicates with no finite value "
                f"({one.without_value}), so the interval is too narrow."
            )
    bootstrap = f"From {checks.replications:,} bootstrap replicates, with seed {checks.seed}."
    headers = ["Estimator", "N", "S.E.", f"{percent(level)} interval"]
    yield Table(headers, rows, footnotes=[bootstrap], remarks=remarks)


def _advice(checks: CrossChecks) -> str:
    if checks.preferred is None:
        return "Neither of the estimates that allow for dependence can be used here."
    if not checks.bound_only:
        return f"The estimate to compare is {checks.preferred}, which allows for dependence."
    low = checks.sample_coverage < ENOUGH_COVERAGE
    return (
        f"{f'That is below {ENOUGH_COVERAGE:.0%}, so read' if low else 'Read'} {checks.preferred} "
        "as a lower bound on N if the lists attract one another's cases, and as an upper bound if "
        "they repel them."
    )


def _by_pair(checks: CrossChecks, result: ListsResult) -> Iterator[Block]:
    yield (
        "Each pair alone gives Chapman's estimate, which assumes that the two are independent. It "
        "is too low if they share more cases than chance would give."
        + (
            f" Their coefficient of covariation (CCV), from the {checks.preferred} estimate, is "
            "then above 0."
            if checks.preferred
            else ""
        )
    )
    shown, footnotes = _extremes(checks.pairs), []
    if len(shown) < len(checks.pairs):
        footnotes.append(
            f"The lowest and highest of {len(checks.pairs)} pairs; --format csv or json has all."
        )
    marks = ["*" if _below_seen(pair, result) else "" for pair in shown]
    remarks = []
    if any(marks):
        remarks.append(f"*: {_BELOW_SEEN}.")
    if not all(pair.shared for pair in shown):
        remarks.append("Two lists that share no case give a lower limit alone.")
    headers = ["Pair", "On both", "N", f"{percent(result.level)} interval", "CCV", ""]
    rows: list[list[Cell]] = [
        [
            " with ".join(pair.lists),
            whole(pair.shared),
            whole(pair.abundance.value),
            limits(pair.abundance),
            Number({c.estimator: c.value for c in pair.covariation}.get(checks.preferred or "")),
            mark,
        ]
        for pair, mark in zip(shown, marks)
    ]
    if sum(max(len(str(cell)) for cell in column) + 1 for column in zip(headers, *rows)) > _SCREEN:
        # The names would fold the table, so they go above it, and their numbers into it.
        names = dict.fromkeys(name for pair in checks.pairs for name in pair.lists)
        numbers = {name: str(number) for number, name in enumerate(names, 1)}
        yield Facts({f"List {number}": [name] for name, number in numbers.items()})
        for row, pair in zip(rows, shown):
            row[0] = " with ".join(numbers[name] for name in pair.lists)
    yield Table(headers, rows, footnotes=footnotes, remarks=remarks)


def _extremes(pairs: Sequence[PairEstimate]) -> Sequence[PairEstimate]:
    if len(pairs) <= _MOST_PAIRS:
        return pairs
    ordered = sorted(pairs, key=lambda pair: pair.abundance.value or pair.abundance.lower or 0)
    return ordered[: _MOST_PAIRS // 2] + ordered[-_MOST_PAIRS // 2 :]


def _below_seen(pair: PairEstimate, result: ListsResult) -> bool:
    return pair.abundance.value is not None and pair.abundance.value < result.data.animals


def csv_rows(result: ListsResult) -> Iterator[Row]:
    if not (checks := result.cross_checks):
        return
    yield {
        "section": "sample_coverage",
        "name": "C",
        "estimate": checks.sample_coverage,
        "note": _advice(checks),
    }
    for one in checks.estimates:
        row = row_of("sample_coverage", one.abundance) | {"model": one.estimator}
        bootstrap = (
            f"{one.without_value} of {checks.replications} bootstrap replicates have no finite "
            f"value; seed {checks.seed}"
        )
        yield row | {"note": one.abundance.reason or bootstrap}
    for pair in checks.pairs:
        about: Row = {"name": " with ".join(pair.lists), "observed": pair.shared}
        note = _BELOW_SEEN if _below_seen(pair, result) else pair.abundance.reason
        yield row_of("two_lists", pair.abundance) | about | {"model": "Chapman", "note": note}
        for c in pair.covariation:
            yield about | {"section": "covariation", "model": c.estimator, "estimate": c.value}
