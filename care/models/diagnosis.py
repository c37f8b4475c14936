"""Thin data and failed fits, explained in a biologist's words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from care.captures.data import Captures, CaptureTimes, Histories
from care.errors import InputError
from care.models.results import DataRead, Fit, Status
from care.words import counted, listed, numbered

FEW_RECAPTURES = 10
FAR_BEYOND = 20

NO_DECLINE = (
    "new captures do not fall off over time, and this model estimates N from that fall alone. "
    "Use a model without an enduring response, or trap for longer"
)
TIME_OR_RESPONSE = (
    "these data cannot tell an enduring response from changes over time, so the likelihood keeps "
    "rising as N grows. Use a model with only one of the two"
)
TOO_FEW_RECAPTURES = (
    "there are too few recaptures for this model, so the likelihood keeps rising as N grows. "
    "Use a simpler model, or trap for longer"
)


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise InputError(f"The confidence level must be between 0 and 1, like 0.95, not {level}.")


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


def explain(status: Status, data: Captures, unbounded: str = TOO_FEW_RECAPTURES) -> tuple[str, ...]:
    """Why a model has no estimate; `unbounded` is the likely cause of an infinite N."""
    if status.usable:
        return ()
    if status is Status.NOT_CONVERGED:
        return ("The fit did not converge, so no figure is given. Try a simpler model.",)
    if data.captures == data.animals:
        cause = "no animal was recaptured. Trap for longer, or with more traps"
    elif status is Status.NO_FINITE_ESTIMATE:
        cause = unbounded
    else:
        cause = (
            "many values of N fit these data equally well, because the model asks more than "
            "they can tell. Use a simpler model, or more occasions"
        )
    return (f"N cannot be estimated: {cause}.",)


def boundary_notes(data: Captures, unseen: float) -> tuple[str, ...]:
    if unseen > 0:
        return ()
    return (
        f"N is on the boundary: it equals the {data.animals} caught. Standard errors do not "
        "hold there, and some animals may still have been missed.",
    )


def vague_notes(fits: Iterable[Fit], caught: int) -> tuple[str, ...]:
    """A finite estimate can still be worthless, and must not pass for a figure to publish."""
    vague = [
        fit.model
        for fit in fits
        if (size := fit.abundance.value)
        and (size > FAR_BEYOND * caught or (fit.abundance.se or 0) > size)
    ]
    if not vague:
        return ()
    return (
        f"The data say very little about N under {listed(vague, 12)}: the estimate is over "
        f"{FAR_BEYOND} times the number caught, or smaller than its standard error. Quote the "
        "interval, or use a simpler model.",
    )


def empty_occasions(data: Histories) -> Sequence[int]:
    return [j + 1 for j, rows in enumerate(data.caught.sum(axis=0)) if not rows]


def closed_data_notes(data: Captures) -> tuple[str, ...]:
    """What a reader should know about these data, whichever closed model is fitted."""
    notes = []
    recaptures = data.captures - data.animals
    if recaptures == 0:
        notes.append(
            "No animal was recaptured. Any estimate here rests only on the fall in new captures."
        )
    elif recaptures < FEW_RECAPTURES:
        notes.append(
            f"With only {counted(recaptures, 'recapture')}, estimates can be badly biased, and "
            "standard errors, intervals and tests are rough."
        )
    if isinstance(data, Histories):
        if data.caught.all():
            notes.append(
                "Every animal was caught on every occasion, so capture probability is put at 1 "
                "and N at the number caught. Animals that avoid traps would leave no trace."
            )
        if empty := empty_occasions(data):
            notes.append(
                f"Nothing was caught on {numbered('occasion', empty)}. Models with a time effect "
                "put capture probability there at 0; the others treat it as a normal occasion. "
                "If no traps were set, leave it out with --pick."
            )
    if data.source.losses:
        notes.append(
            f"Losses on capture: {data.source.losses}. These models treat them as released, so "
            "their later absence counts as misses and N tends to be too high. To avoid that, use "
            f"--drop-losses and add {data.source.losses} to N."
        )
    return tuple(notes)
