"""pySHACL, on the whole graph: for shapes beyond SHACL Core, and for `--engine pyshacl`."""

from collections.abc import Iterator

import pyshacl
from pyshacl.errors import ReportableRuntimeError
from rdflib import SH, Graph

from dctm.core.errors import DctmError
from dctm.rdf.rdflib_graphs import to_graph, to_term
from dctm.rdf.records import Statement
from dctm.rdf.sparql import keywords
from dctm.rdf.terms import TYPE, plain
from dctm.validation.shacl.compiler import Result
from dctm.validation.shacl.plans import CompiledShapes, TargetedShape
from dctm.validation.shacl.rules import component_name
from dctm.validation.shacl.shapegraph import TARGETS, sh


def _only(shapes: CompiledShapes, roots: list[TargetedShape]) -> Iterator[Statement]:
    """Yield the shapes graph, in which none but these shapes has a target."""
    others = {root.shape.node for root in shapes.native} - {root.shape.node for root in roots}
    for node, properties in shapes.graph.nodes.items():
        for predicate, values in properties.items():
            for value in values:
                if predicate in map(sh, ("select", "ask", "construct")):
                    _refuse_requests(plain(value))
                is_target = predicate in map(sh, TARGETS) or predicate == TYPE
                if not (is_target and node in others):
                    yield node, predicate, value, ""


def _refuse_requests(query: str) -> None:
    if found := keywords(query) & {"FROM", "SERVICE"}:
        raise DctmError(f"a query in the shapes has {min(found)}, but dctm fetches nothing")


def run_pyshacl(
    shapes: CompiledShapes, roots: list[TargetedShape], data: list[Statement]
) -> Iterator[tuple[Result, str | None]]:
    """Yield each result of some shapes, with its message if that is not just its shape's."""
    statements = list(_only(shapes, roots))
    features = {sh(name) for name in ("target", "rule", "expression", "returnType")}
    advanced = any(predicate in features for _, predicate, _, _ in statements)
    try:
        _, report, _ = pyshacl.validate(
            to_graph(data), shacl_graph=to_graph(statements), advanced=advanced, inplace=True
        )
        if not isinstance(report, Graph):
            raise report
    except ReportableRuntimeError as error:
        raise DctmError(f"pySHACL cannot run the shapes: {error.message}") from error
    except Exception as error:  # rdflib's parser has no class for a bad query
        raise DctmError(f"pySHACL cannot run the shapes: {error}") from error
    for result in report.objects(None, SH.result):
        facts = {p: to_term(o) for p, o in report.predicate_objects(result)}
        name, path = component_name(facts[SH.sourceConstraintComponent]), facts.get(SH.resultPath)
        message = facts.get(SH.resultMessage) if name == "sparql" or name[0] in "<_" else None
        predicate = path if path and path[0] == "<" else None
        found = facts[SH.sourceShape], facts[SH.focusNode], name, facts.get(SH.value), predicate
        yield found, message and plain(message)
