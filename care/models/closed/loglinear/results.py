"""Results of the closed log-linear analysis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from care.captures.summaries import Counts, Summary
from care.errors import InputError
from care.models.deferred import deferred
from care.models.poisson.results import TableFit
from care.models.results import Estimate, Rank, Result
from care.notes import Note
from care.words import counted


@dataclass(frozen=True)
class Profile:
    """N by the multinomial likelihood; `curve` pairs N with the drop in log-likelihood."""

    abundance: Estimate
    curve: tuple[tuple[float, float], ...] = ()
    cutoff: float | None = None


@dataclass(frozen=True)
class NewCaptures:
    """Expected first captures on each occasion, and on further ones if the model can say."""

    fitted: tuple[float, ...]
    forecast: tuple[float, ...]
    chi_square: float
    mean_occasion: float
    variance_of_occasion: float


@dataclass(frozen=True, kw_only=True)
class ClosedFit(TableFit):
    lower_bound: bool = False
    bias_corrected: Estimate | None = None
    profile: Profile | None = None
    new_captures: NewCaptures | None = None
    own_terms: bool = False
    """The user chose its interactions or columns, and so will want their coefficients."""


@dataclass(frozen=True)
class Search:
    """Every model tried, best first; those without an estimate come last."""

    criterion: str
    method: str
    fits: tuple[ClosedFit, ...]

    def __repr__(self) -> str:
        fits = counted(len(self.fits), "model")
        return f"Search(criterion={self.criterion!r}, method={self.method!r}, fits=<{fits}>)"


@dataclass(frozen=True, kw_only=True)
class LoglinearResult(Result[ClosedFit]):
    caught_k_times: Counts
    summary: Summary | None
    m_array: tuple[Counts, ...] | None
    ranking: tuple[Rank, ...]
    search: Search | None
    show_coefficients: bool
    about_checks: Note = deferred()

    def _in_full(self, model: str) -> str:
        from care.models.closed.loglinear.specification import parse_model

        try:
            return parse_model(model, [""] * (self.data.occasions or 0)).name
        except InputError:
            return model


def chosen_fit(
    fits: Sequence[ClosedFit], ranking: Sequence[Rank], searched: bool
) -> ClosedFit | None:
    """The best by AIC, or by the search's own criterion."""
    if searched and fits[0].status.usable:
        return fits[0]
    return next((fit for fit in fits if ranking and fit.model == ranking[0].model), None)
