"""From rows of animals to capture data, with an account of every row that is dropped."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from care.arrays import Array, totals
from care.captures.data import CaptureCounts, Captures, CaptureTimes, Histories, Source, pool
from care.errors import InputError
from care.readers import cells
from care.readers import counts as counts_layout
from care.readers.animals import Animals
from care.readers.covariates import missing_rows, read_covariates
from care.readers.limits import check_size
from care.readers.options import ReadOptions
from care.readers.roles import Roles, select
from care.readers.times import occasions_of
from care.words import counted, listed, numbered


def assemble(
    animals: Animals, rows: Array, group: str | None, roles: Roles, options: ReadOptions
) -> Captures:
    """The capture data of the rows marked in `rows`."""
    table = animals.table
    notes = [*roles.table.notes, *roles.notes, *animals.notes]
    kept = rows & (animals.counts != 0)

    def drop(marked: Array, why: str) -> None:
        marked = marked & kept
        if marked.any():
            size = counted(int(np.abs(animals.counts[marked]).sum()), "animal")
            where = numbered(table.unit, np.unique(table.lines[marked]))
            notes.append(f"Dropped {counted(int(marked.sum()), 'row')} ({size}) {why}: {where}.")
            kept[marked] = False

    if options.occasion_length and animals.caught is None:
        animals = _binned(animals, options.occasion_length, notes)
    if animals.caught is not None:
        drop(animals.caught.sum(axis=1) == 0, "with no capture")
        animals = _reshaped(animals, animals.caught, options, notes)
    elif options.pick is not None or options.pool:
        raise InputError(f"{table.name} has times, not occasions. Give --occasion-length too.")
    if animals.caught is not None:
        drop(animals.caught.sum(axis=1) == 0, "with no capture on the occasions picked")
    if options.drop_losses:
        drop(animals.counts < 0, "lost on capture")
    wanted = {column.number for column in roles.covariates}
    table = replace(table, columns=tuple(c for c in table.columns if c.number in wanted))
    drop(missing_rows(table, [*table.columns], kept, options.drop_missing), "for a missing value")
    if not kept.any():
        within = f" in the group {group}" if group else ""
        raise InputError(f"{table.name} has no captured animal{within}. Check its contents.")

    counts = np.abs(animals.counts[kept])
    check_size(table.name, "animals", float(counts.sum(dtype=float)))
    covariates = read_covariates(table.take(kept), roles, options.reference, notes)
    for covariate in (c for c in covariates if c.levels):
        sizes = zip(covariate.levels, totals(covariate.values, counts))
        notes.append(
            f"Animals by {covariate.name}: {listed((f'{level} ({n})' for level, n in sizes), 20)}."
        )
    losses = int(counts[animals.counts[kept] < 0].sum())
    source = Source(table.name, animals.layout, roles.summary(), (*notes,), losses, group)
    if animals.caught is None:
        return replace(_times(animals, kept, counts, source), covariates=covariates)
    caught = animals.caught[kept]
    stray_end = options.end_time is not None and not (options.occasion_length or roles.when)
    if stray_end and cells.number(str(options.end_time)) != caught.shape[1]:
        raise InputError(
            f"{table.name} has {caught.shape[1]} occasions, not times, so it ends at "
            f"{caught.shape[1]}. Leave out --end-time, or give --layout times."
        )
    if animals.layout == counts_layout.LAYOUT:
        frequencies = totals(caught.sum(axis=1) - 1, counts, options.occasion_count or 0)
        return CaptureCounts(frequencies, options.occasion_count, source)
    if caught.shape[1] < 2:
        raise InputError(f"{table.name} has only one occasion, and recapture needs two or more.")
    check_size(table.name, "occasions", caught.shape[1], "Pool them with --pool.")
    return Histories(caught, counts, covariates, animals.occasion_names, source).collapsed()


def _binned(animals: Animals, length: float, notes: list[str]) -> Animals:
    assert animals.times is not None
    count = occasions_of(np.array(animals.end), length) + 1
    check_size(animals.table.name, "occasions", float(count), "Give a longer --occasion-length.")
    caught = np.zeros((len(animals.counts), int(count)), dtype=bool)
    caught[animals.row, occasions_of(animals.times, length).astype(int)] = True
    repeats = counted(len(animals.times) - int(caught.sum()), "repeat capture")
    notes.append(f"Occasions are {length:g} long; {repeats} within one merged with the first.")
    return replace(animals, caught=caught)


def _reshaped(animals: Animals, caught: Array, options: ReadOptions, notes: list[str]) -> Animals:
    labels = animals.occasion_names
    if options.pick is not None:
        picked = select(
            options.pick, labels or [None] * caught.shape[1], "occasion", animals.table.name
        )
        notes.append(
            f"Occasions picked, of {caught.shape[1]}: {listed((j + 1 for j in picked), 40)}."
        )
        caught, labels = caught[:, picked], labels and tuple(labels[j] for j in picked)
    if options.pool:
        notes.append(f"Occasions pooled in runs of {listed(options.pool, 40)}.")
        caught, labels = pool(caught, tuple(options.pool)), ()
    return replace(animals, caught=caught, occasion_names=labels)


def _times(animals: Animals, kept: Array, counts: Array, source: Source) -> CaptureTimes:
    assert animals.row is not None and animals.times is not None
    wanted = kept[animals.row]
    row, times = (kept.cumsum() - 1)[animals.row[wanted]], animals.times[wanted]
    order = np.lexsort((times, row))
    row, times = row[order], times[order]
    repeat = np.r_[False, (np.diff(row) == 0) & (np.diff(times) == 0)]
    if repeat.any():
        merged = counted(int(repeat.sum()), "repeat capture")
        source = source.noting(
            f"{merged} of an animal at the very same time merged with the first."
        )
    return CaptureTimes(row[~repeat], times[~repeat], counts, animals.end, source=source)
