"""dctm beside its peers, on the same input. A run stops if their results differ."""

import sys
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import groupby, islice
from pathlib import Path

import pyoxigraph

from benchmarks import generate
from benchmarks.measure import CORPUS, ROOT, Cost, dctm, median, run
from benchmarks.peers.rdflib_crm import prepare

CORE_SHAPES = ROOT / "examples/shapes.ttl"


def peers(folder: Path, records: int = 10_000) -> None:
    """On generated records."""
    _Comparison(folder, generate.write(folder / "records.xml", records), records).run()


def corpus(folder: Path, records: int = 10_000) -> None:
    """On real harvests."""
    if (CORPUS / "oai").exists():
        _Comparison(folder, CORPUS / "oai", records).run()
    else:
        print("corpus: skipped, since ../shared is absent")


def findings(report: Path) -> Counter[tuple[str, ...]]:
    """Without the details that pySHACL nests in some results."""
    facts: dict[object, dict[str, str]] = {}
    results = []
    for quad in pyoxigraph.parse(path=report):
        name = quad.predicate.value.rpartition("#")[2]
        is_blank = isinstance(quad.object, pyoxigraph.BlankNode)
        facts.setdefault(quad.subject, {})[name] = "_" if is_blank else str(quad.object)
        results += [quad.object] * (name == "result")
    names = ("focusNode", "value", "sourceConstraintComponent", "resultSeverity")
    return Counter(tuple(facts[each].get(n, "") for n in names) for each in results)


def triples(path: Path) -> set[object]:
    """A blank node stands for what is said of it, since labels differ."""
    quads, said = list(pyoxigraph.parse(path=path)), {}
    for quad in quads:
        if isinstance(quad.subject, pyoxigraph.BlankNode):
            said.setdefault(quad.subject, []).append(quad)

    @cache
    def meaning(term: object) -> object:
        if not isinstance(term, pyoxigraph.BlankNode):
            return term
        return frozenset((each.predicate, meaning(each.object)) for each in said.get(term, ()))

    return {tuple(map(meaning, quad.triple)) for quad in quads}


def conclusions(path: Path) -> set[object]:
    """Without those about DCMI's own terms."""
    return {each for each in triples(path) if not str(each[0]).startswith("<http://purl.org/dc/")}


class _Comparison:
    def __init__(self, folder: Path, harvest: Path, records: int) -> None:
        self.folder, self.records = folder, records
        dctm("convert", harvest, "-o", folder / "all.nt", may_fail=True)
        dctm("shapes", "-o", folder / "built-in.ttl")

    def sample(self, size: int) -> Path:
        """So many records, evenly spread, as N-Triples."""
        lines = (self.folder / "all.nt").read_bytes().splitlines(keepends=True)
        records: list[bytes] = []
        for subject, group in groupby(lines, lambda line: line.partition(b" ")[0]):
            records.append((records.pop() if subject[:1] == b"_" else b"") + b"".join(group))
        step = max(1, len(records) // size)
        (path := self.folder / f"{size}.nt").write_bytes(
            b"".join(islice(records, 0, step * size, step))
        )
        return path

    def compare(
        self,
        work: str,
        size: int,
        command: tuple[object, ...],
        scripts: dict[str, tuple[object, ...]],
        meaning: Callable[[Path], object],
    ) -> dict[str, Cost]:
        """dctm runs before and after each peer, since a shared machine changes its pace."""
        source = self.sample(size)
        ours = self.folder / ("ours.ttl" if command[0] == "validate" else "ours.nt")
        theirs, costs = self.folder / "theirs.nt", {}

        def own() -> list[Cost]:
            return [
                dctm(*command, source, "-o", ours, "--jobs", 1, may_fail=True) for _ in range(3)
            ]

        for name, (script, *arguments) in scripts.items():
            before = own()
            costs[name] = run("-m", f"benchmarks.peers.{script}", *arguments, theirs)
            cost = median(before + own())
            if meaning(ours) != meaning(theirs):
                sys.exit(f"{work}: dctm and {name} give different results")
            floor = run("-m", "benchmarks.peers.floor", source, ours.stat().st_size, theirs)
            _report(work, size, cost, name, costs[name], f"; the floor {floor}")
        return costs

    def run(self) -> None:
        size, validating = self.records, {}
        # The slowest peers get fewer records, or they would take hours.
        for work, shapes, count in (
            ("12 SHACL Core constraints", CORE_SHAPES, size),
            ("the built-in rules", self.folder / "built-in.ttl", size // 20),
        ):
            scripts = {"pySHACL": ("pyshacl_validation", self.sample(count), shapes)}
            command = ("validate", "--shapes", shapes)
            costs = self.compare(f"Validation, {work}", count, command, scripts, findings)
            validating[work, count] = costs["pySHACL"]
        for (work, count), peer in validating.items():
            command = ("build", self.sample(count), "-o", self.folder / "out", "--jobs", 2)
            cost = median(dctm(*command, may_fail=True) for _ in range(3))
            _report("The whole build, two cores", count, cost, f"pySHACL with {work}", peer)
        source, facts = self.sample(size), self.folder / "facts.nq"
        scripts = {
            "rdflib's SPARQL": ("rdflib_projection", source),
            "rdflib in loops": ("rdflib_loops", source),
        }
        self.compare("Topic map", size, ("convert", "--model", "topicmap"), scripts, triples)
        prepare(source, facts)
        scripts = {"rdflib's SPARQL": ("rdflib_crm", facts)}
        self.compare("CRM", size, ("convert", "--model", "crm"), scripts, triples)
        scripts = {"owlrl": ("owlrl_closure", self.sample(size // 5))}
        self.compare("RDFS", size // 5, ("convert", "--infer", "rdfs"), scripts, conclusions)


def _report(work: str, size: int, cost: Cost, name: str, peer: Cost, more: str = "") -> None:
    print(f"{work}, {size:,} records: {peer.seconds / cost.seconds:.1f} times as fast as {name}")
    print(f"  dctm {cost}; the peer {peer}{more}", flush=True)
