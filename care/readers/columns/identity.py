"""Who is who in a log: rows with no tag, and tags that two animals share."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from care.arrays import Array, distinct_rows
from care.errors import AmbiguityError
from care.notes import Note
from care.readers import cells, names
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table, merge_labels
from care.readers.options import ReadOptions
from care.words import quoted

_TAG = re.compile(
    r"(hex|dec|ear|pit|rfid)*(tag|pit|rfid|chip|microchip|transponder|band|ring)"
    r"(id|code|no|nr|num|number)?(hex|dec)?"
    r"|(animal|individual|fish|bird|mark|case|patient)(id|code)"
)
_SPECIES = re.compile(r"(species|spp?|taxon|especie|espèce|art)(code|name|id)?|commonname")
_PLACE = re.compile(
    r"(study)?(site|grid|plot|area|pond|lake|stream|river|reach|island|colony|locality|location"
    r"|population|region)(code|name|id|no)?"
)
_ROUNDED = re.compile(r"^\d[.,]\d{1,8}E\+\d\d$", re.M)
# So many places are more likely traps than sites with their own tags.
_MANY_PLACES = 8
# Standard deviations of a Poisson count; chance falls so far short about once in a hundred.
_CLEAR = 2.3
_UNKNOWN = ("unknown", "unk", "unidentified", "unid", "??")
_NO_TAG = frozenset(
    {*names.NO_ID, *cells.MISSING, "??", "???", "new", "missing", "unread", "unreadable"}
    | {"unidentified", "notag", "no tag", "no id", "no band", "no ring", "no mark", "not tagged"}
    | {"not marked"}
)


def id_columns(roles: Roles) -> list[Column]:
    """The likeliest first."""
    return roles.named(names.ID) or [c for c in roles.free() if _TAG.fullmatch(c.key or "")]


def tag_of(ids: list[Column]) -> Column:
    """Of the columns that together name an animal, the one that has its tag."""
    return max(ids, key=lambda column: (column.named(names.ID), len(column.levels)))


def nameless_rows(ids: list[Column]) -> Array:
    return tag_of(ids).each(lambda cell: cell.casefold() in _NO_TAG)


def account_for_nameless(
    table: Table, ids: list[Column], nameless: Array, options: ReadOptions, notes: list[Note]
) -> None:
    tag = tag_of(ids)
    if nameless.all():
        table.reject(tag, nameless, "which is not one animal. Give each animal its id.")
    # secr writes NONE for a session or an occasion in which nothing was caught.
    empty = tag.each(lambda cell: cell == "NONE")
    if empty.any():
        notes.append(Note("no_capture_rows", unit=table.unit, lines=table.lines[empty].tolist()))
    if not (left_out := nameless & ~empty).any():
        return
    blank = tag.each(lambda cell: not cell)
    never_repeated = np.bincount(tag.codes[~nameless]).max() == 1
    if blank.any() and (never_repeated or blank.mean() > 0.5) and not options.drop_missing:
        raise AmbiguityError(
            f"{table.at(int(blank.argmax()))}: {tag.label} is blank, here and perhaps wherever "
            "the animal is the one above. Fill in the ids; or, if those animals had no tag, give "
            "--drop-missing to leave them out.",
            "drop_missing",
            "Leave out the rows with no id",
            (True,),
        )
    lines = table.lines[left_out].tolist()
    notes.append(Note("rows_without_id", column=tag.label, unit=table.unit, lines=lines))


def identify(table: Table, ids: list[Column], notes: list[Note]) -> tuple[Array, Array]:
    """A row of each animal, and each row's animal."""
    codes = []
    for column in ids:
        levels = [v[:-2] if v[-2:] == ".0" and v[-3:-2].isdigit() else v for v in column.levels]
        codes.append(merge_labels(replace(column, levels=levels), notes, numeric=False)[1])
        if _ROUNDED.search("\n".join(levels)):
            cure = "a tag that a spreadsheet has rounded. Enter the tags again, stored as text."
            table.reject(column, column.each(_ROUNDED.match), cure)
        known = set(levels)
        for level in (v for v in levels if v.startswith("0") and v.lstrip("0") in known):
            notes.append(Note("padded_ids", padded=level, bare=level.lstrip("0")))
            break
    return distinct_rows(codes, len(table))


def divides_animals(column: Column) -> bool:
    """Whether each of its values may have its own series of tags."""
    return bool(_SPECIES.fullmatch(column.key or "") or _PLACE.fullmatch(column.key or ""))


def changes(column: Column, animal: Array) -> Array:
    """The rows whose value differs from another of the same animal."""
    codes = merge_labels(column, [])[1]
    recorded = (codes >= 0) & ~column.each(lambda cell: cell.casefold() in _UNKNOWN)
    one = np.full(animal.max() + 1, -1)
    one[animal[recorded][::-1]] = codes[recorded][::-1]
    return recorded & (codes != one[animal])


def _pairs_apart(within: Array, place: Column) -> int:
    """The pairs of rows that agree in `within`, and are at different places."""
    at_one = distinct_rows([within, place.codes], len(within))[1]
    return int((np.bincount(within) ** 2).sum() - (np.bincount(at_one) ** 2).sum()) // 2


def _often_at_once(place: Column, animal: Array, visit: Array, when: Array) -> bool:
    """Two animals with one tag would meet by chance on about one occasion in all that there are.

    One animal that moves is far more seldom caught twice on an occasion.
    """
    by_chance = _pairs_apart(animal, place) / len(np.unique(when))
    # Merging two animals is worse than asking, so among a few sites the shortfall must be clear.
    doubt = by_chance / 2 if len(place.levels) >= _MANY_PLACES else _CLEAR * by_chance**0.5
    return _pairs_apart(visit, place) >= by_chance - doubt


def _numbered_afresh(tag: Column, place: Column, shared: Array, when: Array) -> bool:
    """Sites trapped at different times, where most of one's tag numbers recur at another."""
    apart = not changes(place, np.unique(when, return_inverse=True)[1]).any()
    share = np.bincount(place.codes, shared) / np.bincount(place.codes)
    revisited = len(np.unique(when)) > len(place.levels)  # Or else no site has any recapture.
    return bool(apart and revisited and tag.is_whole and share.mean() > 0.5)


def check_shared_tags(
    table: Table, ids: list[Column], column: Column, animal: Array, when: Array, notes: list[Note]
) -> None:
    """An animal keeps its species. It may change its site, but is seldom at two at once."""
    changed = changes(column, animal)
    if not changed.any():
        return
    tag, shared = tag_of(ids), np.unique(animal[changed])
    both = ",".join(c.flag_value for c in (column, *ids))
    if not _SPECIES.fullmatch(column.key or ""):
        visit = distinct_rows([animal, when], len(table))[1]
        at_once = changes(column, visit)
        two_animals = at_once.any() and _often_at_once(column, animal, visit, when)
        if not (two_animals or _numbered_afresh(tag, column, np.isin(animal, shared), when)):
            notes.append(Note("tags_moved", tags=len(shared), column=column.label, both=both))
            return
        changed = at_once if at_once.any() else changed
    row = int(changed.argmax())
    raise AmbiguityError(
        f"{table.at(row)}: {tag.label} {quoted(tag.cell(row))} is recorded under more than one "
        f"{column.label}. If these are different animals, give --id {both}, or --by "
        f"{column.flag_value} to analyse each alone. If they are one, give --ignore "
        f"{column.flag_value}.",
        "id",
        f"Does each {column.label} have its own tags",
        [both],
    )
