"""Runs a command, and measures it together with its workers."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
CORPUS = ROOT.parent / "shared/corpus"


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the resident memory of all its processes together, sampled every 100 ms."""
    cpu: float
    own_megabytes: float
    own_cpu: float
    """These two leave out its workers."""

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def median(costs: Iterable[Cost]) -> Cost:
    ordered = sorted(costs)
    return ordered[len(ordered) // 2]


def memory(process: psutil.Process) -> float:
    """In MB, with its workers."""
    family = [process, *process.children(recursive=True)]
    return sum(each.memory_info().rss for each in family) / 1e6


def run(*arguments: object, may_fail: bool = False) -> Cost:
    # A checkout is to have its byte code cached, as the installed peers have.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *map(str, arguments)]
    samples, ended = [(0.0, 0.0, 0.0)], threading.Event()

    def sample(process: psutil.Process) -> None:
        while not ended.wait(0.1):
            with contextlib.suppress(psutil.Error):
                own = process.memory_info().rss / 1e6, sum(process.cpu_times()[:2])
                samples.append((memory(process), *own))

    start, used = time.perf_counter(), sum(os.times()[2:4])
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment, cwd=ROOT)
    threading.Thread(target=sample, args=(psutil.Process(process.pid),), daemon=True).start()
    status, seconds = process.wait(), time.perf_counter() - start
    ended.set()
    if not 0 <= status <= may_fail:
        sys.exit(f"failed: {arguments}")
    peak, *own = map(max, zip(*samples, strict=True))
    return Cost(seconds, peak, sum(os.times()[2:4]) - used, *own)


def dctm(*arguments: object, may_fail: bool = False) -> Cost:
    """With `may_fail`, the data may have problems."""
    return run("-m", "dctm", *arguments, "--quiet", may_fail=may_fail)
