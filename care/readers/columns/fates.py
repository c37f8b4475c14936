"""The rows of a log at which the animal died or was kept: its losses on capture."""

from __future__ import annotations

import re

import numpy as np

from care.arrays import Array
from care.errors import InputError
from care.notes import Note
from care.readers import cells
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table

_DEATH = (
    "dead|died|death|deceased|mort|morte|morto|muerto|mortality|killed|euthani[sz]ed|sacrificed"
    "|drowned|culled|predated|depredated"
)
_KEPT = "removed|removal|collected|harvested|kept|retained|notreleased|lost|loss|doa|voucher"
_LOSS = re.compile(
    rf"(is|was|found|trap|handling|capture)?({_DEATH})((in|on|at|during)(trap|net|capture|handling))?"
    r"|los[st]oncapture"
)
"""A heading or a cell that can mean nothing else."""
_MENTION = re.compile(rf"(?<!not )(?<!no )\b({_DEATH})\b", re.I)
_ALIVE = re.compile(r"(is|was)?(alive|live|released?|releasedalive|survived)")
_FATE = re.compile(
    r"(capture|release|animal|final)?(fate|status|outcome|disposition|condition|state|result|event)"
    r"(code|type|name)?|(dead|alive|live)(or)?(dead|alive|live)"
)
_TAKEN_AWAY = re.compile(r"(removed|collected|harvested|kept|retained|not released)\b", re.I)
# D is dead beside A (alive), L (live) or R (released), but not among the grades A, B, C, D.
_LETTERS = {"a", "l", "r", "d", "k", "e", "n"}


def find_fates(roles: Roles) -> list[Column]:
    """The columns that say which captures were losses."""
    found = [column for column in roles.free() if _meanings(column) is not None]
    roles.assign(found, "lost on capture")
    table = roles.table
    counted = np.any([np.zeros(len(table), dtype=bool), *map(_lost_rows, found)], axis=0)
    for column in roles.free():
        if (column.key or "").startswith("fate") and len(column.levels) > 1:
            roles.notes.append(Note("fate_not_understood", column=column.label))
        elif _MENTION.search("\n".join(column.levels)):
            # Free text is no safe guide: "mother dead", "nearly drowned".
            lines = table.lines[column.each(_MENTION.search) & ~counted].tolist()
            if lines:
                roles.notes.append(
                    Note("death_in_remark", column=column.label, unit=table.unit, lines=lines)
                )
    return found


def read_losses(table: Table, column: Column, notes: list[Note], whole: Column) -> Array:
    """`column` has some rows of `whole`, whose cells together decide what each means."""
    meanings = _meanings(whole) or {}
    if _is_flag(whole):
        unclear = column.each(lambda cell: cell not in meanings)
        table.reject(column, unclear, "but must be 0 or 1, or yes or no. Correct it.")
    if said := [level for level in column.levels if meanings.get(level)]:
        others = [level for level in column.levels if level and level not in said]
        notes.append(Note("losses_in_log", column=column.label, said=said, others=others[:9]))
    return column.each(meanings.get)


def _lost_rows(column: Column) -> Array:
    return column.each((_meanings(column) or {}).get)


def _is_flag(column: Column) -> bool:
    key = re.sub(r"(01|10|yn|yesno)$", "", column.key or "")
    named = _LOSS.fullmatch(key) or re.fullmatch(_KEPT, key) or _ALIVE.fullmatch(key)
    filled = [level for level in column.levels[:20] if not cells.is_missing(level)]
    answers = sum(cells.outcome(level) is not None or level in ("x", "X") for level in filled)
    return bool(named and filled) and 2 * answers >= len(filled)


def _meanings(column: Column) -> dict[str, bool] | None:
    """Whether each of its cells is a loss; None if the column is not about that."""
    key, levels = column.key or "", column.levels
    if _is_flag(column):
        loss = 0 if _ALIVE.match(key) else 1
        answers = {v: 1 if v in ("x", "X") else cells.outcome(v) for v in levels}
        return {v: a == loss for v, a in answers.items() if a is not None or cells.is_missing(v)}
    if not (_FATE.fullmatch(key) or _ALIVE.fullmatch(key) or _LOSS.fullmatch(key)):
        return None
    keys = {level: cells.name_key(level) for level in levels}
    lost = {v for v in levels if _LOSS.fullmatch(keys[v]) or re.fullmatch(_KEPT, keys[v])}
    lost |= {v for v in levels if _MENTION.search(v) or _TAKEN_AWAY.match(v)}
    letters = {text for text in keys.values() if len(text) == 1}
    if key.startswith("fate") or (letters <= _LETTERS and letters & {"a", "l", "r"}):
        lost |= {level for level in levels if keys[level] in ("d", "k") or level == "-1"}
    if lost or all(_ALIVE.fullmatch(text) or not text for text in keys.values()):
        return {level: level in lost for level in levels}
    return None


def _after_loss(lost: Array, animal: Array, when: Array) -> Array:
    death = np.full(animal.max() + 1, np.inf)
    np.minimum.at(death, animal[lost], when[lost])
    return when > death[animal]


def caught_again(column: Column, whole: Column, real: Array, animal: Array, when: Array) -> int:
    """How many recaptures show that 'collected' or 'retained' speaks of a sample or a tag.

    One such animal may be a slip, and a word for death has no second meaning: those give 0.
    """
    meanings = _meanings(whole) or {}
    words = [whole.key or "", *(cells.name_key(v) for v, lost in meanings.items() if lost)]
    if not any(re.match(_KEPT, word) for word in words):
        return 0
    if any(re.search(f"{_DEATH}|fate|oncapture", word) or word in ("d", "k") for word in words):
        return 0
    late = real & _after_loss(column.each(meanings.get) & real, animal, when)
    animals = len(np.unique(animal[late]))
    return animals if animals > 1 else 0


def check_last(
    table: Table, lost: Array, real: Array, animal: Array, when: Array, cure: str
) -> None:
    """No animal is caught after it was lost."""
    if not lost.any():
        return
    if (late := real & _after_loss(lost, animal, when)).any():
        row = int(late.argmax())
        earlier = int((lost & (animal == animal[row]) & (when < when[row])).argmax())
        raise InputError(
            f"{table.at(row)}: this animal is caught after it died or was removed, on "
            f"{table.unit} {table.lines[earlier]}. Correct one of the two; give a tag that was "
            f"used again a new id; or {cure}."
        )
