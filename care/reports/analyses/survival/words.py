"""How the report and the plots of `care survival` speak of spans, groups and chances."""

from __future__ import annotations

import math

from care.models.open.survival.results import SurvivalResult
from care.models.results import Estimate
from care.reports.cells import Number

_LEAST_DECIMALS, _MOST_DECIMALS = 3, 8
_STATES = {
    "new=0": "residents",
    "new=1": "new animals",
    "trap=0": "missed last time",
    "trap=1": "caught last time",
}


def span(result: SurvivalResult) -> str:
    """What a survival refers to."""
    if result.unit:
        return f"per {result.unit}"
    return "per interval" if set(result.intervals) == {1} else "per unit of --intervals"


def group_name(label: str) -> str:
    return ", ".join(_STATES.get(part, part) for part in label.split(", "))


def decimals_for(estimate: Estimate) -> int:
    """Enough for two figures of its distance from 0 or 1: daily survival is often 0.9987."""
    inside = [v for v in (estimate.value, estimate.lower) if v is not None and 0 < v < 1]
    if not inside:
        return _LEAST_DECIMALS
    needed = 1 - math.floor(math.log10(min(inside[0], 1 - inside[0])))
    return min(max(needed, _LEAST_DECIMALS), _MOST_DECIMALS)


def chance(value: float | None, decimals: int) -> str:
    return f"{value:g}" if value in (0, 1) else str(Number(value, decimals))
