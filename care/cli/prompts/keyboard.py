"""Lines from a terminal, typed one by one or pasted several at once."""

from __future__ import annotations

import contextlib
import re
import sys
from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING

from care.cli.output import say
from care.words import printable

if TYPE_CHECKING:
    from prompt_toolkit.input import Input
    from prompt_toolkit.key_binding import KeyPressEvent
    from prompt_toolkit.output import Output

_LINE_END = re.compile(r"\r\n|\r|\n")


class Keyboard:
    def __init__(self) -> None:
        self.waiting: deque[str] = deque()
        """Pasted lines that no question has taken yet."""
        self._unfinished = ""
        """The end of a paste that no line feed follows. It is left for the user to enter."""

    def line(self, prompt: str, path: bool, words: Sequence[str], pasted: bool = True) -> str:
        """Without `pasted`, the lines that are waiting are kept for later questions."""
        if pasted and self.waiting:
            say(prompt + self.waiting[0], wrap=False)
            return self.waiting.popleft()
        if screen := _screen():
            begun = ""
            if pasted:
                begun, self._unfinished = self._unfinished, ""
            return self._edited(screen, printable(prompt), path, words, begun)
        print(printable(prompt), end="", file=sys.stderr, flush=True)
        return input()

    def discard(self) -> None:
        """After a refusal, the rest of a paste would answer the wrong questions."""
        if any(self.waiting) or self._unfinished:
            say("The answers pasted after that one were not used.")
        self.waiting.clear()
        self._unfinished = ""

    def _keep(self, text: str) -> None:
        *lines, self._unfinished = _LINE_END.split(self._unfinished + text)
        self.waiting.extend(lines)

    def _edited(
        self, screen: Output, prompt: str, path: bool, words: Sequence[str], begun: str
    ) -> str:
        from prompt_toolkit import PromptSession
        from prompt_toolkit.completion import PathCompleter, WordCompleter
        from prompt_toolkit.key_binding import KeyBindings
        from prompt_toolkit.keys import Keys

        def paste(event: KeyPressEvent) -> None:
            first, *rest = _LINE_END.split(event.data, maxsplit=1)
            event.current_buffer.insert_text(first)
            if rest:
                self._keep(rest[0])
                event.current_buffer.validate_and_handle()

        keys = KeyBindings()
        keys.add(Keys.BracketedPaste)(paste)
        session = PromptSession[str](
            output=screen,
            completer=PathCompleter(expanduser=True) if path else WordCompleter(list(words)),
            complete_while_typing=False,
            reserve_space_for_menu=3,
            key_bindings=keys,
        )
        line = session.prompt(prompt, default=begun)
        self._keep_typed_ahead(session.input)
        return line

    def _keep_typed_ahead(self, source: Input) -> None:
        """Some terminals do not mark a paste: it arrives as very fast typing."""
        from prompt_toolkit.input.typeahead import get_typeahead, store_typeahead

        presses = get_typeahead(source)
        text = "".join(press.data for press in presses)
        if _LINE_END.sub("", text).isprintable():
            self._keep(text.removeprefix("\n") if "\r\n" in text else text)
        else:
            store_typeahead(source, presses)


def _screen() -> Output | None:
    if sys.stderr.isatty():
        from prompt_toolkit.output import create_output

        with contextlib.suppress(Exception):  # Some Windows terminals have no console to draw on.
            return create_output(sys.stderr)
    return None
