"""The layouts. `care --help` reads this list, so a layout's module is imported only when used."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from care.readers.columns.roles import Roles
    from care.readers.layouts.answers import Animals, Match
    from care.readers.options import ReadOptions


@dataclass(frozen=True)
class Layout:
    name: str
    """What --layout calls it."""
    description: str
    """What help and reports call it."""
    module: str
    """The file in this folder that has its `match` and its `read`."""
    column_each: bool = False
    """Whether each occasion or capture has a column, so that the guides can count them."""
    one_string: bool = False
    """Whether a history is one cell, whose leading zeros the guides' answers can restore."""
    summary: bool = False
    """Whether it holds no animal's captures, but only counts. `summaries/` reads all of these."""

    def match(self, roles: Roles, options: ReadOptions, want_times: bool) -> Match:
        """How well it fits, and why. This changes no role and refuses nothing."""
        return import_module(f"{__package__}.{self.module}").match(roles, options, want_times)

    def read(self, roles: Roles, options: ReadOptions, want_times: bool) -> list[Animals]:
        """One set of animals, or one for each group if --by divides the study's time."""
        return import_module(f"{__package__}.{self.module}").read(roles, options, want_times)


LAYOUTS = (
    Layout("wide", "a column for each occasion", "wide", column_each=True),
    Layout("string", "a history string", "strings", one_string=True),
    Layout("inp", "MARK .inp", "strings", one_string=True),
    Layout("log", "a trapping log, a row for each capture", "log"),
    Layout("counts", "counts of captures", "counts"),
    Layout("times", "capture times", "times", column_each=True),
    Layout("two-sample", "marked, caught and recaptured", "summaries", summary=True),
    Layout("schnabel", "the counts of each sample", "summaries", summary=True),
    Layout("removal", "the catch of each pass", "summaries", summary=True),
)
