"""The data graph as shapes see it: one batch in memory, and the rest through an index on disk."""

import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from dctm.engine.batches import unpack
from dctm.engine.spool import GraphSummary, Spool
from dctm.rdf.grouping import Nodes
from dctm.rdf.records import Batch
from dctm.rdf.terms import SUBCLASS_OF, TYPE


class OutsideBatchError(Exception):
    """A shape needs what another batch holds, which only the coordinator can look up."""


class GraphIndex:
    """The whole graph's statements with some properties, or all, on disk. Made on first use."""

    def __init__(self, spool: Spool, properties: Collection[str] | None) -> None:
        self._spool = spool
        self._properties = properties
        self._db = sqlite3.connect("")
        self._is_filled = self._is_inverted = False
        self.properties = lru_cache(maxsize=2**14)(self._properties_of)

    def close(self) -> None:
        self._db.close()

    def _select(self, query: str, *arguments: str) -> sqlite3.Cursor:
        if not self._is_filled:
            self._db.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                "CREATE TABLE edge (s TEXT, p TEXT, o TEXT)"
            )
            every = self._spool.summary.properties
            wanted = every if self._properties is None else self._properties
            for batch in map(unpack, self._spool.batches()):
                statements = (statement for each in batch for statement in each.statements)
                edges = {(s, p, o): None for s, p, o, _ in statements if p in wanted}
                self._db.executemany("INSERT INTO edge VALUES (?, ?, ?)", edges)
            self._db.execute("CREATE INDEX forward ON edge (s)")
            self._is_filled = True
        return self._db.execute(query, arguments)

    def _properties_of(self, node: str) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for predicate, value in self._select("SELECT p, o FROM edge WHERE s = ?", node):
            found.setdefault(predicate, []).append(value)
        return found

    def _by_property(self, query: str, *arguments: str) -> Iterable[str]:
        if not self._is_inverted:
            self._select("CREATE INDEX backward ON edge (p, o)")
            self._is_inverted = True
        return (term for (term,) in self._select(query, *arguments))

    def subjects(self, predicate: str, value: str) -> list[str]:
        return list(self._by_property("SELECT s FROM edge WHERE p = ? AND o = ?", predicate, value))

    def objects(self, predicate: str) -> Iterable[str]:
        return self._by_property("SELECT DISTINCT o FROM edge WHERE p = ? ORDER BY o", predicate)


class DataGraph:
    """A batch as the shapes see it. With an index, it also answers for the other batches."""

    def __init__(
        self, batch: Batch, summary: GraphSummary, index: GraphIndex | None = None
    ) -> None:
        self.nodes: Nodes = {}
        self.owned: list[list[str]] = []
        """For each description, the nodes that it describes."""
        for description in batch:
            subject, nodes = "", []
            properties: dict[str, list[str]] = {}
            statements: Iterable[tuple[str, ...]] = description.statements
            if summary.has_named_graphs:
                statements = {(s, p, o, ""): None for s, p, o, _ in statements}
            for node, predicate, value, _ in statements:
                if node != subject:
                    subject = node
                    if node not in self.nodes:
                        nodes.append(node)
                    properties = self.nodes.setdefault(node, {})
                if predicate in properties:
                    properties[predicate].append(value)
                else:
                    properties[predicate] = [value]
            self.owned.append(nodes)
        self._summary = summary
        self._index = index
        self._subclasses: dict[str, frozenset[str]] = {}
        self.verdicts: dict[tuple[str, str], bool] = {}
        """Whether a node conforms to a shape, as far as that is known."""

    def _beyond(self) -> GraphIndex:
        if not self._index:
            raise OutsideBatchError
        return self._index

    def properties(self, node: str) -> Mapping[str, list[str]]:
        if (found := self.nodes.get(node)) is not None:
            return found
        return {} if node[0] == '"' else self._beyond().properties(node)

    def values(self, node: str, predicate: str) -> Sequence[str]:
        if predicate not in self._summary.properties:
            return ()
        return self.properties(node).get(predicate, ())

    def subjects(self, value: str, predicate: str) -> Sequence[str]:
        if predicate not in self._summary.properties:
            return ()
        return self._beyond().subjects(predicate, value)

    def is_instance(self, node: str, kind: str) -> bool:
        if kind not in self._subclasses:
            self._subclasses[kind] = subclasses(self._summary, kind)
        kinds = self._subclasses[kind]
        return bool(kinds) and not kinds.isdisjoint(self.values(node, TYPE))


def subclasses(summary: GraphSummary, kind: str) -> frozenset[str]:
    """Return a class and its subclasses, as far as they have instances."""
    found = {kind}
    while more := {s for s, p, o, _ in summary.schema if p == SUBCLASS_OF and o in found} - found:
        found |= more
    return frozenset(found.intersection(summary.classes))
