"""The briefs of the analyses whose reports keep a published layout, and so open with no answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from care.models import diagnosis
from care.models.results import Estimate, Fit, Result, Status
from care.notes import codes
from care.reports.analyses import data_notes, sections
from care.reports.analyses.closed_answer import is_lower_bound, limits, whole
from care.reports.cells import ABSENT, Cell, Number, percent
from care.reports.document import Block, Bullets, Paragraph, Table
from care.words import counted, listed

if TYPE_CHECKING:
    from care.models.closed.loglinear.results import LoglinearResult
    from care.models.closed.markov.results import MarkovResult
    from care.models.continuous.results import ContinuousResult
    from care.models.open.results import OpenResult

_DISOWNED = {
    "open": "DO NOT QUOTE THIS NUMBER: the population does not look closed.",
    "misfit": "DO NOT RELY ON THIS NUMBER: the model fits badly.",
}
_VAGUE = "The data say very little about N: quote its interval, and not the estimate."


def markov(result: MarkovResult) -> Iterator[Block]:
    if not result.ranking:
        yield from _no_estimate(result)
        return
    best = result[result.ranking[0].model]
    source = (
        f"Averaged by AIC over {counted(len(result.ranking), 'model')}. The best is {best.model}, "
        f"which gives {whole(best.abundance.value)} ({limits(best.abundance)})."
    )
    if failed := [fit.model for fit in result.fits if not fit.status.usable]:
        source += f" No estimate from {listed(failed, 4)}."
    yield _headline(result, Fit(status=best.status, abundance=result.model_average), source)
    yield from _doubts(result, [best])


def loglinear(result: LoglinearResult) -> Iterator[Block]:
    from care.models.closed.loglinear.results import chosen_fit

    search = result.search
    if not (best := chosen_fit(result.fits, result.ranking, searched=bool(search))):
        yield from _no_estimate(result)
        return
    among, criterion = len(result.ranking), "AIC"
    if search and best is result.fits[0]:
        among, criterion = len(search.fits), search.criterion.upper()
    source = f"The model is {best.model}"
    if among > 1:
        source += f", with the lowest {criterion} of {among:,}"
    yield _headline(result, best, f"{source}. The interval takes that model as given.")
    # A summary table allows no check, and so the lack of a warning says nothing.
    yield from _doubts(result, [best], [] if result.caught_k_times else [result.about_checks])


def continuous(result: ContinuousResult) -> Iterator[Block]:
    yield Paragraph(
        f"N under each of {counted(len(result.fits), 'model')}; nothing here chooses among them.",
        f"{_seen(result)} Closure is assumed, and was not checked.",
    )
    yield _models(result)
    yield from _doubts(result, [fit for fit in result.fits if fit.status.usable])


def open_population(result: OpenResult) -> Iterator[Block]:
    fit = result.fit
    text = f"{_seen(result)} The model is {fit.model}."
    if not (fit.status.usable and fit.capture):
        yield Paragraph(f"The model gives no estimates: {fit.status.value}.", text)
    else:
        floor = "abundance_is_lower_bound" in codes((*result.notes, *fit.notes))
        sizes = "A lower bound for N," if floor else "N"
        yield Paragraph(f"{sizes} and survival in each of {len(result.periods)} periods", text)
        yield _periods(result)
    yield from _doubts(result, [fit])


def _seen(result: Result[Fit]) -> str:
    data = result.data
    occasions = f" on {counted(data.occasions, 'occasion')}" if data.occasions else ""
    return f"Seen: {data.animals:,}, in {data.captures:,} captures{occasions}."


def _is_vague(result: Result[Fit], fit: Fit) -> bool:
    return bool(diagnosis.vague_models([fit], result.data.animals))


def _headline(result: Result[Fit], fit: Fit, source: str) -> Paragraph:
    size = fit.abundance
    interval = f"{percent(result.level)} interval {limits(size)}"
    answer = (
        f"N {'is at least' if is_lower_bound(fit) else '='} {whole(size.value)} "
        f"({'no interval can be given' if size.lower is None else interval})"
    )
    text = f"{_seen(result)} {source}"
    warned: set[str] = {warning.code for warning in result.warnings}
    leads = [lead for code, lead in _DISOWNED.items() if code in warned]
    if leads := leads + [_VAGUE] * _is_vague(result, fit):
        return Paragraph(leads[0], f"As fitted: {answer}. {text}")
    return Paragraph(answer, text)


def _no_estimate(result: Result[Fit]) -> Iterator[Block]:
    tried = f"Models tried: {len(result.fits)}."
    yield Paragraph("No model gives an estimate of N", f"{_seen(result)} {tried}")
    yield from _doubts(result, result.fits)


def _doubts(result: Result[Fit], fits: Sequence[Fit], more: Sequence[str] = ()) -> Iterator[Block]:
    """The warnings, and every note on the analysis or on `fits`."""
    notes = [
        item
        for section in sections.notes(result, fits)
        for bullets in section.blocks
        if isinstance(bullets, Bullets)
        for item in bullets.items
    ]
    about_data = [note for note in result.data.notes if note.code in data_notes.BRIEF]
    if items := [*sections.warning_items(result), *notes, *more, *about_data]:
        yield Bullets(items)


def _models(result: Result[Fit]) -> Table:
    rows: list[list[Cell]] = []
    for fit in result.fits:
        status = "" if fit.status is Status.CONVERGED else fit.status.value
        remark = "too vague to quote" if _is_vague(result, fit) else status
        rows.append([fit.model, whole(fit.abundance.value), limits(fit.abundance), remark])
    headers = ["Model", "N", f"{percent(result.level)} interval", ""]
    return Table(headers, rows, left=(0, -1), rules=False)


def _periods(result: OpenResult) -> Table:
    fit, interval = result.fit, f"{percent(result.level)} interval"
    rows: list[list[Cell]] = [
        [period, whole(size.value), limits(size)] for period, size in enumerate(fit.population, 1)
    ]
    for row, rate in zip(rows, fit.survival):
        row += [Number(rate.value, 3), _rate_limits(rate)]
    headers = ["Period", "N", interval, "Survival to the next", interval]
    gaps = any(one.value is None or one.lower is None for one in (*fit.population, *fit.survival))
    footnotes = [f"{ABSENT} cannot be estimated."] if gaps else []
    return Table(headers, rows, left=(), rules=False, footnotes=footnotes)


def _rate_limits(rate: Estimate) -> str:
    return ABSENT if rate.lower is None else f"{Number(rate.lower, 3)} to {Number(rate.upper, 3)}"
