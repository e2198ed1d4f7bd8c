"""Reads XTM 2.0 and 2.1."""

from collections.abc import Iterator

from dctm import iris
from dctm.readers.document import Document
from dctm.readers.xmlstream import Element, children, local_name
from dctm.terms import ANY_URI, STRING
from dctm.topicmaps.model import (
    TOPIC_NAME,
    Association,
    Identity,
    InvalidMapError,
    Name,
    Occurrence,
    Reifiable,
    Role,
    Scope,
    Topic,
    TopicMap,
    Variant,
)
from dctm.topicmaps.xtm2_writer import XTM

_IDENTITIES = dict(
    zip(("subjectIdentifier", "subjectLocator", "itemIdentity"), Identity, strict=True)
)
_REFERENCES = dict(
    zip(("subjectIdentifierRef", "subjectLocatorRef", "topicRef"), Identity, strict=True)
)
_ANNOTATIONS = ("reifier", "itemIdentity")

_Parts = dict[str, list[Element]]


def read(document: Document, topic_map: TopicMap) -> None:
    reader = _Reader(document, topic_map)
    for root, element in children(document, ["{*}topicMap"]):
        if element is None:
            reader.start(root)
        else:
            reader.child(element)


def _invalid(element: Element, cause: str) -> InvalidMapError:
    return InvalidMapError(f"<{local_name(element)}> {cause}", element.sourceline)


def _parts(element: Element, *allowed: str) -> _Parts:
    parts: _Parts = {}
    for child in element:
        namespace, _, name = str(child.tag).rpartition("}")
        if name not in allowed or namespace[1:] != XTM:
            raise _invalid(child, f"is not allowed in <{local_name(element)}>")
        parts.setdefault(name, []).append(child)
    return parts


def _one(element: Element, parts: _Parts, *names: str) -> Element:
    found = [child for name in names for child in parts.get(name, ())]
    if len(found) != 1:
        raise _invalid(element, "needs exactly one " + " or ".join(f"<{name}>" for name in names))
    return found[0]


class _Reader:
    def __init__(self, document: Document, topic_map: TopicMap) -> None:
        self._document = document
        self._map = topic_map

    def start(self, root: Element) -> None:
        if root.tag != f"{{{XTM}}}topicMap" or root.get("version") not in ("2.0", "2.1"):
            raise _invalid(root, "is not XTM 2.0 or 2.1, by its namespace and version")
        self._annotate(self._map, root, {})

    def child(self, element: Element) -> None:
        name = str(element.tag).removeprefix(f"{{{XTM}}}")
        if name == "topic":
            self._topic(element)
        elif name == "association":
            self._association(element)
        elif name == "itemIdentity":
            self._map.item_identifiers += (self._href(element),)
        elif name == "reifier":
            self._map.reify(self._map, self._only_reference(element))
        elif name == "mergeMap":
            cause = (
                f"mergeMap {element.get('href')} is not followed; give that file as an input too"
            )
            self._document.report("unreadable", cause, element.sourceline)
        else:
            raise _invalid(element, "is not allowed in <topicMap>")

    def _href(self, element: Element) -> str:
        if (href := element.get("href")) is None:
            raise _invalid(element, "has no href")
        return iris.resolve(href, self._document.base)

    def _references(self, element: Element) -> Iterator[Topic]:
        if not _parts(element, *_REFERENCES):
            raise _invalid(element, "refers to no topic")
        return map(self._reference, element)

    def _reference(self, element: Element) -> Topic:
        return self._map.topic(self._href(element), _REFERENCES[local_name(element)])

    def _only_reference(self, element: Element) -> Topic:
        return self._reference(_one(element, _parts(element, *_REFERENCES), *_REFERENCES))

    def _type(self, element: Element, parts: _Parts) -> Topic:
        return self._only_reference(_one(element, parts, "type"))

    def _scope(self, element: Element, parts: _Parts) -> Scope:
        return tuple(self._references(_one(element, parts, "scope"))) if "scope" in parts else ()

    def _annotate(self, construct: Reifiable, element: Element, parts: _Parts) -> None:
        construct.line = element.sourceline
        if (reifier := element.get("reifier")) is not None:
            iri = iris.resolve(reifier, self._document.base)
            self._map.reify(construct, self._map.topic(iri, Identity.ITEM_IDENTIFIER))
        if "reifier" in parts:
            self._map.reify(construct, self._only_reference(_one(element, parts, "reifier")))
        construct.item_identifiers += tuple(map(self._href, parts.get("itemIdentity", ())))

    def _add(self, statement: Reifiable, element: Element, parts: _Parts) -> None:
        self._annotate(statement, element, parts)
        self._map.statements.append(statement)

    def _topic(self, element: Element) -> None:
        parts = _parts(element, *_IDENTITIES, "instanceOf", "name", "occurrence")
        identities = [
            (kind, self._href(child))
            for name, kind in _IDENTITIES.items()
            for child in parts.get(name, ())
        ]
        if (local := element.get("id")) is not None:
            identities.append(
                (Identity.ITEM_IDENTIFIER, iris.resolve(f"#{local}", self._document.base))
            )
        if not identities:
            raise _invalid(element, "has neither an id nor an identifier")
        topic = self._map.topic(identities[0][1], identities[0][0])
        for kind, iri in identities[1:]:
            topic = self._map.identify(topic, kind, iri)
        for types in parts.get("instanceOf", ()):
            for typing in self._references(types):
                self._map.add_type(topic, typing)
        for child in parts.get("name", ()):
            self._name(topic, child)
        for child in parts.get("occurrence", ()):
            own = _parts(child, *_ANNOTATIONS, "type", "scope", "resourceRef", "resourceData")
            typing, scope = self._type(child, own), self._scope(child, own)
            self._add(Occurrence(topic, typing, *self._data(child, own), scope), child, own)

    def _name(self, topic: Topic, element: Element) -> None:
        parts = _parts(element, *_ANNOTATIONS, "type", "scope", "value", "variant")
        typing = self._type(element, parts) if "type" in parts else self._map.topic(TOPIC_NAME)
        value = _one(element, parts, "value")
        _parts(value)
        name = Name(topic, typing, value.text or "", self._scope(element, parts))
        self._add(name, element, parts)
        for child in parts.get("variant", ()):
            own = _parts(child, *_ANNOTATIONS, "scope", "resourceRef", "resourceData")
            scope = (*name.scope, *self._references(_one(child, own, "scope")))
            self._add(Variant(name, *self._data(child, own), scope), child, own)

    def _data(self, element: Element, parts: _Parts) -> tuple[str, str]:
        data = _one(element, parts, "resourceRef", "resourceData")
        if local_name(data) == "resourceRef":
            return self._href(data), ANY_URI
        _parts(data)
        text, datatype = (
            data.text or "",
            iris.resolve(data.get("datatype", STRING), self._document.base),
        )
        return iris.resolve(text, self._document.base) if datatype == ANY_URI else text, datatype

    def _association(self, element: Element) -> None:
        parts = _parts(element, *_ANNOTATIONS, "type", "scope", "role")
        if "role" not in parts:
            raise _invalid(element, "has no <role>")
        association = Association(self._type(element, parts), [], self._scope(element, parts))
        self._add(association, element, parts)
        for child in parts["role"]:
            own = _parts(child, *_ANNOTATIONS, "type", *_REFERENCES)
            role = Role(
                association, self._type(child, own), self._reference(_one(child, own, *_REFERENCES))
            )
            association.roles.append((role.type, role.player))
            self._annotate(role, child, own)
            if role.is_annotated():
                self._map.statements.append(role)
