"""Notes: what readers and models have to say, as a code with values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from care.reports.wording import sentence


class Note(str):
    """`Note("few_recaptures", count=3)`. Logic and tests look at `code` and `values`.

    Programs treat the notes of a result as strings, so a note is also the sentence that
    `reports/wording/` makes of it.
    """

    code: str
    values: Mapping[str, object]

    def __new__(cls, code: str, /, **values: object) -> Note:
        note = super().__new__(cls, sentence(code, values))
        note.code, note.values = code, values
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, object]]:
        return (self.code,), dict(self.values)

    @property
    def text(self) -> str:
        return str(self)


def codes(notes: Iterable[Note]) -> list[str]:
    return [note.code for note in notes]
