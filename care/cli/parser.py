"""The command line, and the request that it stands for."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NoReturn

from care.cli import flags, simulate
from care.cli.analyses import ANALYSES
from care.cli.request import Request
from care.errors import InputError
from care.readers.options import ReadOptions
from care.simulation.scenario import FAMILIES
from care.version import __version__
from care.words import listed

_GET_DATA = "(care demo --copy data puts the example files in a folder named data)"


class Parser(argparse.ArgumentParser):
    def __init__(self, example: str, **settings: Any) -> None:
        hint = f"\n{_GET_DATA}" if "data/" in example else ""
        super().__init__(
            epilog=f"example:\n  {example}{hint}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today would break when a flag is added.
            allow_abbrev=False,
            # Flags left out take the defaults of the Python functions.
            argument_default=argparse.SUPPRESS,
            **settings,
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See {self.prog} --help.")

    def add_flags(self, title: str, members: Sequence[flags.Flag]) -> None:
        group = self.add_argument_group(title)
        for name, settings in members:
            group.add_argument(*name.split(), **settings)


OUTPUT: Sequence[flags.Flag] = (
    ("-o --output", {"metavar": "FILE", "help": "write to this file instead of the screen"}),
    flags.flag("format", "default: text, or as -o's ending says", choices=("text", "json", "csv")),
)
PLOT = flags.flag("plot", "also draw the results, to a .png, .svg or .pdf file", "FILE")


def build_parser() -> Parser:
    parser = Parser(
        "care demo",
        prog="care",
        description="Estimate population size from capture-recapture data.\n"
        "With no command, care asks questions instead.",
    )
    parser.add_argument("--version", action="version", version=f"CARE {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, summary: str, example: str, usage: str | None = None) -> Parser:
        return commands.add_parser(
            name,
            help=summary,
            description=summary,
            example=f"care {name} {example}".strip(),
            usage=usage,
        )

    for name, analysis in ANALYSES.items():
        sub = command(name, analysis.summary, analysis.example, "%(prog)s FILE [options]")
        sub.add_argument("file", metavar="FILE", help="the capture data, or - for standard input")
        sub.add_flags("models", [*analysis.flags, flags.LEVEL])
        if analysis.covariates:
            sub.add_flags("individual covariates", flags.COVARIATES)
        sub.add_flags("output", [*OUTPUT, PLOT])
        sub.add_flags(
            "reading FILE (COLUMNS are names, numbers or ranges: sex,age or 2-11)", flags.READING
        )

    example = "markov --capture 0.15 --occasions 4,6,8 --replicates 1000"
    sub = command(
        "simulate",
        "simulate a data file, or study estimators and effort",
        example,
        "%(prog)s FAMILY [options]",
    )
    sub.add_argument(
        "family", nargs="?", default=None, metavar="FAMILY", help=listed(FAMILIES, joiner="or")
    )
    sub.add_flags("the population (defaults in brackets)", simulate.POPULATION)
    sub.add_flags("a study", simulate.STUDY)
    sub.add_flags("output", OUTPUT)

    demo = command("demo", "analyse the bundled examples", "care4-example1")
    demo.add_argument("names", nargs="*", default=[], metavar="NAME", help="default: all of them")
    demo.add_argument("--list", action="store_true", help="only list their names")
    demo.add_argument("--copy", metavar="FOLDER", help="only copy their data files to FOLDER")
    verify = command("verify", "compare the guides' examples with the published tables", "")
    verify.add_argument("--all", action="store_true", help="list the figures that match too")
    return parser


def analysis_request(given: dict[str, Any]) -> Request:
    request = Request(given.pop("command"), given.pop("file"))
    request.format, request.output, request.plot = (
        given.pop(k, None) for k in ("format", "output", "plot")
    )
    request.reading = {f.name: given.pop(f.name) for f in fields(ReadOptions) if f.name in given}
    request.settings = given
    return request
