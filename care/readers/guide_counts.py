"""What a file shows of the counts that the guides ask for, to offer them as defaults."""

from __future__ import annotations

from typing import NamedTuple

from care.captures.data import CaptureTimes
from care.errors import InputError
from care.readers.options import ReadOptions
from care.readers.read import load_table, read_table


class Shown(NamedTuple):
    """None where the file leaves a count open."""

    animals: int
    columns: int
    width: int | None = None
    covariates: tuple[str, ...] = ()
    categorical: int | None = None
    continuous: int | None = None


def shown_counts(path: str, times: bool) -> Shown:
    table = load_table(path, ReadOptions())
    try:
        (data,) = read_table(table, ReadOptions(), times)
    except InputError:
        if table.has_header:
            raise
        return Shown(len(table), len(table.columns))
    if not table.has_header and len(table.columns) > 1:
        # With no names, a covariate of 0s and 1s looks like one more occasion.
        return Shown(data.animals, len(table.columns))
    width = int(data.times_caught.max()) if isinstance(data, CaptureTimes) else data.occasions
    spare = [column for column, role in zip(table.columns, data.source.columns) if role.unused]
    shown = Shown(
        data.animals, len(table.columns), width, tuple(c.name or str(c.number) for c in spare)
    )
    amounts = [column.is_numeric and not column.is_binary for column in spare]
    if amounts != sorted(amounts):  # The guide wants the categorical ones first.
        return shown
    return shown._replace(categorical=amounts.count(False), continuous=amounts.count(True))
