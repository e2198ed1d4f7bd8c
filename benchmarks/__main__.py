"""Measures dctm on generated records, and checks that its peers give the same result."""

import argparse
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pyoxigraph

from benchmarks import generate
from benchmarks.measure import dctm, run
from benchmarks.names import merging, names
from benchmarks.sectors import sectors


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


def reading(folder: Path, records: int = 100_000) -> None:
    """Each streaming reader to N-Triples, on one core."""
    loop = (
        "import sys, lxml.etree as e\n"
        "for _, each in e.iterparse(sys.argv[1]): each.text; each.clear()"
    )
    for size in (records // 10, records):
        source = generate.write(folder / "records.xml", size)
        cost, peer = dctm("convert", source, "--to", "nt", "--jobs", 1), run("-c", loop, source)
        print(f"{size:,} records of OAI-PMH: dctm {cost}; a bare iterparse loop {peer}")
        print(f"  {cost.seconds / peer.seconds:.1f} times as long")
        wrapped = re.sub(r"</?metadata>|<header>.*?</header>", "", source.read_text("utf-8"))
        (folder / "wrapped.xml").write_text(
            wrapped.replace("OAI-PMH", "all").replace("ListRecords", "list"), "utf-8"
        )
        cost = dctm("convert", folder / "wrapped.xml", "--to", "nt", "--jobs", 1)
        print(f"  XML in a wrapper: {cost}")
        for syntax in ("csv", "ttl", "rdfxml", "jsonld"):
            dctm("convert", source, "--to", syntax, "-o", folder / "converted")
            print(f"  {syntax}: {dctm('convert', folder / 'converted', '--to', 'nt', '--jobs', 1)}")


def validation(folder: Path, records: int = 10_000) -> None:
    """N-Triples in, a SHACL report out, one core each."""
    source, ours, theirs = (folder / name for name in ("records.nt", "ours.ttl", "theirs.nt"))
    dctm("convert", generate.write(folder / "records.xml", records), "-o", source)
    dctm("shapes", "-o", folder / "built-in.ttl")
    for shapes in (Path(__file__).parents[1] / "examples/shapes.ttl", folder / "built-in.ttl"):
        options = ("--shapes", shapes, "--fail-on", "never", "--jobs", 1)
        cost = min(dctm("validate", source, *options, "-o", ours) for _ in range(3))
        peer = run("-m", "benchmarks.pyshacl_validation", source, shapes, theirs)
        if results(ours) != results(theirs):
            sys.exit(f"validation: dctm and pySHACL find different things with {shapes.name}")
        print(f"{records:,} records against {shapes.name}: dctm {cost}; pySHACL {peer}")
        print(f"  the same findings, {peer.seconds / cost.seconds:.1f} times as fast", flush=True)


def results(report: Path) -> Counter[tuple[str, ...]]:
    facts: dict[object, dict[str, str]] = {}
    for quad in pyoxigraph.parse(path=report):
        facts.setdefault(quad.subject, {})[quad.predicate.value.rpartition("#")[2]] = str(
            quad.object
        )
    names = ("focusNode", "value", "sourceConstraintComponent", "resultSeverity")
    return Counter(
        tuple(each.get(n, "") for n in names) for each in facts.values() if names[0] in each
    )


def topicmaps(folder: Path, records: int = 100_000) -> None:
    """Reading a map and writing its CXTM, on one core."""
    mondial = Path(__file__).parents[2] / "shared/topicmaps/real/mondial.xtm.gz"
    if mondial.exists():
        cost = min(dctm("convert", mondial, "--to", "cxtm") for _ in range(3))
        parse = "import gzip, sys, lxml.etree as e; e.parse(gzip.open(sys.argv[1]))"
        peer = min(run("-c", parse, mondial) for _ in range(3))
        print(f"mondial.xtm.gz to CXTM: dctm {cost}; lxml, only parsing, {peer}")
        print(f"  {cost.seconds / peer.seconds:.1f} times as long")
    for name, write in (
        ("topics", generate.write_map),
        ("merges in a chain", generate.write_chain),
    ):
        small, large = (
            dctm("convert", write(folder / "map.xtm", size), "--to", "cxtm")
            for size in (records // 10, records)
        )
        print(f"{records // 10:,} {name}: {small}; {records:,}: {large}")
        print(f"  {large.seconds / small.seconds:.1f} times as long")


BENCHMARKS = {
    function.__name__: function
    for function in (reading, validation, projection, build, topicmaps, names, merging, sectors)
}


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
