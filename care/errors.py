"""What CARE raises when the input, not the program, is at fault."""

from __future__ import annotations

from collections.abc import Sequence


class InputError(ValueError):
    """A file, answer or option that cannot be used. The message gives the cause and a remedy."""


class AmbiguityError(InputError):
    """Input that can be read in more than one way; setting `option` settles it.

    A terminal puts `question` to the user instead of stopping. `choices` are the allowed
    answers where they can be listed; the single choice True makes it a yes-or-no question.
    """

    def __init__(
        self, message: str, option: str = "", question: str = "", choices: Sequence[object] = ()
    ) -> None:
        super().__init__(message)
        self.option = option
        self.question = question
        self.choices = tuple(choices)
