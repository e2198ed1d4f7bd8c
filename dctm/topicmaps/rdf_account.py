"""Finds the statements in a topic map's RDF form that the data model has no place for."""

from collections.abc import Iterator

from dctm.rdf.namespaces import TM, abbreviate
from dctm.rdf.records import Statement
from dctm.rdf.terms import TYPE, plain, split_literal
from dctm.sources.account import Leftover

_ANNOTATIONS = ("reifier", "itemIdentifier")
_PROPERTIES = {
    f"<{TM}{link}>": {f"<{TM}{name}>" for name in (*names, *_ANNOTATIONS)}
    for link, names in {
        "name": ("type", "value", "scope", "variant"),
        "variant": ("value", "scope"),
        "occurrence": ("type", "value", "scope"),
        "role": ("type", "player"),
        "associationType": ("associationType", "scope", "role"),
        "TopicMap": (),
    }.items()
}
"""The properties of a node, by the property or the class that says what it is."""
_MAP, _ASSOCIATION, _VALUE = f"<{TM}TopicMap>", f"<{TM}associationType>", f"<{TM}value>"
_SINGLE = (_VALUE, _ASSOCIATION, f"<{TM}type>", f"<{TM}player>")


def unread_statements(statements: list[Statement]) -> Iterator[Leftover]:
    """Yield what `from_rdf` passes over. A topic with a foreign property is refused there."""
    kinds: dict[str, str] = {}
    for subject, predicate, value, _ in statements:
        if predicate == _ASSOCIATION or (predicate, value) == (TYPE, _MAP):
            kinds.setdefault(subject, _MAP if predicate == TYPE else predicate)
        elif predicate in _PROPERTIES:
            kinds[value] = predicate
    single: dict[tuple[str, str], str] = {}
    for subject, predicate, value, _ in statements:
        if not (kind := kinds.get(subject)) or (predicate == TYPE and value.startswith(TM, 1)):
            continue
        is_role = kind == _ASSOCIATION and predicate != TYPE and not predicate.startswith(TM, 1)
        if predicate not in _PROPERTIES[kind] and not is_role:
            yield _leftover(predicate, "", plain(value))
        elif predicate in _SINGLE:  # of which the last counts
            if (earlier := single.get((subject, predicate), value)) != value:
                yield _leftover(predicate, ", repeated", plain(earlier))
            single[subject, predicate] = value
            if value[0] == '"' and value[-1] not in '">':
                yield _leftover(predicate, ", its language", split_literal(value)[1])


def _leftover(predicate: str, remark: str, text: str) -> Leftover:
    remedy = "A topic map has no place for it. Say it by a scope, or of a reifier."
    return Leftover(abbreviate(plain(predicate)) + remark, text, None, remedy, "skipped-markup")
