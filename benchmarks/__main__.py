"""Measures dctm on generated records, and checks that its peers give the same result."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import generate
from benchmarks.measure import dctm, run


def projection(folder: Path, records: int = 10_000) -> None:
    """N-Triples in, the map's RDF form out as N-Triples, one core each."""
    source, ours, theirs = (folder / f"{name}.nt" for name in ("records", "ours", "theirs"))
    dctm("convert", generate.write(folder / "records.xml", records), "-o", source)
    cost = dctm("convert", source, "--model", "topicmap", "-o", ours, "--jobs", 1)
    peer = run("-m", "benchmarks.rdflib_projection", source, theirs)
    as_xtm = dctm("convert", source, "-o", folder / "direct.xtm", "--jobs", 1)
    # Blank node labels differ, so both are put in the sorted form in which dctm writes a map.
    for path in (ours, theirs):
        dctm("convert", path, "-o", path.with_suffix(".xtm"))
    if ours.with_suffix(".xtm").read_bytes() != theirs.with_suffix(".xtm").read_bytes():
        sys.exit("projection: dctm and rdflib give different maps")
    print(f"Projection of {records:,} records: dctm {cost}; rdflib {peer}")
    print(f"  the same map, {peer.seconds / cost.seconds:.1f} times as fast")
    print(f"  written as XTM instead: {as_xtm}, {peer.seconds / as_xtm.seconds:.1f} times as fast")


def build(folder: Path, records: int = 100_000) -> None:
    """The whole build, on all cores."""
    for size in (records // 10, records):
        source = generate.write(folder / "records.xml", size)
        print(f"Build of {size:,} records: {dctm('build', source, '-o', folder / 'out')}")


BENCHMARKS = {function.__name__: function for function in (projection, build)}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}")
    parser.add_argument("--records", type=int, help="in place of each benchmark's own size")
    arguments = parser.parse_args()
    for name in arguments.names or BENCHMARKS:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name!r}")
        with tempfile.TemporaryDirectory() as folder:
            BENCHMARKS[name](Path(folder), *filter(None, [arguments.records]))
        sys.stdout.flush()


main()
