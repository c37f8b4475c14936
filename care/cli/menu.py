"""The interactive programs: `care` alone, `care4` and `care3`."""

from __future__ import annotations

from collections.abc import Callable

from care.cli import guides, questions
from care.cli.demos import DEMOS, demo_request
from care.cli.dialogue import Dialogue, one_of
from care.cli.output import say
from care.cli.request import Request, run

_EXAMPLE = "example"

Questions = Callable[[Dialogue], Request]
CARE4_CHOICES: dict[str, Questions] = {
    "1": lambda dialogue: guides.care4(dialogue, with_covariates=False),
    "2": lambda dialogue: guides.care4(dialogue, with_covariates=True),
}
FURTHER_CHOICES: dict[str, tuple[str, Questions]] = {
    "3": ("Continuous-time models (CARE-3).", guides.care3),
    "4": ("Log-linear models for a closed population, or for lists.", questions.loglinear),
    "5": ("Open population (Jolly-Seber).", questions.open_population),
    "6": ("Robust design.", questions.robust),
}


def care_menu(dialogue: Dialogue) -> None:
    choices = CARE4_CHOICES | {key: ask for key, (_, ask) in FURTHER_CHOICES.items()}
    example = str(len(choices) + 1)
    lines = [f"  {key}. {title}" for key, (title, _) in FURTHER_CHOICES.items()]
    question = "\n".join([guides.METHOD, *lines, f"  {example}. Run a bundled example."])
    answer = dialogue.ask(question, _or_example(one_of([*choices, example])))
    _converse(dialogue, choices.get(answer))


def care4_menu(dialogue: Dialogue) -> None:
    if dialogue.interactive:
        say(f"No data file yet? Answer '{_EXAMPLE}' to run a bundled one.")
    answer = dialogue.ask(guides.METHOD, _or_example(one_of([*CARE4_CHOICES])))
    _converse(dialogue, CARE4_CHOICES.get(answer))


def care3_menu(dialogue: Dialogue) -> None:
    _converse(dialogue, guides.care3)


def _or_example(parse: Callable[[str], str]) -> Callable[[str], str]:
    return lambda answer: _EXAMPLE if answer.strip("'").lower() == _EXAMPLE else parse(answer)


def _converse(dialogue: Dialogue, ask: Questions | None) -> None:
    if ask:
        request = ask(dialogue)
        guides.ask_output(dialogue, request)
        command = request.command()
    else:
        names = list(DEMOS)
        lines = [f"  {number}. {DEMOS[name].title}" for number, name in enumerate(names, 1)]
        question = "\n".join(["Please choose an example (none holds real animals):", *lines])
        name = names[dialogue.ask(question, one_of(range(1, len(names) + 1))) - 1]
        request, command = demo_request(name), f"care demo {name}"
    run(request, dialogue, also_show=True)
    if dialogue.interactive:
        say(f"To repeat this analysis without questions:\n  {command}", wrap=False)
