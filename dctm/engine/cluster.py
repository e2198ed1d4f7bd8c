"""The workers of a Dask cluster. Dask runs a task again if its worker dies."""

import gc
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from dctm.core.errors import DctmError
from dctm.core.version import __version__
from dctm.engine.calls import call

_POLL_SECONDS = 5
_PATIENCE_SECONDS = 60
"""How long a cluster may be without workers."""

_ONE_AT_A_TIME = threading.Lock()  # stages keep caches, and threads would gain them nothing


def _versions() -> str:
    return f"dctm {__version__} on Python {sys.version_info.major}.{sys.version_info.minor}"


def _run_batch(versions: str, stage: bytes, task: bytes) -> bytes:
    if versions != _versions():
        raise DctmError(f"a Dask worker has {_versions()}, and this is {versions}; make them agree")
    with _ONE_AT_A_TIME:
        gc.disable()  # a batch is many small objects, and the worker's own settings are not ours
        try:
            return call(stage, task)
        finally:
            gc.enable()


class Cluster:
    """An `Executor` on a Dask cluster."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise DctmError("--scheduler needs Dask; run pip install 'dctm[dask]'") from None
        self._address, self._dask = address, distributed
        try:
            self._client = distributed.Client(address, set_as_default=False, timeout=10)
        except (OSError, ValueError) as error:
            raise DctmError(f"{address}: no Dask scheduler answers there ({error})") from error
        self._workers, self._counted = 0, 0.0

    def close(self) -> None:
        with suppress(OSError):  # the scheduler may be gone
            self._client.close(timeout=5)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except self._dask.KilledWorker as error:
            raise DctmError(
                "one batch made several Dask workers die, perhaps for lack of memory"
            ) from error
        except ImportError as error:
            raise DctmError(f"a Dask worker cannot run dctm ({error}); install it there") from error
        except (OSError, CancelledError, self._dask.client.ClosedClientError) as error:
            raise DctmError(f"{self._address}: the Dask scheduler was lost ({error})") from error

    @property
    def size(self) -> int:
        """The number of workers, counted again now and then, since they come and go."""
        if time.monotonic() - self._counted > _POLL_SECONDS:
            with self._explained():
                self._workers, self._counted = len(self._client.nthreads()), time.monotonic()
        return max(self._workers, 1)

    def submit(self, stage: bytes, task: bytes) -> Any:
        with self._explained():
            return self._client.submit(_run_batch, _versions(), stage, task, pure=False)

    def result(self, ticket: Any) -> bytes:
        alone = 0
        with self._explained():
            while alone < _PATIENCE_SECONDS:
                with suppress(TimeoutError):
                    return bytes(ticket.result(_POLL_SECONDS))
                alone = 0 if self._client.nthreads() else alone + _POLL_SECONDS
        raise DctmError(f"{self._address}: it has no workers; start some with dask worker")
