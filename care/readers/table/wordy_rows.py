"""First rows that are data, though they hold too few numbers to look like it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest

from care.readers import cells, names

Row = Sequence[str]

# A state is a letter or two, such as A or NB.
_STATE = re.compile(r"0|[^\W\d_]{1,2}")


def has_no_values(row: Row, typed: Sequence[int], body: Sequence[Row]) -> bool:
    """An id and then gaps, as in 'a0,NaN,,'. `typed` are the columns where `body` has values."""
    gaps = [row[j] for j in typed if j < len(row)]
    if not gaps or not all(map(cells.is_missing, gaps)) or not row[0][:1].isalnum():
        return False
    like_an_id = _shape(row[0]) != row[0] and any(_shape(row[0]) == _shape(r[0]) for r in body)
    return like_an_id or any(cell.isalpha() for cell in gaps)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "#", cell)


def holds_states(row: Row, body: Sequence[Row]) -> bool:
    """A history such as 'A A B', above others of 0 and letters. Headings would not repeat."""
    columns = [
        (cell, {c for c in column if not cells.is_missing(c)})
        for cell, column in zip(row, zip_longest(*body, fillvalue=""))
    ]
    coded = [(cell, held) for cell, held in columns if held and all(map(_STATE.fullmatch, held))]
    with_misses = [held for _, held in coded if "0" in held]
    codes = set().union(*with_misses)
    if len(with_misses) < 2 or codes == {"0"}:
        return False
    history = [cell for cell, held in coded if held <= codes and not cells.is_missing(cell)]
    if "0" in history:
        return all(map(_STATE.fullmatch, history))
    in_sequence = history == sorted(set(history)) and len(history) > 2
    return bool(history) and codes.issuperset(history) and not in_sequence


def heads_words(sample: Sequence[Row]) -> bool:
    """Whether a table with no numbers at all begins with a header, such as 'mouse,month'."""
    return any(
        cells.name_key(top) in names.ROLE
        or (cells.name_key(top) in names.SESSION and top not in below)
        for top, *below in zip_longest(*sample, fillvalue="")
        if top
    )
