"""The order of occasions that have names. Where it would be only a guess, the user is asked."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from care.arrays import Array
from care.errors import AmbiguityError, InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.sequences import Reading, readings
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.limits import check_size
from care.readers.options import ReadOptions, Selection
from care.words import listed, quoted

LISTS = ("list", "source", "datasource", "register", "registry", "database", "dataset")
"""Columns whose values are not in time, so that any order will do."""
_MOST_SHOWN = 24

Order = tuple[int, ...]
"""Labels by their numbers, earliest first."""


def ranks(table: Table, column: Column, options: ReadOptions, notes: list[Note]) -> Array:
    """A number for each row that rises with the time of its label."""
    labels, codes = merge_labels(column, notes)
    if order := _given(table, column, labels, options.order):
        return np.argsort(order)[codes]
    if column.is_numeric or len(labels) == 1:
        return codes
    check_size(table.name, "occasions", len(labels), "Name another column with --when.")
    first_rows = np.unique(codes, return_index=True)[1]
    as_met: Order = tuple(np.argsort(first_rows).tolist())
    likely, possible = readings(labels)
    orders = list(dict.fromkeys(map(_order_of, likely)))
    # Rows that were sorted by the alphabet say nothing about time.
    in_runs = np.count_nonzero(np.diff(codes)) + 1 == len(labels)
    by_hand = as_met != tuple(range(len(labels))) or (len(labels) == 2 and not orders)
    if in_runs and by_hand:
        if as_met in orders or not orders:
            orders = [as_met]
        elif as_met in map(_order_of, possible):
            orders.append(as_met)
    if len(orders) != 1:
        picked = set(_names(options.pick))
        if not (column.named(LISTS) or (picked and picked <= set(map(_key, labels)))):
            raise _ask(table, column, [labels[i] for i in (orders or [as_met])[0]])
        return first_rows[codes]
    reading = next((r for r in likely if _order_of(r) == orders[0]), None)
    if reading is None:
        return np.argsort(orders[0])[codes]
    return _places(reading, labels, notes)[codes]


def _order_of(reading: Reading) -> Order:
    return tuple(sorted(range(len(reading)), key=reading.__getitem__))


def _places(reading: Reading, labels: Sequence[str], notes: list[Note]) -> Array:
    """'Sep' and 'September' have one position, and so are one occasion."""
    positions = sorted(set(reading))
    places = np.array([positions.index(position) for position in reading])
    alike = [[v for v, at in zip(labels, reading) if at == position] for position in positions]
    if merged := [spellings for spellings in alike if len(spellings) > 1]:
        notes.append(Note("labels_merged", column="the occasions", spellings=merged))
    if all(len(position) == 1 and position[0] % 1 == 0 for position in positions):
        steps = np.diff([position[0] for position in positions])
        if len(steps) and steps.max() > steps.min():
            j = int(steps.argmax())
            notes.append(Note("gap_between_labels", before=alike[j][0], after=alike[j + 1][0]))
    return places


def _key(label: object) -> str:
    return cells.label_key(cells.clean(str(label))).replace(",", "")


def _names(selection: Selection) -> list[str]:
    if selection is None:
        return []
    parts = str(selection).split(",") if isinstance(selection, str | int) else selection
    return [_key(part) for part in parts]


def _given(table: Table, column: Column, labels: Sequence[str], order: Selection) -> Order:
    """The order of --order, if it speaks of this column."""
    named, keys = _names(order), list(map(_key, labels))
    if not set(named) & set(keys):
        return ()
    if absent := [quoted(label) for label, key in zip(labels, keys) if key not in named]:
        raise InputError(
            f"{table.name}: --order leaves out {listed(absent)} of {column.label}. Name every "
            "occasion there; to use only some, add --pick."
        )
    return tuple(sorted(range(len(keys)), key=lambda i: named.index(keys[i])))


def check_order_applies(table: Table, when: list[Column], order: Selection) -> None:
    if order is None:
        return
    named = _names(order)
    values = {_key(level) for column in when for level in column.levels}
    if not any(values.issuperset(name.split("/")) or name in values for name in named):
        raise InputError(
            f"{table.name}: --order names no value of {when[-1].label}, which has "
            f"{listed(map(quoted, when[-1].levels))}. Use those, or leave out --order."
        )


def _ask(table: Table, column: Column, guess: list[str]) -> AmbiguityError:
    shown = ",".join(label.replace(",", "") for label in guess[:_MOST_SHOWN])
    return AmbiguityError(
        f"{table.name}: the values of {column.label} do not show which came first. List them all "
        f'from first to last, as in --order "{shown}{",..." if guess[_MOST_SHOWN:] else ""}".',
        "order",
        f"What are the values of {column.label} from first to last, separated by commas",
    )
