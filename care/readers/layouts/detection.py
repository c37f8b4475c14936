"""The one way into this step: the layout that fits best reads the table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.data import Captures
from care.captures.tallies import Tally
from care.errors import InputError
from care.notes import Note
from care.readers.columns.count_columns import stack_groups
from care.readers.columns.covariates import group_rows
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Table
from care.readers.layouts.answers import Animals, Match
from care.readers.layouts.assembly import assemble
from care.readers.layouts.registry import LAYOUTS, Layout
from care.readers.layouts.summaries import choice, tables
from care.readers.layouts.summaries.recognition import Plan, headed, plan_of, upright
from care.readers.options import ReadOptions


def matches(roles: Roles, options: ReadOptions, want_times: bool) -> dict[Layout, Match]:
    of_animals = [layout for layout in LAYOUTS if not layout.summary]
    return {layout: layout.match(roles, options, want_times) for layout in of_animals}


def _summary_layout(
    plan: Plan, roles: Roles, options: ReadOptions, asked: str | None, want_times: bool
) -> Layout | None:
    """Counts of captures look so like a summary table that even --layout cannot make one of it."""
    name = options.layout
    if name in (None, "counts"):
        name = choice.layout_of(plan, roles, options, asked, want_times)
    return next((layout for layout in LAYOUTS if layout.summary and layout.name == name), None)


def read_tallies(
    table: Table, options: ReadOptions, asked: str | None = None, want_times: bool = False
) -> list[Tally] | None:
    """The sites of a summary table, or None for any other. `asked` is the layout expected."""
    if stack_groups(table, options)[0] is not table:
        return None  # It has histories, with a count column for each group.
    table = upright(table if options.header is False else headed(table))
    roles = Roles(table, options)
    plan = plan_of(roles, options)
    if not (layout := _summary_layout(plan, roles, options, asked, want_times)):
        return None
    if options.layout not in (None, layout.name):
        raise InputError(
            f"{table.name} is a summary table ({layout.description}), and not counts of captures. "
            f"Use care {layout.name}, with no --layout, --occasions or --frequency."
        )
    return tables.read(plan, roles, options, layout.name, f"a summary table, {layout.description}")


def detect_layout(roles: Roles, options: ReadOptions, want_times: bool) -> Layout:
    if summary := _summary_layout(plan_of(roles, options), roles, options, None, want_times):
        raise InputError(Note("is_summary_table", file=roles.table.name, command=summary.name))
    if name := options.layout or roles.table.layout:
        return next(layout for layout in LAYOUTS if layout.name == name)
    answers = matches(roles, options, want_times)
    return max(answers, key=lambda layout: answers[layout].strength)


def read_captures(roles: Roles, options: ReadOptions, want_times: bool) -> list[Captures]:
    layout = detect_layout(roles, options, want_times)
    parts: list[tuple[Animals, Array]] = []
    for animals in layout.read(roles, options, want_times):
        if animals.group:
            parts.append((animals, np.ones(len(animals.counts), dtype=bool)))
        else:
            groups = group_rows(animals.table, roles, options)
            parts += [(replace(animals, group=group), rows) for group, rows in groups]
    return [assemble(animals, rows, layout.description, roles, options) for animals, rows in parts]
