"""The summary layouts: which one a table has, and the counts of each of its sites."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from care.captures.data import Source
from care.captures.tallies import Tally, Unusable
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table
from care.readers.layouts.summaries import marks, passes, recognition, rows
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


def layout_of(
    plan: Plan, roles: Roles, options: ReadOptions, asked: str | None, want_times: bool
) -> str | None:
    """The summary layout that the table has, if any. `asked` is that of the user's command."""
    if recognition.is_about_animals(plan, roles) and not options.columns:
        return None
    if recognition.has_marks(plan):
        return _of_marks(plan, roles, asked)
    wanted = asked == "removal"
    if want_times and not (recognition.says_removal(plan.stem) or plan.has("pass")):
        return None
    if plan.passes:
        return "removal" if recognition.has_catch_columns(plan, wanted) else None
    catch = [c for c in plan.all(*CATCH) if recognition.counts_animals(c) or wanted]
    named = plan.has("catch", "removed") and plan.has(*ORDER, "effort")
    if catch and (wanted or named or plan.has("pass")) and not plan.has(*MARKS):
        return "removal"
    if wanted and (plan.has("pass") or _bare_series(plan.table)):
        return "removal"
    order = plan.all(*ORDER)
    if catch and order and not options.layout and not rows.repeats(plan.table, order[0]):
        raise AmbiguityError(
            f"{plan.table.name} has a number caught for each {order[0].label}, and no recaptures. "
            "If the animals were removed, or only new ones counted, give --layout removal. If each "
            "row is one animal with its number of captures, give --layout counts.",
            "layout",
            "Which layout is it",
            ("removal", "counts"),
        )
    return None


def _bare_series(table: Table) -> bool:
    """One row or one column of numbers, which are not strings of 0 and 1."""
    plain = all(c.is_whole for c in table.columns) and 1 in (len(table), len(table.columns))
    digits = {digit for c in table.columns for level in c.levels[:9] for digit in level}
    return plain and not table.has_header and not digits <= {"0", "1"}


def _of_marks(plan: Plan, roles: Roles, asked: str | None) -> str:
    """Whether each row is a sample, or a whole study of two samples."""
    if not plan.has(*MARKS):
        return "schnabel"
    table = rows.without_totals(plan.table, plan.all(*CATCH, *MARKS, "recaptured"), [])
    sites = rows.split(table, roles.by + plan.all("site", "season"), [])
    if len(sites) == len(table) and (roles.by or len(table) == 1):
        return "two-sample"
    recaptured = plan.all("recaptured")[0]
    begins = all(not cells.number(rows.texts(part, recaptured)[0]) for _, part in sites)
    if len(sites) == len(table):
        first = not cells.number(rows.texts(table, recaptured)[0])
        ordered = plan.has(*ORDER) and not rows.repeats(table, plan.all(*ORDER)[0])
        return "schnabel" if first and ordered else "two-sample"
    if begins and (plan.has(*ORDER) or asked != "two-sample" or not _words(plan)):
        return "schnabel"
    if asked in ("two-sample", "schnabel"):
        return asked
    if bool(_words(plan)) != plan.has(*ORDER):
        return "two-sample" if _words(plan) else "schnabel"
    raise AmbiguityError(
        f"{table.name}: its rows may be separate studies, or the samples of one. Give --layout "
        "two-sample for the first, or --layout schnabel for the second.",
        "layout",
        "Which layout is it",
        ("two-sample", "schnabel"),
    )


def _words(plan: Plan) -> list[Column]:
    """The first column, if it has no known meaning and may name the rows."""
    return [c for c in plan.all("other") if c is plan.table.columns[0] and not c.is_numeric]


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
    spare = [c for c in plan.all("site", "season", *ORDER) + _words(plan) if c is not order]
    for column in spare:
        now, then = parts(naming), parts([*naming, column])
        unordered = order is None and column in _words(plan) and 2 * len(then) <= len(table)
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
    columns = marks.MarkColumns(plan)
    if not columns.recaptured:
        raise InputError(
            f"{table.name} has no column of recaptures. Name the columns, as in --columns "
            "marked=1,caught=2,recaptured=3."
        )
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
    bare = list(plan.table.columns) if _bare_series(table) else []
    if columns := plan.passes or (bare if len(bare) > 1 else []):
        return _pass_columns(plan, columns, table, roles, options)
    order, effort = _order(plan, roles, "pass"), plan.one("effort")
    catch = bare[0] if bare else plan.one("catch", *CATCH)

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
    if order and plan.has("pass") and rows.repeats(table, order):
        naming = roles.by + plan.all("site", "season")
        naming = [column for column in naming if column.key != "sex" or column in roles.by]
        roles.assign(naming, "site")
        sites = rows.split(table, naming, roles.notes)
        return [(name, part, lambda t, s: passes.of_animals(t, order, s)) for name, part in sites]
    if order and (columns := [c for c in plan.all("other", "site") if c.is_whole]):
        roles.assign(columns, "catch")
        roles.assign([effort] if effort else [], "effort")
        return [(c.label if columns[1:] else None, table, partial(reader, c)) for c in columns]
    raise InputError(
        f"{table.name} has no column of catches. Name it with --columns catch=NAME, or name a "
        "column for each pass with --history, as in --history 2-4."
    )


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
