"""The interactive programs: `care` alone, `care4` and `care3`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from care.cli.demos import DEMOS, demo_request
from care.cli.dialogue import Dialogue, one_of
from care.cli.output import say
from care.cli.prompts import guides, questions, summaries, survival
from care.cli.request import Request, run

_EXAMPLE = "example"

Questions = Callable[[Dialogue], Request]


class Choice(NamedTuple):
    number: int
    """Saved answer scripts depend on it, so it never changes."""
    command: str
    """Also an answer. Where two choices share a command, it means the first."""
    title: str | None
    """None if the guide's own question already names it."""
    ask: Questions | None
    """None for a bundled example, which needs no request to be built."""


CARE4_CHOICES = (
    Choice(1, "markov", None, partial(guides.care4, with_covariates=False)),
    Choice(2, "markov", None, partial(guides.care4, with_covariates=True)),
)
CHOICES = (
    *CARE4_CHOICES,
    Choice(
        8, "closed", "How many animals? One estimate for a closed population.", questions.closed
    ),
    Choice(9, "lists", "How many cases? One estimate from overlapping lists.", questions.lists),
    Choice(
        10, "survival", "How many survive? One estimate for an open population.", survival.survival
    ),
    Choice(3, "continuous", "Continuous-time models (CARE-3).", guides.care3),
    Choice(
        4,
        "loglinear",
        "Log-linear models for a closed population, or for lists.",
        questions.loglinear,
    ),
    Choice(5, "open", "Open population (Jolly-Seber).", questions.open_population),
    Choice(6, "robust", "Robust design.", questions.robust),
    Choice(11, "two-sample", "From counts: marked, caught, recaptured.", summaries.two_sample),
    Choice(12, "schnabel", "From counts: several samples (Schnabel).", summaries.schnabel),
    Choice(13, "removal", "From counts: removal, or depletion.", summaries.removal),
    Choice(7, "demo", "Run a bundled example.", None),
)


def care_menu(dialogue: Dialogue) -> None:
    say("New to CARE? For the size of a closed population, answer 8; for lists of cases, 9.")
    _converse(dialogue, _choose(dialogue, CHOICES))


def care4_menu(dialogue: Dialogue, tables_only: bool = False) -> None:
    if dialogue.interactive:
        say(f"No data file yet? Answer '{_EXAMPLE}' to run a bundled one.")
    _converse(dialogue, _choose(dialogue, CARE4_CHOICES), tables_only)


def care3_menu(dialogue: Dialogue, tables_only: bool = False) -> None:
    _converse(dialogue, guides.care3, tables_only)


def _choose(dialogue: Dialogue, choices: Sequence[Choice]) -> Questions | None:
    by_number = {choice.number: choice for choice in choices}

    def parse(answer: str) -> Questions | None:
        word = answer.strip("'").lower()
        if word == _EXAMPLE:
            return None
        for choice in choices:
            if word == choice.command:
                return choice.ask
        return by_number[one_of(sorted(by_number))(answer)].ask

    lines = [f"  {choice.number}. {choice.title}" for choice in choices if choice.title]
    return dialogue.ask("\n".join([guides.METHOD, *lines]), parse)


def _converse(dialogue: Dialogue, ask: Questions | None, tables_only: bool = False) -> None:
    if ask:
        request = guides.ask_output(dialogue, replace(ask(dialogue), tables_only=tables_only))
        command = request.command()
    else:
        names = list(DEMOS)
        lines = [f"  {number}. {DEMOS[name].title}" for number, name in enumerate(names, 1)]
        question = "\n".join(["Please choose an example (none holds real animals):", *lines])
        name = names[dialogue.ask(question, one_of(range(1, len(names) + 1))) - 1]
        if DEMOS[name].remark:
            say(DEMOS[name].remark)
        request, command = demo_request(name), f"care demo {name}"
    run(replace(request, tables_only=tables_only), dialogue, also_show=True)
    if dialogue.interactive:
        say(f"To repeat this analysis without questions:\n  {command}", wrap=False)
