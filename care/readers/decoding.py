"""A file's bytes, and the text they stand for."""

from __future__ import annotations

import codecs
import sys
from pathlib import Path

from care.errors import InputError
from care.readers.limits import LIMITS, check_size

STANDARD_INPUT = "-"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = bytes([*range(9), *range(14, 26), *range(28, 32)])


def read_bytes(path: str, name: str) -> bytes:
    try:
        if path == STANDARD_INPUT:
            content = sys.stdin.buffer.read(LIMITS["bytes"] + 1)
        elif Path(path).is_dir():
            raise InputError(f"{name} is a folder. Name a file inside it.")
        else:
            check_size(name, "bytes", Path(path).stat().st_size)
            with open(path, "rb") as file:
                content = file.read(LIMITS["bytes"] + 1)
    except FileNotFoundError:
        raise InputError(f"{name} does not exist. Check the spelling and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{name} cannot be read ({error.strerror}). Close it in other programs, and check "
            "its name and permissions."
        ) from None
    check_size(name, "bytes", len(content))
    return content


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's alternate zero bytes, gives away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, list[str]]:
    """The text, with every line ended by a line feed, and notes on any guess."""
    encoding = encoding or marked_encoding(content)
    notes = []
    sample = content[:65536]
    if not encoding and len(sample.translate(None, _BINARY)) < len(sample):
        raise InputError(f"{name} is a binary file, not a table. Save it as .csv, .txt or .xlsx.")
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding} is unknown. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"{name} is not valid {encoding} text. Save it again, or give --encoding."
            ) from None
        # Only the bytes that are not UTF-8 are guessed at; distinct ones stay distinct.
        letters = {
            0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(256 + b)
            for b in range(128, 256)
        }
        text = content.decode("utf-8", "surrogateescape").translate(letters)
        notes.append("Not UTF-8, so read as Windows-1252. If labels look wrong, give --encoding.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes
