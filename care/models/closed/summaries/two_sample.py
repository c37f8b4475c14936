"""Two samples: Chapman's (1951) estimate, with exact hypergeometric limits."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from care.models import averaging
from care.models.results import Estimate

_REACH_IN_SDS, _LEAST_REACH = 8, 30
"""Recaptures this far from their mean, both together, hold under 1e-14 of the probability."""


def chapman(
    marked: int, caught: int, recaptured: int, level: float, name: str = "N", removed: int = 0
) -> Estimate:
    """`marked` were released, and `recaptured` of them were among the `caught` of the second
    sample. N also counts those `removed` before it. With no recapture N has a lower limit alone."""
    seen, tail = marked + caught - recaptured, (1 - level) / 2
    if not (marked and caught):
        return averaging.unbounded(removed + seen, name)

    def at(size: int) -> tuple[float, float]:
        return tails(size, marked, caught, recaptured)

    lower = least_whole(lambda size: at(size)[0] > tail, seen)
    if not recaptured:
        return averaging.unbounded(removed + lower, name)
    upper = least_whole(lambda size: at(size)[1] <= tail, lower) - 1
    unseen, variance = chapman_unseen(marked, caught, recaptured)
    value = seen + unseen
    # The limits are whole numbers from another method, and can fall just short of the estimate.
    lower, upper = min(lower, math.floor(value)), max(upper, math.ceil(value))
    return Estimate(name, removed + value, math.sqrt(variance), removed + lower, removed + upper)


def chapman_unseen(marked: int, caught: int, recaptured: int) -> tuple[float, float]:
    """The number in neither sample, and Seber's variance of N."""
    unseen = (marked - recaptured) * (caught - recaptured) / (recaptured + 1)
    return unseen, unseen * (marked + 1) * (caught + 1) / ((recaptured + 1) * (recaptured + 2))


def tails(size: int, marked: int, caught: int, recaptured: int) -> tuple[float, float]:
    """The chances of so few recaptures, and of so many, in a population of this size.

    Each probability comes from its neighbour, since log-factorials of millions lose digits.
    """
    mean = marked * caught / size
    sd = math.sqrt(mean * (1 - marked / size) * (1 - caught / size))
    reach = _REACH_IN_SDS * sd + _LEAST_REACH
    least = max(0, marked + caught - size, math.floor(mean - reach))
    most = min(marked, caught, math.ceil(mean + reach))
    if not least <= recaptured <= most:
        return (0.0, 1.0) if recaptured < least else (1.0, 0.0)
    k = np.arange(least, most, dtype=float)
    ratios = (marked - k) * (caught - k) / ((k + 1) * (float(size - marked - caught) + k + 1))
    logs = np.r_[0, np.log(ratios).cumsum()]
    chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    place = recaptured - least
    return float(chances[: place + 1].sum()), float(chances[place:].sum())


def least_whole(holds: Callable[[int], bool], start: int) -> int:
    """The least whole number from `start` that `holds`, as all larger ones do."""
    below, above = start - 1, start
    while not holds(above):
        below, above = above, 2 * above
    while above - below > 1:
        middle = (below + above) // 2
        if holds(middle):
            above = middle
        else:
            below = middle
    return above
