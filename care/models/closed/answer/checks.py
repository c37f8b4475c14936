"""Closure and fit, judged against data sets simulated from the best closed model.

The textbook tests take a behavioural response for births and deaths, and a deviance on sparse
cells is not chi-square. Simulating from a model that has the response avoids both.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.models.closed.answer.resampling import Tallies, draw_seen, tallies
from care.models.closed.logistic.solution import Solution
from care.notes import Note
from care.numerics.replication import generator

SIMULATED = 399
"""Data sets. A P near 0.05 is then known to about 0.01."""
WARNING_LEVEL = 0.05
"""Whatever the level of the intervals."""
LEAST_OCCASIONS = 4
"""With three, every gap that skips an occasion has the same length."""
_POOL_CELLS = 2_000_000
"""Animals times occasions, in all. Larger data are set against smaller data sets, rescaled."""
_LEAST_SIMULATED = 25
"""Animals in a data set, however many the occasions."""
_MOST_MATCHED = 40
"""Occasions whose catches are each allowed for: a tenth as many as there are data sets."""
_LEAST_MISFIT = 1.0
"""Where the totals fix every count, the statistics are rounding, and their order means nothing."""
_SLIGHT = 0.01
"""Gaps shorter by less than this share are within the error of any model, and harm N no more."""


@dataclass(frozen=True)
class Check:
    """`p_value` is the share of simulated data sets at least as extreme as the one observed."""

    name: str
    observed: float | None = None
    expected: float | None = None
    p_value: float | None = None
    failed: bool = False
    note: Note | None = None
    """Why the check could not be made."""


@dataclass(frozen=True)
class Checks:
    closure: Check
    """On the mean length of the gaps between captures that skip an occasion."""
    fit: Check
    """On a chi-square of the summary counts."""
    model: str | None = None
    seed: int | None = None
    simulated: int = 0


def not_checked(reason: Note) -> Checks:
    return Checks(Check("closure", note=reason), Check("fit", note=reason))


def check(data: Histories, best: Solution, model: str, seed: int, ordered: bool = True) -> Checks:
    """Without `ordered`, only each animal's number of captures is known."""
    size = min(data.animals, max(_POOL_CELLS // (SIMULATED * data.occasions), _LEAST_SIMULATED))
    loss = data.losses / data.captures
    with np.errstate(all="ignore"):
        drawn = draw_seen(best, size * SIMULATED, loss, generator(seed))
    simulated = tallies(drawn, np.ones(len(drawn)), SIMULATED)
    observed = tallies(data.plain.caught, data.plain.counts)
    share = size / data.animals
    if not ordered:
        closure = Check("closure", note=Note("closure_needs_order"))
    elif data.occasions < LEAST_OCCASIONS:
        closure = Check("closure", note=Note("closure_needs_occasions", least=LEAST_OCCASIONS))
    else:
        closure = _closure(observed, simulated, share)
    return Checks(closure, _fit(observed, simulated, share, ordered), model, seed, SIMULATED)


def _magnifier(share: float) -> float:
    """A departure from the simulated mean, times this, is on the scale of a simulated one."""
    return 1 / math.sqrt(share + 1 / SIMULATED)


def _tail(simulated: Array, observed: float) -> float:
    return (1 + int((simulated >= observed - 1e-9 * abs(observed)).sum())) / (1 + len(simulated))


def _closure(observed: Tallies, simulated: Tallies, share: float) -> Check:
    """Deaths and arrivals shorten gaps that skip an occasion; an ephemeral response does not."""
    lengths = np.arange(observed.gaps.shape[1])[2:]
    seen, drawn = observed.gaps[0, 2:], simulated.gaps[:, 2:]
    drawn = drawn[drawn.any(axis=1)]
    if not seen.any() or len(drawn) * WARNING_LEVEL < 1:
        return Check("closure", note=Note("closure_needs_gaps"))
    mean, means = float(seen @ lengths / seen.sum()), drawn @ lengths / drawn.sum(axis=1)
    expected = float((drawn @ lengths).sum() / drawn.sum())
    p_value = _tail(expected - means, (expected - mean) * _magnifier(share))
    failed = p_value <= WARNING_LEVEL and mean < expected * (1 - _SLIGHT)
    return Check("closure", mean, expected, p_value, failed)


def _fit(observed: Tallies, simulated: Tallies, share: float, ordered: bool) -> Check:
    """The model was fitted to the observed data alone, which would flatter it. So every data set's
    counts are first regressed on the totals that a fit matches, in place of refitting."""

    def departures(seen: Array, drawn: Array) -> Array:
        mean = drawn.mean(axis=0)
        return np.vstack([(seen * share - mean) * _magnifier(share), drawn - mean])

    counts = departures(_counts(observed, ordered), _counts(simulated, ordered))
    matched = departures(_matched(observed, ordered), _matched(simulated, ordered))
    matched /= np.maximum(np.abs(matched).max(axis=0), 1)
    residuals = counts - matched @ np.linalg.lstsq(matched, counts, rcond=None)[0]
    # One more in each variance keeps a single odd animal from deciding the matter.
    statistics = (residuals**2 / (residuals[1:].var(axis=0) + 1)).sum(axis=1)
    statistic, p_value = float(statistics[0]), _tail(statistics[1:], statistics[0])
    failed = p_value <= WARNING_LEVEL and statistic > _LEAST_MISFIT
    return Check("fit", statistic, float(statistics[1:].mean()), p_value, failed)


def _counts(one: Tallies, ordered: bool) -> Array:
    if not ordered:
        return one.frequencies
    return np.hstack([one.frequencies, one.gaps, one.first, one.last, one.pairs])


def _matched(one: Tallies, ordered: bool) -> Array:
    """What the family's parameters answer to: moments of the number of captures for the mixtures,
    and the catches, the mean first occasion and runs of captures for time and the responses."""
    numbers = np.arange(1.0, one.frequencies.shape[1] + 1)
    totals = [one.frequencies @ numbers**power for power in (1, 2, 3)]
    if ordered:
        totals += [one.first @ numbers, one.gaps[:, 1]]
        if len(numbers) <= _MOST_MATCHED:
            totals += list(one.each.T)
    return np.column_stack(totals)
