"""The menu's questions for two-sample, Schnabel and removal estimates."""

from __future__ import annotations

import re
from dataclasses import replace

from care.cli.dialogue import Dialogue
from care.cli.flags import amounts, counts, whole_number
from care.cli.options import RemovalOptions, SchnabelOptions, TwoSampleOptions
from care.cli.prompts import explanations
from care.cli.request import Request, analyse, read_groups

_NUMBERS = re.compile(r"[-\d\s,;]+")


def _checked(dialogue: Dialogue, request: Request) -> Request:
    """These fits take no time, so an answer that cannot be used is asked for again at once."""
    request = read_groups(request, dialogue)[0]
    analyse(request, dialogue)
    return request


def two_sample(dialogue: Dialogue) -> Request:
    def first(answer: str) -> Request | int:
        if _NUMBERS.fullmatch(answer):
            return whole_number()(answer)
        return _checked(dialogue, Request("two-sample", answer, TwoSampleOptions()))

    question = "Please input the number of animals marked, or the filename of a table:"
    marked = dialogue.ask(question, first, explanations.MARKED, path=True)
    if isinstance(marked, Request):
        return marked
    question = "Please input the number caught in the second sample, marked or not:"
    caught = dialogue.ask(question, whole_number(), explanations.CAUGHT)
    options = TwoSampleOptions(marked=marked, caught=caught)

    def last(answer: str) -> Request:
        whole = replace(options, recaptured=whole_number()(answer))
        return _checked(dialogue, Request("two-sample", None, whole))

    return dialogue.ask("Please input how many of those had a mark:", last, explanations.RECAPTURED)


def schnabel(dialogue: Dialogue) -> Request:
    def accept(path: str) -> Request:
        return _checked(dialogue, Request("schnabel", path, SchnabelOptions()))

    question = "Please input the filename of a table with a row for each sample:"
    return dialogue.ask(question, accept, explanations.SCHNABEL_FILE, path=True)


def removal(dialogue: Dialogue) -> Request:
    def first(answer: str) -> Request:
        if _NUMBERS.fullmatch(answer):
            return Request("removal", None, RemovalOptions(catches=counts(answer)))
        return _checked(dialogue, Request("removal", answer, RemovalOptions()))

    question = "Please input the catch of each pass, such as 84,47,22, or a filename:"
    request = dialogue.ask(question, first, explanations.CATCHES, path=True)
    options = request.options
    if request.file or not isinstance(options, RemovalOptions):
        return request

    def effort(answer: str) -> Request:
        given = None if answer.lower() in ("equal", "none") else amounts(answer)
        return _checked(dialogue, replace(request, options=replace(options, effort=given)))

    question = "Please input the effort of each pass, such as 10,7,12, or equal:"
    return dialogue.ask(question, effort, explanations.EFFORT, default="equal")
