"""One line at a terminal, while a long step runs: what it is, how far it is, and for how long."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

_QUIET_SECONDS = 1.0
"""A step that ends sooner shows nothing, and none is silent for as long as two seconds."""
_REDRAW_SECONDS = 0.25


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
        if self.ended.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn

        bar = Progress(
            self._label,
            BarColumn(),
            TaskProgressColumn(),
            "{task.description}",
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task("", total=None)
        with contextlib.suppress(OSError, ValueError), bar:
            while not self.ended.is_set():
                share, seconds = self._share, int(time.monotonic() - self._started)
                bar.tasks[0].total = None if share is None else 1
                bar.update(task, completed=share or 0, description=f"{seconds} s", refresh=True)
                self.ended.wait(_REDRAW_SECONDS)
