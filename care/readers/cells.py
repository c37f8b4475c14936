"""What the text of one cell can mean, and cells stored as their distinct texts."""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from care.arrays import Array
from care.words import printable

_YES = ("oui", "ja", "si", "sí", "vrai", "wahr", "verdadero")
_NO = ("non", "nein", "faux", "falsch", "falso")
CAUGHT = frozenset({"1", "1.0", "1.00", "1,0", "1,00", "y", "yes", "true", "t", *_YES})
MISSED = frozenset({"0", "0.0", "0.00", "0,0", "0,00", "n", "no", "false", "f", *_NO})
ERRORS = frozenset({"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"})
"""What a spreadsheet shows for a formula that failed."""
MISSING = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", ".", "?", "-", "--"}
    | {error.casefold() for error in ERRORS}
)
SPREADSHEET_DIGITS = 15
"""A spreadsheet keeps this many digits of a number, and turns the rest to 0."""

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_DURATION = re.compile(r"(\d+ days?,? )?\d+:\d\d(:\d\d(\.\d+)?)?")
_DATE = re.compile(r"\d{1,4}[-/. ](\d{1,2}|[a-z]{3,9})[-/. ]\d|[a-z]{3,9}\.? \d\d?,? \d{4}", re.I)


# Anything larger would overflow when it is squared.
_LARGEST = 1e150


def clean(cell: str) -> str:
    """In one Unicode form, without spare spaces, invisible marks or control characters."""
    if cell.isalnum() and cell.isascii():
        return cell
    cell = unicodedata.normalize("NFKC", cell)
    return printable(" ".join(cell.replace("\ufeff", "").replace("\u200b", "").split()))


def label_key(label: str) -> str:
    """The same for labels that differ only in case or spacing."""
    return label.casefold().replace(" ", "")


def label_keys(labels: Sequence[str]) -> list[str]:
    """All at once, which is far quicker. A clean label holds no line break."""
    return label_key("\n".join(labels)).split("\n") if labels else []


def name_key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def column_letters(number: int) -> str:
    """As a spreadsheet names its columns: 1 is A, and 27 is AA."""
    return column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def outcome(cell: str) -> int | None:
    """1 for a capture, 0 for a miss, None for anything else."""
    key = cell.casefold()
    if key in CAUGHT or key in MISSED:
        return int(key in CAUGHT)
    value = number(cell) if cell[:1] in "01" and ("." in cell or "e+" in key) else None
    return int(value) if value in (0, 1) else None


def number(cell: str) -> float | None:
    """The value of a finite number written with a decimal point or a decimal comma."""
    cell = cell.replace("\u2212", "-")
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) and abs(value) < _LARGEST else None


def is_date(cell: str) -> bool:
    return bool(_DATE.match(cell))


def is_value(cell: str) -> bool:
    """Whether a cell looks like data rather than a heading."""
    written = _NUMBER.fullmatch(cell) or _DURATION.fullmatch(cell)
    return outcome(cell) is not None or bool(written) or is_date(cell)


def mostly_values(column: Iterable[str]) -> bool:
    """Whether most of the cells that are not missing look like data."""
    present = [cell for cell in column if not is_missing(cell)]
    return 2 * sum(map(is_value, present)) > len(present)


Item = TypeVar("Item", bound=Hashable)


def factorise(items: Iterable[Item]) -> tuple[list[Item], Array]:
    """The distinct items in order of appearance, and each item's place among them."""
    places: defaultdict[Item, int] = defaultdict(itertools.count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), dtype=np.int32)
    return list(places), codes


def compact(levels: Sequence[str], codes: Array) -> tuple[list[str], Array]:
    """The same cells, without the levels that none of them has."""
    present = np.bincount(codes, minlength=len(levels)) > 0
    kept = list(itertools.compress(levels, present.tolist()))
    return kept, (present.cumsum(dtype=np.int32) - 1)[codes]
