"""Results of the Markov analyses."""

from __future__ import annotations

from dataclasses import dataclass

from care.captures.summaries import Counts, Summary
from care.choices import Memory
from care.models.deferred import deferred
from care.models.results import ChiSquareTest, Estimate, Fit, Rank, Result
from care.notes import Note

ByOccasion = tuple[float | None, ...]


@dataclass(frozen=True)
class CaptureProbabilities:
    """By the state before each occasion: a (unmarked), b (marked, just missed), c (just caught)."""

    pac: ByOccasion
    pbc: ByOccasion
    pcc: ByOccasion


@dataclass(frozen=True, kw_only=True)
class MarkovFit(Fit):
    """`log_likelihood` is the one that the method maximises: conditional except for a UMLE."""

    normal_interval: tuple[float, float] | None = None
    unconditional_log_likelihood: float | None = None
    conditional_log_likelihood: float | None = None
    capture_probabilities: CaptureProbabilities | None = None


@dataclass(frozen=True)
class Transitions:
    """Transitions into each occasion among the animals seen, named as in the CARE-4 guide."""

    n00: Counts
    n01: Counts
    n10: Counts
    n11: Counts
    naa: Counts
    nac: Counts
    nbb: Counts
    nbc: Counts
    ncb: Counts
    ncc: Counts


@dataclass(frozen=True, kw_only=True)
class MarkovResult(Result[MarkovFit]):
    with_covariates: bool
    memory: Memory
    occasion_file: str | None
    summary: Summary
    transitions: Transitions
    likelihood_ratio_tests: tuple[ChiSquareTest, ...]
    goodness_of_fit: tuple[ChiSquareTest, ...]
    ranking: tuple[Rank, ...]
    best_unconditional: str | None
    model_average: Estimate
    interpretation: Note = deferred()
    about_checks: Note = deferred()
