"""Formulas such as `sex * t + weight`. They are parsed, and never run as Python."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from care.errors import InputError
from care.notes import Note

TIME, NEW, TRAP = "t", "new", "trap"
BUILT_IN = (TIME, NEW, TRAP)
_ALIASES = {"time": TIME}
TRENDS = ("trend", "T", "Time")
"""A straight line in time. The last two are what MARK and RMark call it."""
INTERVAL = "interval"
"""The logarithm of the time to the next occasion. Steady arrivals have a slope of 1 in it."""
RESERVED = (*BUILT_IN, *_ALIASES)
_CONSTANT = ("1", ".")
_OPERATORS = frozenset("+*:()")
_TOKEN = re.compile(r"""\s*(`[^`]+`|"[^"]+"|'[^']+'|[+*:()]|[^+*:()]*[^+*:()\s])""")
_BETWEEN_COMMAS = re.compile(r"""(?:`[^`]+`|"[^"]+"|'[^']+'|[^,])+""")
_MOST_TERMS = 256
"""Eight names, fully crossed. The terms double with each further one."""
_DEEPEST = 20
"""Brackets within brackets. Python's own stack sets a limit not far beyond."""

Term = tuple[str, ...]
"""The names that interact."""


@dataclass(frozen=True)
class Formula:
    text: str
    terms: tuple[Term, ...]
    """Besides the intercept, simplest first."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in self.terms for name in term))

    def resolved(self, known: Sequence[str]) -> Formula:
        """With each name spelled as it is in `known`, whatever its case was."""
        spelling = {name: _match(name, known, self.text) for name in self.names}
        terms = [tuple(dict.fromkeys(spelling[name] for name in term)) for term in self.terms]
        return Formula(self.text, _tidy(terms))


def _match(name: str, known: Sequence[str], formula: str) -> str:
    if name in known:
        return name
    lower = {other.casefold(): other for other in known}
    # To RMark's users, `time` is not `Time`.
    found = _ALIASES.get(name) or lower.get(name.casefold()) or _ALIASES.get(name.casefold())
    if found not in known:
        raise InputError(Note("unknown_in_formula", name=name, formula=formula, known=known))
    return str(found)


def parse(text: str | int) -> Formula:
    """A name with an operator or a bracket in it goes in quotes."""
    text = str(text).strip().removeprefix("~").strip()
    parser = _Parser(text)
    terms = parser.sum()
    if parser.tokens:
        raise parser.unexpected()
    return Formula(parser.spelled.strip(), _tidy(terms))


def parse_all(texts: str | Iterable[str] | None) -> list[Formula]:
    """One formula or several, which commas may separate."""
    if texts is None:
        return []
    several = [str(text) for text in (texts if isinstance(texts, Iterable) else [texts])]
    several = [texts] if isinstance(texts, str) else several or [""]
    return [parse(part) for text in several for part in _BETWEEN_COMMAS.findall(text) or [""]]


def _tidy(terms: Sequence[Term]) -> tuple[Term, ...]:
    distinct = {frozenset(term): term for term in reversed(terms) if term}
    return tuple(sorted(distinct.values(), key=lambda term: (len(term), terms.index(term))))


class _Parser:
    """`:` binds more tightly than `*`, and `*` than `+`."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.spelled, self.depth = text, _TOKEN.findall(text), "", 0

    def unexpected(self) -> InputError:
        found = self.tokens[0] if self.tokens else None
        return InputError(Note("bad_formula", formula=self.text, found=found))

    def _take(self, operator: str) -> bool:
        if self.tokens[:1] != [operator]:
            return False
        self.tokens.pop(0)
        self.spelled += f" {operator} " if operator in "+*" else operator
        return True

    def _chain(
        self,
        operator: str,
        part: Callable[[], list[Term]],
        combine: Callable[[list[Term], list[Term]], list[Term]],
    ) -> list[Term]:
        terms = part()
        while self._take(operator):
            terms = list(dict.fromkeys(combine(terms, part())))
            if len(terms) > _MOST_TERMS:
                raise InputError(Note("formula_too_large", formula=self.text))
        return terms

    def sum(self) -> list[Term]:
        return self._chain("+", self._product, lambda left, right: left + right)

    def _product(self) -> list[Term]:
        return self._chain("*", self._interaction, lambda a, b: a + b + _crossed(a, b))

    def _interaction(self) -> list[Term]:
        return self._chain(":", self._atom, _crossed)

    def _atom(self) -> list[Term]:
        if self._take("("):
            self.depth += 1
            if self.depth > _DEEPEST:
                raise InputError(Note("formula_too_large", formula=self.text))
            terms = self.sum()
            if not self._take(")"):
                raise self.unexpected()
            self.depth -= 1
            return terms
        if not self.tokens or self.tokens[0] in _OPERATORS:
            raise self.unexpected()
        name = self.tokens.pop(0)
        self.spelled += "1" if name in _CONSTANT else name
        if name in _CONSTANT:
            return [()]
        return [(name[1:-1] if name[0] == name[-1] and name[0] in "`\"'" else name,)]


def _crossed(left: list[Term], right: list[Term]) -> list[Term]:
    return [tuple(dict.fromkeys(one + other)) for one in left for other in right]
