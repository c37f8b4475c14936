"""Whether a table's headings name lists, which have no order, or occasions in time."""

from __future__ import annotations

import re

from care.captures.data import Histories

_LIST_WORD = re.compile(r"list|source|regist", re.IGNORECASE)
_TIME_WORD = re.compile(
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?"
    r"|nov(ember)?|dec(ember)?|mon|tues?|wed|thu(rs)?|fri|sat|sun|[a-z]*day|spring|summer|autumn"
    r"|fall|winter|first|second|third|last|one|two|three|early|late|before|after|morning|evening"
    r"|night|week|month|year|visit|session|occasion|(re)?capture|[ivx]+"
)


def names_lists(data: Histories) -> bool:
    """True of "clinic, lab, registry". In doubt it is False, so that closure is still checked."""
    names = data.occasion_names
    if not (names and all(names)) or data.occasion_dates or data.losses:
        return False
    # One heading such as ICD10 is a name; two that suggest an order are a series.
    return sum(map(_suggests_order, names)) < 2


def _suggests_order(name: str) -> bool:
    if _LIST_WORD.search(name):
        return False
    words = re.findall(r"[a-z]+", name.lower())
    return len(name) == 1 or any(map(str.isdigit, name)) or any(map(_TIME_WORD.fullmatch, words))
