"""Each fault ends with a message, and leaves the earlier output whole and no temporary file."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import dctm
from benchmarks import generate
from dctm.engine.workers import Workers
from tests.samples import EXAMPLE, contents

pytestmark = pytest.mark.slow


@pytest.fixture
def start(cli, tmp_path):
    """Starts a command where there is an earlier build, which is checked afterwards."""
    cli("build", EXAMPLE, "-o", "out")
    before = contents("out")
    generate.write(tmp_path / "big.xml", 4000)
    (tmp_path / "tmp").mkdir()

    def run(*arguments, **options):
        environment = os.environ | {"TMPDIR": str(tmp_path / "tmp")}
        return psutil.Popen(
            [sys.executable, "-m", "dctm", *arguments],
            stderr=subprocess.PIPE,
            text=True,
            env=environment,
            start_new_session=True,
            **options,
        )

    yield run
    assert contents("out") == before
    assert (sorted(os.listdir()), os.listdir("tmp")) == (["big.xml", "out", "tmp"], [])


def half_way(run):
    while not any(path.stat().st_size > 10_000 for path in Path().glob(".out*/new/graph.ttl")):
        assert run.poll() is None
        time.sleep(0.02)
    return run


def ending(run):
    said = run.communicate(timeout=60)[1]  # the pipe closes only when the workers are gone too
    assert "Traceback" not in said
    return run.returncode, said


def test_a_killed_worker(start):
    run = half_way(start("build", "big.xml", "-o", "out", "-j2"))
    next(child for child in run.children() if "spawn_main" in " ".join(child.cmdline())).kill()
    status, said = ending(run)
    assert (status, "a worker process died" in said) == (2, True)


def die_while_answering(task):
    signal.setitimer(signal.ITIMER_REAL, 0.3)  # which kills it
    return bytes(2**24)


def test_a_worker_killed_in_the_middle_of_its_answer():
    def tasks():
        for number in range(40):
            time.sleep(0.5 * (number > 3))  # nobody reads meanwhile
            yield number

    with closing(Workers(2)) as workers, pytest.raises(dctm.DctmError, match="worker process died"):
        for _ in workers.map(die_while_answering, tasks()):
            pass


def test_an_error_in_a_worker_is_raised_here():
    with closing(Workers(2)) as workers, pytest.raises(ValueError, match="'four'"):
        list(workers.map(int, ["1", "2", "3", "four"]))


@pytest.mark.parametrize(
    "number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP], ids=["Ctrl-C", "kill", "hang-up"]
)
def test_an_interrupt_and_a_second_build(cli, start, number):
    run = half_way(
        start(
            "build",
            "big.xml",
            "-o",
            "out",
            "-j2",
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        )
    )
    assert "another run is writing it" in cli("build", EXAMPLE, "-o", "out").stderr
    os.killpg(run.pid, number)  # a terminal signals the workers too
    assert ending(run) == (130, "dctm: interrupted; any earlier output is as it was\n")


def test_the_next_run_clears_up_after_a_killed_one(cli, start):
    run = half_way(start("build", "big.xml", "-o", "out", "-j2"))
    run.kill()
    assert ending(run)[0] == -signal.SIGKILL
    assert cli("build", EXAMPLE, "-o", "out").exit_code == 0


@pytest.mark.parametrize(
    ("size", "place"),
    [(10**6, "tmp: cannot write temporary files"), (15 * 10**6, "out: cannot write it")],
)
def test_a_disk_that_takes_no_more(start, size, place):
    run = start(
        "build",
        "big.xml",
        "-o",
        "out",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    status, said = ending(run)
    assert (status, place in said) == (2, True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_standard_output(start):
    with open("/dev/full", "wb") as full:
        status, said = ending(start("convert", "out", stdout=full))
    assert (status, said) == (
        2,
        "dctm: standard output: cannot write it: No space left on device; free some space\n",
    )


def test_a_closed_pipe(start):
    run = start("convert", "big.xml", "-j2", stdout=subprocess.PIPE)
    run.stdout.read(10_000)
    run.stdout.close()
    assert ending(run) == (141, "")


def test_a_failed_rename_is_undone(cli, start, monkeypatch):
    rename = Path.rename

    def full_disk(path, target):
        if path.parent.name == "new" and path.name == "report.json":
            raise OSError(28, "No space left on device")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", full_disk)
    assert "No space left" in cli("build", EXAMPLE / "library.ttl", "-o", "out").stderr
