"""Seeded replicates, run in chunks, with the same result for any number of workers."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from care.errors import InputError
from care.notes import Note

DEFAULT_SEED = 1
MOST_REPLICATES = 10_000_000
"""Every outcome is kept in memory, and a larger number is probably a slip of the finger."""
_MOST_WORKERS = 61
"""The most that Windows allows."""

Outcome = TypeVar("Outcome")
Task = Callable[[np.random.Generator, int], Outcome]
"""Makes that many replicates. It is sent to other processes, so it must be picklable."""
Progress = Callable[[int, int], None]
"""Told how much is done, and how much there is in all."""


def generator(seed: int, *key: int) -> np.random.Generator:
    if seed < 0:
        raise InputError(Note("negative_seed", seed=seed))
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


@dataclass(frozen=True)
class Runner:
    seed: int = DEFAULT_SEED
    jobs: int = 1
    executor: Executor | None = None
    progress: Progress | None = None

    def run(
        self, tasks: Sequence[tuple[Task[Outcome], int]], replicates: int
    ) -> list[list[Outcome]]:
        """The outcomes of each (task, chunk size), a list of chunks for each.

        Every chunk has its own random stream, fixed by the seed and its place within its task.
        """
        if not 0 <= replicates <= MOST_REPLICATES:
            raise InputError(Note("replications_out_of_range", most=MOST_REPLICATES))
        chunks = [
            (index, task, generator(self.seed, start), min(size, replicates - start))
            for index, (task, size) in enumerate(tasks)
            for start in range(0, replicates, size)
        ]
        outcomes: list[list[Outcome]] = [[] for _ in tasks]
        done = 0
        with self._pool(len(chunks)) as pool:
            futures = [pool.submit(task, rng, n) for _, task, rng, n in chunks] if pool else []
            try:
                for place, (index, task, rng, size) in enumerate(chunks):
                    outcomes[index].append(futures[place].result() if pool else task(rng, size))
                    done += size
                    if self.progress:
                        self.progress(done, replicates * len(tasks))
            except BaseException:
                for future in futures:
                    future.cancel()
                raise
        return outcomes

    @contextmanager
    def _pool(self, chunks: int) -> Iterator[Executor | None]:
        if self.jobs < 1:
            raise InputError(Note("too_few_jobs", jobs=self.jobs))
        if self.executor or min(self.jobs, chunks) < 2:
            yield self.executor
            return
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # Spawning is what Windows and macOS do.
        context = multiprocessing.get_context("spawn")
        ignore_ctrl_c = (signal.SIGINT, signal.SIG_IGN)
        workers = min(self.jobs, chunks, _MOST_WORKERS)
        with ProcessPoolExecutor(workers, context, signal.signal, ignore_ctrl_c) as pool:
            yield pool
