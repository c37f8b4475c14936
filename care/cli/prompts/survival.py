"""The menu's questions for survival."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from care.cli.dialogue import Dialogue, is_none, one_of
from care.cli.flags import amounts
from care.cli.options import SurvivalOptions
from care.cli.prompts import explanations
from care.cli.prompts.extras import Extra
from care.cli.prompts.questions import ask_file
from care.cli.request import Request
from care.words import listed

if TYPE_CHECKING:
    from care.captures.data import Histories


def survival(dialogue: Dialogue) -> Request:
    from care.captures.data import Histories
    from care.models.open.survival.formula import BUILT_IN, INTERVAL, TRENDS, parse_all
    from care.readers.options import ReadOptions
    from care.readers.survival.occasions import OccasionFile

    request, data = ask_file(dialogue, "survival")
    assert isinstance(data, Histories)
    intervals, per = _timing(dialogue, data)
    names = [*BUILT_IN, *(c.name for c in data.source.columns if c.unused and c.name)]
    names += [covariate.name for covariate in data.covariates]

    def occasion_file(path: str) -> tuple[str | None, list[str]]:
        if is_none(path):
            return None, []
        request.loaded.pop(path, None)  # The user may have corrected it since the last try.
        file = OccasionFile(request.load(path), ReadOptions())
        file.covariates(data, ())
        return path, list(file.names)

    def formulas(answer: str) -> str | None:
        if answer.lower() == "usual":
            return None
        for formula in parse_all(answer):
            formula.resolved([*names, *TRENDS, INTERVAL])
        return answer

    question = "Please input a file with a row for each occasion, such as its effort, or none:"
    path, occasional = dialogue.ask(
        question, occasion_file, explanations.OCCASION_FILE, path=True, default="none"
    )
    names += occasional
    question = (
        "What may survival depend on? Answer usual, or give formulas such as 1, t, sex + t\n"
        f"(1 is constant and t is time; the names are {listed(names, 20)}):"
    )
    of_survival = dialogue.ask(
        question, formulas, explanations.SURVIVAL, default="usual", words=names
    )
    question = "What may capture depend on? Answer in the same way:"
    of_capture = dialogue.ask(
        question, formulas, explanations.CAPTURE, default="usual", words=names
    )
    options = SurvivalOptions(
        survival=of_survival, capture=of_capture, intervals=intervals, per=per, occasion_file=path
    )
    return replace(request, options=options)


def _ask_arrivals(dialogue: Dialogue, request: Request) -> Request:
    def accept(answer: str) -> Request:
        from care.models.open.survival.formula import parse_all

        if is_none(answer):
            return request
        parse_all(answer)
        return request.settle("arrivals", answer)

    question = "What may arrivals depend on? Answer t, 1 or another formula, or none:"
    return dialogue.ask(question, accept, explanations.ARRIVALS, default="none")


ARRIVALS = Extra("arrivals", _ask_arrivals)


def _timing(dialogue: Dialogue, data: Histories) -> tuple[list[float] | None, str | None]:
    from care.readers.survival.intervals import DAYS, checked

    def times(answer: str) -> list[float] | None:
        return None if is_none(answer) else checked(amounts(answer), data)

    intervals = None
    if not data.occasion_dates:
        question = (
            f"Please input the {data.occasions - 1} times between the occasions, such as 1,1,2,0.5"
            "\n(or none, if they are equal or a file has their dates):"
        )
        intervals = dialogue.ask(question, times, explanations.INTERVALS, default="none")
        if intervals is None:
            return None, None
    question = "In what unit are those times" if intervals else "Survival per what"
    choices = [*DAYS, "other" if intervals else "any"]
    question = f"{question} ({listed(choices, joiner='or')})?"
    unit = dialogue.ask(question, one_of(choices), explanations.UNIT, words=choices)
    return intervals, unit if unit in DAYS else None
