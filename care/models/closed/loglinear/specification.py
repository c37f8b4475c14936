"""Model names as users write them: Mt, Mth-Darroch, Mh Poisson1.5, [12,3,4], [gp*lab,clinic]."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from care.arrays import Array
from care.errors import InputError
from care.models.poisson.heterogeneity import Heterogeneity, parse_heterogeneity
from care.words import listed

Term = tuple[int, ...]
"""Lists, counted from 0, that interact."""

_KINDS = ("Chao", "Poisson2", "Darroch", "Gamma3.5")
DEFAULT_MODELS = (
    "M0",
    "Mt",
    *(f"{m} {kind}" for m in ("Mh", "Mth") for kind in _KINDS),
    "Mb",
    "Mbh",
)
_MOST_IN_A_TERM = 10


@dataclass(frozen=True, eq=False)
class Specification:
    name: str
    time: bool = False
    heterogeneity: Heterogeneity | None = None
    behaviour: bool = False
    interactions: tuple[Term, ...] = ()
    design: Array | None = None
    own_terms: bool = False
    """Written as a list of terms, or given as a design, rather than known by a name."""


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
    if not found or (found[2] and found[1] not in ("h", "th")):
        raise InputError(
            f"{text!r} is not a model. Use M0, Mt, Mb, Mbh or Mtb; Mh or Mth with Chao, Poisson, "
            "Darroch or Gamma, as in Mth-Darroch; or interactions, as in [12,3,4]."
        )
    effects = found[1].replace("o", "0")
    if effects not in ("h", "th"):
        return Specification(f"M{effects}", time="t" in effects, behaviour="b" in effects)
    own = (
        heterogeneity if heterogeneity and not found[2] else parse_heterogeneity(found[2] or "Chao")
    )
    return Specification(f"M{effects} {own.name}", "t" in effects, own)


def _parse_term(text: str, lists: Sequence[str]) -> Term:
    keys = [name.casefold().replace(" ", "") for name in lists]
    parts = re.split(r"[*:]", text.casefold().replace(" ", ""))
    if len(parts) == 1 and len(lists) < 10 and parts[0].isdecimal() and parts[0] not in keys:
        parts = list(parts[0])
    members = set()
    for part in parts:
        if part and part in keys:
            members.add(keys.index(part))
        elif part.isdecimal() and 1 <= int(part) <= len(lists):
            members.add(int(part) - 1)
        else:
            known = f", or the names {listed(lists)}" if any(lists) else ""
            raise InputError(
                f"The term {text!r} names a list that the data lack. Use the numbers 1 to "
                f"{len(lists)}{known}, joined with *, as in [1*2,3]."
            )
    if len(members) > _MOST_IN_A_TERM:
        raise InputError(f"A term can join {_MOST_IN_A_TERM} lists at most, not {len(members)}.")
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
    joiner = "" if lists < 10 else "*"
    terms = ",".join(joiner.join(str(j + 1) for j in term) for term in highest)
    return f"[{terms}]" + (f" {heterogeneity.name}" if heterogeneity else "")


def term_column(term: Term) -> str:
    return "beta" + "*".join(str(j + 1) for j in term)
