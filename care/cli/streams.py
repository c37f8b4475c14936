"""Standard output and standard error, when they are closed, full, or read by nobody."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import sys


def prepare() -> None:
    # Python sets a closed stream to None. Opening the null device for reading makes a write fail,
    # so a report that goes nowhere is not taken for one that was written.
    if sys.stdout is None:
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def reader_has_gone(error: OSError) -> bool:
    """As after `| head`. Windows reports it as an invalid argument, with no file's name."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def settle() -> None:
    """Drop what cannot be written, or Python fails on it again, noisily, on the way out."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
