"""Model names as users write them: Mt, Mth-Darroch, Mh Poisson1.5, [12,3,4], [gp*lab,clinic]."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from care.arrays import Array
from care.errors import InputError
from care.models.poisson.heterogeneity import Heterogeneity, parse_heterogeneity
from care.models.results import Effects
from care.notes import Note

Term = tuple[int, ...]
"""Lists, counted from 0, that interact."""

Design = object | Callable[[Array], object]
"""A matrix with no intercept and a row for each history from 11...1 down to 00...1, or a function
from those histories to one."""

_MOST_IN_A_TERM = 10
"""A term brings in all the terms within it: 1,013 of them for ten lists."""
_MOST_AS_DIGITS = 9
"""Up to this many lists, [12,3] can only mean that lists 1 and 2 interact."""


@dataclass(frozen=True, eq=False)
class Specification:
    """The columns of a model."""

    name: str
    time: bool = False
    heterogeneity: Heterogeneity | None = None
    behaviour: bool = False
    free_first: bool = False
    """With `behaviour`: the first occasion has its own probability, for the most catchable."""
    interactions: tuple[Term, ...] = ()
    design: Design = None
    own_terms: bool = False
    """Written as a list of terms, or given as a design, rather than known by a name."""

    @property
    def effects(self) -> Effects:
        uneven = self.free_first or self.heterogeneity is not None
        return Effects(
            self.time, "enduring" if self.behaviour else None, uneven, bool(self.interactions)
        )

    @property
    def log_linear(self) -> bool:
        return not (self.time and self.behaviour)


M0 = Specification("M0")
MT = Specification("Mt", time=True)
MB = Specification("Mb", behaviour=True)
MBH = Specification("Mbh", behaviour=True, free_first=True)
MTB = Specification("Mtb", time=True, behaviour=True)
_BY_LETTERS = {"0": M0, "o": M0, "t": MT, "b": MB, "bh": MBH, "tb": MTB}


def uneven(heterogeneity: Heterogeneity, time: bool) -> Specification:
    name = f"Mth {heterogeneity.name}" if time else f"Mh {heterogeneity.name}"
    return Specification(name, time, heterogeneity)


def split_models(models: str | Iterable[str]) -> list[str]:
    """Names separated by commas, except within brackets."""
    parts = [models] if isinstance(models, str) else models
    names = (name for part in parts for name in re.findall(r"(?:\[[^]]*]|[^,])+", part))
    return [name.strip() for name in names if name.strip()]


def parse_model(
    text: str, lists: Sequence[str], heterogeneity: Heterogeneity | None = None
) -> Specification:
    """`lists` has a name for each occasion; `heterogeneity` applies where `text` gives none."""
    if bracketed := re.fullmatch(r"\[(.*)](.*)", text):
        terms = [_parse_term(term.strip(), lists) for term in bracketed[1].split(",")]
        own = parse_heterogeneity(bracketed[2]) if bracketed[2].strip() else heterogeneity
        return interaction_model(terms, len(lists), own)
    found = re.fullmatch(r"m(0|o|tb|th|bh|t|h|b)[\s_+-]*(.*)", text.lower())
    if not found or (found[2] and found[1] in _BY_LETTERS):
        raise InputError(Note("not_a_model", text=text))
    letters, kind = found.groups()
    if letters in _BY_LETTERS:
        return _BY_LETTERS[letters]
    if kind or not heterogeneity:
        heterogeneity = parse_heterogeneity(kind or "Chao")
    return uneven(heterogeneity, time="t" in letters)


def _parse_term(text: str, lists: Sequence[str]) -> Term:
    keys = [name.casefold().replace(" ", "") for name in lists]
    parts = re.split(r"[*:]", text.casefold().replace(" ", ""))
    if (
        len(parts) == 1
        and len(lists) <= _MOST_AS_DIGITS
        and parts[0].isdecimal()
        and parts[0] not in keys
    ):
        parts = list(parts[0])
    members = set()
    for part in parts:
        if part and part in keys:
            members.add(keys.index(part))
        elif part.isdecimal() and 1 <= int(part) <= len(lists):
            members.add(int(part) - 1)
        else:
            raise InputError(Note("unknown_list", term=text, lists=lists))
    if len(members) > _MOST_IN_A_TERM:
        raise InputError(Note("term_too_large", most=_MOST_IN_A_TERM, lists=len(members)))
    return tuple(sorted(members))


def interaction_model(
    terms: Iterable[Term], lists: int, heterogeneity: Heterogeneity | None
) -> Specification:
    """The hierarchical model with these terms, all that they contain, and every main effect."""
    closure = {
        part
        for term in terms
        for size in range(2, len(term) + 1)
        for part in itertools.combinations(term, size)
    }
    contained = {part for term in closure for part in itertools.combinations(term, len(term) - 1)}
    highest = (closure | {(j,) for j in range(lists)}) - contained
    name = hierarchy_name(
        sorted(highest, key=lambda term: (-len(term), term)), lists, heterogeneity
    )
    ordered = tuple(sorted(closure, key=lambda term: (len(term), term)))
    return Specification(name, True, heterogeneity, interactions=ordered, own_terms=True)


def hierarchy_name(highest: Iterable[Term], lists: int, heterogeneity: Heterogeneity | None) -> str:
    joiner = "" if lists <= _MOST_AS_DIGITS else "*"
    terms = ",".join(joiner.join(str(j + 1) for j in term) for term in highest)
    return f"[{terms}]" + (f" {heterogeneity.name}" if heterogeneity else "")


def term_column(term: Term) -> str:
    return "beta" + "*".join(str(j + 1) for j in term)
