"""The warnings of a Markov analysis."""

from __future__ import annotations

from collections.abc import Sequence

from care.models import averaging
from care.models.closed.markov.results import MarkovFit
from care.models.closed.review import Review
from care.models.results import Caution, ChiSquareTest, Rank
from care.notes import Note


def cautions(
    review: Review,
    fits: Sequence[MarkovFit],
    ranking: Sequence[Rank],
    goodness: ChiSquareTest | None,
) -> tuple[Caution, ...]:
    """`goodness` is the test of the best model. Where it has none, the family's check serves."""
    from care.models.closed.answer.checks import WARNING_LEVEL

    found = review.closure_warnings() + review.heterogeneity_warnings(allowed_for=False)
    if goodness is None or goodness.p_value is None:
        found += review.misfit_warnings()
    elif goodness.p_value <= WARNING_LEVEL:
        note = Note("best_fits_badly", model=ranking[0].model, p_value=goodness.p_value)
        found.append(Caution("misfit", note))
    if rivals := averaging.rivals(fits, ranking):
        sizes = [(fit.model, fit.abundance.value) for fit in rivals]
        found.append(Caution("disagreement", Note("rivals_disagree", rivals=sizes)))
    return tuple(found)
