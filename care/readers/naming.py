"""What a table's column names say when taken together: which belong to a series, in what order."""

from __future__ import annotations

import re
from collections import Counter

from care.readers import cells, dates, names
from care.readers.roles import Roles
from care.readers.table import Column


def stem(column: Column) -> str | None:
    """'c' for c1 and c2, 'pd' for p1d2, and one stem for all months and dates."""
    key = column.key or ""
    word = re.sub(r"\d+", "", key)
    if (word[:3] in names.MONTHS and _is_month(word)) or cells.is_date(column.name or ""):
        return ""
    return word if word != key else None


def _is_month(word: str) -> bool:
    months = "january february march april may june july august september october november december"
    return any(month.startswith(word) for month in months.split())


def series(columns: list[Column]) -> list[Column]:
    """The columns whose stem is shared; or else all those that are numbered, if two or more are."""
    shared = Counter(map(stem, columns))
    numbered = [column for column in columns if stem(column) is not None]
    alike = [column for column in numbered if shared[stem(column)] > 1]
    return alike or (numbered if len(numbered) > 1 else [])


def named_as_covariate(column: Column, roles: Roles) -> bool:
    """'sex', 'Sex (1=male)' or 'age1', but not 'site1' beside 'site2'."""
    word = re.match(r"[^\W\d_]*", (column.name or "").casefold())
    if column.named(names.COVARIATE):
        return True
    return bool(word and word[0] in ("sex", "gender", "age")) and column not in series(
        [*roles.table.columns]
    )


def in_time_order(columns: list[Column], roles: Roles) -> list[Column]:
    """c1, c10, c2 is how a pivot table sorts, and not the order of the occasions."""
    labels = [column.name or "" for column in columns]
    keys: list[list[float | None]] = []
    if all(map(cells.is_date, labels)):
        keys = [[dates.day_number(label, order) for label in labels] for order in ("dmy", "mdy")]
    elif (
        len({re.sub(r"\d{1,9}$", "#", label) for label in labels}) == 1
        and labels[0][-1:].isdecimal()
    ):
        keys = [[float(re.findall(r"\d{1,9}$", label)[0]) for label in labels]]
    readings = [[v for v in key if v is not None] for key in keys if None not in key]
    if not readings or any(values == sorted(values) for values in readings):
        return columns
    values = readings[0]
    if len(readings) == 1 and (
        labels == sorted(labels) or sorted(values) == [*range(1, len(values) + 1)]
    ):
        roles.notes.append("The columns are taken in the order of the numbers in their names.")
        return [column for _, column in sorted(zip(values, columns), key=lambda pair: pair[0])]
    roles.notes.append(
        "The columns' names are not in rising order, and the columns are taken as they stand. If "
        "that is not their order in time, list them in order with --history."
    )
    return columns
