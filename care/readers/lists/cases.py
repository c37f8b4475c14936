"""What both shapes of table deliver, and the names by which their columns are known."""

from __future__ import annotations

import re
from dataclasses import dataclass

from care.arrays import Array
from care.readers import names
from care.readers.columns.typed import Column

LIST, CASE_ID, COUNT = "list", "case id", "number of cases"

_PEOPLE = "case|patient|pat|pt|person|subject|individual|participant|victim|child|client|study|nhs"
_ID = re.compile(
    rf"({_PEOPLE}|record|unique|link|linkage|match)(id|no|nr|num|number|code|key|ref|name)?"
    r"|id(case|patient|person|no|number)?|identifier|uid|pid|mrn|ssn|name|caso|cas|paciente|fall"
)
_SOURCE = re.compile(
    r"(data|reporting|notification)?(source|list|register|registry|database|system|dataset)"
    r"(name|id|code|type|no|s)?|reportedby|notifiedby|foundin|foundby|fuente|fonte|quelle|liste"
)
_COUNT = re.compile(r"(n|no|num|number|count|total)(of)?(cases|patients|people|persons|deaths|obs)")
_ATTRIBUTES = (
    "sex gender male female man woman men women sexe sexo geschlecht age aged adult child elderly "
    "died dead deceased alive survived fatal outcome pregnant smoker smoking resident urban rural "
    "vaccinated confirmed severe symptomatic married migrant foreign exposed treated duplicate"
)
_ATTRIBUTE = re.compile(
    rf"(is|has|was)?({_ATTRIBUTES.replace(' ', '|')})(yn|flag|group|status|\d.*)?"
)


@dataclass(frozen=True, eq=False)
class Cases:
    """`counts[i]` cases are on the lists marked in `on[i]`, and stand at `rows[i]` of the table."""

    on: Array
    counts: Array
    rows: Array
    lists: tuple[str, ...]
    layout: str


def named_as_id(column: Column) -> bool:
    ends_in_id = re.search(r"[\W_]id$|[a-z]I[dD]$", column.name or "")
    return bool(_ID.fullmatch(column.key or "") or ends_in_id) and not named_as_source(column)


def named_as_source(column: Column) -> bool:
    return bool(_SOURCE.fullmatch(column.key or ""))


def named_as_count(column: Column) -> bool:
    return column.named(names.FREQUENCY + names.COUNT) or bool(_COUNT.fullmatch(column.key or ""))


def named_as_attribute(column: Column) -> bool:
    """'sex', 'Died (1=yes)' or 'is_male'. Not 'deaths', which is often a register."""
    return bool(_ATTRIBUTE.fullmatch(column.key or ""))


def flag_values(columns: list[Column]) -> str:
    return ",".join(column.flag_value for column in columns)
