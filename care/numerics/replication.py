"""Seeded replicates, run in chunks, with the same result for any number of workers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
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
        if self.jobs < 1:
            raise InputError(Note("too_few_jobs", jobs=self.jobs))
        chunks = [
            (index, start, min(size, replicates - start))
            for index, (_, size) in enumerate(tasks)
            for start in range(0, replicates, size)
        ]
        calls = (
            partial(tasks[index][0], generator(self.seed, start), size)
            for index, start, size in chunks
        )
        outcomes: list[list[Outcome]] = [[] for _ in tasks]
        done = 0
        with closing(self._results(calls, len(chunks))) as results:
            for (index, _, size), outcome in zip(chunks, results):
                outcomes[index].append(outcome)
                done += size
                if self.progress:
                    self.progress(done, replicates * len(tasks))
        return outcomes

    def _results(
        self, calls: Iterable[Callable[[], Outcome]], count: int
    ) -> Generator[Outcome, None, None]:
        workers = min(self.jobs, count, _MOST_WORKERS)
        if self.executor:
            futures = [self.executor.submit(call) for call in calls]
            try:
                yield from (future.result() for future in futures)
            finally:
                for future in futures:
                    if not future.done():
                        future.cancel()
        elif workers > 1:
            from care.numerics.workers import in_workers

            yield from in_workers(calls, workers)
        else:
            yield from (call() for call in calls)
