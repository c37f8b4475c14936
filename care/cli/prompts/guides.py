"""The questions of the CARE-4 and CARE-3 guides, word for word and in their order."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, TypedDict

from care.cli import output
from care.cli.dialogue import Dialogue, one_of
from care.cli.flags import positive_number, whole_number
from care.cli.options import ContinuousOptions, MarkovOptions, changed
from care.cli.request import Request
from care.errors import InputError
from care.readers.options import ReadOptions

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


def _count(dialogue: Dialogue, what: str, least: int = 0) -> int:
    return dialogue.ask(f"Please input the number of {what}:", whole_number(least))


def care4(dialogue: Dialogue, with_covariates: bool) -> Request:
    counts: _Counts = {
        "animals": _count(dialogue, "distinct individuals", 1),
        "width": _count(dialogue, "sampling occasions", 2),
    }
    if not with_covariates:
        question = "Please input the filename for capture history:"
        request, _ = _ask_data(dialogue, question, "markov", counts, ReadOptions())
        return replace(request, options=MarkovOptions())
    counts["categorical"] = _count(dialogue, "categorical individual covariates")
    counts["continuous"] = _count(dialogue, "continuous individual covariates")
    question = (
        "Please input the filename containing the capture history and individual covariates "
        "(continuous type covariates must follow by the categorical type covariates):"
    )
    request, declared = _ask_data(dialogue, question, "markov", counts, ReadOptions())
    options = _ask_occasional(dialogue, request, declared.width)
    if dialogue.confirm("Do you want to include the unknown time effects"):
        options = replace(options, time_effects=True)
    elif not (options.occasion_file or declared.covariates):
        options = replace(options, logistic=True)
    return replace(request, options=options)


def care3(dialogue: Dialogue) -> Request:
    continuous = dialogue.ask(DATA_TYPE, one_of([1, 2])) == 1
    counts: _Counts = {"times": continuous, "covariates_first": True}
    counts["animals"] = _count(dialogue, "distinct individuals", 1)
    end_time = None
    if continuous:
        counts["width"] = dialogue.ask("Please input the maximum frequency:", whole_number(1))
        end_time = dialogue.ask("Please input the end time of study period:", positive_number)
    else:
        counts["width"] = _count(dialogue, "occasions", 2)
    counts["untyped"] = _count(dialogue, "individual covariates")
    question = "Please input the filename containing individual covariates and the capture times"
    request, _ = _ask_data(dialogue, question, "continuous", counts, ReadOptions(end_time=end_time))
    replications = _count(
        dialogue,
        "bootstrap replications for obtaining s.e. under model Mtbh"
        if continuous
        else "bootstrap for Mtbh",
    )
    return replace(request, options=ContinuousOptions(replications=replications))


def ask_output(dialogue: Dialogue, request: Request) -> Request:
    def accept(path: str) -> str:
        output.check_report(path, request.inputs)
        exists = dialogue.interactive and os.path.isfile(path)
        if exists and not dialogue.confirm(f"{path} exists. Overwrite it"):
            raise InputError(f"{path} is kept.")
        return path

    path = dialogue.ask("Please input the filename to save the output:", accept, path=True)
    return replace(request, output=path)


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
            return read_declared(load_table(request.load(path), options), declared, options)

        (declared, _), options = dialogue.settling(attempt, (Declared(**counts), reading), _amend)
        return replace(request, reading=options), declared

    return dialogue.ask(question, accept, path=True)


def _amend(
    answers: tuple[Declared, ReadOptions], option: str, value: object
) -> tuple[Declared, ReadOptions]:
    declared, reading = answers
    if hasattr(declared, option):
        return changed(declared, option, value), reading
    return declared, changed(reading, option, value)


def _ask_occasional(dialogue: Dialogue, request: Request, occasions: int) -> MarkovOptions:
    categorical = _count(dialogue, "categorical occasional covariates")
    continuous = _count(dialogue, "continuous occasional covariates")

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
        return dialogue.ask(question, accept, path=True)
    return MarkovOptions()
