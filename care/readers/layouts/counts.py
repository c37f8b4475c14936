"""Numbers of captures with their frequencies, and no histories."""

from __future__ import annotations

import numpy as np

from care.errors import AmbiguityError, InputError
from care.readers import names
from care.readers.columns.frequencies import frequencies
from care.readers.columns.recognition import set_aside_labels
from care.readers.columns.roles import Roles
from care.readers.layouts.answers import Animals, Match, Strength
from care.readers.limits import LIMITS, check_size
from care.readers.options import ReadOptions


def match(roles: Roles, options: ReadOptions, want_times: bool) -> Match:
    if roles.history or options.end_time is not None or roles.has_occasion_columns():
        return Match(Strength.NONE, "there are occasions or times")
    if found := roles.named(names.TIMES_CAUGHT):
        return Match(Strength.LIKELY, f"{found[0].label} is named as a number of captures")
    return Match(Strength.NONE, "no column is named as a number of captures")


def read(roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
    """Each row as if caught on its first k occasions; only the row totals mean anything."""
    table = roles.table
    table.require_rectangle()
    # Beside one other column, 'animal' may just as well be how many animals.
    if len(table.columns) > 2 or not all(column.is_whole for column in table.columns):
        set_aside_labels(roles, options, guess_index=False)
    unnamed = [c for c in roles.free() if not c.named((*names.FREQUENCY, *names.COUNT, *names.ID))]
    found = roles.history or roles.named(names.TIMES_CAUGHT) or unnamed
    if not found:
        raise InputError(f"{table.name}: no column of captures. Name it with --history.")
    column = found[0]
    roles.assign([column], "number of captures")
    if not table.has_header and options.frequency is None and len(roles.free()) == 1:
        roles.frequency = roles.take(roles.free()[0].number, "frequency")
    for label in roles.named(names.ID):
        if len(column.levels) < len(table):
            roles.id = roles.take(label.number, "animal id")
    captures = table.numbers(column)
    whole = np.isfinite(captures) & (captures == np.round(captures)) & (captures >= 0)
    table.reject(column, ~whole, "which is not a number of captures. Correct it.")
    if options.occasions is None:
        raise AmbiguityError(
            f"{table.name} has counts of captures, which do not show how many occasions there "
            "were. Give --occasions with that number, or --occasions unbounded.",
            "occasions",
            "How many occasions were there (a number, or unbounded)",
        )
    if options.pick is not None or options.pool:
        raise InputError(f"{table.name} has counts of captures, so no occasions to pick or pool.")
    most = options.occasion_count or LIMITS["occasions"]
    table.reject(column, captures > most, f"more captures than {most} occasions allow. Correct it.")
    width = options.occasion_count or max(int(captures.max()), 2)
    check_size(table.name, "occasions", width)
    check_size(table.name, "cells", width * len(table))
    caught = np.arange(width) < captures[:, None]
    return [Animals(table, frequencies(roles, options, caught), caught, only_totals=True)]
