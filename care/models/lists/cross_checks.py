"""Other estimates to set beside the average: by sample coverage, and from each pair of lists."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from care.captures.data import Histories
from care.models.closed.summaries.two_sample import chapman
from care.models.lists import coverage
from care.models.lists.coverage import CoverageEstimate
from care.models.lists.margins import Margins, Resampler
from care.models.lists.overlap import list_names
from care.models.results import Estimate
from care.notes import Note

_FEWEST_LISTS = 3
"""Two lists are their own only pair, and say nothing about dependence."""


@dataclass(frozen=True)
class Covariation:
    """A pair's coefficient of covariation, if N is that estimator's. 0 is independence."""

    estimator: str
    value: float


@dataclass(frozen=True)
class PairEstimate:
    lists: tuple[str, str]
    shared: int
    abundance: Estimate
    """Chapman's, from these two alone. It can be below the number on all the lists."""
    covariation: tuple[Covariation, ...]


@dataclass(frozen=True)
class CrossChecks:
    sample_coverage: float
    estimates: tuple[CoverageEstimate, ...]
    preferred: str | None
    """The estimator that Chao et al. (2001) advise for these data, if it has a value."""
    bound_only: bool
    """Whether they advise it as a bound on N, and no more."""
    replications: int
    seed: int
    pairs: tuple[PairEstimate, ...]


def cross_checks(data: Histories, level: float, seed: int) -> CrossChecks | None:
    if data.plain.caught.any(axis=0).sum() < _FEWEST_LISTS:
        return None
    resampler = Resampler(data)
    covered = coverage.sample_coverage(resampler.observed)
    found = tuple(coverage.estimate(one, resampler, level, seed) for one in coverage.ESTIMATORS)
    sizes = {one.estimator: one.abundance.value for one in found if one.abundance.value}
    advised = [coverage.HIGH_COVERAGE] if covered >= coverage.ENOUGH_COVERAGE else []
    preferred = next((e.name for e in (*advised, coverage.ONE_STEP) if e.name in sizes), None)
    pairs = tuple(_pairs(resampler.observed, list_names(data), sizes, level))
    bound_only = preferred != coverage.HIGH_COVERAGE.name
    return CrossChecks(covered, found, preferred, bound_only, coverage.REPLICATIONS, seed, pairs)


def _pairs(
    margins: Margins, names: Sequence[str], sizes: dict[str, float], level: float
) -> Iterator[PairEstimate]:
    lists = zip(names, map(int, margins.on_list[0]))
    for ((first, on_first), (second, on_second)), shared in zip(
        itertools.combinations(lists, 2), map(int, margins.on_pair[0])
    ):
        if not (on_first and on_second):
            continue
        size = chapman(on_first, on_second, shared, level)
        if not shared:
            size = replace(size, reason=Note("pair_shares_none"))
        covariation = tuple(
            Covariation(name, n * shared / (on_first * on_second) - 1) for name, n in sizes.items()
        )
        yield PairEstimate((first, second), shared, size, covariation)
