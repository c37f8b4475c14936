"""Worker processes that end at once when their work is abandoned, or their parent is gone.

The standard ProcessPoolExecutor waits for running tasks, and its workers outlive a killed parent.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Generic, NamedTuple, TypeVar, cast

from care.notes import Note

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

Outcome = TypeVar("Outcome")

_WAKE_SECONDS = 0.2
"""A signal that lands on another thread does not end a wait, so no wait is longer than this."""


class _Failure(NamedTuple):
    error: Exception
    traceback: str


def in_workers(calls: Iterable[Callable[[], Outcome]], jobs: int) -> Generator[Outcome, None, None]:
    """What each call returns, in order. No worker is left once this ends, fails or is closed."""
    workers: list[_Worker[Outcome]] = []
    try:
        # Only the main thread is interrupted by signals, so this one never half starts a worker.
        with ThreadPoolExecutor(1) as starter:
            for _ in range(jobs):
                workers.append(_Worker())
                starter.submit(workers[-1].start).result()
        for worker in workers:
            worker.await_greeting()
        yield from _share_out(calls, workers)
    finally:
        started = [worker.process for worker in workers if worker.process.pid]
        for process in started:
            process.kill()  # A worker holds nothing that needs saving.
        for process in started:
            process.join()
        for worker in workers:
            worker.pipe.close()


def _share_out(
    calls: Iterable[Callable[[], Outcome]], workers: list[_Worker[Outcome]]
) -> Generator[Outcome, None, None]:
    unsent, idle = enumerate(calls), list(workers)
    place_of: dict[_Worker[Outcome], int] = {}
    replies: dict[int, Outcome | _Failure] = {}
    due = 0
    while True:
        for place, call in islice(unsent, len(idle)):
            worker = idle.pop()
            worker.send(call)
            place_of[worker] = place
        # Errors too come in order, so that the one reported does not depend on `jobs`.
        while due in replies:
            reply = replies.pop(due)
            if isinstance(reply, _Failure):
                raise reply.error from RuntimeError(f"In a worker:\n{reply.traceback}")
            yield reply
            due += 1
        if not place_of:
            return
        ready = wait([worker.pipe for worker in place_of], _WAKE_SECONDS)
        idle += (finished := [worker for worker in place_of if worker.pipe in ready])
        for worker in finished:
            replies[place_of.pop(worker)] = worker.receive()


class _Worker(Generic[Outcome]):
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # As Windows and macOS do.
        self.pipe, self._far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(self._far_end,), daemon=True)

    def start(self) -> None:
        if sys.platform != "win32":
            # Ctrl-C reaches workers too, and one that is still loading would print a traceback.
            # It inherits this thread's block. Starting Python's tracker later would lift that.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        with self._far_end:  # With our copy closed, the worker's death ends the pipe.
            self.process.start()

    def await_greeting(self) -> None:
        """On Windows, one that dies before it has taken its end of the pipe leaves that open."""
        while not wait([self.pipe, self.process.sentinel], _WAKE_SECONDS):
            pass
        if not self.process.is_alive():
            raise self._lost()
        self.receive()

    def send(self, call: Callable[[], Outcome]) -> None:
        try:
            self.pipe.send(call)
        except OSError:
            raise self._lost() from None

    def receive(self) -> Outcome | _Failure:
        try:
            return cast("Outcome | _Failure", self.pipe.recv())
        except (EOFError, OSError):
            raise self._lost() from None

    def _lost(self) -> BrokenProcessPool:
        self.process.join(_WAKE_SECONDS)
        # 1 is Python's status after an error; None means that it is still on its way out.
        if self.process.exitcode in (1, None):
            return BrokenProcessPool(Note("worker_failed"))
        return BrokenProcessPool(Note("worker_killed"))


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C for everyone.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):  # The parent has gone.
        pipe.send(None)  # The greeting.
        while True:
            call = pipe.recv()
            try:
                reply = call()
            except Exception as error:
                reply = _Failure(error, traceback.format_exc())
            pipe.send(reply)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
