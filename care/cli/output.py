"""Writing to files, whole or not at all, and to the screen."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from care.choices import Format
from care.cli.endings import check_ending
from care.errors import InputError
from care.words import printable

_NARROWEST = 20
"""A terminal that reports fewer columns probably does not know its width."""


def say(text: str = "", wrap: bool = True) -> None:
    """Everything but the report goes to standard error. Only a terminal gets it wrapped."""
    text = printable(text)
    with contextlib.suppress(OSError, ValueError):
        if wrap and (width := os.get_terminal_size(sys.stderr.fileno()).columns - 1) > _NARROWEST:
            wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
            text = "\n".join(map(wrapper.fill, text.split("\n")))
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def show(report: str) -> None:
    try:
        sys.stdout.write(report)
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python fails again, noisily, when it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        closed_pipe = isinstance(error, BrokenPipeError) or (
            os.name == "nt" and error.errno == errno.EINVAL
        )
        if not closed_pipe:
            raise InputError(f"The report cannot be written ({error.strerror}).") from None


def _unwritable(path: str, cause: object) -> InputError:
    return InputError(
        f"{path} cannot be written ({cause}). Close it in other programs, or choose another place."
    )


def _is_device(target: Path) -> bool:
    return target.exists() and not (target.is_file() or target.is_dir())


@contextlib.contextmanager
def _draft(path: str) -> Iterator[tuple[Path, Path]]:
    """A temporary name beside the target, and the target; the first is gone afterwards."""
    draft = None
    try:
        target = Path(os.path.realpath(path))
        draft = target.parent / f".care-{os.getpid()}.tmp"
        yield draft, target
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
    finally:
        with contextlib.suppress(OSError):
            if draft:
                draft.unlink()


def check_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Fail now, rather than after a long fit."""
    if "\0" in path or not path:
        raise InputError("The output needs a file name. Retype it.")
    with _draft(path) as (draft, target):
        if _is_device(Path(path)):
            return
        if target.is_dir() or path.endswith(("/", os.sep)):
            raise InputError(f"{path} is a folder. Name a file inside it.")
        if not target.parent.is_dir():
            raise InputError(f"{path}: its folder does not exist. Create it, or choose another.")
        if target.exists():
            if any(os.path.exists(source) and target.samefile(source) for source in inputs):
                raise InputError(f"{path} is an input of this analysis. Choose another name.")
            target.open("ab").close()
        draft.touch()


def check_report(path: str, inputs: Iterable[str] = (), format: Format | None = None) -> None:
    """As `check_writable`, and that the name will not mislead."""
    check_ending(path, format)
    check_writable(path, inputs)


def write_whole(path: str, content: str | bytes) -> None:
    if isinstance(content, str):
        # Excel takes a CSV file for UTF-8 only if it begins with a byte-order mark.
        for_excel = path.lower().endswith(".csv") and not content.isascii()
        content = content.encode("utf-8-sig" if for_excel else "utf-8")
    with _draft(path) as (draft, target):
        if _is_device(Path(path)):
            Path(path).write_bytes(content)
            return
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)


def deliver(text: str, path: str | None) -> None:
    if path:
        write_whole(path, text)
        say(f"Saved in {path}")
    else:
        show(text)
