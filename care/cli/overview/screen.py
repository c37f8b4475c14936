"""The one screen that `care FILE` prints."""

from __future__ import annotations

import itertools

from care.api.reading import Data
from care.captures.data import CaptureTimes, Histories
from care.cli import output, progress
from care.cli.analyses import ANALYSES
from care.cli.dialogue import Dialogue
from care.cli.flags import COVARIATES
from care.cli.options import changed, given
from care.cli.overview.advice import Step, advise
from care.cli.overview.contents import Contents, contents_of
from care.readers.formats.decoding import Loaded
from care.readers.options import ReadOptions
from care.reports.document import Bullets, Document, Facts
from care.reports.text import as_text, screen_lines
from care.words import command_line, counted, listed, printable

_LINES = 23
"""With the shell's next prompt, a terminal of 24."""
_MOST_NAMED = 4
"""More names would take a second line, and the reports have them all."""


def describe(file: str, options: ReadOptions, dialogue: Dialogue) -> None:
    source = Loaded(file)

    def read(tried: ReadOptions) -> Contents:
        with progress.showing("Reading"):
            return contents_of(source, tried)

    _, contents = dialogue.settling(read, options, changed)
    with progress.showing("Checking"):
        evidence, steps = advise(contents)
    facts = as_text(Document([Facts(_facts(contents))]))
    advice = as_text(Document([evidence]))
    for step in steps:
        command = printable(_command(file, step, contents))  # Never folded, so it can be pasted.
        advice += f"{as_text(Document([f'{step.condition}:']))}  {command}\n"
    room = _LINES - screen_lines(f"{facts}\n{advice}")
    output.show(f"{facts}{_notes(contents, room)}\n{advice}")


def _facts(contents: Contents) -> dict[str, list[str]]:
    groups, first = contents.groups, contents.groups[0]
    unit = "case" if contents.are_lists else "animal"
    sizes = [counted(sum(data.animals for data in groups), unit)]
    if not contents.are_lists:
        sizes.append(counted(sum(data.captures for data in groups), "capture"))
    if losses := sum(map(_losses, groups)):
        sizes.append(f"{losses} not released")
    unused = [c.name or f"column {c.number}" for c in first.source.columns if c.unused]
    hint = "for strata, give --by" if contents.are_lists else "to use one, give --covariates"
    takes_them = unused and isinstance(first, Histories | CaptureTimes)
    ignored = [c.name or f"column {c.number}" for c in first.source.columns if c.role == "ignored"]
    facts = {
        "File": first.source.name,
        "Layout": first.source.layout,
        "Seen": ", ".join(sizes),
        "Lists" if contents.are_lists else "Occasions": _occasions(groups, contents.are_lists),
        "Dates": _dates(groups),
        "Groups": listed(filter(None, (data.source.group for data in groups)), _MOST_NAMED),
        "Covariates": listed((c.name for c in getattr(first, "covariates", ())), _MOST_NAMED),
        "Not used": listed(unused, _MOST_NAMED) + (f" ({hint})" if takes_them else ""),
        "Ignored": listed(ignored, _MOST_NAMED),
    }
    return {label: [fact] for label, fact in facts.items() if fact}


def _losses(data: Data) -> int:
    lost = getattr(data, "lost", None)
    return data.source.losses if lost is None else int(sum(lost))


def _occasions(groups: list[Data], are_lists: bool) -> str:
    first = groups[0]
    if isinstance(first, CaptureTimes):
        return f"none; time runs from 0 to {first.end:g}"
    counts = sorted({count for data in groups if (count := getattr(data, "occasions", None))})
    if len(counts) != 1:
        return f"{counts[0]} to {counts[-1]}" if counts else "no fixed number"
    text = str(counts[0])
    if isinstance(first, Histories):
        names = first.occasion_names
        if names and not first.occasion_dates and (names[0], names[-1]) != ("1", text):
            text += f" ({listed(names) if are_lists else f'{names[0]} to {names[-1]}'})"
        if first.unsurveyed:
            text += f"; not surveyed: {listed(j + 1 for j in first.unsurveyed)}"
    return text


def _dates(groups: list[Data]) -> str:
    dates = [date for data in groups for date in getattr(data, "occasion_dates", ())]
    return f"{min(dates)} to {max(dates)}" if dates else ""


def _notes(contents: Contents, room: int) -> str:
    """As many as fit in `room` lines, and a count of the rest."""
    notes = list(dict.fromkeys(itertools.chain(*(data.source.notes for data in contents.groups))))
    notes.sort(key=lambda note: note.code.endswith("_example"))
    text = ""
    for shown in range(len(notes), -1, -1) if notes else ():
        rest = f"Read {counted(len(notes) - shown, 'more note')} in the report, under Data Read."
        text = as_text(Document([Bullets([*notes[:shown], *[rest] * (shown < len(notes))])]))
        if screen_lines(text) <= room:
            break
    return text


def _command(file: str, step: Step, contents: Contents) -> str:
    options = given(contents.options)
    if not ANALYSES[step.command].covariates:
        # It has no flags for covariates, yet must not take their columns for something else.
        named = [options.pop(flag.keyword, None) for flag in COVARIATES]
        columns = contents.groups[0].source.columns
        if any(named):
            numbers = [c.number for c in columns if "covariate" in c.role or c.role == "ignored"]
            options["ignore"] = numbers
    return command_line(step.command, file, options | dict(step.options))
