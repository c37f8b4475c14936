"""The result of `care lists`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from care.models.closed.answer.checks import Check
from care.models.lists.cross_checks import CrossChecks
from care.models.results import Estimate, Fit, Rank, Result

SCORES = tuple(step / 10 for step in range(-40, 41))
"""The normal scores at which a mixture's quantiles are kept."""


@dataclass(frozen=True)
class Listing:
    """One list."""

    name: str
    cases: int
    only_here: int
    completeness: Estimate
    """Its share of all the cases that there are."""


@dataclass(frozen=True)
class Overlap:
    """The cases that are on these lists and on no other."""

    lists: tuple[str, ...]
    cases: int


@dataclass(frozen=True)
class Dependence:
    """Between one pair of lists, judged across all the models."""

    lists: tuple[str, str]
    shared: int
    """The cases on both."""
    weight: float
    """The share of the weight on models in which the two interact."""
    clear: bool
    odds_ratio: float | None
    """In the best such model. Above 1, a case on one is more often on the other."""


@dataclass(frozen=True)
class Effort:
    """How many of the models were fitted."""

    fitted: int
    possible: int
    seed: int | None = None
    """Of the search, where they were too many to fit them all."""


@dataclass(frozen=True, kw_only=True)
class ListsResult(Result[Fit]):
    estimate: Estimate
    """Where the data cannot bound N, it has a lower limit alone."""
    missed: Estimate
    method: Literal["average", "chapman", "total"]
    """An average of `fits`; Chapman's, for two lists; or the sum of `groups`."""
    lists: tuple[Listing, ...]
    overlaps: tuple[Overlap, ...]
    dependence: tuple[Dependence, ...] = ()
    heterogeneity_weight: float | None = None
    ranking: tuple[Rank, ...] = ()
    unbounded_weight: float = 0.0
    """The share of the weight that models left out of the average would have had."""
    rivals: tuple[str, ...] = ()
    """The well-supported models that disagree."""
    effort: Effort | None = None
    """`fits` and `ranking` hold only the best of these, so their weights may add up to under 1."""
    fit_check: Check | None = None
    """A deviance, or for many lists a score statistic."""
    seed: int | None = None
    missed_quantiles: tuple[float, ...] = ()
    """Of the mixture, at normal scores from -4 to 4 in steps of 0.1. Strata are added by these."""
    cross_checks: CrossChecks | None = None
    groups: tuple[ListsResult, ...] = ()
    """Each stratum's own result."""
