"""`--tables-only`: the guide's tables alone, to set beside the published ones with `diff`."""

from __future__ import annotations

import io
import sys
from typing import TYPE_CHECKING

from care.cli import output
from care.cli.flags import Flag
from care.errors import InputError

if TYPE_CHECKING:
    from care.cli.request import Outcome

FLAG = Flag("tables-only", "only the guide's tables, to diff against the published ones")


def check(format: str) -> None:
    if format != "text":
        raise InputError(f"--tables-only writes text, not {format}. Leave it out, or ask for text.")


def deliver(result: Outcome, path: str | None, also_show: bool) -> None:
    from care.reports.guide_tables import guide_tables
    from care.reports.render import document, now
    from care.reports.text import as_text

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(newline="\n")  # With Windows's own endings, every line would differ.
    text = as_text(guide_tables(document(result if isinstance(result, list) else [result], now())))
    output.deliver(text, path)
    if also_show and path:
        output.show(text)
    output.say("--tables-only leaves out the notes and warnings. Read the full report for those.")
