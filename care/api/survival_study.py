"""The analysis of survival in an open population."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from care.api.reading import Data, as_sites, wrong_kind
from care.captures.data import Covariate, Histories
from care.captures.occasions import OccasionCovariate, lacking
from care.captures.tallies import Tally
from care.errors import InputError
from care.models.deferred import changed
from care.notes import Note
from care.numerics.replication import Progress
from care.readers.columns.covariates import check_references
from care.readers.columns.schedule import periods_of
from care.readers.layouts.detection import read_tallies
from care.readers.options import Reading, ReadOptions, Selection
from care.readers.read import load_table

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.open.survival.formula import Formula
    from care.models.open.survival.results import SurvivalResult

_LEAST_OCCASIONS = 3
"""With two, survival and capture are known only as their product."""


def survival(
    data: object,
    *,
    survival: str | Iterable[str] | None = None,
    capture: str | Iterable[str] | None = None,
    arrivals: str | Iterable[str] | None = None,
    intervals: Iterable[float] | None = None,
    per: str | None = None,
    occasion_file: object = None,
    occasion_categorical: Selection = None,
    occasion_continuous: Selection = None,
    occasion_sheet: str | int | None = None,
    by: Selection = None,
    level: float = 0.95,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> SurvivalResult:
    """What is survival? `estimate` is the answer; read `warnings` before quoting it.

    `survival` and `capture` are each a formula, such as "sex + t", or several to compare. A name
    in one is `t`, `new`, `trap`, or a column of `data` or of `occasion_file`. `intervals` are the
    times between occasions, and `per` is their unit: "day", "week", "month" or "year".
    With a formula for `arrivals`, `total` is the number of animals that ever used the site.
    With `by`, it returns a list with a result for each group.
    """
    from care.models.open.survival.analysis import analyse
    from care.models.open.survival.formula import parse_all
    from care.readers.survival.intervals import timing
    from care.readers.survival.occasions import OccasionFile

    asked = {"survival": parse_all(survival), "capture": parse_all(capture)}
    asked["arrivals"] = parse_all(arrivals)
    formulas = [formula for some in asked.values() for formula in some]
    names = [name for formula in formulas for name in formula.names] if formulas else None
    file = None
    if occasion_file is not None:
        options = ReadOptions(
            categorical=occasion_categorical,
            continuous=occasion_continuous,
            sheet=occasion_sheet,
            reference=reading.get("reference", {}),
            encoding=reading.get("encoding"),
            decimal=reading.get("decimal"),
            date_order=reading.get("date_order"),
        )
        file = OccasionFile(occasion_file, options)
    elif any(o is not None for o in (occasion_categorical, occasion_continuous, occasion_sheet)):
        raise InputError("The other --occasion options describe an --occasion-file. Give one.")
    elsewhere = file.names if file else []
    dates = file.dates() if file and intervals is None else ()

    def one(histories: Histories) -> SurvivalResult:
        occasional, notes = file.covariates(histories, names) if file else ([], [])
        check_references(reading.get("reference", {}), [*histories.covariates, *occasional])
        spans = timing(histories, intervals, per, histories.occasion_dates or dates)
        if len(sizes := periods_of(histories)) >= _LEAST_OCCASIONS:
            notes.append(Note("sessions_not_pooled", sizes=sizes))
        for covariate, note in _of_time(histories, spans.intervals, names or (), elsewhere):
            occasional.append(covariate)
            notes.append(note)
        notes += _check_names(histories, occasional, formulas, elsewhere)
        _check_values(histories, occasional, asked)
        result = analyse(
            replace(histories, source=histories.source.noting(*spans.notes, *notes)),
            survival=[formula.text for formula in asked["survival"]] or None,
            capture=[formula.text for formula in asked["capture"]] or None,
            arrivals=[formula.text for formula in asked["arrivals"]] or None,
            intervals=spans.intervals,
            unit=spans.unit,
            occasional=occasional,
            level=level,
            progress=progress,
        )
        return changed(result, occasion_file=file.table.name) if file else result

    if by is not None:
        reading = cast("Reading", {**reading, "by": by})
    parts = _read(data, reading, names, elsewhere, dating=intervals is None and not dates)
    results = [one(part) for part in parts]
    # Typed as the usual case, so that an editor completes the fields of the result.
    return cast("SurvivalResult", results) if by or results[1:] else results[0]


def _read(
    data: object,
    reading: Reading,
    names: Sequence[str] | None,
    elsewhere: Sequence[str],
    dating: bool,
) -> list[Histories]:
    """A formula's own words, and the names `elsewhere`, are never the file's columns."""
    from care.models.open.survival.formula import RESERVED
    from care.readers.survival.animals import with_named_columns, with_plain_groups
    from care.readers.survival.dating import with_log_dates

    items = data if isinstance(data, list) else [data]
    if items and isinstance(items[0], Data):
        return [_suitable(part) for part in as_sites(data, reading)]
    options = ReadOptions(**reading)
    table = load_table(data, options)
    parts: Sequence[Data] = read_tallies(table, options, None, False) or []
    if not parts and names is None:
        parts = with_plain_groups(table, options)
    elif not parts:
        taken = {name.casefold() for name in (*RESERVED, *elsewhere)}
        wanted = [name for name in names or () if name.casefold() not in taken]
        parts = with_named_columns(table, options, wanted)
    suitable = [_suitable(part) for part in parts]
    return [with_log_dates(part, table, options) for part in suitable] if dating else suitable


def _of_time(
    data: Histories, lengths: Sequence[float] | None, names: Sequence[str], elsewhere: Sequence[str]
) -> Iterator[tuple[OccasionCovariate, Note]]:
    """The covariates that follow from the intervals, unless a column has their name."""
    from care.models.open.survival.formula import INTERVAL, TRENDS
    from care.models.open.survival.study import interval_covariate

    lengths = lengths or [1.0] * (data.occasions - 1)
    wanted = set(names).difference(elsewhere, (covariate.name for covariate in data.covariates))
    for name in TRENDS:
        if name in wanted:
            times = np.r_[0, np.cumsum(lengths)]
            yield OccasionCovariate(name, times), Note("trend_in_formula", name=name)
    if INTERVAL in wanted:
        yield interval_covariate(lengths), Note("interval_in_formula")


def _suitable(data: Data) -> Histories:
    if isinstance(data, Tally):
        raise InputError(Note("survival_needs_histories", file=data.source.name))
    if not isinstance(data, Histories):
        raise wrong_kind(data, "survival")
    if len(data.surveyed) < _LEAST_OCCASIONS:
        raise InputError(
            Note(
                "survival_needs_occasions",
                file=data.source.name,
                group=data.source.group,
                occasions=len(data.surveyed),
            )
        )
    return data


def _check_names(
    data: Histories,
    occasional: Sequence[Covariate],
    formulas: Sequence[Formula],
    elsewhere: Sequence[str],
) -> list[Note]:
    """Each name must mean one thing. The notes are about columns that a name does not mean."""
    from care.models.open.survival.formula import BUILT_IN, RESERVED

    read = [covariate.name for covariate in (*data.covariates, *occasional)]
    for place, name in enumerate(read):
        if name in (*BUILT_IN, *read[:place]):
            raise InputError(Note("name_means_two_things", name=name, own=name in BUILT_IN))
    unused = [column.name for column in data.source.columns if column.unused and column.name]
    known = list(dict.fromkeys([*BUILT_IN, *read, *elsewhere, *unused]))
    used = {name.casefold() for formula in formulas for name in formula.names}
    for formula in formulas:
        formula.resolved(known)
    taken = used & {name.casefold() for name in (*RESERVED, *elsewhere)}
    return [Note("column_not_meant", name=name) for name in unused if name.casefold() in taken]


def _check_values(
    data: Histories, occasional: Sequence[Covariate], asked: dict[str, list[Formula]]
) -> None:
    """Survival takes the value at the start of each interval, and capture those after the first."""
    needed = {
        "survival": range(data.occasions - 1),
        "capture": [occasion for occasion in data.surveyed if occasion or asked["arrivals"]],
        "arrivals": range(data.occasions),
    }
    for process, formulas in asked.items():
        names = {name.casefold() for formula in formulas for name in formula.names}
        for covariate in (c for c in occasional if c.name.casefold() in names):
            if gaps := [occasion + 1 for occasion in lacking(covariate, needed[process])]:
                raise InputError(
                    Note("occasion_value_needed", name=covariate.name, process=process, gaps=gaps)
                )
