"""The analysis of overlapping lists of cases."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, TypedDict

from care.api.reading import Data
from care.captures.data import Histories, Source
from care.errors import InputError
from care.numerics.replication import DEFAULT_SEED, Progress
from care.readers.options import DecimalMark, ReadOptions, Selection
from care.words import listed

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.lists.results import ListsResult


class ListReading(TypedDict, total=False):
    """The reading options that apply to lists."""

    id: Selection
    frequency: Selection
    ignore: Selection
    drop_missing: bool
    blank_is_zero: bool
    header: bool | None
    sheet: str | int | None
    encoding: str | None
    delimiter: str | None
    decimal: DecimalMark | None


def lists(
    data: object,
    *,
    lists: Selection = None,
    source: Selection = None,
    by: Selection = None,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    **reading: Unpack[ListReading],
) -> ListsResult:
    """How many cases are there? `estimate` is the answer; read `warnings` before quoting it.

    `data` has a column for each list, which `lists` can name, and a row for each case or a column
    of counts. Or it has a row each time a list has a case, in the columns `id` and `source`.
    With `by`, `groups` has a result for each stratum and `estimate` is their total.
    """
    from care.models.lists.analysis import analyse
    from care.models.lists.stratified import combined

    strata = _strata(data, lists, source, by, reading)
    results = [analyse(part, level=level, seed=seed, progress=progress) for part in strata]
    return combined(results, seed) if by is not None or results[1:] else results[0]


def _strata(
    data: object, lists: Selection, source: Selection, by: Selection, reading: ListReading
) -> list[Histories]:
    from care.readers.lists.read import read_lists

    items = data if isinstance(data, list) else [data]
    if items and isinstance(items[0], Data):
        named = {"lists": lists, "source": source, "by": by, **reading}
        if late := [key for key, value in named.items() if value is not None]:
            raise TypeError(f"These data are already read, so {listed(late)} cannot apply.")
        return [_already_read(item) for item in items]
    if foreign := [key for key in reading if key not in ListReading.__annotations__]:
        raise TypeError(f"care.lists does not take {listed(foreign)}.")
    return read_lists(data, ReadOptions(by=by, **reading), lists, source)


def _already_read(data: object) -> Histories:
    """Its reader's account is in `data.source`, and is not in the words of lists."""
    if not isinstance(data, Histories) or data.unsurveyed or data.unsurveyed_for is not None:
        raise InputError(
            "These data do not say which lists each case is on. Give care.lists the file or the "
            "table itself."
        )
    source = Source(data.source.name, "a table read earlier", group=data.source.group)
    return replace(data, source=source, lost=None).plain
