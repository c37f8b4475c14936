"""Whether a table is a summary table, and which column holds what."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from care.errors import InputError
from care.readers import cells, names
from care.readers.columns.roles import Roles
from care.readers.columns.typed import SAMPLE_LEVELS, Column, Table
from care.readers.layouts.summaries import headers
from care.readers.options import ReadOptions
from care.words import listed, quoted

NAMEABLE = [
    "marked",
    "caught",
    "recaptured",
    "unmarked",
    "lost",
    "sample",
    "pass",
    "catch",
    "effort",
]
MARKS = ("before", "new", "marked")
ORDER = ("pass", "sample", "date")
CATCH = ("catch", "removed", "caught", "count")
_ROW_NAMES = ("id", "name")
"""Of an animal in a log, but just as well of a site."""
_NO_STATE_CODE = 5
"""A usual value this large is a catch, and no animal's state or detections in a night."""
_MOST_TURNED = 8
"""A table on its side has a row for each kind of count, so it is short."""


@dataclass
class Plan:
    """The columns by what their headers mean."""

    table: Table
    found: dict[str, list[Column]] = field(default_factory=lambda: defaultdict(list))
    passes: list[Column] = field(default_factory=list)
    efforts: list[Column] = field(default_factory=list)
    """With `passes`, where each pass has columns of its own."""
    stem: str = ""

    def all(self, *meanings: str) -> list[Column]:
        return [column for meaning in meanings for column in self.found.get(meaning, ())]

    def has(self, *meanings: str) -> bool:
        return bool(self.all(*meanings))

    def one(self, role: str, *meanings: str) -> Column | None:
        """The column with the first of these meanings that any has."""
        for columns in filter(None, map(self.found.get, meanings or (role,))):
            if len(columns) > 1:
                raise InputError(
                    f"{self.table.name}: {listed(c.label for c in columns)} could each be the "
                    f"column for '{role}'. Choose with --columns {role}={columns[0].flag_value}."
                )
            return columns[0]
        return None


def values(column: Column) -> list[float]:
    """A sample of its distinct numbers."""
    return [n for n in map(cells.number, column.levels[:SAMPLE_LEVELS]) if n is not None]


def counts_animals(column: Column) -> bool:
    """Numbers above 1, unlike an animal's own yes or no."""
    return max(values(column), default=0) > 1


def headed(table: Table) -> Table:
    """A first row like 'site, 1, 2, 3' or 'pass, n' is a header, though it looks like data."""
    if table.has_header or len(table) < 2 or len(table.columns) < 2:
        return table
    first, *rest = top = [column.cell(0) for column in table.columns]
    numbering = rest[1:] and rest == [str(j) for j in range(1, len(rest) + 1)]
    if len(first) < 2 or not headers.meaning(first):
        return table
    if not (numbering or all(map(headers.meaning, rest))):
        return table
    below = table.take(np.arange(1, len(table)))
    columns = tuple(replace(column, name=name) for column, name in zip(below.columns, top))
    return replace(below, columns=columns, has_header=True)


def upright(table: Table) -> Table:
    """A table whose first column says 'caught', 'recaptured' and so on is turned upright."""
    if len(table) > _MOST_TURNED or len(table.columns) < 2:
        return table
    first, *rest = table.columns
    labels = [first.cell(row) for row in range(len(table))]
    said = {headers.meaning(label) for label in labels}
    if not (said & {"catch", "removed"} or ("recaptured" in said and len(said) > 1)):
        return table
    rows = [(label, [c.cell(row) for c in rest]) for row, label in enumerate(labels)]
    if table.has_header:
        heads = [c.name or "" for c in rest]
        order = all(headers.numbered(head) or cells.is_date(head) for head in heads)
        known = headers.meaning(first.name)
        rows.insert(0, ((known and first.name) or ("sample" if order else "site"), heads))
    columns = [Column(n, name, *cells.factorise(row)) for n, (name, row) in enumerate(rows, 1)]
    lines = np.array([c.number for c in rest])
    return replace(table, columns=tuple(columns), lines=lines, has_header=True, unit="column")


def plan_of(roles: Roles, options: ReadOptions) -> Plan:
    plan, chosen = Plan(roles.table), {}
    for role, name in options.columns.items():
        if role not in NAMEABLE:
            raise InputError(f"--columns has no {quoted(role)}. Use {listed(NAMEABLE, 9, 'or')}.")
        chosen[role] = Roles(roles.table, ReadOptions()).take(name, role)
    taken = {c.number for columns in chosen.values() for c in columns}
    free = [c for c in (*roles.free(), *roles.frequency, *roles.when) if c.number not in taken]
    series: dict[str, list[tuple[int, Column]]] = defaultdict(list)
    for column in free:
        meaning = headers.meaning(column.name) or "other"
        if meaning in (*MARKS, "carrying", "recaptured", *CATCH) and not values(column):
            meaning = "other"
        plan.found[meaning].append(column)
        if place := headers.numbered(column.name):
            series[place[0]].append((place[1], column))
    _read_notation(plan)
    _read_pair(plan, series)
    for role, columns in chosen.items():
        for rival in next((group for group in (MARKS, CATCH, ORDER) if role in group), ()):
            plan.found.pop(rival, None)
        plan.found[role] = columns
    if not plan.has("recaptured", "pass"):
        _find_passes(plan, series)
    if roles.history:
        plan.passes, plan.stem = roles.history, ""
    return plan


def _read_notation(plan: Plan) -> None:
    """Headers whose meaning depends on their neighbours."""
    found = plan.found
    small_m = [c for c in plan.all("marked") if re.fullmatch(r"m_?[tij]?", c.name or "")]
    big_r = [c for c in plan.all("recaptured") if re.fullmatch(r"R_?[tij]?", c.name or "")]
    has_n = any(c.key in ("n", "nt", "ni", "nj") for c in plan.all("count"))
    if small_m and (has_n or len(found["marked"]) > 1) and big_r == plan.all("recaptured"):
        # Seber's notation: m of the n were marked, and R were released.
        found["marked"] = [c for c in found["marked"] if c not in small_m] or big_r
        found["recaptured"] = small_m
    if plan.has("recaptured"):
        found["marked"] = plan.all("marked") or plan.all("carrying")
    elif plan.has("carrying"):
        found["recaptured"] = found.pop("carrying")
    elif plan.has("unmarked", "new", "before") and plan.has("marked"):
        found["recaptured"] = found.pop("marked")
    elif plan.has("catch", "caught") and [c.cell(0) for c in plan.all("marked")] == ["0"]:
        found["recaptured"] = found.pop("marked")  # The first sample cannot find a mark.
    if plan.has("recaptured") and plan.has("catch", "caught", "count", "unmarked"):
        found["lost"] = plan.all("lost") or found.pop("removed", [])


def _read_pair(plan: Plan, series: dict[str, list[tuple[int, Column]]]) -> None:
    """Beside the recaptures, 'first' and 'second' are the two samples."""
    for run in series.values():
        if plan.has("recaptured") and not plan.has(*MARKS) and [n for n, _ in run] == [1, 2]:
            plan.found["marked"], plan.found["catch"] = [run[0][1]], [run[1][1]]


def _find_passes(plan: Plan, series: dict[str, list[tuple[int, Column]]]) -> None:
    runs = {stem: sorted(run, key=lambda item: item[0]) for stem, run in series.items()}
    runs = {stem: run for stem, run in runs.items() if len(run) > 1}
    efforts = [
        stem for stem in runs if re.fullmatch(headers.EFFORT, re.sub(headers.PASS, "", stem))
    ]
    others = [s for s in runs if s not in efforts and headers.meaning(s) not in ("derived", "date")]
    if not (catches := [stem for stem in others if says_removal(stem)] or others):
        return
    plan.stem = catches[0]
    plan.passes = [column for _, column in runs[plan.stem]]
    plan.efforts = [column for _, column in runs[efforts[0]]] if efforts else []


def says_removal(stem: str) -> bool:
    return bool(re.search(f"{headers.PASS}|catch|removed", stem))


def is_about_animals(plan: Plan, roles: Roles) -> bool:
    """Whether its rows are animals or their captures, by a tag, a history or occasion columns."""
    if roles.id or plan.table.layout:
        return True
    counts = plan.all(*CATCH, *MARKS, "recaptured", "unmarked", "lost", "effort")
    for column in roles.free():
        repeats = len(column.levels) < len(plan.table) and not plan.has("catch", "removed")
        tag = column.named(names.ID) and (repeats or not column.named(_ROW_NAMES))
        if (tag and column not in plan.all("count")) or column.named(names.HISTORY):
            return True
    rest = [c for c in roles.candidates() if c not in (*counts, *plan.passes, *plan.efforts)]
    return sum(column.is_binary and len(column.levels) > 1 for column in rest) >= 2


def has_catch_columns(plan: Plan, asked: bool) -> bool:
    """Whether the numbered columns hold catches, and not captures, states or times."""
    if len(plan.passes) < 2 or not any(map(counts_animals, plan.passes)):
        return False
    rows = range(min(len(plan.table), SAMPLE_LEVELS))
    grid = np.array([[cells.number(c.cell(row)) or 0 for c in plan.passes] for row in rows])
    if asked or says_removal(plan.stem):
        return bool((grid[:, 0] > 1).mean() > 0.1)  # More than a slip among 0s and 1s.
    falls = ((np.diff(grid) < 0) & (grid[:, 1:] > 0)).any(axis=1)
    whole = not (grid % 1).any()
    sites = any(len(column.levels) == len(plan.table) for column in plan.all("site"))
    usual = grid[:, 0].max() if sites else np.median(grid[:, 0])
    return bool(whole and falls.mean() > 0.5 and usual >= _NO_STATE_CODE)


def has_marks(plan: Plan) -> bool:
    # Beside columns of 0 and 1, a count is the frequency of a history.
    totals = plan.all(*CATCH[:-1], *MARKS, "unmarked") or plan.all("count")
    implied = plan.has("unmarked") and plan.has(*CATCH)
    return (plan.has("recaptured") or implied) and any(map(counts_animals, totals))
