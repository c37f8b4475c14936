"""A report as a document: what it says and in what order. Only a renderer pads or wraps."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from care.reports.cells import Cell


@dataclass(frozen=True)
class Banner:
    subject: str
    methods: str


@dataclass(frozen=True)
class Clock:
    """The place for the times at which the analysis started and ended."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    kind: Literal["group", "model", "topic", "caption"] = "topic"
    """All about a group of animals, all about a model, a topic, or one table within a topic."""
    guide: bool = False
    """Whether the published guide prints this section too."""


@dataclass(frozen=True)
class Paragraph:
    """A paragraph under a line that leads into it. One without is written as a plain `str`."""

    lead: str
    text: str


class WarningItem(str):
    """A bullet that is a warning, so that no reader of a document need tell it by its words."""

    code: str
    text: str
    about: str
    """What leads into it, such as the name of a site and a colon."""

    def __new__(cls, code: str, text: str, about: str = "") -> WarningItem:
        item = super().__new__(cls, f"{about}WARNING ({code}): {text}")
        item.code, item.text, item.about = code, text, about
        return item


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Formula:
    lead: str
    """One line that introduces it."""
    text: str


@dataclass(frozen=True)
class Remark:
    """A labelled remark, whose clauses each start a line."""

    label: str
    clauses: Sequence[str]


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    """A row may stop short of the last columns."""
    left: Sequence[int] = (0,)
    """The columns that hold words, and so align left. -1 is the last."""
    bar: bool = False
    """Whether a bar sets off the first column."""
    rules: bool = True
    footnotes: Sequence[str] = ()
    """Short lines about the whole table, such as what a mark means."""
    remarks: Sequence[str] = ()
    """Sentences about particular rows."""


@dataclass(frozen=True)
class Figures:
    """Labelled rows of figures, with no headers."""

    rows: Mapping[str, Sequence[Cell]]
    remark: str | None = None


@dataclass(frozen=True)
class Facts:
    """Labelled values. A list is a value in several parts."""

    items: Mapping[str, Cell | list[str]]
    kind: Literal["list", "box", "line"] = "list"


class Term(NamedTuple):
    name: str
    meaning: str
    more: str = ""
    """A second thought, which starts a new line."""


@dataclass(frozen=True)
class Definitions:
    """Groups of terms. Terms within an inner list are short enough to share a line."""

    groups: Sequence[Sequence[Term | list[Term]]]


@dataclass(frozen=True)
class Key:
    """What the abbreviations in a table's headers stand for."""

    meanings: Mapping[str, str]


Prose = str | Paragraph | Bullets | Formula | Remark
Listing = Table | Figures | Facts | Definitions | Key
Block = Banner | Clock | Section | Prose | Listing


@dataclass(frozen=True)
class Document:
    blocks: Sequence[Block]
    times: Sequence[datetime.datetime] = ()
    """When the analysis started and ended."""
