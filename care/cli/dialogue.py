"""Asking questions. Typed and piped answers differ only in how one line is fetched."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from care.cli.flags import positive_number
from care.cli.output import say
from care.errors import AmbiguityError, InputError
from care.words import listed, printable, quoted

Answer = TypeVar("Answer")
State = TypeVar("State")

_MOST_LISTED = 30
"""More choices than this would bury the question."""


class Dialogue:
    def __init__(self) -> None:
        self.interactive = bool(sys.stdin) and sys.stdin.isatty()
        self._lines = _piped_lines()
        self._asked = 0

    def ask(self, question: str, parse: Callable[[str], Answer], path: bool = False) -> Answer:
        """In a terminal, ask until `parse` accepts. From a pipe, a bad answer stops everything."""
        self._asked += 1
        while True:
            say(question)
            try:
                answer = (_typed_line(path) if self.interactive else self._piped_line()).strip()
                if not answer:
                    raise InputError("The answer is empty.")
                return parse(clean_path(answer) if path else answer)
            except InputError as error:
                if not self.interactive:
                    topic = question.splitlines()[0]
                    raise InputError(f'Answer {self._asked}, to "{topic}"\n{error}') from None
                say(f"{error}\n")

    def _piped_line(self) -> str:
        line = next(self._lines, None)
        if line is None:
            raise InputError("The answers ran out. Give one answer a line, for every question.")
        say(f"? {line.strip()}")
        return line

    def confirm(self, question: str) -> bool:
        return self.ask(f"{question} (y or n)?", yes_or_no)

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
                say(str(doubt))
                state = amend(state, doubt.option, self._settle(doubt))

    def _settle(self, doubt: AmbiguityError) -> object:
        if len(doubt.choices) == 1:
            if not self.confirm(doubt.question):
                raise InputError("The file was not read. Correct it, or name another.")
            return doubt.choices[0]
        if doubt.choices:
            choices = listed(doubt.choices, _MOST_LISTED, "or")
            return self.ask(f"{doubt.question} ({choices})?", one_of(doubt.choices))
        parse = positive_number if doubt.option == "occasion_length" else str
        return self.ask(f"{doubt.question}?", parse)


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


def _typed_line(path: bool) -> str:
    if sys.stderr.isatty():
        from prompt_toolkit import PromptSession
        from prompt_toolkit.completion import PathCompleter
        from prompt_toolkit.output import create_output

        screen = None
        with contextlib.suppress(Exception):  # Some Windows terminals have no console to draw on.
            screen = create_output(sys.stderr)
        if screen:
            completer = PathCompleter(expanduser=True) if path else None
            session = PromptSession[str](
                output=screen, completer=completer, complete_while_typing=False
            )
            return session.prompt("? ")
    print("? ", end="", file=sys.stderr, flush=True)
    return input()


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
