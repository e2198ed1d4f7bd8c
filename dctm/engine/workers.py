"""Runs a stage, which is a plain function of a batch: here, in a pool, or on a Dask cluster."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, Protocol, TypeVar

from dctm.core.errors import DctmError

Task = TypeVar("Task")
Result = TypeVar("Result")

_WORTH_A_POOL = 4  # with fewer batches, starting the processes costs more than they save


class Executor(Protocol):
    """Other processes, which run `calls.call`."""

    @property
    def size(self) -> int:
        """How many calls it runs at once."""

    def submit(self, stage: bytes, task: bytes) -> Any:
        """Start a call, and return a ticket for `result`."""

    def result(self, ticket: Any) -> bytes: ...

    def close(self) -> None: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """The place where a run's stages run: this process, a pool or a cluster."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None) -> None:
        if jobs < 1:
            raise DctmError(f"jobs must be 1 or more, not {jobs}")
        self._jobs = jobs
        self._executor: Executor | None = None
        if scheduler:
            from dctm.engine.cluster import Cluster

            self._executor = Cluster(scheduler)

    def close(self) -> None:
        if self._executor:
            self._executor.close()

    def start(self) -> None:
        """Start the pool early, so that its processes load while the input is read."""
        if self._jobs > 1 and not self._executor:
            from dctm.engine.pool import Pool

            self._executor = Pool(self._jobs)

    def map(self, stage: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Yield a stage's results in the order of the tasks, so that where they ran never shows."""
        rest = iter(tasks)
        if len(first := list(islice(rest, _WORTH_A_POOL))) == _WORTH_A_POOL:
            self.start()
        tasks = chain(first, rest)
        if not (executor := self._executor):
            yield from map(stage, tasks)
            return
        from dctm.engine.calls import returned

        packed, running = pickle.dumps(stage), deque[Any]()
        for task in tasks:
            running.append(executor.submit(packed, pickle.dumps(task)))
            while len(running) > 2 * executor.size:  # a short queue keeps memory flat
                yield returned(executor.result(running.popleft()))
        while running:
            yield returned(executor.result(running.popleft()))
