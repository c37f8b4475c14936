"""What is known of each occasion of a survival study."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from care.captures.data import Covariate


@dataclass(frozen=True, eq=False)
class OccasionCovariate(Covariate):
    missing: tuple[int, ...] = ()
    """The occasions, from 0, whose values only fill a place. No model may use them."""


def lacking(covariate: Covariate, needed: Iterable[int]) -> list[int]:
    """Those of the `needed` occasions on which it has no value."""
    missing = covariate.missing if isinstance(covariate, OccasionCovariate) else ()
    return [occasion for occasion in needed if occasion in missing]
