"""Compares the text of a report with the published figures in the .txt files beside this one.

In those files, `@ text | columns` moves on to the next line of the report that holds the text,
and `label : figures` gives the next row that begins with the label. A figure known to be wrong
is written `printed>right:reason`, and the report must then show the right one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from typing import NamedTuple

MATCH, ERRATUM, UNEXPLAINED, DIFFERENCE = "match", "erratum", "unexplained", "DIFFERENCE"
EXAMPLES = ("care4-example1", "care4-example2", "care3-example2", "care3-example4")
REASONS = {
    "swapped": "Under M0, p11 is p and p10 is 1 - p; the guide has them the other way round.",
    "rounding": "The guide subtracts log-likelihoods that it had already rounded.",
    "coding": "The guide's run used 1 = morning and 2 = night as a number, not as two levels.",
    "hessian": "The exact information matrix differs from the guide's, which looks approximate.",
    "precision": "The same equations, solved to full precision, differ in the last digits.",
    "unexplained": "Known, unexplained difference: the printed Mtbh point does not solve the "
    "paper's equations 2.8a and 2.8d.",
    "bootstrap": "Nearly half of the Mtbh replicates have no finite estimate, so CARE gives no "
    "standard error.",
}
_FIGURE = re.compile(r"-?\d+(?:\.\d+)?|--")


@dataclass(frozen=True)
class Figure:
    place: str
    printed: str
    right: str
    computed: str
    reason: str | None

    @property
    def verdict(self) -> str:
        if self.computed != self.right:
            return DIFFERENCE
        if self.reason in ("unexplained", "bootstrap"):
            return UNEXPLAINED
        return ERRATUM if self.reason else MATCH


def published(example: str) -> str:
    return resources.files(__package__).joinpath(f"{example}.txt").read_text("utf-8")


class Entry(NamedTuple):
    printed: str
    right: str
    reason: str | None


class Transcribed(NamedTuple):
    anchor: str
    """Empty if the table goes on from the one before."""
    columns: list[str]
    rows: list[tuple[str, list[Entry]]]


def transcribed(figures: str) -> list[Transcribed]:
    tables: list[Transcribed] = []
    for line in figures.splitlines():
        if line.startswith("@"):
            anchor, _, names = (part.strip() for part in line[1:].partition("|"))
            tables.append(Transcribed(anchor, names.split(", "), []))
        elif line and not line.startswith("#"):
            label, _, tokens = line.partition(" : ")
            tables[-1].rows.append((label, [*map(_entry, tokens.split())]))
    return tables


def _entry(token: str) -> Entry:
    printed, _, correction = token.partition(">")
    right, _, reason = correction.partition(":")
    return Entry(printed, right or printed, reason or None)


def compare(figures: str, report: str) -> Iterator[Figure]:
    lines = (line.strip() for line in report.splitlines())
    model = ""
    for anchor, columns, rows in transcribed(figures):
        if anchor:
            next((line for line in lines if anchor in line), None)
            named = re.match(r"(?:Model|of) (\S+)", anchor)
            model = f"{named[1]} " if named else ""
        for label, entries in rows:
            row = next((line for line in lines if line.startswith(f"{label} ")), "")
            computed = _FIGURE.findall(row[len(label) :]) + ["absent"] * len(columns)
            for column, (printed, right, reason), ours in zip(columns, entries, computed):
                yield Figure(f"{model}{label}, {column}", printed, right, ours, reason)
