"""The questions of the CARE-4 and CARE-3 guides, word for word and in their order."""

from __future__ import annotations

import os
from dataclasses import asdict
from typing import Any

from care.cli import output
from care.cli.dialogue import Dialogue, one_of
from care.cli.flags import positive_number, whole_number
from care.cli.request import Request
from care.errors import InputError

METHOD = (
    "Please choose the method for analysis: "
    "1. Analysis without covariates. 2. Analysis with covariates."
)
DATA_TYPE = "Please input the type of data (1 for continuous, 2 for discrete)"


def _count(dialogue: Dialogue, what: str, least: int = 0) -> int:
    return dialogue.ask(f"Please input the number of {what}:", whole_number(least))


def care4(dialogue: Dialogue, with_covariates: bool) -> Request:
    counts: dict[str, Any] = {
        "animals": _count(dialogue, "distinct individuals", 1),
        "width": _count(dialogue, "sampling occasions", 2),
    }
    if not with_covariates:
        question = "Please input the filename for capture history:"
        return _ask_data(dialogue, question, "markov", counts)
    for kind in ("categorical", "continuous"):
        counts[kind] = _count(dialogue, f"{kind} individual covariates")
    question = (
        "Please input the filename containing the capture history and individual covariates "
        "(continuous type covariates must follow by the categorical type covariates):"
    )
    request = _ask_data(dialogue, question, "markov", counts)
    _ask_occasional(dialogue, request, counts["width"])
    if dialogue.confirm("Do you want to include the unknown time effects"):
        request.settings["time_effects"] = True
    if not (request.settings or counts["categorical"] or counts["continuous"]):
        request.settings["logistic"] = True
    return request


def care3(dialogue: Dialogue) -> Request:
    continuous = dialogue.ask(DATA_TYPE, one_of([1, 2])) == 1
    counts: dict[str, Any] = {"times": continuous, "covariates_first": True}
    counts["animals"] = _count(dialogue, "distinct individuals", 1)
    reading = {}
    if continuous:
        counts["width"] = dialogue.ask("Please input the maximum frequency:", whole_number(1))
        reading["end_time"] = dialogue.ask(
            "Please input the end time of study period:", positive_number
        )
    else:
        counts["width"] = _count(dialogue, "occasions", 2)
    counts["untyped"] = _count(dialogue, "individual covariates")
    question = "Please input the filename containing individual covariates and the capture times"
    request = _ask_data(dialogue, question, "continuous", counts, reading)
    request.settings["replications"] = _count(
        dialogue,
        "bootstrap replications for obtaining s.e. under model Mtbh"
        if continuous
        else "bootstrap for Mtbh",
    )
    return request


def ask_output(dialogue: Dialogue, request: Request) -> None:
    def accept(path: str) -> str:
        output.check_writable(path, request.inputs)
        exists = dialogue.interactive and os.path.isfile(path)
        if exists and not dialogue.confirm(f"{path} exists. Overwrite it"):
            raise InputError(f"{path} is kept.")
        return path

    request.output = dialogue.ask(
        "Please input the filename to save the output:", accept, path=True
    )


def _ask_data(
    dialogue: Dialogue,
    question: str,
    analysis: str,
    counts: dict[str, Any],
    reading: dict[str, Any] | None = None,
) -> Request:
    """Check the file against `counts` as soon as it is named; a terminal may correct them."""

    def accept(path: str) -> Request:
        from care.readers.guide import Declared, read_declared
        from care.readers.loading import load_table
        from care.readers.options import ReadOptions

        request = Request(analysis, path)
        answers = {**counts, **(reading or {})}

        def attempt() -> ReadOptions:
            options = ReadOptions(**{k: v for k, v in answers.items() if k not in counts})
            declared = Declared(**{key: answers[key] for key in counts})
            return read_declared(load_table(request.load(path), options), declared, options)

        options = asdict(dialogue.settling(attempt, answers))
        request.reading = {name: value for name, value in options.items() if value}
        counts["width"] = answers["width"]
        return request

    return dialogue.ask(question, accept, path=True)


def _ask_occasional(dialogue: Dialogue, request: Request, occasions: int) -> None:
    categorical = _count(dialogue, "categorical occasional covariates")
    continuous = _count(dialogue, "continuous occasional covariates")

    def accept(path: str) -> dict[str, Any]:
        from care.readers.guide import occasional_options
        from care.readers.occasional import occasional_table, read_occasional
        from care.readers.options import ReadOptions

        request.loaded.pop(path, None)  # The user may have corrected it since the last try.
        table = occasional_table(request.load(path), occasions, ReadOptions())
        options = occasional_options(table, categorical, continuous)
        read_occasional(table, options)
        return {
            "occasion_file": path,
            "occasion_categorical": options.categorical,
            "occasion_continuous": options.continuous,
        }

    if categorical or continuous:
        question = (
            "Please input the filename containing the occasional covariates "
            "(continuous covariates must follow by the categorical covariates):"
        )
        request.settings |= dialogue.ask(question, accept, path=True)
