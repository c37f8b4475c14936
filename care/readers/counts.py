"""Numbers of captures with their frequencies, and no histories."""

from __future__ import annotations

import numpy as np

from care.errors import AmbiguityError, InputError
from care.readers import detection, names
from care.readers.animals import Animals
from care.readers.frequencies import frequencies
from care.readers.limits import LIMITS, check_size
from care.readers.options import ReadOptions
from care.readers.roles import Roles

LAYOUT = "counts of captures"


def read_counts(roles: Roles, options: ReadOptions) -> Animals:
    """Each row as if caught on its first k occasions; only the row totals mean anything."""
    table = roles.table
    table.require_rectangle()
    # Beside one other column, 'animal' may just as well be how many animals.
    if len(table.columns) > 2 or not all(column.is_whole for column in table.columns):
        detection.set_aside_labels(roles, options, guess_index=False)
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
    caught = np.arange(width) < captures[:, None]
    return Animals(LAYOUT, table, frequencies(roles, options, caught), caught)
