"""One line at a terminal, while a long step runs: what it is, how far it is, and for how long."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator

_QUIET_SECONDS = 1.5
"""A step that ends sooner shows nothing, and none is silent for as long as two seconds."""
_REDRAW_SECONDS = 0.25
_BAR_WIDTH = 20


@contextlib.contextmanager
def showing(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A step that can count its work may report (done, total), and then gets a bar.

    The line is gone when the block ends. Ask and print outside the block, never within it.
    """
    if not sys.stderr.isatty():
        yield None
        return
    line = _Line(label)
    drawing = threading.Thread(target=line.draw_until_ended, daemon=True)
    drawing.start()
    try:
        yield line.count
    finally:
        line.ended.set()
        drawing.join()


class _Line:
    def __init__(self, label: str) -> None:
        self.ended = threading.Event()
        self._label = label
        self._started = time.monotonic()
        self._share: float | None = None

    def count(self, done: int, total: int) -> None:
        # Checks may follow the last thing counted, and a full bar would look like a hang.
        self._share = done / total if done < total else None

    def draw_until_ended(self) -> None:
        """With only carriage returns and spaces, which every console understands."""
        wait, drawn = _QUIET_SECONDS, 0
        with contextlib.suppress(OSError, ValueError):
            while not self.ended.wait(wait):
                # A line that wrapped could not be overwritten.
                room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
                text = self._text().ljust(drawn)[:room]
                print(f"\r{text}", end="", file=sys.stderr, flush=True)
                wait, drawn = _REDRAW_SECONDS, len(text)
            if drawn:
                print(f"\r{' ' * drawn}\r", end="", file=sys.stderr, flush=True)

    def _text(self) -> str:
        seconds, share = int(time.monotonic() - self._started), self._share
        if share is None:
            return f"{self._label}... {seconds} s"
        bar = ("#" * int(share * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
        return f"{self._label} [{bar}] {int(100 * share)}% {seconds} s"
