"""The work on one batch: from its descriptions to rows of findings."""

import difflib
import hashlib
import marshal
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import pyoxigraph as ox

from dctm.core.findings import Rule
from dctm.crosswalks.fields import by_name
from dctm.engine.spool import GraphSummary
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import abbreviate
from dctm.rdf.records import Batch, Description
from dctm.rdf.terms import literal, plain
from dctm.validation.log import Chunk, Row, make_chunk
from dctm.validation.shacl.compiler import Result, Shape
from dctm.validation.shacl.data import Data, Index
from dctm.validation.shacl.paths import Path, compile_path
from dctm.validation.shacl.plans import Planner, Shapes, compiled, run_plan
from dctm.validation.shacl.shapegraph import own, sh


class Checked(NamedTuple):
    chunk: Chunk
    records: int
    others: int
    """How many records, and how many other descriptions, some shape targets."""
    digests: "array[int]"
    keyed: bytes
    """For each digest of a key, the finding to make if another node has it too."""


@dataclass
class Rows:
    """Turns results into the rows of a log."""

    shapes: Shapes
    rows: list[Row] = field(default_factory=list)
    rules: dict[str, Rule] = field(default_factory=dict)

    def add(
        self,
        results: Iterable[tuple[str, str, str, str | None, str | None]],
        description: Description,
        data: Data | None = None,
    ) -> None:
        record, places = plain(description.subject), description.places()
        start, verdicts = places.pop(None), self.shapes.rules.verdict
        for shape, focus, name, value, predicate in results:
            verdict = verdicts(shape, name)
            rule, message, shown = verdict.rule, verdict.message, value
            self.rules[rule.id] = rule
            result = verdict.result
            if predicate and name in ("closed", "sparql") and "resultPath" not in result:
                result += f" ; sh:resultPath {predicate}"
            if verdict.about and data and value in (None, focus):
                shown = next(iter(verdict.about.follow(data, focus)), None)
            if rule.id == "unknown-term" and predicate:
                message += _nearest(predicate)
            source, line = (
                places and places.get((focus, predicate or f"<{verdict.property}>", shown))
            ) or start
            self.rows.append(
                (
                    rule.id,
                    verdict.severity,
                    record,
                    predicate[1:-1] if predicate else verdict.property,
                    shown and plain(shown),
                    message,
                    source,
                    line,
                    (focus, value, result),
                )
            )

    def chunk(self) -> Chunk:
        return make_chunk(self.rows, self.rules)


@lru_cache(maxsize=256)
def _nearest(term: str) -> str:
    namespace, _, name = plain(term).rpartition("/")
    # The term's own namespace comes last, and so wins.
    known = sorted(map(plain, vocabulary.properties()), key=lambda p: (p.startswith(namespace), p))
    names = {each.rpartition("/")[2].lower(): each for each in known}
    parts = name.lower().split(".")
    close = [each for each in reversed(parts) if each in names]
    close += difflib.get_close_matches(parts[0], names, 1, 0.5)
    synonym = by_name(name)
    nearest = plain(synonym.property) if synonym else names[close[0]] if close else None
    return f" The nearest is {abbreviate(nearest)}." if nearest else ""


@lru_cache(maxsize=4)
def _planner(packed: bytes, summary: bytes) -> Planner:
    return Planner(compiled(packed).fast, GraphSummary(*marshal.loads(summary)))


def planner(packed: bytes, summary: GraphSummary) -> Planner:
    """Its plans and cached verdicts serve all the batches that a process gets."""
    return _planner(packed, marshal.dumps((set(), sorted(summary.classes), summary.schema), 2))


def check(
    packed: bytes, summary: GraphSummary, batch: Batch, index: Index | None = None
) -> Checked:
    """Without an index, it raises ElsewhereError if a shape has to look beyond the batch."""
    shapes, data, plans = compiled(packed), Data(batch, summary, index), planner(packed, summary)
    found: list[list[Result]] = []
    asked: dict[Shape, list[tuple[int, str]]] = {}
    targeted = [0, 0]
    for number, (description, nodes) in enumerate(zip(batch, data.owned, strict=True)):
        results, is_targeted = [], False
        for node in nodes:
            plan = plans.plan(
                data.nodes[node], description.is_record and node == description.subject
            )
            if plan.roots:
                is_targeted = True
                results += run_plan(plan, data, node)
                for shape in plan.queries:
                    asked.setdefault(shape, []).append((number, node))
        found.append(results)
        targeted[not description.is_record] += is_targeted
    keyed: list[tuple[Any, ...]] = []
    for shape, focuses in asked.items():
        if key := shapes.graph.one(shape.query or "", own("key")):
            paths = [compile_path(shapes.graph, p) for p in shapes.graph.items(own("key"), key)]
            keyed += _keys(shape, paths, focuses, data, batch)
        else:
            for number, result in _filter(shapes, shape, focuses, data):
                found[number].append(result)
    rows = Rows(shapes)
    for description, results in zip(batch, found, strict=True):
        if results:
            rows.add([(r[0].node, *r[1:]) for r in results], description, data)
    digests = array("q", [each[0] for each in keyed])
    return Checked(rows.chunk(), targeted[0], targeted[1], digests, marshal.dumps(keyed))


def _keys(
    shape: Shape, paths: list[Path], focuses: list[tuple[int, str]], data: Data, batch: Batch
) -> Iterator[tuple[object, ...]]:
    for number, focus in focuses:
        description, values = batch[number], [path.follow(data, focus) for path in paths]
        first = description.fragments[0]
        holders = {v: p for p in reversed(paths[0].properties) for v in data.values(focus, p)}
        for key in product(*values):
            digest = hashlib.blake2b(" ".join((shape.node, *key)).encode(), digest_size=8).digest()
            yield (
                int.from_bytes(digest, signed=True),
                (shape.node, focus, "sparql", key[0], holders[key[0]]),
                description.subject,
                first.source,
                first.line,
            )


def _filter(
    shapes: Shapes, shape: Shape, focuses: list[tuple[int, str]], data: Data
) -> Iterator[tuple[int, Result]]:
    """A query that only filters `$this ?path ?value` runs once for each different text."""
    query = shapes.graph.text(shape.query or "", sh("select"))
    pattern, _, filters = query.partition(" ?value .")
    variable = "?value" if "?value" in filters else "?path"
    wanted = shape.path and shape.path.properties
    statements = [
        (number, focus, predicate, value)
        for number, focus in focuses
        for predicate, values in data.nodes[focus].items()
        if not wanted or predicate in wanted
        for value in values
    ]
    terms = [s[3] if variable == "?value" else s[2] for s in statements]
    distinct = [term for term in dict.fromkeys(terms) if term[0] != "_"]
    table = " ".join(f"({n} {literal(plain(term))})" for n, term in enumerate(distinct))
    prefixes = pattern[: pattern.upper().find("SELECT")]
    rows = ox.Store().query(f"{prefixes} SELECT ?n {{ VALUES (?n {variable}) {{{table}}} {filters}")
    assert isinstance(rows, ox.QuerySolutions)
    if rejected := {distinct[int(row["n"].value)] for row in rows}:
        for (number, focus, predicate, value), term in zip(statements, terms, strict=True):
            if term in rejected:
                yield number, (shape, focus, "sparql", value, predicate)
