"""The embedded store's load, and the server under many clients."""

import random
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import requests

from benchmarks import generate
from benchmarks.measure import dctm, median, memory, run

_BULK = (
    "import sys, pyoxigraph as ox; store = ox.Store(sys.argv[2]); "
    "store.bulk_load(path=sys.argv[1], to_graph=ox.NamedNode('urn:x:g')); store.flush()"
)


def load(folder: Path, records: int = 100_000) -> None:
    source = folder / "records.nt"
    dctm("convert", generate.write(folder / "records.xml", records), "-o", source)
    pairs = [
        (
            dctm("load", source, "--store", folder / f"a{n}"),
            run("-c", _BULK, source, folder / f"b{n}"),
        )
        for n in range(3)
    ]
    cost, peer = map(median, zip(*pairs, strict=True))
    print(f"Load of {records:,} records: dctm {cost}; Oxigraph's bulk loader {peer}")
    print(f"  {cost.seconds / peer.seconds:.2f} times as long")


class _Client:
    def __init__(self, url: str, records: int, seed: int) -> None:
        self.url, self.records, self.session = url, records, requests.Session()
        self.random, self.words = random.Random(seed), generate.Catalogue(0, seed)
        self.seconds: dict[str, list[float]] = {"search": [], "record": [], "query": []}
        self.failed = 0

    def round(self) -> None:
        iri = f"oai:archive.example.org:{self.random.randrange(self.records)}"
        for kind, path, parameters in (
            ("search", "", {"q": self.words.name(2)}),
            ("record", "record", {"id": iri}),
            ("query", "sparql", {"query": f"SELECT * {{ <{iri}> ?p ?o }}"}),
        ):
            start = time.perf_counter()
            self.failed += not self.session.get(self.url + path, params=parameters, timeout=60).ok
            self.seconds[kind].append(time.perf_counter() - start)

    def run(self, seconds: float) -> "_Client":
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.round()
        return self


def _summarise(label: str, clients: list[_Client]) -> None:
    total = sum(len(each) for client in clients for each in client.seconds.values())
    print(f"{label}: {total:,} requests, {sum(each.failed for each in clients)} failed")
    for kind in clients[0].seconds:
        cuts = statistics.quantiles([s for each in clients for s in each.seconds[kind]], n=20)
        print(f"  {kind}: median {cuts[9] * 1000:.1f} ms, 95th percentile {cuts[18] * 1000:.1f} ms")


def serve(folder: Path, records: int = 100_000) -> None:
    dctm("build", generate.write(folder / "records.xml", records), "-o", folder / "out")
    command = [sys.executable, "-m", "dctm", "serve", str(folder / "out"), "--port", "0"]
    start = time.perf_counter()
    server = psutil.Popen(command, stderr=subprocess.PIPE, text=True)
    try:
        url = server.stderr.readline().split(" at ")[1].split()[0]
        _Client(url, records, 0).round()
        print(f"Serving {records:,} records: ready after {time.perf_counter() - start:.0f} s")
        _summarise("One client", [_Client(url, records, 1).run(10)])
        with ThreadPoolExecutor(16) as threads:
            running = [threads.submit(_Client(url, records, n).run, 60) for n in range(16)]
            levels = [time.sleep(14) or memory(server) for _ in range(4)]
        _summarise("16 clients for a minute", [each.result() for each in running])
        print(f"  memory meanwhile: {', '.join(f'{each:.0f}' for each in levels)} MB")
    finally:
        server.terminate()
        server.wait()
