"""The one way into this step: the layout that fits best reads the table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.data import Captures
from care.readers.columns.covariates import group_rows
from care.readers.columns.roles import Roles
from care.readers.layouts.answers import Animals, Match
from care.readers.layouts.assembly import assemble
from care.readers.layouts.registry import LAYOUTS, Layout
from care.readers.options import ReadOptions


def matches(roles: Roles, options: ReadOptions, want_times: bool) -> dict[Layout, Match]:
    return {layout: layout.match(roles, options, want_times) for layout in LAYOUTS}


def detect_layout(roles: Roles, options: ReadOptions, want_times: bool) -> Layout:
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
