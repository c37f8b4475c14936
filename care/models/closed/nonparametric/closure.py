"""The textbook tests of closure. A response to capture misleads both, so they raise no warning."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from care.arrays import Array
from care.captures.data import Histories, last_occasions
from care.captures.summaries import first_occasions, summarise, transition_counts
from care.models.closed.markov import chain
from care.models.closed.nonparametric.frequencies import surveyed
from care.models.closed.sample import Sample
from care.models.results import ChiSquareTest
from care.notes import Note
from care.numerics.intervals import chi_square_tail

OTIS, STANLEY_BURNHAM = "Otis (z)", "Stanley-Burnham"
_LEAST_OCCASIONS = 3
"""Both tests look at what happens between the first occasion and the last."""
_LEAST_EXPECTED = 2
"""Stanley and Burnham skip a 2 x 2 table with a smaller expected count."""


def closure_tests(sample: Sample) -> tuple[ChiSquareTest, ...]:
    """Otis's statistic is a normal z, and has no df. Counts of captures have no tests."""
    if not isinstance(sample.data, Histories):
        return ()
    data = sample.shared(surveyed)
    return (otis_test(data), *_stanley_burnham(_released(data), data.losses))


def otis_test(data: Histories) -> ChiSquareTest:
    """It fits no model. Every occasion of `data` was surveyed."""
    return _otis(_released(data), data.losses)


def _released(data: Histories) -> Histories:
    """A loss would pass for a death. Among the other animals both null models still hold."""
    if data.lost is None:
        return data
    released = replace(data, counts=data.counts - data.lost, lost=None)
    return released.take(released.counts > 0)


def _otis(data: Histories, losses: int) -> ChiSquareTest:
    """Otis et al. (1978): are first and last captures closer than chance would put them?"""
    t, times = data.occasions, data.caught.sum(axis=1)
    if t < _LEAST_OCCASIONS:
        return ChiSquareTest(OTIS, note=Note("closure_needs_occasions", least=_LEAST_OCCASIONS))
    spans = last_occasions(data.caught) - first_occasions(data.caught)
    counts = data.counts.astype(float)
    f, total_span = (np.bincount(times, weights, t) for weights in (counts, counts * spans))
    used = 2 + np.flatnonzero(f[2:t])
    if not used.size:
        return ChiSquareTest(OTIS, note=Note("closure_test_too_thin"))
    k, f, total_span = used.astype(float), f[used], total_span[used]
    excess = total_span / f - (k - 1) * (t + 1) / (k + 1)
    variance = 2 * (t - k) * (k - 1) * (t + 1) / ((k + 2) * (k + 1) ** 2 * f)
    z = float(excess.sum() / math.sqrt(variance.sum()))
    return ChiSquareTest(OTIS, z, None, float(ndtr(z)), Note("otis_assumes", losses=losses))


def _stanley_burnham(data: Histories, losses: int) -> list[ChiSquareTest]:
    """Stanley and Burnham (1999): Mt against Jolly-Seber (JS), by way of a model with no
    recruitment (NR) or one with no mortality (NM). The overall test comes first."""
    occasions = np.flatnonzero(data.caught.any(axis=0)).tolist()
    if len(occasions) < _LEAST_OCCASIONS or data.captures == data.animals:
        return [ChiSquareTest(STANLEY_BURNHAM, note=Note("closure_test_too_thin"))]
    data = data.rows_picked(occasions)
    summary = summarise(data)
    each, first, last = np.array([summary.caught, summary.first_caught, summary.last_caught], float)
    seen_by, seen_from = first.cumsum(), last[::-1].cumsum()[::-1]
    missed_between = seen_by + seen_from - data.animals - each

    nr_js = _tables(each, each - first, missed_between, seen_from)
    nm_js = _tables(each, each - last, missed_between, seen_by)
    mt_nr = _mt_against_no_recruitment(data, each, last, seen_from), data.occasions - 2
    overall = nr_js[0] + mt_nr[0], nr_js[1] + mt_nr[1]
    mt_nm = overall[0] - nm_js[0], overall[1] - nm_js[1]
    parts = {"NR vs JS": nr_js, "Mt vs NR": mt_nr, "NM vs JS": nm_js, "Mt vs NM": mt_nm}
    return [
        _test(STANLEY_BURNHAM, *overall, Note("stanley_burnham_assumes", losses=losses)),
        *(
            _test(f"{STANLEY_BURNHAM}, {name}", *part, Note("closure_component", name=name))
            for name, part in parts.items()
        ),
    ]


def _tables(caught: Array, both: Array, missed: Array, present: Array) -> tuple[float, int]:
    """Pearson's statistic and df, over a 2 x 2 table for each occasion. Of those `present`, some
    were `caught`; `both` of these, and `missed` of the rest, were also seen on the other side."""
    also = both + missed
    least = np.minimum(caught, present - caught) * np.minimum(also, present - also) / present
    margins = caught * (present - caught) * also * (present - also)
    used = least >= _LEAST_EXPECTED
    squares = present * (both * present - caught * also) ** 2
    return float((squares[used] / margins[used]).sum()), int(used.sum())


def _mt_against_no_recruitment(
    data: Histories, each: Array, last: Array, seen_from: Array
) -> float:
    mt = chain.solve(lambda state, j: str(j), transition_counts(data)[None], conditional=False)
    p = mt.probabilities[0]
    if not p.all():  # So few recaptures that N is infinite, to rounding.
        return math.nan
    from_then = 1 - (1 - p)[::-1].cumprod()[::-1]
    again = _binomial((each - last)[:-1], each[:-1], from_then[1:])
    return again + _binomial(each[:-1], seen_from[:-1], (p / from_then)[:-1])


def _binomial(successes: Array, trials: Array, chances: Array) -> float:
    variances = trials * chances * (1 - chances)
    uncertain = variances > 0
    return float(((successes - trials * chances)[uncertain] ** 2 / variances[uncertain]).sum())


def _test(name: str, statistic: float, df: int, note: Note) -> ChiSquareTest:
    if df < 1 or math.isnan(statistic):
        return ChiSquareTest(name, note=Note("closure_test_too_thin"))
    if statistic < 0:
        return ChiSquareTest(name, note=Note("closure_component_negative"))
    return ChiSquareTest(name, statistic, df, chi_square_tail(statistic, df), note)
