"""How a build grows: with cores, with records, with awkward shapes of data, and on Dask."""

import filecmp
import random
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import generate
from benchmarks.measure import ROOT, Cost, dctm, median, run

TERMS = "http://purl.org/dc/terms/"


def _build(source: Path, target: Path, *options: object) -> Cost:
    shutil.rmtree(target, ignore_errors=True)
    return dctm("build", source, "-o", target, *options)


def _same(one: Path, other: Path) -> None:
    names = [path.name for path in one.iterdir()]
    if filecmp.cmpfiles(one, other, names, shallow=False)[0] != names:
        sys.exit(f"{one} and {other} differ")


def start(folder: Path, records: int = 0) -> None:
    for name, command in (
        ("dctm --help", ("--help",)),
        ("The demo build", ("build", ROOT / "examples/catalogue", "-o", folder / "out", "-q")),
    ):
        print(f"{name}: {median(run('-m', 'dctm', *command) for _ in range(5)).cpu:.2f} s of CPU")


def jobs(folder: Path, records: int = 50_000) -> None:
    source = generate.write(folder / "records.xml", records)
    one, two = (_build(source, folder / str(n), "--jobs", n) for n in (1, 2))
    _same(folder / "1", folder / "2")
    print(f"Build of {records:,} records: --jobs 1 {one}; --jobs 2 {two}")
    print(f"  {one.seconds / two.seconds:.2f} times as fast")


def build(folder: Path, records: int = 1_000_000) -> None:
    """On all cores."""
    costs = []
    for size in (records // 10, records):
        costs.append(cost := _build(generate.write(folder / "records.xml", size), folder / "out"))
        written = sum(path.stat().st_size for path in (folder / "out").iterdir())
        print(f"Build of {size:,} records: {cost}; {written / 1e9:.1f} GB written")
        print(
            f"  CPU {cost.cpu:.0f} s; its own {cost.own_cpu:.0f} s, {cost.own_megabytes:.0f} MB",
            flush=True,
        )
    print(f"  {costs[1].seconds / costs[0].seconds:.1f} times as long")


def _shuffled(path: Path, size: int) -> None:
    dctm("convert", generate.write(path.with_suffix(".xml"), size), "--to", "nt", "-o", path)
    lines = path.read_bytes().splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    path.write_bytes(b"".join(lines))


def _one_collection(path: Path, size: int) -> None:
    with path.open("w") as file:
        file.write(f'<urn:x:all> <{TERMS}title> "All" .\n')
        file.write(f"<urn:x:all> <{TERMS}type> <http://purl.org/dc/dcmitype/Collection> .\n")
        for n in range(size):
            file.write(f"<urn:x:all> <{TERMS}hasPart> <urn:x:{n}> .\n")
            file.write(f'<urn:x:{n}> <{TERMS}title> "Part {n}" .\n')
            file.write(f"<urn:x:{n}> <{TERMS}isPartOf> <urn:x:all> .\n")


def _one_agent(path: Path, size: int) -> None:
    with path.open("w") as file:
        for n in range(size):
            file.write(f'<urn:x:{n}> <{TERMS}title> "Plate {n}" .\n')
            file.write(f'<urn:x:{n}> <{generate.DC}creator> "Quill, Marta" .\n')


def _tiny_files(path: Path, size: int) -> None:
    head, *records, tail = generate.records(size)
    path.mkdir()
    for n, record in enumerate(records):
        (path / f"{n}.xml").write_text(head + record + tail, encoding="utf-8")


_AWKWARD: dict[str, tuple[Callable[[Path, int], None], int]] = {
    "records as shuffled N-Triples": (_shuffled, 1),
    "parts of one collection": (_one_collection, 4),
    "records of one agent": (_one_agent, 4),
    "files of one record": (_tiny_files, 1),
}


def awkward(folder: Path, records: int = 50_000) -> None:
    """Builds on all cores, of each shape and of a tenth of it."""
    for name, (write, factor) in _AWKWARD.items():
        sizes, costs = (factor * records // 10, factor * records), []
        for size in sizes:
            write(source := folder / f"{write.__name__}{size}", size)
            costs.append(_build(source, folder / "out"))
        print(f"{sizes[0]:,} {name}: {costs[0]}; {sizes[1]:,}: {costs[1]}")
        print(f"  {costs[1].seconds / costs[0].seconds:.1f} times as long", flush=True)


def dask(folder: Path, records: int = 20_000) -> None:
    """A scheduler and two workers on this machine, whose memory is not counted."""
    from distributed import LocalCluster

    source = generate.write(folder / "records.xml", records)
    local = _build(source, folder / "local", "--jobs", 2)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        cost = _build(source, folder / "dask", "--scheduler", cluster.scheduler_address)
    _same(folder / "local", folder / "dask")
    print(f"Build of {records:,} records: two local workers {local}; two Dask workers {cost}")
    print(f"  the coordinator's CPU: {local.own_cpu:.0f} s; {cost.own_cpu:.0f} s")
