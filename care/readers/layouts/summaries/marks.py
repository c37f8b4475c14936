"""Tables of marked, caught and recaptured: a row for each sample, or for each site."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise

from care.captures.data import Source
from care.captures.summaries import Counts
from care.captures.tallies import Marking
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers.columns.typed import Column, Table
from care.readers.layouts.summaries import rows
from care.readers.layouts.summaries.recognition import CATCH, MARKS, Plan
from care.readers.options import CHOICES, ReadOptions


class MarkColumns:
    def __init__(self, plan: Plan, layout: str) -> None:
        self.recaptured = plan.one("recaptured")
        self.caught = plan.one("caught", *CATCH)
        self.unmarked, self.lost = plan.one("unmarked"), plan.one("lost")
        # Among samples any one will do, since the arithmetic shows what it means.
        marks = plan.all(*MARKS)
        self.marked = marks[0] if marks and layout == "schnabel" else plan.one("marked", *MARKS)
        self.means = next((m for m in MARKS[:2] if self.marked in plan.all(m)), None)
        if not (self.recaptured or (self.caught and self.unmarked)):
            raise InputError(
                f"{plan.table.name} has no column of recaptures. Name the columns, as in --columns "
                "marked=1,caught=2,recaptured=3."
            )

    def roles(self) -> dict[str, Column]:
        named = ("marked", "caught", "recaptured", "unmarked", "lost")
        return {role: column for role in named if (column := getattr(self, role))}

    def catches(self, table: Table, blank: Sequence[int]) -> tuple[Counts, Counts]:
        """Those caught, and those recaptured."""
        caught = self.caught and rows.counts(table, self.caught, blank if len(blank) > 1 else ())
        new = self.unmarked or (self.marked if self.means == "new" and not caught else None)
        unmarked = new and rows.counts(table, new, blank)
        if self.recaptured:
            recaptured = rows.counts(table, self.recaptured, blank)
        else:
            recaptured = tuple(max(c - u, 0) for c, u in zip(caught or (), unmarked or ()))
        summed = unmarked and tuple(map(sum, zip(unmarked, recaptured)))
        if not (total := caught or summed):
            raise InputError(
                f"{table.name} has no column for the number caught in each sample. Name it with "
                "--columns caught=NAME, or the animals without a mark with --columns unmarked=NAME."
            )
        if new and summed and summed != total:
            row = next(row for row, pair in enumerate(zip(summed, total)) if len(set(pair)) > 1)
            raise InputError(
                f"{table.at(row)}: {new.label} and the recaptures make {summed[row]}, but "
                f"{total[row]} were caught. Correct the row, or give --ignore {new.flag_value}."
            )
        return total, recaptured


def check(caught: int, recaptured: int, at_large: int, where: str) -> None:
    if recaptured > caught:
        raise InputError(Note("more_than_caught", where=where, recaptured=recaptured, of=caught))
    if recaptured > at_large:
        raise InputError(Note("more_than_marked", where=where, recaptured=recaptured, of=at_large))


def two_samples(table: Table, columns: MarkColumns, source: Source) -> Marking:
    if not columns.marked:
        raise InputError(
            f"{table.name} has no column for the number marked. Name it with --columns marked=NAME."
        )
    (caught,), (recaptured,) = columns.catches(table, ())
    (marked,) = rows.counts(table, columns.marked)
    check(caught, recaptured, marked, table.at(0))
    return Marking.of_two(marked, caught, recaptured, source)


def samples(
    table: Table, columns: MarkColumns, labels: Sequence[str], options: ReadOptions, source: Source
) -> Marking:
    every = range(len(table))
    caught, recaptured = columns.catches(table, every if options.blank_is_zero else [0])
    lost = rows.counts(table, columns.lost, every) if columns.lost else (0,) * len(table)
    for row in every:
        check(caught[row], recaptured[row], recaptured[row], table.at(row))
        if lost[row] > caught[row]:
            raise InputError(f"{table.at(row)}: more were lost than caught. Correct the row.")
    kept = [c - r - d for c, r, d in zip(caught, recaptured, lost)]
    if columns.marked:
        marked = rows.counts(
            table, columns.marked, every if options.blank_is_zero else [0, every[-1]]
        )
        readings = _readings(marked, recaptured)
        # The header is trusted unless the counts speak against it.
        doubtful = {
            "before": marked[0] == caught[0] > 0 and not recaptured[0],
            "new": any(m + r > c for m, r, c in zip(marked, recaptured, caught)),
        }
        means = options.marked_means or (
            None if doubtful.get(columns.means or "") else columns.means
        )
        means = means or _tell(table, columns.marked, readings, marked, caught, recaptured, kept)
        if means == "before":  # Then the last cell is needed after all.
            rows.counts(table, columns.marked, every if options.blank_is_zero else [0])
        at_large = readings[means]
        source = source.noting(Note("marked_means", column=columns.marked.label, means=means))
    else:
        at_large = tuple(accumulate(kept[:-1], initial=0))
        source = source.noting(Note("all_taken_as_marked"))
    for row in every:
        check(caught[row], recaptured[row], at_large[row], table.at(row))
    return Marking(caught, recaptured, at_large, lost, tuple(labels), source)


def _readings(marked: Counts, recaptured: Counts) -> dict[str, Counts]:
    """The marks at large before each sample, under each meaning of the column."""
    return {
        "new": tuple(accumulate(marked[:-1], initial=0)),
        "before": marked,
        "after": (0, *marked[:-1]),
        "released": tuple(accumulate((m - r for m, r in zip(marked[:-1], recaptured)), initial=0)),
    }


def _tell(
    table: Table,
    column: Column,
    readings: dict[str, Counts],
    marked: Counts,
    caught: Counts,
    recaptured: Counts,
    kept: Sequence[int],
) -> str:
    """The one meaning that the arithmetic allows: a sample can mark only its unmarked animals."""
    unmarked = [c - r for c, r in zip(caught, recaptured)]
    possible, exact = [], []
    for means, at_large in readings.items():
        added = [after - before for before, after in pairwise(at_large)]
        # Only a count that starts from none is surely a running one, which deaths may lower.
        may_fall = means == "before" and not marked[0]
        if all(r <= m for r, m in zip(recaptured, at_large)) and all(
            (may_fall or a >= 0) and a <= u for a, u in zip(added, unmarked)
        ):
            if added in (unmarked[:-1], list(kept[:-1])):
                exact.append(means)
            elif means != "released" or (column.key or "").startswith("r"):
                possible.append(means)
    if marked[-1] > unmarked[-1] and "new" in possible:
        possible.remove("new")
    if len({readings[means] for means in exact or possible}) == 1:
        return (exact or possible)[0]
    if not possible:
        for row, marks in enumerate(zip(*readings.values())):
            check(caught[row], recaptured[row], max(marks), table.at(row))
    raise AmbiguityError(
        f"{table.name}: the counts do not show what {column.label} means. Give --marked-means new "
        "(newly marked in the sample), before (all marks at large before it), after (all at large "
        "after it) or released (let go with a mark, old or new).",
        "marked_means",
        f"What does {column.label} count",
        CHOICES["marked_means"],
    )
