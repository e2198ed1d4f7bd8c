"""Statements in the nested order in which most syntaxes write them."""

from collections.abc import Iterable

from dctm.rdf.records import Statement

Nodes = dict[str, dict[str, list[str]]]
"""Values by property, by subject."""


def by_subject(statements: Iterable[Statement]) -> Nodes:
    """Group values by subject and property. A triple that several graphs hold is given once."""
    nodes: Nodes = {}
    for subject, predicate, value in {(s, p, o): None for s, p, o, _ in statements}:
        nodes.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return nodes


def by_graph(statements: Iterable[Statement]) -> dict[str, Nodes]:
    """Group values by graph, subject and property."""
    graphs: dict[str, list[Statement]] = {}
    for subject, predicate, value, graph in statements:
        graphs.setdefault(graph, []).append((subject, predicate, value, graph))
    return {graph: by_subject(members) for graph, members in graphs.items()}
