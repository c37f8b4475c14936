"""Thin data in an open population, named period by period, and the limits of its model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from care.captures.data import Histories
from care.captures.summaries import Summary
from care.models import diagnosis
from care.models.open.periods import Period, gammas
from care.models.open.results import OpenFit
from care.notes import Note


def open_notes(
    pooled: Histories, summary: Summary, fit: OpenFit, periods: Sequence[Period], free_ends: bool
) -> tuple[Note, ...]:
    notes = [*_thin_periods(pooled, summary), *_on_bounds(fit, periods)]
    if any(period.bounded_columns for period in periods):
        notes.append(Note("abundance_is_lower_bound"))
    if free_ends:
        notes.append(Note("free_ends"))
    if losses := pooled.source.losses:
        notes.append(Note("losses_in_open_model", losses=losses))
    return tuple(notes)


def _thin_periods(pooled: Histories, summary: Summary) -> Iterator[Note]:
    periods = list(enumerate(zip(summary.caught, summary.last_caught, summary.recaptured), 1))
    if pooled.captures == pooled.animals:
        yield Note("none_in_two_periods")
    if empty := [i for i in diagnosis.empty_occasions(pooled) if i - 1 not in pooled.unsurveyed]:
        yield Note("empty_periods", periods=empty)
    if lost := [i for i, (caught, last, _) in periods[:-1] if caught == last > 0]:
        yield Note("never_seen_again", periods=lost)
    least = diagnosis.FEW_RECAPTURES
    if few := [i for i, (caught, _, again) in periods[1:] if caught and again < least]:
        yield Note("few_marked", periods=few, least=least)


def _on_bounds(fit: OpenFit, periods: Sequence[Period]) -> Iterator[Note]:
    if ones := [e.name for e in fit.survival if e.value == 1]:
        yield Note("survival_at_one", names=ones)
    if zeros := [e.name for e in fit.arrivals if e.value == 0]:
        yield Note("arrivals_at_zero", names=zeros)
    if set(gammas(len(periods))) & set(fit.at_zero):
        yield Note("bounds_bias")
    if etas := [name for p in periods for name in p.bounded_columns if name in fit.at_zero]:
        yield Note("held_at_zero", names=etas)
