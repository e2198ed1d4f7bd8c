"""Runs the shapes on a batch, with pySHACL."""

from functools import cache

import pyshacl
import rdflib
from rdflib.namespace import RDF, SH

from dctm.findings import Finding
from dctm.graphs import to_graph, to_node, to_term
from dctm.records import Batch, Description
from dctm.terms import TYPE, plain
from dctm.validation.shapes import RECORD, RULE, rule_id, shapes


@cache
def _shapes_graph(folder: str) -> rdflib.Graph:
    return to_graph(shapes(folder))


def check(batch: Batch, folder: str = "shapes") -> list[Finding]:
    """The findings of a batch, in the order of its descriptions."""
    mentioned = {value for _, _, value, _ in shapes(folder)} | {TYPE}
    statements = [s for each in batch for s in each.statements if s[1] in mentioned]
    typed = [(each.subject, TYPE, RECORD, "") for each in batch if each.is_record]
    _, report, _ = pyshacl.validate(to_graph(statements + typed), shacl_graph=_shapes_graph(folder))
    owners = {s[0]: index for index, each in enumerate(batch) for s in each.statements}
    found = []
    for result in report.objects(None, SH.result):
        index = owners[to_term(report.value(result, SH.focusNode))]
        found.append((index, _finding(_shapes_graph(folder), report, result, batch[index])))
    found.sort(key=lambda pair: (pair[0], pair[1].line or 0, pair[1].rule, pair[1]._result))
    return [finding for _, finding in found]


def _finding(
    graph: rdflib.Graph, report: rdflib.Graph, result: rdflib.term.Node, description: Description
) -> Finding:
    facts = {to_term(p): to_term(o) for p, o in report.predicate_objects(result) if p != SH.detail}
    shape = to_node(facts[f"<{SH}sourceShape>"])
    path = graph.value(shape, SH.path)
    if isinstance(path, rdflib.BNode):  # of alternatives, the first is the one to name
        path = graph.value(graph.value(path, SH.alternativePath), RDF.first)
        del facts[f"<{SH}resultPath>"]
    predicate, value = to_term(path), facts.get(f"<{SH}value>")
    source, line = description.locate((facts[f"<{SH}focusNode>"], predicate, value or ""))
    return Finding(
        rule=rule_id(to_term(graph.value(shape, to_node(RULE)))),
        severity=plain(facts[f"<{SH}resultSeverity>"]).rpartition("#")[2].lower(),
        message=plain(facts[f"<{SH}resultMessage>"]),
        record=plain(description.subject),
        property=plain(predicate),
        value=value and plain(value),
        source=source,
        line=line,
        _result=tuple(sorted(facts.items())),
    )
