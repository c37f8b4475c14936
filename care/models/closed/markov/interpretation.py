"""What the best Markov model says about the animals' behaviour."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from care.arrays import Array
from care.captures.summaries import JUST_CAUGHT, MARKED, UNMARKED
from care.models.closed.logistic.design import ENDURING, EPHEMERAL
from care.models.closed.markov.fading import FADING, RHO
from care.models.closed.markov.results import CaptureProbabilities, MarkovFit
from care.models.closed.review import Review
from care.models.results import NO_EFFECTS, Effects, Estimate, Rank
from care.notes import Note

_AS_GOOD = 2
"""The customary difference in AIC within which models have much the same support."""
_ROUNDING = 1e-9
"""Averages of equal probabilities can differ by this much."""
_RESPONSES = {EPHEMERAL.name: "ephemeral", ENDURING.name: "enduring", FADING.name: "fading"}

Doubt = Callable[[str], Note | None]
"""What to say instead of "trap-happy" about a kind of response, if anything."""


def interpret(
    fits: Sequence[MarkovFit], ranking: Sequence[Rank], transitions: Array, review: Review
) -> Note:
    if not ranking:
        return Note("nothing_to_interpret")
    best = next(fit for fit in fits if fit.model == ranking[0].model)
    doubt = partial(_doubt, review, _lead(best, fits))
    if best.capture_probabilities:
        responses = _plain_responses(best.capture_probabilities, best.effects, transitions, doubt)
    else:
        responses = [_logistic_response(p, doubt) for p in best.parameters if p.name in _RESPONSES]
    if RHO.name in best:
        responses.append(_fading(best[RHO.name]))
    if responses and review.closure_warnings():
        responses.append(Note("response_if_closed"))
    if not (responses or (best.effects.behaviour and not best.capture_probabilities)):
        responses = [Note("no_response")]
    return Note(
        "interpretation",
        model=best.model,
        size=best.abundance.value,
        responses=responses,
        rivals=[rank.model for rank in ranking[1:] if rank.difference < _AS_GOOD],
        within=_AS_GOOD,
    )


def _lead(best: MarkovFit, fits: Sequence[MarkovFit]) -> float | None:
    """How far its AIC is below that of the model with no effects."""
    plain = next((fit.aic for fit in fits if fit.effects == NO_EFFECTS), None)
    return None if plain is None or best.aic is None else plain - best.aic


def _doubt(review: Review, lead: float | None, kind: str) -> Note | None:
    """Animals that are easy to catch are caught again, which looks like trap-happiness.

    So a rise is called that only if it beats every model without it, heterogeneous ones included.
    """
    from care.models.closed.answer.drivers import CLEAR_GAIN, support
    from care.models.closed.mixtures.forms import Form

    if not review.assessment:
        return Note("response_in_doubt", kind=kind, uneven=None)
    if kind == "fading":  # It lies between the family's two responses, and either can stand for it.
        ends = [_doubt(review, lead, end) for end in ("ephemeral", "enduring")]
        doubts = [bool(note.values["uneven"]) for note in ends if note]
        return Note("response_in_doubt", kind=kind, uneven=any(doubts)) if all(ends) else None
    for driver in review.assessment.drivers:
        if driver.effect == kind and driver.clear and (driver.odds_ratio or 1) >= 1:
            return None
    aics = {form: support(fit) for form, fit in review.assessment.by_form.items()}
    rival = min((form for form in aics if form.response != kind), key=aics.__getitem__)
    # The family has no model with both responses, nor with time and an enduring one. Where the
    # likelihoods are of the same captures, the Markov model can make its own case.
    comparable = review.whole and not review.data.source.losses
    if comparable and lead is not None and lead > aics[Form()] - aics[rival] + CLEAR_GAIN:
        return None
    return Note("response_in_doubt", kind=kind, uneven=rival.mixture is not None)


def _plain_responses(
    by_state: CaptureProbabilities, effects: Effects, transitions: Array, doubt: Doubt
) -> list[Note]:
    p = np.nan_to_num(np.array([by_state.pac, by_state.pbc, by_state.pcc], dtype=float))
    # The same occasions weigh on every state, so a time effect cannot pass for a response.
    weights = transitions[JUST_CAUGHT].sum(axis=1)
    if not weights.any():
        return [Note("behaviour_unknown")]
    unmarked, marked, just_caught = (p @ weights / weights.sum())[[UNMARKED, MARKED, JUST_CAUGHT]]
    if not transitions[MARKED].any():
        marked = unmarked if effects.behaviour == "ephemeral" else just_caught
    notes = []
    if abs(marked - unmarked) > _ROUNDING:
        instead = doubt("enduring") if marked > unmarked else None
        notes.append(instead or Note("enduring_chances", before=unmarked, after=marked))
    if abs(just_caught - marked) > _ROUNDING:
        instead = doubt("ephemeral") if just_caught > marked else None
        chances = Note("ephemeral_chances", after_miss=marked, after_capture=just_caught)
        notes.append(instead or chances)
    return notes


def _fading(rho: Estimate) -> Note:
    if rho.value is None:
        return Note("fading_unknown")
    return Note("response_fades", rho=rho.value, lower=rho.lower, upper=rho.upper)


def _logistic_response(effect: Estimate, doubt: Doubt) -> Note:
    kind, name = _RESPONSES[effect.name], effect.name
    if effect.value is None or effect.lower is None or effect.upper is None:
        return Note("response_not_estimable", kind=kind, name=name)
    if effect.lower < 0 < effect.upper:
        return Note("response_unclear", kind=kind, name=name, value=effect.value)
    instead = doubt(kind) if effect.value > 0 else None
    return instead or Note("response_clear", kind=kind, name=name, value=effect.value)
