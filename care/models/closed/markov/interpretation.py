"""What the best Markov model says about the animals' behaviour."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from care.arrays import Array
from care.captures.summaries import JUST_CAUGHT, MARKED, UNMARKED
from care.models.closed.logistic.design import ENDURING, EPHEMERAL
from care.models.closed.markov.results import CaptureProbabilities, MarkovFit
from care.models.results import Effects, Estimate, Rank
from care.notes import Note

_AS_GOOD = 2
"""The customary difference in AIC within which models have much the same support."""
_ROUNDING = 1e-9
"""Averages of equal probabilities can differ by this much."""
_RESPONSES = {EPHEMERAL.name: "ephemeral", ENDURING.name: "enduring"}


def interpret(fits: Sequence[MarkovFit], ranking: Sequence[Rank], transitions: Array) -> Note:
    if not ranking:
        return Note("nothing_to_interpret")
    best = next(fit for fit in fits if fit.model == ranking[0].model)
    if best.capture_probabilities:
        responses = _plain_responses(best.capture_probabilities, best.effects, transitions)
    else:
        responses = [_logistic_response(p) for p in best.parameters if p.name in _RESPONSES]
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


def _plain_responses(
    by_state: CaptureProbabilities, effects: Effects, transitions: Array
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
        notes.append(Note("enduring_chances", before=unmarked, after=marked))
    if abs(just_caught - marked) > _ROUNDING:
        notes.append(Note("ephemeral_chances", after_miss=marked, after_capture=just_caught))
    return notes


def _logistic_response(effect: Estimate) -> Note:
    kind, name = _RESPONSES[effect.name], effect.name
    if effect.value is None or effect.lower is None or effect.upper is None:
        return Note("response_not_estimable", kind=kind, name=name)
    if effect.lower < 0 < effect.upper:
        return Note("response_unclear", kind=kind, name=name, value=effect.value)
    return Note("response_clear", kind=kind, name=name, value=effect.value)
