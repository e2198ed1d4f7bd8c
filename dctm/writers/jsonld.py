"""JSON-LD: one flat node object a line, under a context of prefixes."""

import json
from collections.abc import Callable
from functools import lru_cache

from dctm.core.findings import Notify
from dctm.rdf.grouping import by_graph
from dctm.rdf.namespaces import PREFIXES, abbreviate
from dctm.rdf.records import Description
from dctm.rdf.terms import TYPE, plain, split_literal

HEADER = f'{{\n"@context": {json.dumps(PREFIXES, indent=2)},\n"@graph": [\n'
FOOTER = "\n]\n}\n"

_MISTAKABLE = tuple(f"<{prefix}:" for prefix in PREFIXES)


@lru_cache(maxsize=4096)
def _compact(iri: str) -> str:
    short = abbreviate(iri)
    return iri if short.partition(":")[2].startswith("//") else short


def _value(term: str, shorten: Callable[[str], str]) -> object:
    if term[0] != '"':
        return {"@id": plain(term)}
    text, language, datatype = split_literal(term)
    if language:
        return {"@value": text, "@language": language}
    return {"@value": text, "@type": shorten(datatype)} if datatype else text


def _node(subject: str, properties: dict[str, list[str]], shorten: Callable[[str], str]) -> object:
    node: dict[str, object] = {"@id": plain(subject)}
    for predicate in sorted(properties, key=lambda predicate: predicate != TYPE):
        terms = properties[predicate]
        values: list[object]
        if predicate == TYPE and all(term[0] == "<" for term in terms):
            key, values = "@type", [shorten(plain(term)) for term in terms]
        else:
            key, values = shorten(plain(predicate)), [_value(term, shorten) for term in terms]
        node[key] = values[0] if len(values) == 1 else values
    return node


def render(description: Description, notify: Notify) -> str:
    """Return a description's node objects, those of a named graph inside one for the graph."""
    # An IRI such as <dc:17> would be read as a prefixed name, so its node goes without the context.
    needs_full_iris = any(
        term.rpartition('"^^')[2].startswith(_MISTAKABLE)
        for statement in description.statements
        for term in statement
    )
    shorten = str if needs_full_iris else _compact
    objects: list[object] = []
    for graph, subjects in by_graph(description.statements).items():
        nodes = [_node(subject, values, shorten) for subject, values in subjects.items()]
        objects += [{"@id": plain(graph), "@graph": nodes}] if graph else nodes
    lines = (json.dumps(each, ensure_ascii=False) for each in objects)
    if needs_full_iris:
        lines = ('{"@context": null, ' + line[1:] for line in lines)
    return ",\n".join(lines)
