"""Reading a file without being told which analysis it is for."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass, replace

from care.api.reading import Data, read_with
from care.captures.data import CaptureTimes, Histories
from care.cli import flags
from care.errors import AmbiguityError, InputError
from care.readers.columns.schedule import SessionsError
from care.readers.columns.sequences import readings
from care.readers.formats.decoding import Loaded
from care.readers.lists.read import read_lists
from care.readers.lists.sources import SOURCE_ROLE
from care.readers.options import ReadOptions

_MANY_DATES = 30
"""Few studies have more fixed occasions than this."""
_SAYS_LIST = re.compile(r"list|source|regist|database|system|dataset|fuente|fonte|quelle", re.I)
_SAYS_OCCASION = re.compile(r"\d|^.$|night|day|visit|occasion|capture|marked|sample|survey", re.I)


@dataclass(frozen=True)
class Contents:
    options: ReadOptions
    """Those that a command needs to read the file in the same way."""
    groups: list[Data]
    """One item, or one for each group or site."""
    are_lists: bool = False
    reads_both_ways: bool = False
    """Whether the same rows can be read as cases on lists and as animals on occasions."""
    has_times: bool = False
    """Whether a log has so many dates that they may rather be the times of capture."""


def contents_of(source: Loaded, options: ReadOptions) -> Contents:
    lists = _as_lists(source, options)
    try:
        found = _as_captures(source, options)
    except InputError:
        if lists and _named_like_lists(lists[0]):
            return Contents(options, [*lists], are_lists=True)
        raise
    if len(getattr(found.groups[0], "occasion_dates", ())) > _MANY_DATES:
        with contextlib.suppress(InputError):
            timed = read_with(source, found.options, times=True)[0]
            return replace(found, has_times=isinstance(timed, CaptureTimes))
    if not (lists and isinstance(found.groups[0], Histories)):
        return found
    same = _sizes(found.groups) == _sizes([*lists])
    if _named_like_lists(lists[0]):
        return Contents(options, [*lists], are_lists=True, reads_both_ways=same)
    return replace(found, reads_both_ways=same)


def _sizes(groups: list[Data]) -> list[tuple[int, int]]:
    return [(data.animals, data.captures) for data in groups]


def _as_lists(source: Loaded, options: ReadOptions) -> list[Histories]:
    if set(options.given) <= {flag.keyword for flag in flags.READING_LISTS}:
        with contextlib.suppress(InputError):
            return read_lists(source, options)
    return []


def _named_like_lists(data: Histories) -> bool:
    """Occasions have numbers, dates or names in sequence. Lists have names in no order."""
    columns, names = data.source.columns, data.occasion_names
    if long := [column for column in columns if column.role == SOURCE_ROLE]:
        if long[0].name:
            return bool(_SAYS_LIST.search(long[0].name))
    elif not any(column.name in names for column in columns):
        return False
    if all(map(_SAYS_LIST.search, names)):
        return True
    return not (all(map(_SAYS_OCCASION.search, names)) or any(readings(names)))


def _lacks_end(error: InputError) -> bool:
    return isinstance(error, AmbiguityError) and error.option == "end_time"


def _as_captures(source: Loaded, options: ReadOptions) -> Contents:
    try:
        return Contents(options, read_with(source, options, times=False))
    except SessionsError as doubt:
        return _as_captures(source, replace(options, when=str(doubt.choices[0])))
    except InputError as error:
        exact = isinstance(error, AmbiguityError) and error.option == "occasion_length"
        said_times = exact or options.end_time is not None or options.layout == "times"
        if isinstance(error, AmbiguityError) and not said_times:
            raise
        try:
            groups = read_with(source, options, times=True)
        except InputError as other:
            if exact and _lacks_end(other):
                message = f"{other} Or group the times into occasions with --occasion-length."
                raise AmbiguityError(message, "end_time", "At what time did it end") from None
            if said_times:
                raise
            # A slip among histories also looks like a time, so the first fault is the one to tell.
            if _lacks_end(other):
                raise InputError(
                    f"{error} If the file has capture times, give --end-time, and name any other "
                    "columns with --covariates."
                ) from None
            raise error from None
        if not isinstance(groups[0], CaptureTimes):
            raise
        return Contents(options, groups)
