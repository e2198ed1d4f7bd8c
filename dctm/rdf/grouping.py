"""Statements in the nested order in which most syntaxes write them."""

from collections.abc import Iterable

from dctm.rdf.records import Statement

Nodes = dict[str, dict[str, list[str]]]
"""Values by property, by subject."""


def by_subject(statements: Iterable[Statement]) -> Nodes:
    """Graph names are dropped, and a triple that several graphs hold is given once."""
    nodes: Nodes = {}
    for subject, predicate, value in dict.fromkeys(statement[:3] for statement in statements):
        nodes.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return nodes


def by_graph(statements: Iterable[Statement]) -> dict[str, Nodes]:
    graphs: dict[str, list[Statement]] = {}
    for statement in statements:
        graphs.setdefault(statement[3], []).append(statement)
    return {graph: by_subject(members) for graph, members in graphs.items()}
