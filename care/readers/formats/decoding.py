"""A file's bytes, and the text they stand for."""

from __future__ import annotations

import codecs
import io
import os
import re
import stat
import sys
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, Protocol, runtime_checkable

from care.errors import InputError
from care.examples import example_notes
from care.notes import Note
from care.readers.formats.oversize import check_text
from care.readers.limits import LIMITS, check_size
from care.readers.options import ReadOptions

STANDARD_INPUT = "-"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = bytes([*range(9), *range(14, 26), *range(28, 32)])


# Bytes enough for a few lines, in which UTF-16 shows its alternate zeros.
_SNIFFED = 400


# In UTF-16 one byte of each Latin letter is zero; other scripts may take the rest.
_MOSTLY_ZERO = 0.6


# The other byte is zero only in a few rare characters.
_HARDLY_ZERO = 0.1


# A binary file shows a control byte well within this many.
_BINARY_SAMPLE = 65536
# About a tenth of a binary file is control bytes; a text has a stray one here and there.
_BINARY_SHARE = 0.03
_NOT_TEXT = (b"%PDF-", b"\x89PNG")
_CONTROL = re.compile(f"[{re.escape(_BINARY.decode())}]")


def read_bytes(path: str, name: str) -> bytes:
    try:
        if path == STANDARD_INPUT:
            content = _within_limits(sys.stdin.buffer, name)
        elif Path(path).is_dir():
            raise InputError(f"{name} is a folder. Name a file inside it.")
        else:
            with open(path, "rb") as file:
                content = _within_limits(file, name)
    except FileNotFoundError:
        raise InputError(f"{name} does not exist. Check the spelling and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{name} cannot be read ({error.strerror}). Close it in other programs, and check "
            "its name and permissions."
        ) from None
    return content


def _within_limits(file: BinaryIO, name: str) -> bytes:
    """A file on disk is looked over before it is loaded. A pipe can be read only once."""
    on_disk = _is_on_disk(file)
    size = _look_over(file, name) if on_disk else 0
    content = file.read(size or LIMITS["bytes"] + 1)
    check_size(name, "bytes", len(content))
    if not on_disk:
        _look_over(io.BytesIO(content), name)
    return content


def _is_on_disk(file: BinaryIO) -> bool:
    """Windows says that a pipe or a console can seek, so asking that will not do."""
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except io.UnsupportedOperation:
        return False


def _look_over(file: BinaryIO, name: str) -> int:
    """The bytes that remain, unless the file is past a limit."""
    start = file.tell()
    size = file.seek(0, os.SEEK_END) - start
    file.seek(start)
    check_size(name, "bytes", size)
    if size > LIMITS["rows"]:  # No smaller file can have too many rows, or cost much to refuse.
        top = file.read(_BINARY_SAMPLE)
        file.seek(start)
        if (encoding := marked_encoding(top)) or not _is_binary(top):
            text = io.TextIOWrapper(file, encoding or "latin-1", errors="replace")
            try:
                check_text(text, size, name)
            finally:
                text.detach().seek(start)
    return size


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's alternate zero bytes, gives away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:_SNIFFED:2], content[1:_SNIFFED:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > _MOSTLY_ZERO * len(zeros) and letters.count(0) < _HARDLY_ZERO * len(
            letters
        ):
            return encoding
    return None


def _is_binary(content: bytes) -> bool:
    sample = content[:_BINARY_SAMPLE].rstrip(b"\0")
    counts = [sample.count(byte) for byte in _BINARY]
    # A text may have one mark, other than NUL, on every line.
    varied = sum(counts) - max(counts[1:])
    return varied > max(_BINARY_SHARE * len(sample), 1) or sample.startswith(_NOT_TEXT)


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, list[Note]]:
    """The text, with every line ended by a line feed, and notes on any guess."""
    encoding = encoding or marked_encoding(content)
    notes = []
    if not encoding and _is_binary(content):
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
        notes.append(Note("read_as_windows_1252"))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if any(chr(byte) in text for byte in _BINARY):
        lines = [n for n, line in enumerate(text.split("\n"), 1) if _CONTROL.search(line)]
        notes.append(Note("control_characters", lines=lines))
        text = _CONTROL.sub(" ", text)
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


class Loaded:
    """A file's bytes, read once: standard input and pipes cannot be read again."""

    def __init__(self, path: str | os.PathLike[str], name: str | None = None) -> None:
        path = os.fspath(path)
        self.name = name or ("standard input" if path == STANDARD_INPUT else path)
        if "\0" in path:
            raise InputError("The file name holds a character that no file name can. Retype it.")
        self.content = read_bytes(path, self.name)


@dataclass
class File:
    """What a format is shown. Only the formats that ask for `text` have it decoded, and once."""

    name: str
    content: bytes
    options: ReadOptions
    notes: list[Note] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        text, guesses = decode(self.content, self.name, self.options.encoding)
        self.notes += example_notes(self.name, self.content) + guesses
        return text


@runtime_checkable
class Stream(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


def stream_file(stream: Stream, options: ReadOptions) -> File:
    """The rest of an open file, or of an `io.StringIO` or `io.BytesIO`."""
    name = getattr(stream, "name", None)
    name = name if isinstance(name, str) and name else "data"
    try:
        content = stream.read(LIMITS["bytes"] + 1)
    except (OSError, ValueError):
        raise InputError(
            f"{name} is closed, or cannot be read as it was opened. Give its path, or open it "
            "with mode 'rb'."
        ) from None
    if not content:
        raise InputError(f"{name} is empty, or was already read. Rewind it with seek(0).")
    check_size(name, "bytes", len(content))
    if isinstance(content, str):
        content, options = content.encode(errors="replace"), replace(options, encoding=None)
    _look_over(io.BytesIO(content), name)
    return File(name, content, options)
