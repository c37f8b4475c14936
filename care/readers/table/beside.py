"""Summaries and legends that stand beside the table, beyond an empty column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.readers import cells, names
from care.readers.coded import coded
from care.readers.formats.records import Records

# Rows enough to show that a column is not empty, or what it holds.
_SAMPLE = 120
# A block that fills about as many rows as the table is part of it, set off by a spacer.
_SAME_LENGTH = 0.8
# A side table fills most rows from its first to its last; remarks on animals are scattered.
_COMPACT = 0.6
# Titles take a few rows, of a cell or two each.
_MOST_TITLES = 6
_TITLE_CELLS = 2


@dataclass(frozen=True, eq=False)
class _Block:
    numbers: list[int]
    rows: Array
    """The records in which it has anything."""
    columns: list[list[str]]
    """The first cells of each column that are not blank."""

    @property
    def capture_columns(self) -> int:
        return sum(
            len(column) > 1 and all(cells.outcome(c) is not None or c in "xX" for c in column[1:])
            for column in self.columns
        )

    def headed(self, known: Sequence[str]) -> list[list[str]]:
        return [column for column in self.columns if cells.name_key(column[0]) in known]

    @property
    def claim(self) -> tuple[bool, bool, int]:
        """The block with the best claim is the table."""
        named = bool(self.headed((*names.ID, *names.HISTORY)))
        return self.capture_columns > 1, named, len(self.rows) * len(self.numbers)


def without_side_tables(records: Records, widest: int) -> tuple[Records, list[int]]:
    """The records with side tables blanked, and the numbers of the columns that those had."""
    blocks = _blocks(records, widest)
    if len(blocks) < 2:
        return records, []
    table = max(blocks, key=lambda block: block.claim)
    others = [block for block in blocks if block is not table]
    for block in others:
        _refuse_twin(records.name, table, block)
    aside = [number for block in others if _is_aside(block, table) for number in block.numbers]
    if not aside:
        return records, []
    kept = [block for block in blocks if block.numbers[0] not in aside]
    last = kept[-1].numbers[-1]
    rows = [
        tuple("" if number in aside else cell for number, cell in enumerate(row[:last], 1))
        for row in records.rows
    ]
    filled = np.unique(np.concatenate([block.rows for block in kept]))
    notes = [*records.notes, Note("side_table", columns=aside)]
    order, lines = records.order[filled], records.lines[filled]
    return replace(records, rows=rows, order=order, lines=lines, notes=notes), aside


def _is_filled(cell: str) -> bool:
    """pandas writes nan for an empty cell, and gives an empty heading a name."""
    return cell.strip() not in ("", "nan") and not cell.startswith("Unnamed: ")


def _blocks(records: Records, widest: int) -> list[_Block]:
    """The runs of columns between empty ones; none if there is plainly just one."""
    # A title may run over the empty column.
    sizes = [sum(map(_is_filled, row)) for row in records.rows[:_MOST_TITLES]]
    top = next((i for i, size in enumerate(sizes) if size > _TITLE_CELLS), 0)
    rows = coded(records.rows, records.name)
    seen = {j for row in rows[top : top + _SAMPLE] for j, c in enumerate(row) if _is_filled(c)}
    for j in set(range(widest)) - seen:
        if any(_is_filled(rows.levels[j][code]) for code in np.unique(rows.codes[j][top:])):
            seen.add(j)
    if not seen or max(seen) - min(seen) < len(seen):
        return []
    columns, blocks = [list(rows.column(j)) for j in range(widest)], []
    for is_used, run in groupby(range(widest), seen.__contains__):
        if is_used:
            places = list(run)
            filled = [np.fromiter(map(_is_filled, columns[j]), bool)[records.order] for j in places]
            texts = [
                [cells.clean(columns[j][i]) for i in records.order[mask][:_SAMPLE]]
                for j, mask in zip(places, filled)
            ]
            held = np.flatnonzero(np.any(filled, axis=0))
            blocks.append(_Block([j + 1 for j in places], held, texts))
    return blocks


def _is_aside(block: _Block, table: _Block) -> bool:
    shorter, longer = sorted((len(block.rows), len(table.rows)))
    if shorter > _SAME_LENGTH * longer:
        return False
    if block.rows[0] <= table.rows[0] + 1:  # Its headings may be the table's own.
        lone = len(block.numbers) == 1 and block.rows[0] == table.rows[0]
        if (lone or block.capture_columns == len(block.numbers)) and not block.headed(names.COUNT):
            return False
    compact = len(block.rows) >= _COMPACT * (block.rows[-1] - block.rows[0] + 1)
    return bool(compact or block.rows[0] != table.rows[0])


def _refuse_twin(name: str, table: _Block, block: _Block) -> None:
    """More animals under the same headings would be read as more occasions, or be lost."""
    ours, theirs = table.headed(names.ID), block.headed(names.ID)
    headings = [[column[0] for column in each.columns] for each in (table, block)]
    alike = headings[0] == headings[1] or block.capture_columns > 1
    if ours and theirs and ours[0] != theirs[0] and alike:
        first, second = sorted((table.numbers[0], block.numbers[0]))
        raise InputError(
            f"{name} has two tables of data side by side, from columns {first} and {second}. "
            "Put one below the other, or give each its own file."
        )
