"""Asking questions. Typed and piped answers differ only in how one line is fetched."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar, cast

from care.cli.flags import COVARIATES, READING, positive_number
from care.cli.output import say
from care.cli.prompts.keyboard import Keyboard
from care.errors import AmbiguityError, InputError
from care.words import listed, printable, quoted

Answer = TypeVar("Answer")
State = TypeVar("State")

_MOST_LISTED = 30
"""More choices than this would bury the question."""
_MOST_LINES_REPEATED = 5
"""A longer question, asked again, would push its explanation off the screen."""


_YES_OR_NO = {"y": True, "yes": True, "n": False, "no": False}
_WAY_BACK = "Answer again, or type back to change an earlier answer."


class BackError(Exception):
    """The user wants the question before this one."""


class Dialogue:
    """Only a terminal has `?`, `back` and defaults. In a pipe, back may be a file's name."""

    def __init__(self) -> None:
        self.interactive = bool(sys.stdin) and sys.stdin.isatty()
        self.offers: dict[str, str] = {}
        """Defaults by question: the answer given before going back, or what a file showed."""
        self._lines = _piped_lines()
        self._keyboard = Keyboard()
        self._accepted: list[object] = []
        self._asked = 0
        self._conversing = False
        self._checking = False
        """Whether an answer is being checked, so that a question now is an aside about it."""

    def converse(self, questions: Callable[[], Answer]) -> Answer:
        """To go back, forget the last answer and run `questions` again on the others, unseen."""
        self._conversing = True
        while True:
            self._asked = 0
            try:
                return questions()
            except BackError:
                self._accepted.pop()
            except InputError as error:
                if not (self.interactive and self._accepted):
                    raise
                self._refuse(error)
                self._accepted.pop()

    def tell(self, text: str) -> None:
        """Say something between questions, but not again on the way back to one."""
        if self._asked >= len(self._accepted):
            say(text)

    def ask(
        self,
        question: str,
        parse: Callable[[str], Answer],
        explanation: str,
        *,
        path: bool = False,
        default: str = "",
        words: Sequence[str] = (),
    ) -> Answer:
        """In a terminal, ask until `parse` accepts. From a pipe, a bad answer stops everything.

        Tab completes a `path`, or one of `words`.
        """
        aside = self._checking
        if not aside:
            self._asked += 1
            if self._asked <= len(self._accepted):
                return cast("Answer", self._accepted[self._asked - 1])
        while True:
            say(question)
            if self.interactive:
                offer = default if aside else self.offers.get(question, default)
                answer = self._typed(question, explanation, offer, path, words)
            self._checking = True
            try:
                if not self.interactive:
                    answer = self._piped_line().strip()
                if not answer:
                    raise InputError("The answer is empty.")
                value = parse(clean_path(answer) if path else answer)
            except BackError:
                continue
            except InputError as error:
                if not self.interactive:
                    topic = question.splitlines()[0]
                    raise InputError(f'Answer {self._asked}, to "{topic}"\n{error}') from None
                self._refuse(error)
                continue
            finally:
                self._checking = aside
            if not aside:
                self._accepted.append(value)
                self.offers[question] = answer
            return value

    def _typed(
        self, question: str, explanation: str, default: str, path: bool, words: Sequence[str]
    ) -> str:
        prompt = f"[{default}] ? " if default else "? "
        while True:
            # Pasted answers did not foresee an aside, unless the next of them is y or n.
            waiting = self._keyboard.waiting
            pasted = not self._checking or (bool(waiting) and waiting[0].lower() in _YES_OR_NO)
            answer = self._keyboard.line(prompt, path, words, pasted).strip()
            if answer == "?":
                enter = f" Enter alone answers {default}." if default else ""
                say(f"\n{explanation}{enter}\n")
                if len(question.splitlines()) <= _MOST_LINES_REPEATED:
                    say(question)
            elif answer.lower() != "back":
                return answer or default
            elif self._checking:
                self._keyboard.discard()
                raise BackError
            elif self._accepted and self._conversing:
                raise BackError
            else:
                say("There is no question to go back to. Ctrl-C stops.")

    def _refuse(self, error: InputError) -> None:
        say(str(error))
        self._keyboard.discard()
        say(f"{_WAY_BACK}\n" if self._accepted and self._conversing else "")

    def _piped_line(self) -> str:
        line = next(self._lines, None)
        if line is None:
            raise InputError("The answers ran out. Give one answer a line, for every question.")
        say(f"? {line.strip()}")
        return line

    def confirm(self, question: str, explanation: str, default: str = "") -> bool:
        return self.ask(f"{question} (y or n)?", yes_or_no, explanation, default=default)

    def settling(
        self,
        attempt: Callable[[State], Answer],
        state: State,
        amend: Callable[[State, str, object], State],
    ) -> tuple[State, Answer]:
        """Run `attempt`; in a terminal, put each ambiguity to the user, `amend`, and try again."""
        while True:
            try:
                return state, attempt(state)
            except AmbiguityError as doubt:
                if not self.interactive:
                    raise
                self.tell(str(doubt))
                if doubt.option == "width":
                    self.tell("If the slip was in the number of covariates, type back to reach it.")
                state = amend(state, doubt.option, self._settle(doubt))

    def _settle(self, doubt: AmbiguityError) -> object:
        explanation = _explained(doubt)
        if len(doubt.choices) == 1:
            # Only the count of animals is safe to accept unread: a covariate can pass for an
            # occasion.
            default = "y" if doubt.option == "animals" else ""
            if not self.confirm(doubt.question, explanation, default):
                raise InputError("The file was not read. Correct it, or name another.")
            return doubt.choices[0]
        if doubt.choices:
            question = f"{doubt.question} ({listed(doubt.choices, _MOST_LISTED, 'or')})?"
            words = [str(choice) for choice in doubt.choices]
            return self.ask(question, one_of(doubt.choices), explanation, words=words)
        parse = positive_number if doubt.option == "occasion_length" else str
        return self.ask(f"{doubt.question}?", parse, explanation)


def _explained(doubt: AmbiguityError) -> str:
    if doubt.option in ("animals", "width"):
        return (
            "The file does not match the counts that you gave. Answer y if this count was the "
            "slip. If it was another, such as the number of covariates, or this is the wrong "
            "file, type back until you reach that question."
        )
    text = f"CARE does not guess here, since a wrong guess would change the estimate. {doubt}"
    for flag in (*READING, *COVARIATES):
        if flag.keyword == doubt.option:
            text += f"\nYour answer stands for --{flag.name}: {flag.help}."
    return text


def is_none(answer: str) -> bool:
    return answer.lower() in ("none", "no", "n")


def one_of(choices: Sequence[Answer]) -> Callable[[str], Answer]:
    def parse(answer: str) -> Answer:
        for choice in choices:
            if str(choice).casefold() == answer.casefold():
                return choice
        raise InputError(
            f"{quoted(answer)} is not a choice. Answer {listed(choices, _MOST_LISTED, 'or')}."
        )

    return parse


def yes_or_no(answer: str) -> bool:
    return one_of(["y", "n"])({"yes": "y", "no": "n"}.get(answer.lower(), answer)) == "y"


def clean_path(answer: str) -> str:
    """A path as typed, pasted, or dropped on to a terminal."""
    if enclosed := re.fullmatch(r"""(?:& )?(["'])(.*)\1""", answer):
        answer = enclosed[2]
    elif os.name != "nt" and not os.path.exists(answer):
        answer = re.sub(r"\\([ ()&'])", r"\1", answer)
    if answer == "-":
        raise InputError("Standard input carries the answers here. Name a file.")
    return os.path.expanduser(printable(answer))


def _piped_lines() -> Iterator[str]:
    """Lines as they come, so that another program can answer one question at a time."""
    if not sys.stdin:
        return
    stream = sys.stdin.buffer
    line = stream.readline()
    if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield from (line + stream.read()).decode("utf-16", "replace").splitlines()
        return
    while line:
        try:
            text = line.decode("utf-8-sig")
        except UnicodeError:
            text = line.decode("mbcs" if os.name == "nt" else "cp1252", "replace")
        yield from text.splitlines() or [""]
        line = stream.readline()
