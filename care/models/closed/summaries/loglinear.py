"""The log-linear models whose sufficient statistics a summary table holds: M0, Mt and Mb.

Their deviances need every animal's history, so they have none, and no AIC.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from care.captures.tallies import Marking, Removals, Tally, Unusable
from care.models import diagnosis, estimates
from care.models.closed.loglinear.results import ClosedFit, LoglinearResult
from care.models.closed.loglinear.specification import M0, MB, MT, Specification
from care.models.closed.summaries.analysis import conditional_fit, describe
from care.models.closed.summaries.fits import failed, found
from care.models.closed.summaries.removal import Depletion, root
from care.models.results import Fit, Status
from care.notes import Note


def supported(data: Tally) -> tuple[Specification, ...]:
    return (MB,) if isinstance(data, Removals) else (M0, MT, MB)


def obstacle(data: Tally) -> Note | None:
    """Why not even those models suit these counts."""
    if isinstance(data, Unusable):
        return data.fault
    if isinstance(data, Removals):
        return None if data.equal_effort else Note("loglinear_unequal_effort")
    return None if data.all_marked else Note("loglinear_not_all_marked")


def analyse(data: Tally, models: Sequence[Specification], level: float) -> LoglinearResult:
    diagnosis.check_level(level)
    fits = [replace(_fit(data, model, level), effects=model.effects) for model in models]
    command = "removal" if isinstance(data, Removals) else "closed"
    return LoglinearResult(
        analysis="loglinear",
        data=describe(data),
        level=level,
        fits=tuple(map(ClosedFit.of, fits)),
        notes=diagnosis.vague_notes(fits, data.animals),
        about_checks=Note("loglinear_of_tally", command=command),
        caught_k_times=(),
        summary=None,
        m_array=None,
        ranking=(),
        search=None,
        show_coefficients=isinstance(data, Removals),
    )


def _fit(data: Tally, model: Specification, level: float) -> Fit:
    cause = obstacle(data)
    if cause or isinstance(data, Unusable) or data.occasions < 2 or not data.animals:
        cause = cause or (Note("only_one_pass") if data.animals else Note("nothing_removed"))
        fit = failed(model.name, cause, Status.NOT_IDENTIFIABLE)
        return replace(fit, notes=(cause,)) if obstacle(data) else fit
    if isinstance(data, Removals):
        return conditional_fit(model.name, Depletion(data), level)
    if model.effects.enduring:
        return conditional_fit(model.name, Depletion(Removals(data.unmarked)), level)
    even = [data.captures / data.occasions] * data.occasions
    return _darroch(model.name, data, data.caught if model.effects.time else even, level)


def _darroch(name: str, data: Marking, caught: Sequence[float], level: float) -> Fit:
    """Darroch (1958): 1 - n/N is the product of the 1 - n_j/N."""
    seen = data.animals
    if data.captures == seen:
        return failed(name, Note("no_mark_found"))

    def excess(unseen: float) -> float:
        missed = sum(math.log1p(-n / (seen + unseen)) for n in caught)
        return missed + math.log1p(seen / unseen)

    least = estimates.NEGLIGIBLE * max(1, seen * estimates.NEGLIGIBLE)
    if max(caught) >= seen or excess(least) <= 0:
        return found(name, estimates.abundance(seen, 0, 0, level), seen)
    unseen = root(excess, least, float(data.captures) ** 2)
    size = seen + unseen
    information = (seen / unseen - sum(n / (size - n) for n in caught)) / size
    variance = 1 / information if information > 0 else None
    return found(name, estimates.abundance(seen, unseen, variance, level), seen)
