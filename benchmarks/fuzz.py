"""The long run of the fuzzer. Cases run in a child process, so that a crash or a hang shows too."""

import logging
import multiprocessing
import sys
import traceback
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path

from benchmarks.measure import ROOT

_PACKAGE = str(ROOT / "dctm")
_SECONDS = 20
"""A case that takes longer counts as a hang. Most take a few hundredths of a second."""


def _run_cases(pipe: Connection, name: str, numbers: range, folder: Path) -> None:
    """Be the child: send for each case None, or its exception with the place in dctm."""
    from tests.fuzz.fuzzer import run_case

    logging.getLogger("rdflib").setLevel(logging.ERROR)  # it logs each ill-formed literal
    for number in numbers:
        try:
            run_case(name, number, folder)
        except BaseException as error:  # a panic in Rust is no Exception
            frames = traceback.extract_tb(error.__traceback__)
            last = ([each for each in frames if each.filename.startswith(_PACKAGE)] or frames)[-1]
            pipe.send(f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}")
        else:
            pipe.send(None)


def faults(name: str, numbers: range, folder: Path) -> Iterator[tuple[int, str]]:
    """Yield the number and the fault of each case that fails. A child that is lost is replaced."""
    context, start = multiprocessing.get_context("spawn"), numbers.start
    while start < numbers.stop:
        ours, theirs = context.Pipe(duplex=False)
        rest = range(start, numbers.stop)
        child = context.Process(target=_run_cases, args=(theirs, name, rest, folder), daemon=True)
        child.start()
        theirs.close()
        try:
            for number in rest:
                start = number + 1
                if not ours.poll(_SECONDS):
                    yield number, f"no answer in {_SECONDS} s"
                    break
                if fault := ours.recv():
                    yield number, fault
        except EOFError:
            child.join()
            yield start - 1, f"a crash with the status {child.exitcode}"
        finally:
            child.kill()
            child.join()
            ours.close()


def fuzz(folder: Path, records: int = 2000) -> None:
    """So many cases for each parser. It ends with an error if any of them fails."""
    from tests.fuzz.fuzzer import TARGETS

    total = 0
    for name in TARGETS:
        cases: dict[str, list[int]] = {}
        for number, fault in faults(name, range(records), folder):
            cases.setdefault(fault, []).append(number)
        total += (failed := sum(map(len, cases.values())))
        print(f"{name}: {failed:,} of {records:,} cases failed", flush=True)
        for fault, numbers in cases.items():
            print(f"  {fault} ({len(numbers)}): python -m tests.fuzz.fuzzer {name} {numbers[0]}")
    if total:
        sys.exit(f"{total:,} cases failed")
