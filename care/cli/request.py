"""One run of one analysis. Prompts and commands both build a request, and both run it here."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from care.choices import Format
from care.cli import output, progress, tables_only
from care.cli.analyses import ANALYSES
from care.cli.dialogue import Dialogue
from care.cli.endings import format_for
from care.cli.options import Options, changed, given
from care.errors import InputError
from care.readers.options import ReadOptions
from care.words import command_line

if TYPE_CHECKING:
    from care.api.reading import Data
    from care.models.results import Fit, Result
    from care.readers.formats.decoding import Loaded

    Outcome = Result[Fit] | list[Result[Fit]]
    """The result, or with --by a list of them."""


@dataclass(frozen=True)
class Request:
    analysis: str
    file: str | None
    options: Options = field(default_factory=Options)
    reading: ReadOptions = field(default_factory=ReadOptions)
    format: Format | None = None
    output: str | None = None
    plot: str | None = None
    tables_only: bool = False
    settled: tuple[str, ...] = ()
    """The reading options that the user was asked about, in the order of the questions."""
    loaded: dict[str, Loaded] = field(default_factory=dict, compare=False)
    """Files already read, by the name that the report gives them."""

    @property
    def inputs(self) -> list[str]:
        further = [getattr(self.options, name) for name in self.options.files]
        return [path for path in (self.file, *further) if path]

    def load(self, path: str) -> Loaded:
        from care.readers.formats.decoding import Loaded

        if path not in self.loaded:
            self.loaded[path] = Loaded(path)
        return self.loaded[path]

    def settle(self, option: str, value: object) -> Request:
        if not hasattr(self.reading, option):
            return replace(self, options=changed(self.options, option, value))
        reading = changed(self.reading, option, value)
        return replace(self, reading=reading, settled=(*self.settled, option))

    def command(self) -> str:
        """The command line that makes the same report."""
        asked = {name: getattr(self.reading, name) for name in self.settled}
        options = asked | given(self.reading) | given(self.options)
        options |= {"tables_only": True} if self.tables_only else {}
        output = ["-o", self.output] if self.output else []
        plot = ["--plot", self.plot] if self.plot else []
        return command_line(self.analysis, self.file, options, *plot, *output)


def read_groups(request: Request, dialogue: Dialogue) -> tuple[Request, list[Data]]:
    """The request with every ambiguity of its file settled, and the data, if it has a file."""
    from care.api.reading import read_with

    if request.file is None:
        return request, []
    source, analysis = request.load(request.file), ANALYSES[request.analysis]

    def read(tried: Request) -> list[Data]:
        with progress.showing("Reading"):
            return read_with(
                source, tried.reading, analysis.times, analysis.sessions, analysis.layout
            )

    return dialogue.settling(read, request, Request.settle)


def analyse(request: Request, dialogue: Dialogue) -> Outcome:
    return _read_and_fit(request, dialogue)[1]


def _read_and_fit(request: Request, dialogue: Dialogue) -> tuple[Request, Outcome]:
    if ANALYSES[request.analysis].own_reading:
        return dialogue.settling(lambda tried: _fit(tried, []), request, Request.settle)
    request, groups = read_groups(request, dialogue)
    return request, _fit(request, groups)


def _fit(request: Request, groups: list[Data]) -> Outcome:
    from care import api
    from care.api.reading import are_tallies

    analysis = ANALYSES[request.analysis]
    function = getattr(api, analysis.function)
    keywords = given(request.options)
    for name in request.options.files:
        if name in keywords:
            keywords[name] = request.load(getattr(request.options, name))
    if request.file is not None:
        request.load(request.file)  # It may be typed, which progress must not disturb.
    with progress.showing(analysis.progress or "Fitting") as count:
        if analysis.progress:
            keywords["progress"] = count
        if request.file is None:
            return function(**keywords, **given(request.reading))
        if analysis.own_reading:
            return function(request.load(request.file), **keywords, **given(request.reading))
        if analysis.layout or (analysis.sites and are_tallies(groups)):
            return function(groups, **keywords)
        shared = {name: getattr(request.reading, name) for name in api.SHARED_OPTIONS}
        results = [function(data, **keywords, **shared) for data in groups]
    return results if request.reading.by or results[1:] else results[0]


def run(request: Request, dialogue: Dialogue, also_show: bool = False) -> Outcome:
    from care.reports.render import now, render

    started = now()
    if request.output is not None:
        output.check_report(request.output, request.inputs, request.format)
    if request.tables_only:
        tables_only.check(format_for(request.format, request.output))
    if request.plot is not None:
        check_plot(request, request.plot)
    request, result = _read_and_fit(request, dialogue)
    format = format_for(request.format, request.output)
    with progress.showing("Writing the report"):
        report = render(result, format, started)
    if request.plot:
        _draw(request.plot, result)
    if request.tables_only:
        tables_only.deliver(result, request.output, also_show)
        return result
    output.deliver(report, request.output)
    if also_show and request.output:
        output.show(report if format == "text" else render(result, "text", started))
    return result


def check_plot(request: Request, path: str) -> None:
    from care.reports.plots import picture_format

    picture_format(path)
    output.check_writable(path, request.inputs)
    if request.output and os.path.realpath(path) == os.path.realpath(request.output):
        raise InputError("The plot and the report need different file names.")


def _draw(path: str, result: Outcome) -> None:
    from care.reports.plots import picture

    with progress.showing("Drawing"):
        drawn = picture(result, path)
    output.write_whole(path, drawn)
    output.say(f"Plot saved in {path}")
