"""The causes of failed fits, and the notes that thin data call for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from care.captures.data import Captures, CaptureTimes, Histories
from care.errors import InputError
from care.models.results import DataRead, Effects, Fit, Status
from care.notes import Note

FEW_RECAPTURES = 10
"""Below about this many, the bias of N is no longer slight."""
FAR_BEYOND = 20
"""An estimate over this many times the number caught is nearly all extrapolation."""

NO_DECLINE = Note("no_decline")
TIME_OR_RESPONSE = Note("time_or_response")
TOO_FEW_RECAPTURES = Note("too_few_recaptures")


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise InputError(Note("bad_level", level=level))


def describe(data: Captures) -> DataRead:
    source = data.source
    return DataRead(
        file=source.name,
        group=source.group,
        layout=source.layout,
        animals=data.animals,
        occasions=None if isinstance(data, CaptureTimes) else data.occasions,
        captures=data.captures,
        losses=source.losses,
        columns=source.columns,
        notes=source.notes,
    )


def usual_cause(effects: Effects) -> Note:
    """Why a model with these effects most often has no finite N."""
    if effects.enduring:
        return TIME_OR_RESPONSE if effects.time else NO_DECLINE
    return TOO_FEW_RECAPTURES


def explain(
    status: Status, data: Captures, unbounded: Note = TOO_FEW_RECAPTURES
) -> tuple[Note, ...]:
    """Why a model has no estimate; `unbounded` is the likely cause of an infinite N."""
    if status.usable:
        return ()
    if status is Status.NOT_CONVERGED:
        return (Note("not_converged"),)
    if data.captures == data.animals:
        # A model of an enduring response needs no recaptures: it is the removal model.
        by_removal = unbounded.code == NO_DECLINE.code
        cause = Note("catches_do_not_fall") if by_removal else Note("none_recaptured")
    elif status is Status.NO_FINITE_ESTIMATE:
        cause = unbounded
    else:
        cause = Note("flat_likelihood")
    return (Note("no_estimate", cause=cause),)


def boundary_notes(data: Captures, unseen: float) -> tuple[Note, ...]:
    return () if unseen > 0 else (Note("n_on_boundary", caught=data.animals),)


def vague_models(fits: Iterable[Fit], caught: int) -> list[str]:
    return [
        fit.model
        for fit in fits
        if (size := fit.abundance.value)
        and (size > FAR_BEYOND * caught or (fit.abundance.se or 0) > size)
    ]


def vague_notes(fits: Iterable[Fit], caught: int) -> tuple[Note, ...]:
    """A finite estimate can still be worthless, and must not pass for a figure to publish."""
    vague = vague_models(fits, caught)
    return (Note("vague_estimate", models=vague, times=FAR_BEYOND),) if vague else ()


def vague_member_notes(fits: Iterable[Fit], caught: int) -> tuple[Note, ...]:
    """The same, for the models that stand behind one answer."""
    vague = vague_models(fits, caught)
    return (Note("vague_members", models=vague, times=FAR_BEYOND),) if vague else ()


def empty_occasions(data: Histories) -> Sequence[int]:
    return [j + 1 for j, rows in enumerate(data.caught.sum(axis=0)) if not rows]


def closed_data_notes(data: Captures, losses_modelled: bool = False) -> tuple[Note, ...]:
    """What a reader should know about these data, whichever closed model is fitted."""
    notes = []
    recaptures = data.captures - data.animals
    if recaptures == 0:
        notes.append(Note("no_recaptures"))
    elif recaptures < FEW_RECAPTURES:
        notes.append(Note("few_recaptures", count=recaptures))
    if isinstance(data, Histories):
        if data.caught.all():
            notes.append(Note("always_caught"))
        if empty := empty_occasions(data):
            notes.append(Note("empty_occasions", occasions=empty))
    if data.source.losses and recaptures == 0:
        notes.append(Note("losses_as_removals", losses=data.source.losses))
    elif data.source.losses and losses_modelled:
        notes.append(Note("losses_modelled", losses=data.source.losses))
    elif data.source.losses == data.animals:
        notes.append(Note("every_animal_lost"))
    elif data.source.losses:
        notes.append(Note("losses_in_closed_model", losses=data.source.losses))
    return tuple(notes)
