"""Thin data in an open population, named period by period."""

from __future__ import annotations

from care.captures.data import Histories
from care.captures.summaries import Summary
from care.models import diagnosis
from care.models.open.results import OpenFit
from care.words import listed, numbered


def open_notes(
    pooled: Histories, summary: Summary, fit: OpenFit, free_ends: bool
) -> tuple[str, ...]:
    notes = []
    periods = list(enumerate(zip(summary.caught, summary.last_caught, summary.recaptured), 1))
    if pooled.captures == pooled.animals:
        notes.append("No animal was seen in two periods, so survival cannot be told from zero.")
    if empty := diagnosis.empty_occasions(pooled):
        notes.append(
            f"Nothing was caught in {numbered('period', empty)}. Unless capture probabilities are "
            "equal, abundance then, and survival and arrivals on either side, cannot be estimated."
        )
    if lost := [i for i, (caught, last, _) in periods[:-1] if caught == last > 0]:
        notes.append(
            f"No animal released in {numbered('period', lost)} was seen again, so estimates next "
            "to that rest on little or nothing."
        )
    if few := [
        i for i, (caught, _, again) in periods[1:] if caught and again < diagnosis.FEW_RECAPTURES
    ]:
        notes.append(
            f"Fewer than {diagnosis.FEW_RECAPTURES} marked animals were caught in "
            f"{numbered('period', few)}. Estimates there can be biased, and intervals too narrow."
        )
    if ones := [e.name for e in fit.survival if e.value == 1]:
        notes.append(
            f"Survival is at its bound of 1 for {listed(ones)}. That is ordinary with thin data, "
            "and does not show that no animal died."
        )
    if zeros := [e.name for e in fit.arrivals if e.value == 0]:
        notes.append(
            f"Arrivals are at their bound of 0 for {listed(zeros)}; there may have been some."
        )
    if any(name.startswith("gamma") for name in fit.at_zero):
        notes.append(
            "With estimates on a bound, abundance tends to be a little low, tests of added effects "
            "reject too often, and tests of constant rates too seldom. Compare with --no-bounds."
        )
    if etas := [name for name in fit.at_zero if name.startswith("eta")]:
        notes.append(f"Held at zero, and not counted as parameters: {listed(etas)}.")
    if "Chao" in fit.model:
        notes.append("Under Chao's model, abundance is a lower bound, whatever its interval.")
    if free_ends:
        notes.append(
            "With free capture probabilities, no data can give capture or abundance in the first "
            "and last periods, the arrivals next to them, or the last survival; the total omits "
            "animals missed there. Abundance and arrivals hold only if unmarked animals are as "
            "catchable as marked ones; if not, read capture and survival alone "
            "(Cormack-Jolly-Seber)."
        )
    if losses := pooled.source.losses:
        notes.append(
            f"Losses on capture: {losses}. These models treat those animals as released and then "
            "dead, which biases survival downward, and abundance and arrivals with it."
        )
    return tuple(notes)
