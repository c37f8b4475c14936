"""Small pieces of English, and text made safe to print."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping

Wording = Mapping[str, str | Callable[..., str]]
"""For each code of a note: a template of its values, or a function of them."""

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """`text` without anything that a terminal would obey. Line feeds stay."""
    return _CONTROL.sub("?", text)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 8, joiner: str = "and") -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def nearest(word: str, known: Iterable[str]) -> list[str]:
    """What a mistyped `word` may have meant: those it begins, or else the most like it."""
    import difflib

    word, folded = word.casefold(), {name.casefold(): name for name in known}
    longer = [name for key, name in folded.items() if word and key.startswith(word)]
    return longer[:4] or [folded[key] for key in difflib.get_close_matches(word, folded, 1)]


def numbered(noun: str, items: Iterable[object]) -> str:
    """'line 4', or 'lines 4 and 9'."""
    items = list(items)
    return f"{noun}s {listed(items)}" if len(items) > 1 else f"{noun} {listed(items)}"


def command_line(analysis: str, file: str | None, options: Mapping[str, object], *more: str) -> str:
    """As it is typed in this system's shell. `options` are named as keywords are."""
    import shlex
    import subprocess

    words = ["care", analysis, *([] if file is None else [file])]
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, Mapping):
            value = [f"{key}={level}" for key, level in value.items()]
        if isinstance(value, Iterable) and not isinstance(value, str):
            value = ",".join(map(str, value))
        if value is True:
            words.append(flag)
        elif value is False:
            words.append(f"--no-{flag[2:]}")
        elif value != "":
            words += [flag, str(value).removesuffix(".0")]
    words += more
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def with_article(word: str) -> str:
    return f"an {word}" if word[0] in "aeiou" else f"a {word}"
