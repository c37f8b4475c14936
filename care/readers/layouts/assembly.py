"""From rows of animals to capture data, with an account of every row that is dropped."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from care.arrays import Array, totals
from care.captures.data import CaptureCounts, Captures, CaptureTimes, Histories, Source
from care.errors import InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns import changing
from care.readers.columns.covariates import missing_rows, read_covariates
from care.readers.columns.roles import Roles, select
from care.readers.layouts.answers import Animals
from care.readers.layouts.timeline import occasions_of
from care.readers.limits import check_size
from care.readers.options import ReadOptions

_FEW_OCCASIONS = 20


@dataclass
class _Account:
    """Which rows are still kept, and what is to be said about the rest."""

    animals: Animals
    kept: Array
    notes: list[Note]

    def drop(self, marked: Array, why: str) -> None:
        marked, table = marked & self.kept, self.animals.table
        if marked.any():
            size = int(np.abs(self.animals.counts[marked]).sum())
            lines = sorted(dict.fromkeys(table.lines[marked].tolist()))
            rows = int(marked.sum())
            self.notes.append(
                Note("rows_dropped", rows=rows, animals=size, why=why, unit=table.unit, lines=lines)
            )
            self.kept[marked] = False


def assemble(
    animals: Animals, rows: Array, layout: str, roles: Roles, options: ReadOptions
) -> Captures:
    """The capture data of the rows marked in `rows`."""
    if roles.changing and animals.changing is None:
        raise changing.needs_a_log(animals.table.name)
    table, kept = animals.table, rows & (animals.counts != 0)
    notes = [*roles.table.notes, *roles.notes, *animals.notes]
    account = _Account(animals, kept, notes)
    histories = _histories(account, options)
    if options.drop_losses:
        account.drop(animals.counts < 0, "lost")
    wanted = {column.number for column in roles.covariates}
    table = replace(table, columns=tuple(c for c in table.columns if c.number in wanted))
    account.drop(missing_rows(table, [*table.columns], kept, options.drop_missing), "missing")
    if not kept.any():
        within = f" in the group {animals.group}" if animals.group else ""
        if any(note.values.get("why") == "lost" for note in notes):
            raise InputError(
                f"{table.name}: every animal{within} was lost on capture, as in a removal study, "
                "so none is left. Leave out --drop-losses."
            )
        raise InputError(f"{table.name} has no captured animal{within}. Check its contents.")

    counts = np.abs(animals.counts[kept])
    check_size(table.name, "animals", float(counts.sum(dtype=float)))
    covariates = read_covariates(table.take(kept), roles, options.reference, notes)
    for covariate in (c for c in covariates if c.levels):
        sizes = dict(zip(covariate.levels, totals(covariate.values, counts).tolist()))
        notes.append(Note("animals_by_level", covariate=covariate.name, sizes=sizes))
    losses = int(counts[animals.counts[kept] < 0].sum())
    source = Source(table.name, layout, roles.summary(), (*notes,), losses, animals.group)
    if histories is None:
        data, captures = _times(animals, kept, counts, source)
        data = replace(data, covariates=covariates)
        if animals.changing is None:
            return data
        recorded = animals.changing.take(captures)
        return changing.with_changes(data, table.take(kept), recorded, roles, options)
    histories = histories if kept.all() else histories.take(kept)
    histories = replace(histories, covariates=covariates, source=source)
    histories = _settle_unsurveyed(histories, table.lines[kept], table.unit)
    occasions = histories.occasions
    stray_end = options.end_time is not None and not (options.occasion_length or roles.when)
    if stray_end and cells.number(str(options.end_time)) != occasions:
        raise InputError(
            f"{table.name} has {occasions} occasions, not times, so it ends at "
            f"{occasions}. Leave out --end-time, or give --layout times."
        )
    if animals.only_totals:
        frequencies = totals(histories.caught.sum(axis=1) - 1, counts, options.occasion_count or 0)
        return CaptureCounts(frequencies, options.occasion_count, source)
    if occasions < 2:
        raise InputError(f"{table.name} has only one occasion, and recapture needs two or more.")
    check_size(table.name, "occasions", occasions, "Pool them with --pool.")
    return histories.collapsed()


def _histories(account: _Account, options: ReadOptions) -> Histories | None:
    """Every row's history on the occasions asked for, or None if times are to stay times."""
    animals, notes, name = account.animals, account.notes, account.animals.table.name
    if options.occasion_length and animals.caught is None:
        animals = _binned(animals, options.occasion_length, notes)
    if animals.caught is None:
        if options.pick is not None or options.pool:
            raise InputError(f"{name} has times, not occasions. Give --occasion-length too.")
        return None
    account.drop(_never_caught(animals.caught), "never_caught")
    data = Histories(
        animals.caught,
        np.abs(animals.counts),
        occasion_names=animals.occasion_names,
        lost=_lost(animals.counts),
        occasion_dates=animals.occasion_dates,
        unsurveyed=animals.unsurveyed,
        unsurveyed_for=animals.unsurveyed_for,
        file_occasions=_names_for_pick(animals.occasion_names),
    )
    if options.pick is not None:
        labels = data.occasion_names or [None] * data.occasions
        picked = select(options.pick, labels, "occasion", name)
        notes.append(Note("occasions_picked", of=data.occasions, picked=[j + 1 for j in picked]))
        data = data.rows_picked(picked)
        account.drop(_never_caught(data.caught), "not_in_picked")
    if options.pool:
        notes.append(Note("occasions_pooled", sizes=tuple(options.pool)))
        data = data.rows_pooled(tuple(options.pool))
    return data


def _never_caught(caught: Array) -> Array:
    """With few occasions, a column at a time is several times quicker on a long file."""
    if caught.shape[1] > _FEW_OCCASIONS:
        return np.logical_not(caught.any(axis=1))
    ever = np.zeros(len(caught), dtype=bool)
    for occasion in caught.T:
        ever |= occasion
    return ~ever


def _names_for_pick(names: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    """To --pick a name comes before a place, so among numbers as names a place will not do."""
    if not any(name.isdecimal() for name in names):
        return ()
    if all(name.isdecimal() for name in names) and len(set(names)) == len(names):
        return tuple((name,) for name in names)
    return tuple((f"#{place}",) for place in range(1, len(names) + 1))


def _settle_unsurveyed(data: Histories, lines: Array, unit: str) -> Histories:
    """An occasion that is missing for every animal kept, as in one group, was not surveyed."""
    if data.unsurveyed_for is None:
        return data
    for_all = data.unsurveyed_for.all(axis=0) | np.isin(range(data.occasions), data.unsurveyed)
    for_some = data.unsurveyed_for & ~for_all
    data = replace(data, unsurveyed=tuple(np.flatnonzero(for_all).tolist()), unsurveyed_for=None)
    if not for_some.any():
        return data
    rows = for_some.any(axis=1)
    note = Note(
        "unsurveyed_for_some",
        occasions=[data.in_file[j] for j in np.flatnonzero(for_some.any(axis=0))],
        animals=int(data.counts[rows].sum()),
        unit=unit,
        lines=np.unique(lines[rows]).tolist(),
    )
    return replace(data, unsurveyed_for=for_some, source=data.source.noting(note))


def _lost(signed_counts: Array) -> Array | None:
    return np.maximum(-signed_counts, 0) if (signed_counts < 0).any() else None


def _binned(animals: Animals, length: float, notes: list[Note]) -> Animals:
    assert animals.times is not None
    count = occasions_of(np.array(animals.end), length) + 1
    check_size(animals.table.name, "occasions", float(count), "Give a longer --occasion-length.")
    check_size(animals.table.name, "cells", len(animals.counts) * float(count))
    caught = np.zeros((len(animals.counts), int(count)), dtype=bool)
    caught[animals.row, occasions_of(animals.times, length).astype(int)] = True
    repeats = len(animals.times) - int(caught.sum())
    notes.append(Note("times_binned", length=length, repeats=repeats))
    return replace(animals, caught=caught)


def _times(
    animals: Animals, kept: Array, counts: Array, source: Source
) -> tuple[CaptureTimes, Array]:
    """The data, and the place in `animals.times` of each of their captures."""
    assert animals.row is not None and animals.times is not None
    wanted = kept[animals.row]
    row, times = (kept.cumsum() - 1)[animals.row[wanted]], animals.times[wanted]
    order = np.lexsort((times, row))
    row, times = row[order], times[order]
    repeat = np.r_[False, (np.diff(row) == 0) & (np.diff(times) == 0)]
    if repeat.any():
        source = source.noting(Note("simultaneous_repeats", repeats=int(repeat.sum())))
    data = CaptureTimes(
        row[~repeat],
        times[~repeat],
        counts,
        animals.end,
        source=source,
        lost=_lost(animals.counts[kept]),
    )
    return data, np.flatnonzero(wanted)[order][~repeat]
