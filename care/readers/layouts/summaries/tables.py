"""A summary table, read as the counts of each of its sites."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from care.captures.data import Source
from care.captures.tallies import Tally, Unusable
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import names
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table
from care.readers.layouts.summaries import marks, passes, recognition, rows
from care.readers.layouts.summaries.choice import bare_series, row_words
from care.readers.layouts.summaries.recognition import CATCH, MARKS, ORDER, Plan
from care.readers.options import ReadOptions

Reader = Callable[[Table, Source], Tally]
Sites = list[tuple[str | None, Table, Reader]]
_FOR_ANIMALS = [
    "id",
    "frequency",
    "covariates",
    "categorical",
    "continuous",
    "pick",
    "pool",
    "occasions",
    "occasion_length",
    "drop_losses",
]


def read(plan: Plan, roles: Roles, options: ReadOptions, layout: str, title: str) -> list[Tally]:
    for name in _FOR_ANIMALS:
        if getattr(options, name):
            raise InputError(
                f"{plan.table.name} is a summary table ({title}), so --{name.replace('_', '-')} "
                "does not apply. Leave it out."
            )
    if not plan.passes:
        plan.table.require_rectangle()
    counted = plan.passes or plan.all(*CATCH, *MARKS, "recaptured", "unmarked")
    table = rows.without_totals(plan.table, counted, roles.notes)
    sites = (_removals if layout == "removal" else _markings)(plan, table, roles, options, layout)
    notes = tuple(dict.fromkeys((*table.notes, *roles.notes)))
    whole = Source(table.name, title, roles.summary(), notes)
    tallies: list[Tally] = []
    for site, part, reader in sites:
        source = replace(whole, group=site)
        try:
            tallies.append(reader(part, source))
        except InputError as error:
            if len(sites) == 1 or isinstance(error, AmbiguityError):
                raise
            tallies.append(Unusable(Note("site_unusable", cause=str(error)), source))
    faults = [tally.fault for tally in tallies if isinstance(tally, Unusable)]
    if len(faults) == len(tallies):
        raise InputError(faults[0])
    return tallies


def _row_each(plan: Plan, table: Table, roles: Roles, reader: Reader) -> Sites:
    """Each row is a site, named by whatever columns it takes to tell them apart."""
    naming = roles.by + plan.all("site")
    spare = [c for c in plan.all("other") if c is plan.table.columns[0] or not c.is_numeric]
    for column in (*plan.all("season", *ORDER), *spare):
        if column not in plan.passes and len(rows.split(table, naming, [])) < len(table):
            naming.append(column)
    roles.assign(naming, "site")
    sites: Sites = []
    for name, part in rows.split(table, naming, roles.notes):
        for row, line in enumerate(part.lines):
            place = [name, f"{table.unit} {line}" if len(part) > 1 else None]
            sites.append((", ".join(filter(None, place)) or None, _row(part, row), reader))
    return sites


def _row(table: Table, row: int) -> Table:
    return table.take(np.array([row]))


def _rows_each(plan: Plan, table: Table, roles: Roles, order: Column | None) -> rows.Sites:
    """Each site has several rows. Further columns divide them only if a pass comes twice."""

    def parts(columns: Sequence[Column]) -> list[Table]:
        return [part for _, part in rows.split(table, columns, [])]

    naming = list(roles.by)
    if not naming and len(parts(plan.all("site"))) < len(table):
        naming = plan.all("site")
    spare = [c for c in plan.all("site", "season", *ORDER) + row_words(plan) if c is not order]
    for column in spare:
        now, then = parts(naming), parts([*naming, column])
        unordered = order is None and column in row_words(plan) and 2 * len(then) <= len(table)
        if len(now) < len(then) < len(table) and (
            unordered or any(rows.repeats(part, order) for part in now)
        ):
            naming.append(column)
    roles.assign(naming, "site")
    return rows.split(table, naming, roles.notes)


def _order(plan: Plan, roles: Roles, role: str) -> Column | None:
    order = next(iter(roles.when + plan.all(*ORDER)), None)
    roles.assign([order] if order else [], role)
    return order


def _markings(plan: Plan, table: Table, roles: Roles, options: ReadOptions, layout: str) -> Sites:
    columns = marks.MarkColumns(plan, layout)
    for role, column in columns.roles().items():
        if role != "lost" or layout != "two-sample":
            roles.assign([column], role)
    if layout == "two-sample":
        return _row_each(plan, table, roles, lambda t, s: marks.two_samples(t, columns, s))
    order = _order(plan, roles, "sample")

    def reader(part: Table, source: Source) -> Tally:
        notes: list[Note] = []
        part = rows.in_order(part, order, options, notes)
        labels = rows.texts(part, order) if order else ()
        return marks.samples(part, columns, labels, options, source.noting(*notes))

    return [(name, part, reader) for name, part in _rows_each(plan, table, roles, order)]


def _removals(plan: Plan, table: Table, roles: Roles, options: ReadOptions, layout: str) -> Sites:
    bare = list(plan.table.columns) if bare_series(table) else []
    if columns := plan.passes or (bare if len(bare) > 1 else []):
        return _pass_columns(plan, columns, table, roles, options)
    order, effort = _order(plan, roles, "pass"), plan.one("effort")
    catch = bare[0] if bare else plan.one("catch", *CATCH)
    others = [c for c in plan.all("other", "site") if c.is_whole and recognition.counts_animals(c)]
    if catch and catch.named(names.TOTAL) and _add_up(table, others, catch):
        catch = None

    def reader(column: Column, part: Table, source: Source) -> Tally:
        notes: list[Note] = []
        part = rows.in_order(part, order, options, notes)
        if order and plan.has("pass") and (numbers := rows.places(part, order)):
            passes.require_consecutive(numbers, part.at(0))
        each = [_row(part, row) for row in range(len(part))]
        labels = rows.texts(part, order) if order else [str(j + 1) for j in range(len(part))]
        efforts = [(row, effort) for row in each] if effort else []
        catches = [(row, column) for row in each]
        return passes.series(catches, efforts, labels, options, source.noting(*notes))

    if catch:
        roles.assign([catch], "catch")
        roles.assign([effort] if effort else [], "effort")
        sites = _rows_each(plan, table, roles, order)
        return [(name, part, partial(reader, catch)) for name, part in sites]
    naming = roles.by + [c for c in plan.all("site", "season") if c.key != "sex"]
    parts = rows.split(table, naming, [])
    if order and plan.has("pass") and any(rows.repeats(part, order) for _, part in parts):
        roles.assign(naming, "site")
        animals = rows.split(table, naming, roles.notes)
        return [(name, part, lambda t, s: passes.of_animals(t, order, s)) for name, part in animals]
    if order and (columns := [c for c in others if c not in naming]):
        roles.assign(columns, "catch")
        roles.assign([effort] if effort else [], "effort")
        return [
            (", ".join(filter(None, (name, c.label))), part, partial(reader, c))
            for name, part in _rows_each(plan, table, roles, order)
            for c in columns
        ]
    raise InputError(
        f"{table.name} has no column of catches. Name it with --columns catch=NAME, or name a "
        "column for each pass with --history, as in --history 2-4."
    )


def _add_up(table: Table, columns: Sequence[Column], total: Column) -> bool:
    whole, *parts = ([n or 0 for n in rows.amounts(table, c)] for c in (total, *columns))
    return len(parts) > 1 and whole == list(map(sum, zip(*parts)))


def _pass_columns(
    plan: Plan, columns: list[Column], table: Table, roles: Roles, options: ReadOptions
) -> Sites:
    if says := recognition.says_removal(plan.stem):
        passes.require_consecutive(passes.column_numbers(columns), table.name)
    roles.assign(columns, "catch of a pass")
    roles.assign(plan.efforts, "effort of a pass")
    labels = [c.name or str(j) for j, c in enumerate(columns, 1)]
    notes = [] if says or roles.history or not table.has_header else [Note("taken_as_passes")]

    def reader(row: Table, source: Source) -> Tally:
        catches, efforts = ([(row, c) for c in run] for run in (columns, plan.efforts))
        return passes.series(catches, efforts, labels, options, source.noting(*notes))

    return _row_each(plan, table, roles, reader)
