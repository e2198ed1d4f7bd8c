"""Runs a stage, which is a plain function of a batch, in this process or in a pool."""

import atexit
import gc
import logging
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeVar

from dctm.errors import DctmError

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

Task = TypeVar("Task")
Result = TypeVar("Result")

_WORTH_A_POOL = 4  # with fewer batches, starting the processes costs more than they save


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_garbage_seldom() -> None:
    """For processes of dctm's own. Batches are millions of small objects that all stay in use."""
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)


def _start_worker(rdflib_level: int) -> None:
    collect_garbage_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the coordinator answers Ctrl-C
    logging.getLogger("rdflib").setLevel(rdflib_level)
    threading.Thread(target=_exit_with_coordinator, daemon=True).start()


def _exit_with_coordinator() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


class Workers:
    """Gives results in the order of the tasks, so that the number of jobs never shows in them."""

    def __init__(self, jobs: int) -> None:
        if jobs < 1:
            raise DctmError(f"jobs must be 1 or more, not {jobs}")
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, stage: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        rest = iter(tasks)
        first = list(islice(rest, _WORTH_A_POOL))
        if self._jobs == 1 or (len(first) < _WORTH_A_POOL and not self._pool):
            yield from map(stage, chain(first, rest))
            return
        import multiprocessing
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

        # Spawned, because forking a process that has threads (a progress bar) can hang.
        self._pool = self._pool or ProcessPoolExecutor(
            self._jobs,
            multiprocessing.get_context("spawn"),
            _start_worker,
            (logging.getLogger("rdflib").level,),
        )
        running: deque[Future[Result]] = deque()
        try:
            for task in chain(first, rest):
                running.append(self._pool.submit(stage, task))
                if len(running) > 2 * self._jobs:  # a short queue keeps memory flat
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except BrokenProcessPool as error:
            raise DctmError(
                "a worker process died, perhaps for lack of memory; try again with fewer --jobs"
            ) from error
