"""Writes JTM 1.1 and 1.0: one topic or association a line."""

import json
from collections.abc import Iterable, Iterator

from dctm.core.findings import Notify
from dctm.rdf.terms import ANY_URI, STRING
from dctm.topicmaps.model import (
    Association,
    Name,
    Occurrence,
    Reifiable,
    Scope,
    Topic,
    TopicMap,
    Variant,
)
from dctm.topicmaps.writers.naming import by_kind, in_order, relative

IDENTITY_KEYS = ("subject_identifiers", "subject_locators", "item_identifiers")
REFERENCE_PREFIXES = ("si:", "sl:", "ii:")

_JsonObject = dict[str, object]
_encode = json.JSONEncoder(ensure_ascii=False).encode


def _present(**members: object) -> _JsonObject:
    """Return a JSON object of the members that have a value, which may be the empty string."""
    return {key: value for key, value in members.items() if value or value == ""}


def _sorted(items: Iterable[_JsonObject]) -> list[_JsonObject]:
    return sorted(items, key=repr)


def write(version: str, topic_map: TopicMap, notify: Notify) -> Iterator[str]:
    writer = _Writer(topic_map, has_instance_of=version != "1.0")
    head = {"version": version, "item_type": "topicmap"} | writer.annotations(topic_map)
    associations = topic_map.associations if version != "1.0" else topic_map.all_associations()
    yield _encode(head)[:-1] + ',\n"topics": [\n'
    yield ",\n".join(_encode(writer.topic(topic)) for topic in in_order(topic_map.topics))
    yield '\n],\n"associations": [\n'
    yield ",\n".join(sorted(_encode(writer.association(each)) for each in associations))
    yield "\n]}\n"


class _Writer:
    """Makes the JSON objects for one map's constructs. Only JTM 1.1 has `instance_of`."""

    def __init__(self, topic_map: TopicMap, has_instance_of: bool) -> None:
        self._base = topic_map.base
        self._has_instance_of = has_instance_of
        self._default_name_type = topic_map.default_name_type()

    def _reference(self, topic: Topic) -> str:
        kind, iri = topic.identities[0]
        return REFERENCE_PREFIXES[kind] + relative(iri, self._base)

    def _references(self, topics: Iterable[Topic]) -> list[str]:
        return sorted(map(self._reference, topics))

    def annotations(self, construct: Reifiable) -> _JsonObject:
        """Return the members that give a construct's reifier and item identifiers."""
        return _present(
            reifier=construct.reifier and self._reference(construct.reifier),
            item_identifiers=[relative(iri, self._base) for iri in construct.item_identifiers],
        )

    def topic(self, topic: Topic) -> _JsonObject:
        identifiers = by_kind((kind, relative(iri, self._base)) for kind, iri in topic.identities)
        occurrences = (
            {"type": self._reference(o.type)} | self._data(o, o.scope) for o in topic.occurrences
        )
        return _present(
            **dict(zip(IDENTITY_KEYS, identifiers, strict=True)),
            instance_of=self._has_instance_of and self._references(topic.types),
            names=_sorted(map(self._name, topic.names)),
            occurrences=_sorted(occurrences),
        )

    def _name(self, name: Name) -> _JsonObject:
        return _present(
            value=name.value,
            type=name.type is not self._default_name_type and self._reference(name.type),
            scope=self._references(name.scope),
            variants=_sorted(self._data(each, each.own_scope()) for each in name.variants),
        ) | self.annotations(name)

    def _data(self, statement: Occurrence | Variant, scope: Scope) -> _JsonObject:
        value, datatype = statement.value, statement.datatype
        return _present(
            value=relative(value, self._base) if datatype == ANY_URI else value,
            datatype=datatype != STRING and datatype,
            scope=self._references(scope),
        ) | self.annotations(statement)

    def association(self, association: Association) -> _JsonObject:
        notes = {(r.type, r.player): self.annotations(r) for r in association.annotated_roles}
        roles = (
            _present(type=self._reference(kind), player=self._reference(player))
            | notes.get((kind, player), {})
            for kind, player in association.roles
        )
        return _present(
            type=self._reference(association.type),
            roles=_sorted(roles),
            scope=self._references(association.scope),
        ) | self.annotations(association)
