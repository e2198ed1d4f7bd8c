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


def _value(term: str, name: Callable[[str], str]) -> object:
    if term[0] != '"':
        return {"@id": plain(term)}
    text, language, datatype = split_literal(term)
    if language:
        return {"@value": text, "@language": language}
    return {"@value": text, "@type": name(datatype)} if datatype else text


def _node(subject: str, properties: dict[str, list[str]], name: Callable[[str], str]) -> object:
    node: dict[str, object] = {"@id": plain(subject)}
    for predicate in sorted(properties, key=lambda predicate: predicate != TYPE):
        terms = properties[predicate]
        values: list[object]
        if predicate == TYPE and all(term[0] == "<" for term in terms):
            key, values = "@type", [name(plain(term)) for term in terms]
        else:
            key, values = name(plain(predicate)), [_value(term, name) for term in terms]
        node[key] = values[0] if len(values) == 1 else values
    return node


def render(description: Description, notify: Notify) -> str:
    # An IRI such as <dc:17> would be read as a prefixed name, so its node goes without the context.
    bare = any(
        term.rpartition('"^^')[2].startswith(_MISTAKABLE)
        for statement in description.statements
        for term in statement
    )
    objects: list[object] = []
    for graph, subjects in by_graph(description.statements).items():
        nodes = [_node(s, values, str if bare else _compact) for s, values in subjects.items()]
        objects += [{"@id": plain(graph), "@graph": nodes}] if graph else nodes
    lines = (json.dumps(each, ensure_ascii=False) for each in objects)
    return ",\n".join('{"@context": null, ' + line[1:] if bare else line for line in lines)
