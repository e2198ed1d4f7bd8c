"""Between Dublin Core and a topic map."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from dctm import iris, vocabulary
from dctm.engine.store import Store, queries
from dctm.findings import Finding, Notify, notice
from dctm.namespaces import RDFS, TM
from dctm.records import Batch, Statement
from dctm.terms import TYPE, plain
from dctm.topicmaps import streaming
from dctm.topicmaps.merging import settle
from dctm.topicmaps.model import TopicMap
from dctm.topicmaps.rdf import TOPIC_MAP, RdfForm, from_rdf


@cache
def vocab_graph() -> tuple[Statement, ...]:
    """What the queries find in the graph dctm:vocab."""
    names = ("dcmi", "pepper", "mapping")
    unused = {f"<{RDFS}{name}>" for name in ("comment", "subPropertyOf", "subClassOf")}
    return tuple(s for name in names for s in vocabulary.statements(name) if s[1] not in unused)


@dataclass(frozen=True)
class MapOptions:
    about: str | None = None
    """The resource that reifies the map."""
    locators: str | None = None
    """IRIs under this prefix are subject locators."""

    def __post_init__(self) -> None:
        iris.check_option("about", self.about)
        iris.check_option("locators", self.locators)


class Projection:
    """The way to a topic map. It is made once for a run, and sent to the workers."""

    def __init__(self, refinements: Sequence[Statement], options: MapOptions) -> None:
        self._options = options
        self._forms: list[Statement] = []
        if refinements:
            store = Store(refinements, vocab_graph())
            for query in queries("topicmap/pepper/prepare"):
                self._forms += store.construct(query)

    def construct(self, batch: Batch) -> list[Statement]:
        """The RDF form of a batch's map, just as the queries give it."""
        statements = (s for each in batch for part in (each.statements, each.context) for s in part)
        store = Store(statements, (*vocab_graph(), *self._forms))
        return [s for query in queries("topicmap/pepper") for s in store.construct(query)]

    def to_map(self, statements: list[Statement]) -> TopicMap:
        return from_rdf(statements, locators=self._options.locators)

    def render(self, syntax: str, batch: Batch) -> tuple[streaming.Part, list[Finding]]:
        findings: list[Finding] = []
        topic_map = settle(self.to_map(self.construct(batch)))
        return streaming.render(topic_map, syntax, findings.append), findings

    def head(self) -> TopicMap:
        """The map without its content."""
        about = self._options.about
        pairs = [(TYPE, TOPIC_MAP), (f"<{TM}reifier>", f"<{about}>")] if about else []
        return settle(self.to_map([("_:map", *pair, "") for pair in pairs]))


def project_back(topic_map: TopicMap, notify: Notify, source: str | None = None) -> list[Statement]:
    """The Dublin Core in a settled map, sorted. Blank nodes have arbitrary labels."""
    store = Store(RdfForm(topic_map).statements(), vocab_graph())
    for query in queries("topicmap/back/prepare"):
        store.derive(query)
    for query in queries("topicmap/back/ignored"):
        for what, count in store.select(query):
            message = f"ignored {plain(what)}: {int(plain(count)):,}"
            notify(notice("ignored-in-map", message, source=source))
    return _in_order({s for query in queries("topicmap/back") for s in store.construct(query)})


def _in_order(statements: set[Statement]) -> list[Statement]:
    """A query's template gives blank nodes random labels, so these are named by their content."""
    contents: dict[str, list[Statement]] = {}
    for statement in statements:
        for term in (statement[0], statement[2]):
            if term[0] == "_" and len(term) > 28:
                blanked = tuple("_" if each == term else each for each in statement)
                contents.setdefault(term, []).append((blanked[0], blanked[1], blanked[2], ""))
    ranks = {
        node: rank for rank, node in enumerate(sorted(contents, key=lambda n: sorted(contents[n])))
    }
    names = {node: f"_:v{rank}" for node, rank in ranks.items()}
    return sorted((names.get(s, s), p, names.get(o, o), g) for s, p, o, g in statements)
