"""A few plain sentences on the best Markov model."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from care.arrays import Array
from care.captures.summaries import JUST_CAUGHT, MARKED, UNMARKED
from care.models.closed.markov.results import MarkovFit
from care.models.results import Estimate, Rank
from care.words import listed

_NO_RESPONSE = "It has no behavioural response: being caught does not change an animal's chances."


def interpret(fits: Sequence[MarkovFit], ranking: Sequence[Rank], transitions: Array) -> str:
    if not ranking:
        return "No model gives an estimate of N for these data."
    best = next(fit for fit in fits if fit.model == ranking[0].model)
    sentences = [f"{best.model} has the lowest AIC, and puts N at {best.abundance.value:.1f}."]
    if best.capture_probabilities:
        sentences.append(_plain_response(best, transitions))
    else:
        effects = [_logistic_response(p) for p in best.parameters if p.name in ("v", "e")]
        sentences += effects or [_NO_RESPONSE]
    if rivals := [rank.model for rank in ranking[1:] if rank.difference < 2]:
        verb = "fits" if len(rivals) == 1 else "fit"
        sentences.append(f"{listed(rivals)} {verb} about as well (within 2 of that AIC).")
    return " ".join(sentences)


def _attitude(effect: float) -> str:
    return "trap-happy" if effect > 0 else "trap-shy"


def _plain_response(fit: MarkovFit, transitions: Array) -> str:
    by_state = fit.capture_probabilities
    assert by_state is not None
    p = np.nan_to_num(np.array([by_state.pac, by_state.pbc, by_state.pcc], dtype=float))
    # The same occasions weigh on every state, so a time effect cannot pass for a response.
    weights = transitions[JUST_CAUGHT].sum(axis=1)
    if not weights.any():
        return "No animal was caught before the last occasion, so behaviour cannot be judged."
    unmarked, marked, just_caught = (p @ weights / weights.sum())[[UNMARKED, MARKED, JUST_CAUGHT]]
    if not transitions[MARKED].any():
        marked = unmarked if fit.model.startswith("MM1") else just_caught
    sentences = []
    if abs(marked - unmarked) > 1e-9:
        sentences.append(
            f"Animals look {_attitude(marked - unmarked)} in an enduring way: the chance of "
            f"capture is {unmarked:.2f} before marking and {marked:.2f} afterwards."
        )
    if abs(just_caught - marked) > 1e-9:
        sentences.append(
            f"Animals look {_attitude(just_caught - marked)} in an ephemeral way: the chance of "
            f"capture is {just_caught:.2f} straight after a capture and {marked:.2f} after a miss."
        )
    return " ".join(sentences) or _NO_RESPONSE


def _logistic_response(effect: Estimate) -> str:
    kind = "ephemeral" if effect.name == "v" else "enduring"
    if effect.value is None or effect.lower is None or effect.upper is None:
        return f"The size of its {kind} response ({effect.name}) cannot be estimated."
    size = f"{effect.name} = {effect.value:.2f} on the logit scale"
    if effect.lower < 0 < effect.upper:
        return f"There is no clear {kind} response ({size}, with an interval that includes 0)."
    return f"Animals look {_attitude(effect.value)} in an {kind} way ({size})."
