"""The interactive programs: `care` alone, `care4` and `care3`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from care.cli.demos import DEMOS, demo_request
from care.cli.dialogue import Dialogue, one_of
from care.cli.output import say
from care.cli.prompts import explanations, guides, questions, summaries, survival
from care.cli.prompts.extras import COVARIATES, GROUPS, PLOT, Extra, ask_output
from care.cli.prompts.last_screen import last_screen
from care.cli.request import Request, run

_EXAMPLE = "example"
_KEYS = "Type ? for help, back to go back, or Ctrl-C to stop. Enter takes a [default]."

Questions = Callable[[Dialogue], Request]


class Choice(NamedTuple):
    number: int
    """Saved answer scripts depend on it, so it never changes."""
    command: str
    """Also an answer. Where two choices share a command, it means the first."""
    title: str
    ask: Questions | None
    """None for a bundled example, which needs no request to be built."""
    extras: Sequence[Extra] = (PLOT,)


_GROUPED = (GROUPS, PLOT)
_NAMED = (COVARIATES, *_GROUPED)
_PLAIN = Choice(
    1,
    "markov",
    "Analysis without covariates (CARE-4).",
    partial(guides.care4, with_covariates=False),
    _NAMED,
)
_WITH_COVARIATES = Choice(
    2, "markov", "Analysis with covariates (CARE-4).", partial(guides.care4, with_covariates=True)
)
_TIMES = Choice(3, "continuous", "Continuous-time models (CARE-3).", guides.care3, _NAMED)
_DEMO = Choice(7, "demo", "Run a bundled example.", None)
MENU = {
    "How many animals are there? (a closed population)": (
        Choice(
            8, "closed", "One estimate from many models, with checks.", questions.closed, _GROUPED
        ),
        _PLAIN,
        _WITH_COVARIATES,
        _TIMES,
        Choice(4, "loglinear", "Log-linear models, also for lists.", questions.loglinear, _GROUPED),
    ),
    "How many, from totals alone?": (
        Choice(11, "two-sample", "Marked, caught and recaptured.", summaries.two_sample),
        Choice(12, "schnabel", "Several samples (Schnabel).", summaries.schnabel),
        Choice(13, "removal", "Removal, or depletion.", summaries.removal),
    ),
    "How many cases did the lists miss?": (
        Choice(9, "lists", "One estimate from overlapping lists.", questions.lists),
    ),
    "How many survive, and how many arrive? (an open population)": (
        Choice(
            10,
            "survival",
            "One estimate of survival, with checks.",
            survival.survival,
            (survival.ARRIVALS, *_GROUPED),
        ),
        Choice(5, "open", "Open population (Jolly-Seber).", questions.open_population, _GROUPED),
        Choice(6, "robust", "Robust design.", questions.robust, _GROUPED),
    ),
    "No data file yet?": (_DEMO,),
}
CHOICES = tuple(choice for choices in MENU.values() for choice in choices)


def care_menu(dialogue: Dialogue) -> None:
    say("New to CARE? For a closed population, answer 8; for lists, 9; for survival, 10.")
    lines = ["Please choose the method for analysis:"]
    for heading, choices in MENU.items():
        lines += [heading, *(f"  {choice.number:>2}. {choice.title}" for choice in choices)]
    _converse(dialogue, lambda: _choose(dialogue, "\n".join(lines), CHOICES, explanations.MENU))


def care4_menu(dialogue: Dialogue, tables_only: bool = False) -> None:
    if dialogue.interactive:
        say(f"No data file yet? Answer '{_EXAMPLE}' to run a bundled one.")
    choices = [choice._replace(extras=()) for choice in (_PLAIN, _WITH_COVARIATES)]
    _converse(
        dialogue,
        lambda: _choose(dialogue, guides.METHOD, choices, explanations.METHOD),
        tables_only,
    )


def care3_menu(dialogue: Dialogue, tables_only: bool = False) -> None:
    _converse(dialogue, lambda: _TIMES._replace(extras=()), tables_only)


def _choose(
    dialogue: Dialogue, question: str, choices: Sequence[Choice], explanation: str
) -> Choice:
    by_number = {choice.number: choice for choice in choices}

    def parse(answer: str) -> Choice:
        word = answer.strip("'").lower()
        if word == _EXAMPLE:
            return _DEMO
        for choice in choices:
            if word == choice.command:
                return choice
        return by_number[one_of(sorted(by_number))(answer)]

    return dialogue.ask(question, parse, explanation)


def _converse(dialogue: Dialogue, choose: Callable[[], Choice], tables_only: bool = False) -> None:
    def ask_and_run() -> None:
        choice = choose()
        if choice.ask:
            request = replace(choice.ask(dialogue), tables_only=tables_only)
            request = ask_output(dialogue, request, choice.extras)
            command, remark = request.command(), ""
        else:
            name = _choose_example(dialogue)
            request, command, remark = demo_request(name), f"care demo {name}", DEMOS[name].remark
        if remark:
            say(remark)
        # The fit is part of the conversation, so that its refusal leads back to the questions.
        outcome = run(replace(request, tables_only=tables_only), dialogue, also_show=True)
        if dialogue.interactive:
            say(last_screen(outcome, request, command, remark), wrap=False)

    if dialogue.interactive:
        say(_KEYS)
    dialogue.converse(ask_and_run)


def _choose_example(dialogue: Dialogue) -> str:
    names = list(DEMOS)
    lines = [f"  {number:>2}. {DEMOS[name].title}" for number, name in enumerate(names, 1)]
    question = "\n".join(["Please choose an example (none holds real animals):", *lines])
    return names[dialogue.ask(question, one_of(range(1, len(names) + 1)), explanations.EXAMPLE) - 1]
