"""The DCMI topic map, which both papers describe."""

from dctm.engine.store import Store, queries
from dctm.projections.topicmap.to_map import vocab_graph
from dctm.rdf import vocabulary
from dctm.rdf.records import Statement
from dctm.rdf.terms import TYPE
from dctm.topicmaps.rdf import TOPIC_MAP


def dcmi_map(edition: str | None) -> list[Statement]:
    """Return the topic map of an edition of DCMI's terms, in its RDF form."""
    facts = [*vocabulary.dcmi_terms(edition), *vocabulary.statements("dcmi-map")]
    store = Store(facts, vocab_graph())
    statements = [s for query in queries("topicmap/terms") for s in store.construct(query)]
    return [("_:map", TYPE, TOPIC_MAP, ""), *statements]
