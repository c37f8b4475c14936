"""What follows from N: the cases missed, each list's completeness, and the total of strata."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from care.arrays import Array
from care.models import averaging
from care.models.lists.results import SCORES, ListsResult
from care.models.results import Estimate
from care.numerics.intervals import normal_quantile
from care.numerics.replication import generator

_DRAWS = 100_000
"""Enough to fix a limit to about a hundredth of a standard error."""
_STREAM = 3
"""Of the seed's random streams, the one that the total uses."""


def missed(size: Estimate, seen: int) -> Estimate:
    value, lower, upper = (n and n - seen for n in (size.value, size.lower, size.upper))
    return Estimate("missed", value, size.se, lower, upper, size.reason)


def completeness(cases: int, size: Estimate) -> Estimate:
    """The list's share of these very cases: its own count is known, and only N is in doubt."""
    value, lower, upper = (cases / n if n else None for n in (size.value, size.upper, size.lower))
    return Estimate("completeness", value, None, lower, upper, size.reason)


def total(strata: Sequence[ListsResult], level: float, seed: int) -> Estimate:
    """N over independent strata, all analysed at this level. It is unbounded if any one is.

    The estimate is the sum of theirs. The limits are those of the sum of draws from their mixtures.
    A sum of skewed draws drifts above the estimate, so the lower limit is scaled back by as much.
    """
    if len(strata) == 1:
        return strata[0].estimate
    seen = sum(stratum.data.animals for stratum in strata)
    bounded = [stratum for stratum in strata if stratum.estimate.value is not None]
    random, scores = generator(seed, _STREAM), ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
    draws = np.zeros(_DRAWS)
    for stratum in bounded:
        draws += random.permutation(_missed_at(scores, stratum))
    unseen = sum(stratum.missed.value or 0 for stratum in bounded)
    median, lower, upper = np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2]).tolist()
    shift = max(median - unseen, 0)
    lower = min(lower * (1 - shift / median) if median else 0, unseen)
    if len(bounded) < len(strata):
        lower += sum(s.missed.lower or 0 for s in strata if s.estimate.value is None)
        return averaging.unbounded(seen + math.floor(lower))
    limits = seen + math.floor(lower), seen + math.ceil(max(upper, unseen))
    return Estimate("N", seen + unseen, None, *limits)


def _missed_at(scores: Array, stratum: ListsResult) -> Array:
    if stratum.missed_quantiles:
        return np.interp(scores, SCORES, stratum.missed_quantiles)
    # Chapman's limits are exact: take each side as log-normal through them, in 1 + missed.
    part = stratum.missed
    centre, lower, upper = np.log1p([part.value or 0, part.lower or 0, part.upper or 0])
    reach = np.where(scores < 0, centre - lower, upper - centre) / normal_quantile(stratum.level)
    return np.maximum(np.expm1(centre + scores * reach), 0)
