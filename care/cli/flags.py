"""The flags that several commands share. A flag sets the Python keyword of the same name."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Sequence
from typing import Any

from care.errors import InputError
from care.readers.options import CHOICES
from care.words import quoted

Flag = tuple[str, dict[str, Any]]


def flag(
    name: str, help: str, metavar: str = "", parse: Callable[[str], Any] = str, **more: Any
) -> Flag:
    """With no `metavar` or `choices`, a switch."""

    def typed(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    if metavar:
        more |= {"metavar": metavar, "type": typed}
    elif "choices" not in more:
        more.setdefault("action", "store_true")
    return f"--{name}", {"help": help, **more}


def whole_number(least: int = 0) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdecimal() and len(text) < 19 and int(text) >= least):
            raise InputError(f"{quoted(text)} is not a whole number of {least} or more.")
        return int(text)

    return parse


def whole_numbers(text: str) -> list[int]:
    """'5,4,5' or '5 4 5'; '6x5' is six fives."""
    numbers = []
    for part in text.replace(",", " ").split() or [text]:
        repeats, _, size = part.rpartition("x")
        numbers += [whole_number(1)(size)] * min(whole_number(1)(repeats or "1"), 100_000)
    return numbers


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a number.")
    return value


def positive_number(text: str) -> float:
    if (value := number(text.replace(",", ".") if text[-4:-3] != "," else text)) <= 0:
        raise InputError(f"{quoted(text)} is not a number above 0.")
    return value


def confidence_level(text: str) -> float:
    value = positive_number(text.removesuffix("%"))
    level = round(value / 100, 12) if value >= 50 else value
    if not level < 1:
        raise InputError(f"{quoted(text)} is not a confidence level like 0.95 or 95.")
    return level


class _Pairs(argparse.Action):
    """Collects NAME=VALUE, given once for each or separated by commas."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        pairs = dict(getattr(namespace, self.dest, {}))
        for pair in values.split(",") if values.count("=") == values.count(",") + 1 else [values]:
            name, equals, value = pair.partition("=")
            if not equals:
                raise argparse.ArgumentError(
                    self, f"write it as {self.metavar}, not {quoted(pair)}"
                )
            pairs[name.strip()] = value.strip()
        setattr(namespace, self.dest, pairs)


def pairs(name: str, help: str, metavar: str) -> Flag:
    return flag(name, help, metavar, action=_Pairs)


LEVEL = flag("level", "confidence level (default 0.95)", "P", confidence_level)
SEED = flag("seed", "seed of the random numbers (default 1)", "N", whole_number())
JOBS = flag("jobs", "processes to use; the result is the same (default 1)", "N", whole_number(1))

COVARIATES: Sequence[Flag] = (
    flag("covariates", "covariates: words are levels, numbers are amounts", "COLUMNS"),
    flag("categorical", "covariates whose values are levels", "COLUMNS"),
    flag("continuous", "covariates whose values are amounts", "COLUMNS"),
    pairs("reference", "reference level (default: the last in sort order)", "NAME=LEVEL"),
)
READING: Sequence[Flag] = (
    flag("history", "the occasion or time columns, or the history string", "COLUMNS"),
    flag("id", "the column that names the animal, or none", "COLUMN"),
    flag("frequency", "the column of animals per row, or none", "COLUMN"),
    flag("ignore", "columns to leave out", "COLUMNS"),
    flag("by", "analyse each value of this column separately", "COLUMN"),
    flag("pick", "use only these occasions, such as 1-4,6", "OCCASIONS"),
    flag("pool", "merge runs of occasions, such as 5,5,5 or 3x5", "SIZES", whole_numbers),
    flag("drop-missing", "leave out animals with a missing covariate or group"),
    flag("drop-losses", "leave out animals lost on capture"),
    flag("blank-is-zero", "read a blank occasion as not caught"),
    flag("occasions", "the number of occasions, where the file cannot show it", "N"),
    flag("groups", "the number of frequency columns of an .inp file", "N", whole_number(1)),
    flag("when", "a log's column of occasions, dates or times", "COLUMN"),
    flag("date-order", "order of day, month and year", choices=CHOICES["date_order"]),
    flag("occasion-length", "days, or time units, in an occasion", "LENGTH", positive_number),
    flag("start", "date or time at which the study began", "WHEN"),
    flag("end-time", "time or date at which the study ended", "WHEN"),
    flag("first-value", "where a covariate changes in a log, use the first"),
    flag("layout", "the layout, if it is not recognised", choices=CHOICES["layout"]),
    flag("header", "whether there is a header row", action=argparse.BooleanOptionalAction),
    flag("sheet", "the sheet of a workbook, by name or number", "SHEET"),
    flag("encoding", "the text encoding, such as cp1250", "NAME"),
    flag("delimiter", "tab, space, comma, semicolon or any character", "MARK"),
    flag("decimal", "the decimal mark", choices=CHOICES["decimal"]),
)
