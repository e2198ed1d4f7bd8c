"""A real Dask scheduler and two worker processes, on loopback."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import distributed
import pytest

import dctm
from benchmarks import generate
from tests.samples import EXAMPLE, contents
from tests.servers import free_port

pytestmark = pytest.mark.slow

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("dask"), free_port()
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        def worker():
            return start(
                "worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(folder)
            )

        yield SimpleNamespace(
            address=address, scheduler=start("scheduler", "--port", str(port)), worker=worker
        )


def build(*arguments):
    command = [sys.executable, "-m", "dctm", "build", "records.xml", EXAMPLE, "-q", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=240)


def half_way(running):
    while not any(Path().glob(".*/new/graph.ttl")):
        assert not running.done(), running.result().stderr
        time.sleep(0.01)


def test_a_cluster_gives_the_same_bytes_also_when_a_worker_is_killed(cli, cluster, tmp_path):
    workers = [cluster.worker(), cluster.worker()]
    generate.write(tmp_path / "records.xml", 1700)
    assert build("-o", "local").returncode == 0
    with (
        distributed.Client(cluster.address, set_as_default=False) as client,
        ThreadPoolExecutor() as threads,
    ):
        client.wait_for_workers(2, 60)
        assert build("-o", "whole", "--scheduler", cluster.address).stderr == ""
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
        running = threads.submit(build, "-o", "killed", "--scheduler", cluster.address)
        half_way(running)
        workers[0].kill()
        assert (running.result().returncode, len(client.nthreads())) == (0, 1)
        assert contents("local") == contents("whole") == contents("killed")

        running = threads.submit(build, "-o", "lost", "--scheduler", cluster.address)
        client.close()
        half_way(running)
        cluster.scheduler.kill()
        assert "the Dask scheduler was lost" in running.result().stderr
        assert (running.result().returncode, Path("lost").exists()) == (2, False)


def test_a_cluster_without_workers_is_not_waited_for_forever(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr("dctm.engine.cluster._PATIENCE_SECONDS", 0.2)
    monkeypatch.setattr("dctm.engine.cluster._POLL_SECONDS", 0.1)
    distributed.Client(cluster.address, set_as_default=False).close()
    with pytest.raises(dctm.DctmError, match="it has no workers"):
        dctm.build(EXAMPLE, tmp_path / "out", scheduler=cluster.address)


def test_a_bad_address_and_a_missing_extra_are_explained(cli, monkeypatch):
    assert (
        "no Dask scheduler answers"
        in cli("convert", EXAMPLE, "--scheduler", "fog://127.0.0.1:1").stderr
    )
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert (
        "pip install 'dctm[dask]'" in cli("convert", EXAMPLE, "--scheduler", "127.0.0.1:1").stderr
    )
