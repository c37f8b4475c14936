"""The flags that several commands share. A flag sets the Python keyword of the same name."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, get_args

from care.choices import Format
from care.errors import InputError
from care.readers.layouts.registry import LAYOUTS
from care.readers.options import CHOICES
from care.words import quoted

MOST_DIGITS = 18
"""A longer number may not fit in the 64 bits of numpy's integers."""
MOST_REPEATS = 100_000
"""More periods than any study has, so that a slip like 9999999999x5 cannot fill the memory."""
LEAST_PERCENTAGE = 50
"""A confidence level from here up is a percentage. One between 1 and this is a slip."""


class Flag(NamedTuple):
    """With no `metavar` or `choices`, a switch."""

    name: str
    help: str
    metavar: str = ""
    parse: Callable[[str], object] = str
    choices: Sequence[str] = ()
    action: Literal["append"] | type[argparse.Action] | None = None
    required: bool = False
    short: str = ""

    @property
    def keyword(self) -> str:
        return self.name.replace("-", "_")

    def add_to(self, group: argparse._ArgumentGroup) -> None:
        names = [f"-{self.short}", f"--{self.name}"] if self.short else [f"--{self.name}"]
        if not (self.metavar or self.choices):
            group.add_argument(*names, help=self.help, action=self.action or "store_true")
            return
        group.add_argument(
            *names,
            help=self.help,
            action=self.action or "store",
            metavar=self.metavar or None,
            type=self._parsed,
            choices=self.choices or None,
            required=self.required,
        )

    def _parsed(self, text: str) -> object:
        try:
            return self.parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None


def whole_number(least: int = 0) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (
            text.isascii() and text.isdecimal() and len(text) <= MOST_DIGITS and int(text) >= least
        ):
            raise InputError(f"{quoted(text)} is not a whole number of {least} or more.")
        return int(text)

    return parse


def whole_numbers(text: str) -> list[int]:
    """'5,4,5' or '5 4 5'; '6x5' is six fives."""
    numbers = []
    for part in text.replace(",", " ").split() or [text]:
        repeats, _, size = part.rpartition("x")
        numbers += [whole_number(1)(size)] * min(whole_number(1)(repeats or "1"), MOST_REPEATS)
    return numbers


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a number.")
    return value


def counts(text: str) -> list[int]:
    """'84,47,0' or '84 47 0'."""
    return [whole_number()(part) for part in _parts(text)]


def amounts(text: str) -> list[float]:
    """'10,7.5,12'."""
    return [positive_number(part) for part in _parts(text)]


def _parts(text: str) -> list[str]:
    """With semicolons between the numbers, a comma is a decimal mark."""
    separator = ";" if ";" in text else "," if "," in text else None
    return [part.strip() for part in text.split(separator)] or [text]


def positive_number(text: str) -> float:
    if (value := number(text.replace(",", ".") if text[-4:-3] != "," else text)) <= 0:
        raise InputError(f"{quoted(text)} is not a number above 0.")
    return value


def confidence_level(text: str) -> float:
    value = positive_number(text.removesuffix("%"))
    level = round(value / 100, 12) if value >= LEAST_PERCENTAGE else value
    if not level < 1:
        raise InputError(f"{quoted(text)} is not a confidence level like 0.95 or 95.")
    return level


class _Pairs(argparse.Action):
    """Collects NAME=VALUE, given once for each or separated by commas."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        text = str(values)
        pairs = dict(getattr(namespace, self.dest, {}))
        for pair in text.split(",") if text.count("=") == text.count(",") + 1 else [text]:
            name, equals, value = pair.partition("=")
            if not equals:
                raise argparse.ArgumentError(
                    self, f"write it as {self.metavar}, not {quoted(pair)}"
                )
            pairs[name.strip()] = value.strip()
        setattr(namespace, self.dest, pairs)


def pairs(name: str, help: str, metavar: str) -> Flag:
    return Flag(name, help, metavar, action=_Pairs)


LEVEL = Flag("level", "confidence level (default 0.95)", "P", confidence_level)
SEED = Flag("seed", "seed of the random numbers (default 1)", "N", whole_number())
JOBS = Flag("jobs", "processes to use; the result is the same (default 1)", "N", whole_number(1))

OUTPUT: Sequence[Flag] = (
    Flag("output", "write to this file instead of the screen", "FILE", short="o"),
    Flag("format", "default: text, or as -o's ending says", choices=get_args(Format)),
)
PLOT = Flag("plot", "also draw the results, to a .png, .svg or .pdf file", "FILE")
COVARIATES: Sequence[Flag] = (
    Flag("covariates", "covariates: words are levels, numbers are amounts", "COLUMNS"),
    Flag("categorical", "covariates whose values are levels", "COLUMNS"),
    Flag("continuous", "covariates whose values are amounts", "COLUMNS"),
    Flag("changing", "covariates that change in a log (care continuous only)", "COLUMNS"),
    pairs("reference", "reference level (default: the last in sort order)", "NAME=LEVEL"),
)
_LAYOUTS = ", ".join(f"{layout.name} ({layout.description})" for layout in LAYOUTS)
FILE_FORM: Sequence[Flag] = (
    Flag("header", "whether there is a header row", action=argparse.BooleanOptionalAction),
    Flag("sheet", "the sheet of a workbook, by name or number", "SHEET"),
    Flag("encoding", "the text encoding, such as cp1250", "NAME"),
    Flag("delimiter", "tab, space, comma, semicolon or any character", "MARK"),
    Flag("decimal", "the decimal mark", choices=CHOICES["decimal"]),
)
READING: Sequence[Flag] = (
    Flag("history", "the occasion or time columns, or the history string", "COLUMNS"),
    Flag("id", "the column that names the animal, or none", "COLUMN"),
    Flag("frequency", "the column of animals per row, or none", "COLUMN"),
    Flag("ignore", "columns to leave out", "COLUMNS"),
    Flag("by", "analyse each value of this column separately", "COLUMN"),
    Flag("pick", "use only these occasions, such as 1-4,6", "OCCASIONS"),
    Flag("pool", "merge runs of occasions, such as 5,5,5 or 3x5", "SIZES", whole_numbers),
    Flag("drop-missing", "leave out animals with a missing covariate, group or date"),
    Flag("drop-losses", "leave out animals lost on capture"),
    Flag("blank-is-zero", "read a blank occasion as not caught"),
    Flag("occasions", "the number of occasions, where the file cannot show it", "N"),
    Flag("groups", "the number of frequency columns of an .inp file", "N", whole_number(1)),
    Flag("when", "a log's column of occasions, dates or times", "COLUMN"),
    Flag("order", "a log's named occasions, from first to last", "NAMES"),
    Flag("date-order", "order of day, month and year", choices=CHOICES["date_order"]),
    Flag("occasion-length", "days, or time units, in an occasion", "LENGTH", positive_number),
    Flag("start", "date or time at which the study began", "WHEN"),
    Flag("end-time", "time or date at which the study ended", "WHEN"),
    Flag("first-value", "where a covariate changes in a log, use the first"),
    pairs(
        "columns",
        "a summary table's columns, if not recognised: marked, caught, recaptured, unmarked, "
        "lost, sample, pass, catch, effort",
        "ROLE=COLUMN",
    ),
    Flag(
        "marked-means",
        "a summary table's marked: newly marked, at large before or after the sample, or released",
        choices=CHOICES["marked_means"],
    ),
    Flag(
        "layout",
        f"the layout, if it is not recognised: {_LAYOUTS}",
        "NAME",
        choices=CHOICES["layout"],
    ),
    *FILE_FORM,
)
READING_LISTS: Sequence[Flag] = (
    Flag("id", "the column that identifies the case, or none", "COLUMN"),
    Flag("frequency", "the column of cases per row, or none", "COLUMN"),
    Flag("ignore", "columns to leave out", "COLUMNS"),
    Flag("by", "estimate each stratum of this column, and their total", "COLUMN"),
    Flag("drop-missing", "leave out rows with no id, source or stratum"),
    Flag("blank-is-zero", "read a missing value as not on that list"),
    *FILE_FORM,
)
