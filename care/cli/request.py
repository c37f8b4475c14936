"""One run of one analysis. Prompts and commands both build a request, and both run it here."""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from care.cli import output
from care.cli.analyses import ANALYSES
from care.cli.dialogue import Dialogue
from care.errors import InputError


@dataclass
class Request:
    analysis: str
    file: str
    reading: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    format: str | None = None
    output: str | None = None
    plot: str | None = None
    loaded: dict[str, Any] = field(default_factory=dict)
    """Files already read, by the name that the report gives them."""

    @property
    def inputs(self) -> list[str]:
        return [path for path in (self.file, self.settings.get("occasion_file")) if path]

    def load(self, path: str) -> Any:
        from care.readers.loading import Loaded

        if path not in self.loaded:
            self.loaded[path] = Loaded(path)
        return self.loaded[path]

    def command(self) -> str:
        """The command line that makes the same report."""
        words = ["care", self.analysis, self.file]
        for name, value in {**self.reading, **self.settings}.items():
            flag = f"--{name.replace('_', '-')}"
            if isinstance(value, Mapping):
                value = [f"{key}={level}" for key, level in value.items()]
            if isinstance(value, list | tuple):
                value = ",".join(map(str, value))
            if value is True:
                words.append(flag)
            elif value is not None and value is not False and value != "":
                words += [flag, str(value).removesuffix(".0")]
        if self.output:
            words += ["-o", self.output]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def format_for(requested: str | None, path: str | None) -> str:
    suffix = os.path.splitext(path or "")[1].lower()
    return requested or {".json": "json", ".csv": "csv"}.get(suffix, "text")


def read_groups(request: Request, dialogue: Dialogue) -> list[Any]:
    from care import api

    source, times = request.load(request.file), ANALYSES[request.analysis].times
    return dialogue.settling(
        lambda: api.read_groups(source, times=times, **request.reading), request.reading
    )


def analyse(request: Request, dialogue: Dialogue) -> Any:
    """The result, or with --by a list of them."""
    from care import api

    analysis = ANALYSES[request.analysis]
    groups = read_groups(request, dialogue)
    settings = request.settings | {
        k: v for k, v in request.reading.items() if k in api.SHARED_OPTIONS
    }
    if "occasion_file" in settings:
        settings["occasion_file"] = request.load(settings["occasion_file"])
    function = getattr(api, analysis.function)
    if analysis.progress:
        with output.progress_bar(analysis.progress) as progress:
            results = [function(data, progress=progress, **settings) for data in groups]
    else:
        results = [function(data, **settings) for data in groups]
    return results if request.reading.get("by") else results[0]


def run(request: Request, dialogue: Dialogue, also_show: bool = False) -> None:
    from care.reports.render import now, render

    started = now()
    if request.output is not None:
        output.check_writable(request.output, request.inputs)
    if request.plot is not None:
        _check_plot(request, request.plot)
    result = analyse(request, dialogue)
    format = format_for(request.format, request.output)
    report = render(result, format, started)
    if request.plot:
        _draw(request, request.plot, result, dialogue)
    output.deliver(report, request.output)
    if also_show and request.output:
        output.show(report if format == "text" else render(result, "text", started))


def _check_plot(request: Request, path: str) -> None:
    from care.reports.plots import picture_format

    picture_format(path)
    output.check_writable(path, request.inputs)
    if request.output and os.path.realpath(path) == os.path.realpath(request.output):
        raise InputError("The plot and the report need different file names.")


def _draw(request: Request, path: str, result: Any, dialogue: Dialogue) -> None:
    from care.reports.plots import picture

    needed = ANALYSES[request.analysis].for_plot
    if not needed.items() <= request.settings.items():
        result = analyse(replace(request, settings={**request.settings, **needed}), dialogue)
    output.write_whole(path, picture(result, path))
    output.say(f"Plot saved in {path}")
