"""The command line, and the request that it stands for."""

from __future__ import annotations

import argparse
import os
import sys
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn

from care.cli import flags, output, simulate, tables_only
from care.cli.analyses import ANALYSES, Analysis
from care.cli.options import flags_of, parsed_as
from care.cli.request import Request
from care.errors import InputError
from care.readers.options import ReadOptions
from care.simulation.families import FAMILIES
from care.version import __version__
from care.words import listed, quoted

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

    from care.models.closed.sample import Family

_LIST_WIDTH = 76
"""With its indent, the list of models fits a terminal of 80 columns."""
_GET_DATA = "(care demo --copy data puts the example files in a folder named data)"


class Parser(argparse.ArgumentParser):
    def __init__(
        self, example: str, prog: str, description: str, usage: str | None = None, **later: object
    ) -> None:
        # `later` takes what newer versions of argparse hand to a sub-command, such as colour.
        self.model_families: Sequence[Family] = ()
        self.model_naming = ""
        hint = f"\n{_GET_DATA}" if "data/" in example else ""
        super().__init__(
            epilog=f"example:\n  {example}{hint}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today would break when a flag is added.
            allow_abbrev=False,
            # Flags left out take the defaults of the Python functions.
            argument_default=argparse.SUPPRESS,
            prog=prog,
            description=description,
            usage=usage,
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See {self.prog} --help.")

    def _print_message(self, message: str, file: SupportsWrite[str] | None = None) -> None:
        # Help and --version, whose failure to be written argparse would hide.
        if file is sys.stdout:
            output.show(message)
        else:
            output.say(message)

    def add_flags(self, title: str, members: Sequence[flags.Flag]) -> None:
        group = self.add_argument_group(title)
        for member in members:
            member.add_to(group)

    def format_help(self) -> str:
        # The registry imports numpy, so it is asked only when this help is printed.
        if self.model_families:
            models = self.model_naming + _model_list(self.model_families)
            self.add_argument_group("what each model allows for", models)
            self.model_families = ()
        return super().format_help()


def _model_list(families: Sequence[Family]) -> str:
    from care.models.closed.registry import models_of

    models = [model for family in families for model in models_of(family)]
    width = max((len(model.name) for model in models), default=0) + 2
    return "\n".join(
        textwrap.fill(
            model.description,
            _LIST_WIDTH,
            initial_indent=model.name.replace(" ", "-").ljust(width),
            subsequent_indent=" " * width,
        )
        for model in models
    )


def _add_analysis(parser: Parser, analysis: Analysis) -> None:
    parser.model_families, parser.model_naming = analysis.models, analysis.naming
    about_file = f"{analysis.holds}, or - for standard input"
    if analysis.file == "required":
        parser.usage = "%(prog)s FILE [options]"
        parser.add_argument("file", metavar="FILE", help=about_file)
    elif analysis.file == "optional":
        parser.usage = "%(prog)s [FILE] [options]"
        parser.add_argument("file", nargs="?", default=None, metavar="FILE", help=about_file)
    parser.add_flags("models", flags_of(analysis.options))
    if analysis.covariates:
        parser.add_flags("individual covariates", flags.COVARIATES)
    parser.add_flags("output", [*flags.OUTPUT, flags.PLOT, *[tables_only.FLAG] * analysis.guide])
    if analysis.file != "none":
        title = "reading FILE (COLUMNS are names, numbers or ranges: sex,age or 2-11)"
        parser.add_flags(title, analysis.own_reading or flags.READING)


def build_parser(words: Sequence[str] | None = None) -> Parser:
    """Given the `words` to be parsed, it starts sooner: only analyses they name get flags."""
    parser = Parser(
        "care demo",
        prog="care",
        description="Estimate population size from capture-recapture data.\n"
        "care FILE says what it reads there, and which command suits it.\n"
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
        sub = command(name, analysis.summary, analysis.example, "%(prog)s [options]")
        if words is None or name in words:
            _add_analysis(sub, analysis)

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
    sub.add_flags("a study", flags_of(simulate.StudyOptions))
    sub.add_flags("output", [*flags.OUTPUT, flags.PLOT])

    demo = command("demo", "analyse the bundled examples", "care4-example1")
    demo.add_argument(
        "names", nargs="*", default=[], metavar="NAME", help="default: one answer, in brief"
    )
    demo.add_argument("--all", action="store_true", help="the full report of every example")
    demo.add_argument("--list", action="store_true", help="only list their names")
    demo.add_argument("--copy", metavar="FOLDER", help="only copy their data files to FOLDER")
    verify = command("verify", "compare the guides' examples with the published tables", "")
    verify.add_argument("--all", action="store_true", help="list the figures that match too")
    return parser


def command_names() -> tuple[str, ...]:
    return (*ANALYSES, "simulate", "demo", "verify")


def names_a_file(words: Sequence[str]) -> bool:
    """Whether this is `care FILE`. A command wins over a file of the same name."""
    commands = command_names()
    if not words or words[0] in commands:
        return False
    first = words[0]
    if first.startswith("-") and first != "-":
        return not set(words) & set(commands) and any(map(os.path.isfile, words))
    if first == "-" or os.path.exists(first) or set(first) & set("./\\"):
        return True
    from difflib import get_close_matches

    close = get_close_matches(first.lower(), commands, n=1)
    remedy = f"Did you mean care {close[0]}?" if close else "See care --help for the commands."
    raise InputError(f"{quoted(first)} is neither a command nor a file. {remedy}")


def file_request(words: Sequence[str]) -> tuple[str, ReadOptions]:
    description = "Says what FILE holds, and which command suits it. It fits no model."
    parser = Parser("care data/simulated-closed.csv", "care", description, "care FILE [options]")
    parser.add_argument("file", metavar="FILE", help="any data, or - for standard input")
    parser.add_flags("individual covariates", flags.COVARIATES)
    parser.add_flags("reading FILE", flags.READING)
    parsed, unknown = parser.parse_known_args(words)
    if unknown:
        raise InputError(
            f"care FILE takes only the flags that say how to read it, not {quoted(unknown[0])}. "
            "To analyse it, put a command first, as in care closed FILE."
        )
    return parsed.file, parsed_as(ReadOptions, parsed)


def analysis_request(parsed: argparse.Namespace) -> Request:
    return Request(
        parsed.command,
        getattr(parsed, "file", None),
        parsed_as(ANALYSES[parsed.command].options, parsed),
        parsed_as(ReadOptions, parsed),
        format=getattr(parsed, "format", None),
        output=getattr(parsed, "output", None),
        plot=getattr(parsed, "plot", None),
        tables_only="tables_only" in parsed,
    )
