"""The analyses of summary counts: two samples, several samples, and removal."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from care.api.reading import Data, as_sites, surveyed_only, wrong_kind
from care.captures.data import Histories
from care.captures.tallies import Marking, Removals, Tally, Unusable, marking_of, removals_of
from care.errors import InputError
from care.notes import Note
from care.readers.layouts.detection import read_tallies
from care.readers.options import Reading, ReadOptions, Selection
from care.readers.read import load_table
from care.words import counted, listed

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.closed.loglinear.results import LoglinearResult
    from care.models.closed.summaries.results import SummaryResult

TYPED = "the counts given"


def two_sample(
    data: object = None,
    *,
    marked: int | None = None,
    caught: int | None = None,
    recaptured: int | None = None,
    by: Selection = None,
    level: float = 0.95,
    **reading: Unpack[Reading],
) -> SummaryResult:
    """Chapman's and Petersen's estimates, with exact limits, from three counts or from `data`.

    `marked` were released; later `caught` were examined, and `recaptured` of those had a mark.
    With several sites, `groups` has a result for each and `estimate` is empty.
    """
    typed = {"marked": marked, "caught": caught, "recaptured": recaptured}
    sites = _given(data, typed, tuple(typed), "two-sample", by, reading)
    return _analysed("two-sample", sites, _two_samples, level)


def schnabel(
    data: object = None,
    *,
    caught: Iterable[int] | None = None,
    recaptured: Iterable[int] | None = None,
    marked: Iterable[int] | None = None,
    by: Selection = None,
    level: float = 0.95,
    **reading: Unpack[Reading],
) -> SummaryResult:
    """Schnabel's and Schumacher and Eschmeyer's estimates, from the counts of each sample.

    Without `marked`, every unmarked animal caught was marked and released.
    With several sites, `groups` has a result for each and `estimate` is empty.
    """
    typed = {"caught": caught, "recaptured": recaptured, "marked": marked}
    sites = _given(data, typed, ("caught", "recaptured"), "schnabel", by, reading)
    return _analysed("schnabel", sites, _samples, level)


def removal(
    data: object = None,
    *,
    catches: Iterable[int] | None = None,
    effort: Iterable[float] | None = None,
    by: Selection = None,
    level: float = 0.95,
    **reading: Unpack[Reading],
) -> SummaryResult:
    """N from the fall in `catches` over passes, with the `effort` of each if that differs.

    Of capture histories it uses the first captures.
    With several sites, `groups` has a result for each and `estimate` is empty.
    """
    typed = {"catches": catches, "effort": effort if data is None else None}
    sites = _given(data, typed, ("catches",), "removal", by, reading)
    efforts = () if data is None or effort is None else _efforts(effort)
    return _analysed("removal", sites, lambda site: _passes(site, efforts), level)


def suited(sites: Sequence[Data], level: float) -> SummaryResult:
    """What `care closed` does with a summary table."""
    if any(isinstance(site, Removals) for site in sites):
        result = removal(sites, level=level)
    elif all(site.occasions == 2 for site in sites if isinstance(site, Marking)):
        result = two_sample(sites, level=level)
    else:
        result = schnabel(sites, level=level)
    return replace(result, notes=(Note("ran_instead", command=result.analysis), *result.notes))


def loglinear_of(
    data: Tally, models: str | Iterable[str] | None, level: float, extras: Mapping[str, object]
) -> LoglinearResult:
    """What `care loglinear` does with a summary table. `extras` need histories."""
    from care.models.closed.loglinear.specification import split_models
    from care.models.closed.summaries import loglinear

    known = {model.name.casefold(): model for model in loglinear.supported(data)}
    names = list(known) if models is None else split_models(models)
    beyond = [f"--{name.replace('_', '-')}" for name, value in extras.items() if value]
    if beyond := beyond + [name for name in names if name.casefold() not in known]:
        raise InputError(
            f"{data.source.name} is a summary table, and {listed(beyond)} would need each "
            f"animal's history. Without that, it gives {listed(m.name for m in known.values())}."
        )
    if (obstacle := loglinear.obstacle(data)) and not data.source.group:
        raise InputError(f"{data.source.name}: {obstacle}")
    return loglinear.analyse(data, [known[name.casefold()] for name in names], level)


def _given(
    data: object,
    typed: Mapping[str, object],
    needed: Sequence[str],
    layout: str,
    by: Selection,
    reading: Reading,
) -> Sequence[Data]:
    """The sites in `data`, or the one whose counts were typed."""
    columns = {name: _column(value) for name, value in typed.items() if value is not None}
    flags = listed(f"--{name}" for name in needed)
    if data is not None and columns:
        raise InputError(f"Give either a file or {flags}, and not both.")
    if isinstance(data, Mapping):
        data = {name: _column(value) for name, value in data.items()}
    if data is not None:
        return as_sites(data, reading, by, layout)
    if by is not None or not set(needed) <= set(columns):
        raise InputError(f"care {layout} needs a file, or else {flags}.")
    if len(lengths := {len(column) for column in columns.values()}) > 1:
        found = listed(f"--{name} has {len(column)}" for name, column in columns.items())
        raise InputError(f"The lists differ in length: {found}. Give one number each time.")
    unit = {"removal": "pass", "schnabel": "sample"}.get(layout, "study")
    if (length := lengths.pop()) > 1 or unit != "study":
        columns[unit if unit != "study" else "site"] = list(range(1, length + 1))
    options = replace(ReadOptions(**reading), layout=layout)
    table = replace(load_table(columns, options), name=TYPED, unit=unit)
    sites = read_tallies(table, options, layout) or []
    return [replace(site, source=replace(site.source, columns=())) for site in sites]


def _column(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _efforts(effort: Iterable[float]) -> tuple[float, ...]:
    try:
        amounts = tuple(map(float, effort))
    except (TypeError, ValueError):
        amounts = ()
    if not (amounts and all(0 < amount < math.inf for amount in amounts)):
        raise InputError("--effort needs a number above 0 for each pass, such as 10,7,12.")
    return amounts


def _analysed(
    analysis: str, sites: Sequence[Data], convert: Callable[[Data], Tally], level: float
) -> SummaryResult:
    from care.models.closed.summaries.analysis import of_sites

    tallies: list[Tally] = []
    for site in sites:
        try:
            tallies.append(site if isinstance(site, Unusable) else convert(site))
        except InputError as error:
            tallies.append(Unusable(Note("site_unusable", cause=str(error)), site.source))
    faults = [tally.fault for tally in tallies if isinstance(tally, Unusable)]
    if len(faults) == len(tallies):
        raise InputError(faults[0])
    return of_sites(analysis, tallies, level)


def _marking(site: Data, analysis: str) -> Marking:
    if isinstance(site, Histories):
        return marking_of(surveyed_only(site))
    if not isinstance(site, Marking):
        raise wrong_kind(site, analysis)
    return site


def _samples(site: Data) -> Marking:
    data = _marking(site, "schnabel")
    if data.occasions < 2 and not data.at_large[0]:
        raise InputError(f"{data.source.name}: one sample cannot give N. Add the later samples.")
    return data


def _two_samples(site: Data) -> Marking:
    data = _marking(site, "two-sample")
    if data.occasions == 2 and not data.at_large[0]:
        return data
    pooling = ", or make two of them with --pool or --pick" if isinstance(site, Histories) else ""
    earlier = " after earlier marking" if data.at_large[0] else ""
    raise InputError(
        f"{data.source.name} has {counted(data.occasions, 'sample')}{earlier}, and care two-sample "
        f"needs one to mark and one to recapture. Use care schnabel{pooling}."
    )


def _passes(site: Data, effort: tuple[float, ...]) -> Removals:
    if isinstance(site, Histories):
        site = removals_of(surveyed_only(site))
    elif isinstance(site, Marking) and site.all_marked:
        note = Note("first_captures_only", recaptures=sum(site.recaptured))
        site = Removals(site.unmarked, (), site.labels, site.source.noting(note))
    if not isinstance(site, Removals):
        raise wrong_kind(site, "removal")
    if effort and site.effort:
        raise InputError(f"{site.source.name} has its own efforts. Leave out --effort.")
    if effort and len(effort) != site.occasions:
        raise InputError(
            f"--effort has {counted(len(effort), 'number')}, and {site.source.name} has "
            f"{counted(site.occasions, 'pass', 'passes')}. Give one for each, or add a column of "
            "efforts to the table."
        )
    return replace(site, effort=effort or site.effort)
