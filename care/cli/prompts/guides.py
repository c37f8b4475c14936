"""The questions of the CARE-4 and CARE-3 guides, word for word and in their order."""

from __future__ import annotations

import contextlib
import os
from dataclasses import replace
from typing import TYPE_CHECKING, TypedDict

from care.cli import progress
from care.cli.dialogue import BackError, Dialogue, clean_path, one_of
from care.cli.flags import positive_number, whole_number
from care.cli.options import ContinuousOptions, MarkovOptions, changed
from care.cli.prompts import explanations
from care.cli.request import Request
from care.errors import InputError
from care.readers.options import ReadOptions
from care.words import counted, listed

if TYPE_CHECKING:
    from care.readers.guide import Declared

METHOD = (
    "Please choose the method for analysis: "
    "1. Analysis without covariates. 2. Analysis with covariates."
)
DATA_TYPE = "Please input the type of data (1 for continuous, 2 for discrete)"


class _Counts(TypedDict, total=False):
    """The answers that become a `Declared` once there is a file, and numpy may be loaded."""

    animals: int
    width: int
    categorical: int
    continuous: int
    untyped: int
    covariates_first: bool
    times: bool


def _number_of(what: str) -> str:
    return f"Please input the number of {what}:"


def _count(
    dialogue: Dialogue, question: str, explanation: str, least: int = 0, default: str = ""
) -> int:
    return dialogue.ask(question, whole_number(least), explanation, default=default)


_ANIMALS = _number_of("distinct individuals")
_SAMPLING_OCCASIONS = _number_of("sampling occasions")
_OCCASIONS = _number_of("occasions")
_MOST_CAPTURES = "Please input the maximum frequency:"
_CATEGORICAL = _number_of("categorical individual covariates")
_CONTINUOUS = _number_of("continuous individual covariates")
_COVARIATES = _number_of("individual covariates")
_HISTORY_FILE = "Please input the filename for capture history:"
_COVARIATES_FILE = (
    "Please input the filename containing the capture history and individual covariates "
    "(continuous type covariates must follow by the categorical type covariates):"
)
_TIMES_FILE = "Please input the filename containing individual covariates and the capture times"


def care4(dialogue: Dialogue, with_covariates: bool) -> Request:
    counts: _Counts = {
        "animals": _ask_animals(dialogue, times=False),
        "width": _count(dialogue, _SAMPLING_OCCASIONS, explanations.OCCASIONS, 2),
    }
    if not with_covariates:
        request, _ = _ask_data(dialogue, _HISTORY_FILE, "markov", counts, ReadOptions())
        return replace(request, options=MarkovOptions())
    counts["categorical"] = _count(dialogue, _CATEGORICAL, explanations.CATEGORICAL)
    counts["continuous"] = _count(dialogue, _CONTINUOUS, explanations.CONTINUOUS)
    request, declared = _ask_data(dialogue, _COVARIATES_FILE, "markov", counts, ReadOptions())
    options = _ask_occasional(dialogue, request, declared.width)
    question = "Do you want to include the unknown time effects"
    if dialogue.confirm(question, explanations.TIME_EFFECTS):
        options = replace(options, time_effects=True)
    elif not (options.occasion_file or declared.covariates):
        options = replace(options, logistic=True)
    return replace(request, options=options)


def care3(dialogue: Dialogue) -> Request:
    continuous = dialogue.ask(DATA_TYPE, one_of([1, 2]), explanations.DATA_TYPE) == 1
    counts: _Counts = {"times": continuous, "covariates_first": True}
    counts["animals"] = _ask_animals(dialogue, continuous)
    end_time = None
    if continuous:
        counts["width"] = _count(dialogue, _MOST_CAPTURES, explanations.MOST_CAPTURES, 1)
        question = "Please input the end time of study period:"
        end_time = dialogue.ask(question, positive_number, explanations.END_TIME)
    else:
        counts["width"] = _count(dialogue, _OCCASIONS, explanations.OCCASIONS, 2)
    counts["untyped"] = _count(dialogue, _COVARIATES, explanations.COVARIATES)
    reading = ReadOptions(end_time=end_time)
    request, _ = _ask_data(dialogue, _TIMES_FILE, "continuous", counts, reading)
    question = _number_of(
        "bootstrap replications for obtaining s.e. under model Mtbh"
        if continuous
        else "bootstrap for Mtbh"
    )
    replications = _count(dialogue, question, explanations.REPLICATIONS, default="500")
    return replace(request, options=ContinuousOptions(replications=replications))


def _ask_animals(dialogue: Dialogue, times: bool) -> int:
    """The guides ask for counts before the file. A terminal may name the file to see them."""

    def accept(answer: str) -> int:
        named = dialogue.interactive and answer != "-" and not answer.isdecimal()
        if named and os.path.isfile(path := clean_path(answer)):
            return _offer_counts(dialogue, path, times, aloud=True)
        return whole_number(1)(answer)

    return dialogue.ask(_ANIMALS, accept, explanations.ANIMALS)


def _offer_counts(dialogue: Dialogue, path: str, times: bool, aloud: bool = False) -> int:
    """Make defaults of what the file shows, and give its number of animals."""
    from care.readers.guide_counts import shown_counts

    shown = shown_counts(path, times)
    offers = {
        _ANIMALS: shown.animals,
        _SAMPLING_OCCASIONS: shown.width,
        _OCCASIONS: shown.width,
        _MOST_CAPTURES: shown.width,
        _CATEGORICAL: shown.categorical,
        _CONTINUOUS: shown.continuous,
        _COVARIATES: len(shown.covariates) if shown.width else None,
        **dict.fromkeys((_HISTORY_FILE, _COVARIATES_FILE, _TIMES_FILE), path),
    }
    dialogue.offers |= {asked: str(value) for asked, value in offers.items() if value is not None}
    if aloud:
        rest = ""
        if shown.covariates:
            rest = f" Besides the captures it has {listed(shown.covariates)}."
        elif not shown.width:
            rest = f" Its {shown.columns} columns are the captures and any covariates."
        dialogue.tell(f"{path} has {counted(shown.animals, 'individual')}.{rest}")
    return shown.animals


def _ask_data(
    dialogue: Dialogue,
    question: str,
    analysis: str,
    counts: _Counts,
    reading: ReadOptions,
) -> tuple[Request, Declared]:
    """Check the file against `counts` as soon as it is named; a terminal may correct them."""

    def accept(path: str) -> tuple[Request, Declared]:
        from care.readers.guide import Declared, read_declared
        from care.readers.read import load_table

        request = Request(analysis, path)

        def attempt(answers: tuple[Declared, ReadOptions]) -> ReadOptions:
            declared, options = answers
            source = request.load(path)
            with progress.showing("Reading"):
                return read_declared(load_table(source, options), declared, options)

        try:
            answers, options = dialogue.settling(attempt, (Declared(**counts), reading), _amend)
        except (InputError, BackError):
            if dialogue.interactive:  # The user may now go back to the counts.
                with contextlib.suppress(InputError):
                    _offer_counts(dialogue, path, counts.get("times", False))
            raise
        return replace(request, reading=options), answers[0]

    first = counts.get("covariates_first")
    explanation = explanations.TIMES_FILE if first else explanations.HISTORY_FILE
    return dialogue.ask(question, accept, explanation, path=True)


def _amend(
    answers: tuple[Declared, ReadOptions], option: str, value: object
) -> tuple[Declared, ReadOptions]:
    declared, reading = answers
    if hasattr(declared, option):
        return changed(declared, option, value), reading
    return declared, changed(reading, option, value)


def _ask_occasional(dialogue: Dialogue, request: Request, occasions: int) -> MarkovOptions:
    question = _number_of("categorical occasional covariates")
    categorical = _count(dialogue, question, explanations.OCCASIONAL_CATEGORICAL, default="0")
    question = _number_of("continuous occasional covariates")
    continuous = _count(dialogue, question, explanations.OCCASIONAL_CONTINUOUS, default="0")

    def accept(path: str) -> MarkovOptions:
        from care.readers.guide import occasional_options
        from care.readers.occasional import occasional_table, read_occasional

        request.loaded.pop(path, None)  # The user may have corrected it since the last try.
        table = occasional_table(request.load(path), occasions, ReadOptions())
        options = occasional_options(table, categorical, continuous)
        read_occasional(table, options)
        return MarkovOptions(
            occasion_file=path,
            occasion_categorical=options.categorical,
            occasion_continuous=options.continuous,
        )

    if categorical or continuous:
        question = (
            "Please input the filename containing the occasional covariates "
            "(continuous covariates must follow by the categorical covariates):"
        )
        return dialogue.ask(question, accept, explanations.OCCASION_FILE, path=True)
    return MarkovOptions()
