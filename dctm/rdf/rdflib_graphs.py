"""Between dctm's statements and rdflib's graphs, without changing a literal."""

import re
from collections.abc import Iterable
from functools import lru_cache

import rdflib
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.term import BNode, Literal, Node, URIRef

from dctm.core.errors import DctmError
from dctm.rdf import iris
from dctm.rdf.namespaces import PREFIXES
from dctm.rdf.records import Statement
from dctm.rdf.terms import language_case, literal, split_literal

_LABEL = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


@lru_cache(maxsize=4096)
def to_node(term: str) -> URIRef | BNode | Literal:
    if term[0] == "<":
        return URIRef(term[1:-1])
    if term[0] == "_":
        return BNode(term[2:])
    text, language, datatype = split_literal(term)
    return Literal(text, language or None, datatype or None, normalize=False)


def to_term(node: Node | None) -> str:
    if isinstance(node, Literal):
        datatype = _absolute(node.datatype) if node.datatype else ""
        return literal(str(node), language_case(node.language or ""), datatype)
    if isinstance(node, URIRef):
        return f"<{_absolute(node)}>"
    if isinstance(node, BNode):
        return f"_:{node}" if _LABEL.fullmatch(node) else f"_:x{node.encode().hex()}"
    raise DctmError(f"the graph has {node!r}, which is no RDF term")


def _absolute(iri: URIRef) -> str:
    if not iris.is_iri(text := str(iri)):
        raise DctmError(f"the graph has <{text}>, which is no absolute IRI; resolve or encode it")
    return text


def to_graph(statements: Iterable[Statement], named: bool = False) -> rdflib.Graph:
    """Return a Graph or, with `named`, a Dataset whose default graph is the union of its graphs."""
    graph = rdflib.Dataset(default_union=True) if named else rdflib.Graph()
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace, replace=True)
    for subject, predicate, value, name in statements:
        triple = to_node(subject), to_node(predicate), to_node(value)
        if name and isinstance(graph, rdflib.Dataset):
            graph.graph(to_node(name)).add(triple)
        else:
            graph.add(triple)
    return graph


def from_graph(graph: rdflib.Graph) -> list[Statement]:
    """Return a graph's statements, sorted, since rdflib's order differs from run to run."""
    if not isinstance(graph, rdflib.Graph):
        raise DctmError(
            f"expected an rdflib.Graph, not {type(graph).__name__}; dctm.read makes one"
        )
    parts = [("", graph)]
    if isinstance(graph, rdflib.Dataset):
        parts = [
            ("" if part.identifier == DATASET_DEFAULT_GRAPH_ID else to_term(part.identifier), part)
            for part in graph.graphs()
        ]
    statements = sorted(
        (to_term(s), to_term(p), to_term(o), name) for name, part in parts for s, p, o in part
    )
    for subject, predicate, _, _ in statements:
        if subject[0] == '"' or predicate[0] != "<":
            raise DctmError(f"the graph has a triple that is not RDF: {subject} {predicate} ...")
    return statements
