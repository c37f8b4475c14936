"""The dates of occasions that a file numbers or names, from its headings or a column of dates."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from care.arrays import Array
from care.captures.data import Histories
from care.notes import Note
from care.readers import cells
from care.readers.columns.dates import read_dates, read_moments
from care.readers.columns.roles import select
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.layouts.timeline import as_occasions, with_skipped_names
from care.readers.options import ReadOptions

_WHEN, _GROUP = "when caught", "group, analysed separately"


def holds_dates(column: Column) -> bool:
    given = [level for level in column.levels if not cells.is_missing(level)]
    return bool(given) and all(map(cells.is_date, given))


def days_in(table: Table, column: Column, options: ReadOptions) -> Array:
    """Each row's date as an ordinal, or NaN where it is missing."""
    known = ~column.each(cells.is_missing)
    days = np.full(len(table), np.nan)
    days[known] = read_dates(table.take(known), column.take(known), options.date_order)[0] // 1
    return days


def as_dates(days: Sequence[float] | Array) -> tuple[datetime.date, ...]:
    return tuple(datetime.date.fromordinal(round(day)) for day in days)


def with_log_dates(data: Histories, table: Table, options: ReadOptions) -> Histories:
    """A log's numbered occasions, each dated by the mean of its captures' dates."""
    roles = {column.number: column for column in data.source.columns}
    unused = [c for c in table.columns if c.number in roles and roles[c.number].unused]
    column = next(filter(holds_dates, unused), None)
    when = [c for c in table.columns if c.number in roles and roles[c.number].role == _WHEN]
    if data.occasion_dates or not when or column is None:
        return data
    if options.when is not None:
        by_number = {c.number: c for c in table.columns}
        labels = [by_number[n].name if n in by_number else None for n in range(1, max(roles) + 1)]
        when = [by_number[p + 1] for p in select(options.when, labels, "column", table.name)]
    timed = ~np.any([c.each(cells.is_missing) for c in when], axis=0)
    trials = [timed]
    for by in (c for c in table.columns if c.number in roles and roles[c.number].role == _GROUP):
        # Where groups are sessions or sites, each has dates of its own.
        levels, codes = merge_labels(by, [])
        names = [f"{by.label} = {level}" for level in levels]
        trials.append(timed & (codes == names.index(str(data.source.group))))
    all_days = days_in(table, column, options)
    for rows in trials:
        part, columns = table.take(rows), [c.take(rows) for c in when]
        moments = with_skipped_names(read_moments(part, columns, options, [], False), options)
        days = _mean_days(data, all_days[rows], *as_occasions(moments, options, []))
        if days is not None:
            used = replace(roles[column.number], role="date of the occasion")
            source = replace(data.source, columns=tuple((roles | {used.number: used}).values()))
            note = Note("occasions_dated", column=column.label)
            return replace(data, occasion_dates=as_dates(days), source=source.noting(note))
    return replace(data, source=data.source.noting(Note("dates_not_used", column=column.label)))


def _mean_days(
    data: Histories, days: Array, occasion: Array, labels: Sequence[str]
) -> Array | None:
    """None if the occasions overlap in time. One with no capture is placed by its number."""
    places = {str(place + 1): place for place in range(len(labels))}
    places |= {f"#{name}": place for name, place in places.items()}
    places |= {label: place for place, label in enumerate(labels) if label.isdecimal()}
    dated, means, latest = list[int](), list[float](), -np.inf
    for j, names in enumerate(data.in_file):
        own = days[np.isin(occasion, [places.get(name, -1) for name in names]) & ~np.isnan(days)]
        if own.size:
            if own.min() < latest:
                return None
            dated, means, latest = [*dated, j], [*means, own.mean()], own.max()
    if len(dated) < 2:
        return None
    usual = (means[-1] - means[0]) / (dated[-1] - dated[0])
    every = np.arange(data.occasions)
    return np.interp(every, dated, means) + usual * (every - every.clip(dated[0], dated[-1]))
