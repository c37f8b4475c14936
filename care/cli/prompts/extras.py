"""The output file, and the further questions that `more` opens there.

They wait to be called for, so that saved answers keep their order: piped, pasted or typed.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from care.cli import output
from care.cli.dialogue import Dialogue, is_none
from care.cli.prompts import explanations
from care.cli.request import Request, check_plot, read_groups
from care.errors import InputError
from care.words import listed

if TYPE_CHECKING:
    from care.api.reading import Data

_MORE = "more"
_OUTPUT = "Please input the filename to save the output:"
_MOST_NAMES = 20
_LIKELY = ("sex", "gender", "weight", "mass", "length")
"""Covariates to offer. Not site or group, whose code numbers would be taken for amounts."""


class Extra(NamedTuple):
    topic: str
    ask: Callable[[Dialogue, Request], Request]
    of_columns: bool = False
    """Whether it needs a column that is not yet used."""


def ask_output(dialogue: Dialogue, request: Request, extras: Sequence[Extra] = ()) -> Request:
    def accept(path: str) -> str | None:
        if extras and path.lower() == _MORE:
            return None
        output.check_report(path, request.inputs)
        _confirm_overwriting(dialogue, path)
        return path

    if not dialogue.interactive:
        extras = ()
    if any(extra.of_columns for extra in extras) and not _spare_columns(dialogue, request):
        extras = [extra for extra in extras if not extra.of_columns]
    topics = listed((extra.topic for extra in extras), joiner="or")
    question = f"{_OUTPUT}\n(or {_MORE}, to ask first for {topics})" if extras else _OUTPUT
    default = f"{Path(request.file or request.analysis).stem}-report.txt"
    path = dialogue.ask(question, accept, explanations.OUTPUT, path=True, default=default)
    if path is not None:
        return replace(request, output=path)
    for extra in extras:
        request = extra.ask(dialogue, request)
    return ask_output(dialogue, request)


def _confirm_overwriting(dialogue: Dialogue, path: str) -> None:
    exists = dialogue.interactive and os.path.isfile(path)
    if exists and not dialogue.confirm(f"{path} exists. Overwrite it", explanations.OVERWRITE):
        raise InputError(f"{path} is kept.")


def unused_columns(data: Data) -> list[str]:
    from care.captures.tallies import Tally

    columns = () if isinstance(data, Tally) else data.source.columns
    return [column.name or str(column.number) for column in columns if column.unused]


def _spare_columns(dialogue: Dialogue, request: Request) -> list[str]:
    return unused_columns(read_groups(request, dialogue)[1][0])


def ask_covariates(dialogue: Dialogue, request: Request) -> Request:
    spare = _spare_columns(dialogue, request)
    if not spare or request.reading.covariates:
        return request

    def accept(answer: str) -> Request:
        if is_none(answer):
            return request
        return read_groups(request.settle("covariates", answer), dialogue)[0]

    question = (
        "Please input the columns that describe the animal, such as sex or weight\n"
        f"(not yet used: {listed(spare, _MOST_NAMES)}), separated by commas, or none:"
    )
    likely = ",".join(name for name in spare if name.lower() in _LIKELY)
    return dialogue.ask(
        question, accept, explanations.NAMED_COVARIATES, default=likely or "none", words=spare
    )


def _ask_groups(dialogue: Dialogue, request: Request) -> Request:
    if not (spare := _spare_columns(dialogue, request)):
        return request

    def accept(answer: str) -> Request:
        if is_none(answer):
            return request
        return read_groups(request.settle("by", answer), dialogue)[0]

    question = (
        "Please input a column of groups to analyse separately, such as site\n"
        f"(not yet used: {listed(spare, _MOST_NAMES)}), or none:"
    )
    return dialogue.ask(question, accept, explanations.GROUPS, default="none", words=spare)


def _ask_plot(dialogue: Dialogue, request: Request) -> Request:
    def accept(path: str) -> Request:
        if is_none(path):
            return request
        check_plot(request, path)
        _confirm_overwriting(dialogue, path)
        return replace(request, plot=path)

    question = "Please input a filename for the plot, such as plot.png, or none:"
    return dialogue.ask(question, accept, explanations.PLOT, path=True, default="none")


COVARIATES = Extra("covariates by name", ask_covariates, of_columns=True)
GROUPS = Extra("groups", _ask_groups, of_columns=True)
PLOT = Extra("a plot", _ask_plot)
