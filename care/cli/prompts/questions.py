"""The menu's questions for the closed, log-linear, open and robust analyses."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, TypeGuard

from care.cli import progress
from care.cli.dialogue import Dialogue, is_none, one_of
from care.cli.flags import whole_numbers
from care.cli.options import (
    ClosedOptions,
    ListsOptions,
    LoglinearOptions,
    OpenOptions,
    RobustOptions,
)
from care.cli.prompts import explanations
from care.cli.prompts.extras import ask_covariates, unused_columns
from care.cli.request import Request, read_groups
from care.errors import InputError
from care.words import listed

if TYPE_CHECKING:
    from care.captures.data import CaptureCounts, Histories
    from care.captures.tallies import Tally

_PERIODS = "Please input the number of occasions in each period, such as 5,4,5"


def _is_summary(data: object) -> TypeGuard[Tally]:
    from care.captures.tallies import Tally

    return isinstance(data, Tally)


def ask_file(
    dialogue: Dialogue, analysis: str, counts_will_do: bool = False
) -> tuple[Request, Histories | CaptureCounts | Tally]:
    def accept(path: str) -> tuple[Request, Histories | CaptureCounts | Tally]:
        from care.captures.data import CaptureCounts, Histories

        request, (data, *_) = read_groups(Request(analysis, path), dialogue)
        if _is_summary(data):
            if not counts_will_do:
                raise InputError(f"{path} is a summary table. Choose 8, 11, 12 or 13 for it.")
            return request, data
        if not (
            isinstance(data, Histories) or (counts_will_do and isinstance(data, CaptureCounts))
        ):
            raise InputError(f"{path} has no capture histories, which this analysis needs.")
        dialogue.tell(f"Read {data.animals} animals on {data.occasions or 'unbounded'} occasions.")
        return request, data

    question = "Please input the filename for capture history:"
    return dialogue.ask(question, accept, explanations.HISTORY_FILE, path=True)


def _periods(answer: str, occasions: int, least: int) -> list[int]:
    from care.captures.data import period_starts
    from care.models.open.periods import check_periods

    sizes = [1] * occasions if answer == "1" else whole_numbers(answer)
    period_starts(tuple(sizes), occasions)
    check_periods(len(sizes), least)
    return sizes


def closed(dialogue: Dialogue) -> Request:
    request, _ = ask_file(dialogue, "closed", counts_will_do=True)
    return ask_covariates(dialogue, replace(request, options=ClosedOptions()))


def lists(dialogue: Dialogue) -> Request:
    def read(request: Request) -> list[Histories]:
        from care.readers.lists.read import read_lists

        assert request.file is not None and isinstance(request.options, ListsOptions)
        named = request.options
        source = request.load(request.file)
        with progress.showing("Reading"):
            return read_lists(source, request.reading, named.lists, named.source)

    def accept(path: str) -> tuple[Request, list[Histories]]:
        return dialogue.settling(read, Request("lists", path, ListsOptions()), Request.settle)

    question = "Please input the filename of the lists:"
    request, (data,) = dialogue.ask(question, accept, explanations.LISTS_FILE, path=True)
    dialogue.tell(f"Read {data.animals} cases on the lists {listed(data.occasion_names, 20)}.")
    others = unused_columns(data)
    if not others:
        return request

    def strata(answer: str) -> Request:
        if is_none(answer):
            return request
        return dialogue.settling(read, request.settle("by", answer), Request.settle)[0]

    question = (
        "Please input a column of strata to estimate separately, such as sex or region\n"
        f"(not yet used: {listed(others)}), or none:"
    )
    return dialogue.ask(question, strata, explanations.STRATA, default="none", words=others)


def loglinear(dialogue: Dialogue) -> Request:
    request, data = ask_file(dialogue, "loglinear", counts_will_do=True)
    if _is_summary(data):
        return replace(request, options=LoglinearOptions())

    def models(answer: str) -> str:
        from care.models.closed.loglinear.specification import parse_model, split_models

        for name in split_models(answer):
            parse_model(name, getattr(data, "occasion_names", ()) or [""] * (data.occasions or 0))
        return answer

    question = (
        "Please choose the models:\n  1. The standard ones.\n"
        "  2. Search the interactions between lists.\n  3. Name your own."
    )
    choice = dialogue.ask(question, one_of([1, 2, 3]), explanations.LOGLINEAR_MODELS, default="1")
    named = None
    if choice == 3:
        question = "Please input the models, such as Mt,Mth-Darroch,[12,3,4]:"
        named = dialogue.ask(question, models, explanations.MODEL_NAMES)
    profile = dialogue.confirm(
        "Do you want profile-likelihood intervals", explanations.PROFILE, "n"
    )
    return replace(
        request, options=LoglinearOptions(model=named, search=choice == 2, profile=profile)
    )


def open_population(dialogue: Dialogue) -> Request:
    request, data = ask_file(dialogue, "open")
    question = f"{_PERIODS}\n(or 1, if each occasion is a period):"
    sizes = dialogue.ask(
        question,
        lambda answer: _periods(answer, data.occasions or 0, 3),
        explanations.OPEN_PERIODS,
        default="1",
    )
    periods = sizes if max(sizes) > 1 else None
    question = "Is the capture probability the same in all periods"
    equal = dialogue.confirm(question, explanations.EQUAL_CAPTURE, "n")
    return replace(request, options=OpenOptions(periods=periods, equal_capture=equal))


def robust(dialogue: Dialogue) -> Request:
    from care.captures.data import Histories
    from care.readers.columns.schedule import periods_of

    request, data = ask_file(dialogue, "robust")
    shown = ",".join(map(str, periods_of(data))) if isinstance(data, Histories) else ""

    def periods(answer: str) -> list[int]:
        agreed = shown and answer.lower() in ("y", "yes")
        return _periods(shown if agreed else answer, data.occasions or 0, 2)

    offer = f"\n(or y, for the log's sessions: {shown})" if shown else ""
    sizes = dialogue.ask(f"{_PERIODS}{offer}:", periods, explanations.ROBUST_PERIODS, default=shown)

    def models(answer: str) -> str:
        from care.models.open.robust import robust_periods

        robust_periods(tuple(sizes), answer, data.occasions or 0)
        return answer

    question = (
        "Please input one model for all periods, or one for each: none, M0, Mt,\n"
        "or Mh or Mth with Chao, Poisson, Darroch or Gamma (such as Mth-Darroch):"
    )
    model = dialogue.ask(question, models, explanations.ROBUST_MODELS, default="M0")
    return replace(request, options=RobustOptions(periods=sizes, model=model))
