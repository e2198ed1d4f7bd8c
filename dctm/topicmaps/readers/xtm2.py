"""Reads XTM 2.0 and 2.1."""

import re
from collections.abc import Collection

from dctm.rdf import iris
from dctm.rdf.terms import ANY_URI, STRING
from dctm.sources.document import Document
from dctm.sources.xmlstream import Element, inner_xml, local_name
from dctm.topicmaps.model import (
    ANY_TYPE,
    TOPIC_NAME,
    XTM2,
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
)
from dctm.topicmaps.readers.loading import MapLoader
from dctm.topicmaps.writers.xtm2 import IDENTITY_TAGS, REFERENCE_TAGS

_NAMESPACE = f"{{{XTM2}}}"
_IDENTITIES = dict(zip(IDENTITY_TAGS, Identity, strict=True))
_REFERENCES = dict(zip(REFERENCE_TAGS, Identity, strict=True))
_XML_ID = re.compile(r"[^\W\d][\w.\u00b7\u0300-\u036f-]*")

Parts = dict[str, list[Element]]
"""An element's children, by name."""


def invalid(element: Element, cause: str) -> InvalidMapError:
    """Return the error for an element, with its name and line."""
    return InvalidMapError(f"<{local_name(element)}> {cause}", element.sourceline)


def parts_of(element: Element, namespace: str, allowed: Collection[str]) -> Parts:
    """Return an element's children by name, and refuse one that is not allowed."""
    parts: Parts = {}
    for child in element:
        name = str(child.tag).removeprefix(namespace)
        if name in parts:
            parts[name].append(child)
        elif name in allowed:
            parts[name] = [child]
        else:
            raise invalid(child, f"is not allowed in <{local_name(element)}>")
    return parts


def only(element: Element, parts: Parts, *names: str) -> Element:
    """Return the only child that has any of these names, and refuse none or several."""
    found: list[Element] = []
    for name in names:
        found += parts.get(name, ())
    if len(found) != 1:
        raise invalid(element, "needs exactly one " + " or ".join(f"<{name}>" for name in names))
    return found[0]


class Xtm2Reader:
    """Adds the children of an XTM 2.0 or 2.1 `<topicMap>` to a map, one at a time."""

    def __init__(
        self, document: Document, topic_map: TopicMap, loader: MapLoader, root: Element
    ) -> None:
        if root.tag != f"{_NAMESPACE}topicMap" or root.get("version") not in ("2.0", "2.1"):
            raise invalid(root, "is not XTM 1.0, 2.0 or 2.1, by its namespace and version")
        self._document = document
        self._map = topic_map
        self._loader = loader
        self._is_2_0 = root.get("version") == "2.0"
        self._annotations = ("itemIdentity",) if self._is_2_0 else ("itemIdentity", "reifier")
        self._referred_topics: dict[tuple[object, str | None], Topic] = {}
        self._root = root
        self._annotate(topic_map, root, {})

    def child(self, element: Element) -> None:
        """Read a topic, an association, a `<mergeMap>`, or the map's reifier or identifier."""
        name = str(element.tag).removeprefix(_NAMESPACE)
        if name == "topic":
            self._topic(element)
        elif name == "association":
            self._association(element)
        elif name == "mergeMap":
            self._href(element)
            reference, line = element.get("href", ""), element.sourceline
            self._map.absorb(self._loader.merged(self._document, reference, "xtm", line))
        elif name in self._annotations:
            self._annotate(self._map, self._root, {name: [element]})
        else:
            raise invalid(element, "is not allowed in <topicMap> of this version")

    def _href(self, element: Element) -> str:
        if (href := element.get("href")) is None:
            raise invalid(element, "has no href")
        return iris.locator(href, self._document.url)

    def _reference(self, element: Element) -> Topic:
        key = element.tag, element.get("href")
        if (topic := self._referred_topics.get(key)) is None:
            kind = _REFERENCES.get(str(element.tag).removeprefix(_NAMESPACE))
            if kind is None or (self._is_2_0 and kind is not Identity.ITEM_IDENTIFIER):
                raise invalid(element, "is no reference to a topic in this version of XTM")
            if "#" not in (iri := self._href(element)) and self._is_2_0:
                raise invalid(element, "needs a fragment (#id) in XTM 2.0")
            topic = self._referred_topics[key] = self._map.topic(iri, kind)
        return topic

    def _references(self, element: Element) -> Scope:
        if not len(element):
            raise invalid(element, "refers to no topic")
        return tuple([self._reference(child) for child in element])

    def _only_reference(self, element: Element, parts: Parts, name: str) -> Topic:
        if len(holder := only(element, parts, name)) != 1:
            raise invalid(holder, "needs exactly one reference to a topic")
        return self._reference(holder[0])

    def _scope(self, element: Element, parts: Parts) -> Scope:
        return self._references(only(element, parts, "scope")) if "scope" in parts else ()

    def _parts(self, element: Element, *allowed: str) -> Parts:
        return parts_of(element, _NAMESPACE, allowed + self._annotations)

    def _annotate(self, construct: Reifiable, element: Element, parts: Parts) -> None:
        construct.line = element.sourceline
        if (reifier := element.get("reifier")) is not None:
            if "reifier" in parts:
                raise invalid(element, "has both a reifier attribute and a <reifier>")
            iri = iris.locator(reifier, self._document.url)
            self._map.reify(construct, self._map.topic(iri, Identity.ITEM_IDENTIFIER))
        elif "reifier" in parts:
            self._map.reify(construct, self._only_reference(element, parts, "reifier"))
        if "itemIdentity" in parts:
            construct.item_identifiers += tuple(map(self._href, parts["itemIdentity"]))

    def _add(self, statement: Reifiable, element: Element, parts: Parts) -> None:
        self._annotate(statement, element, parts)
        self._map.statements.append(statement)

    def _topic(self, element: Element) -> None:
        parts = parts_of(element, _NAMESPACE, (*_IDENTITIES, "instanceOf", "name", "occurrence"))
        identities = [
            (kind, self._href(child))
            for name, kind in _IDENTITIES.items()
            for child in parts.get(name, ())
        ]
        if (local := element.get("id")) is not None:
            if not _XML_ID.fullmatch(local):
                raise invalid(element, f"has the id {local!r}, which is no XML name")
            iri = iris.locator(f"#{local}", self._document.url)
            identities.append((Identity.ITEM_IDENTIFIER, iri))
        elif self._is_2_0 or not identities:
            raise invalid(element, "has no id" + ("" if self._is_2_0 else " and no identifier"))
        topic = self._map.topic_with(identities)
        for types in parts.get("instanceOf", ()):
            for typing in self._references(types):
                self._map.add_type(topic, typing)
        for child in parts.get("name", ()):
            self._name(topic, child)
        for child in parts.get("occurrence", ()):
            inner = self._parts(child, "type", "scope", "resourceRef", "resourceData")
            typing, scope = self._only_reference(child, inner, "type"), self._scope(child, inner)
            self._add(Occurrence(topic, typing, *self._data(child, inner), scope), child, inner)

    def _name(self, topic: Topic, element: Element) -> None:
        parts = self._parts(element, "type", "scope", "value", "variant")
        if "type" in parts:
            typing = self._only_reference(element, parts, "type")
        else:
            typing = self._map.topic(TOPIC_NAME)
        if len(value := only(element, parts, "value")):
            raise invalid(value, "cannot hold markup")
        name = Name(topic, typing, value.text or "", self._scope(element, parts))
        self._add(name, element, parts)
        for child in parts.get("variant", ()):
            inner = self._parts(child, "scope", "resourceRef", "resourceData")
            themes = self._references(only(child, inner, "scope"))
            text, datatype = self._data(child, inner)
            variant = self._map.add_variant(name, text, datatype, themes, child.sourceline)
            self._annotate(variant, child, inner)

    def _data(self, element: Element, parts: Parts) -> tuple[str, str]:
        data = only(element, parts, "resourceRef", "resourceData")
        if "resourceRef" in parts:
            return self._href(data), ANY_URI
        datatype = iris.locator(data.get("datatype", STRING), self._document.url)
        if len(data) and datatype != ANY_TYPE:
            raise invalid(data, "can hold markup only with the datatype xsd:anyType")
        text = inner_xml(data) if len(data) else data.text or ""
        return iris.locator(text, self._document.url) if datatype == ANY_URI else text, datatype

    def _association(self, element: Element) -> None:
        parts = self._parts(element, "type", "scope", "role")
        if "role" not in parts:
            raise invalid(element, "has no <role>")
        typing = self._only_reference(element, parts, "type")
        association = Association(typing, [], self._scope(element, parts))
        self._add(association, element, parts)
        for child in parts["role"]:
            inner = self._parts(child, "type", *_REFERENCES)
            role_type = self._only_reference(child, inner, "type")
            player = self._reference(only(child, inner, *_REFERENCES))
            association.roles.append((role_type, player))
            if len(inner) > 2 or child.get("reifier") is not None:
                self._add(Role(association, role_type, player), child, inner)
