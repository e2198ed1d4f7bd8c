"""Runs a command, and measures it together with its workers."""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import psutil

CORPUS = Path(__file__).parents[2] / "shared/corpus"


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the resident memory of all its processes together, sampled every 50 ms."""

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(*arguments: object, may_fail: bool = False) -> Cost:
    start, peak = time.perf_counter(), 0
    # A checkout is to have its byte code cached, as the installed peers have.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    while True:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        with contextlib.suppress(psutil.TimeoutExpired):
            if process.wait(0.05) > may_fail or process.returncode < 0:
                sys.exit(f"failed: {arguments}")
            return Cost(time.perf_counter() - start, peak / 1e6)


def dctm(*arguments: object, may_fail: bool = False) -> Cost:
    """With `may_fail`, part of the input may be unreadable."""
    return run("-m", "dctm", *arguments, "--quiet", may_fail=may_fail)
