"""Worker processes on this machine.

Each has a pipe of its own. The standard library's pools share one, and hang for good when a worker
is killed while it writes to that.
"""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait

from dctm.core.errors import DctmError
from dctm.engine.calls import call, tune_process
from dctm.engine.processes import start_worker


@dataclass
class _Ticket:
    """The place for a task's answer, which is None until it comes."""

    answer: bytes | None = None


def _serve(pipe: Connection) -> None:
    tune_process()
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"")
        while True:
            pipe.send_bytes(call(pipe.recv_bytes(), pipe.recv_bytes()))


class Pool:
    """An `Executor` with processes on this machine.

    A task goes only to a worker that waits for one, so the two never both write.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._workers = [start_worker(_serve) for _ in range(size)]
        self._busy = {pipe: _Ticket() for _, pipe in self._workers}  # with starting
        self._idle: list[Connection] = []
        self._waiting: deque[tuple[_Ticket, bytes, bytes]] = deque()

    def close(self) -> None:
        for process, _ in self._workers:
            process.kill()
        for process, pipe in self._workers:
            process.join()
            pipe.close()

    def submit(self, stage: bytes, task: bytes) -> _Ticket:
        self._waiting.append((ticket := _Ticket(), stage, task))
        self._exchange(0)
        return ticket

    def result(self, ticket: _Ticket) -> bytes:
        self._exchange(0)
        while ticket.answer is None:
            self._exchange(None)
        return ticket.answer

    def _exchange(self, timeout: float | None) -> None:
        """Collect the answers that are ready, and hand waiting tasks to idle workers."""
        try:
            ready = wait(list(self._busy), timeout)
            for pipe in [each for each in self._busy if each in ready]:
                self._busy.pop(pipe).answer = pipe.recv_bytes()
                self._idle.append(pipe)
            while self._idle and self._waiting:
                pipe = self._idle.pop()
                self._busy[pipe], stage, task = self._waiting.popleft()
                pipe.send_bytes(stage)
                pipe.send_bytes(task)
        except (EOFError, OSError) as error:
            raise DctmError(
                "a worker process died, perhaps for lack of memory; try again with fewer --jobs"
            ) from error
