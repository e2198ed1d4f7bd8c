"""Reads JTM 1.0 and 1.1: a whole map, or a single topic, name, occurrence or association."""

import json
import re
from collections.abc import Iterator
from json.decoder import JSONObject  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[attr-defined]
from typing import Any

from dctm.rdf import iris
from dctm.rdf.namespaces import XSD
from dctm.rdf.terms import ANY_URI, STRING
from dctm.readers.rdf.jsontext import json_text, texts_in
from dctm.sources.account import Account, Leftover
from dctm.sources.document import Document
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
)
from dctm.topicmaps.readers.loading import MapLoader
from dctm.topicmaps.writers.jtm import IDENTITY_KEYS, REFERENCE_PREFIXES

_CURIE = re.compile(r"\[([^:\]]+):(.*)\]", re.DOTALL)
_ANNOTATED = ("item_identifiers", "reifier")
_KEYS = {
    "topicmap": {*_ANNOTATED, "topics", "associations"},
    "topic": {*IDENTITY_KEYS, "instance_of", "names", "occurrences"},
    "name": {*_ANNOTATED, "value", "type", "scope", "variants"},
    "variant": {*_ANNOTATED, "value", "datatype", "scope"},
    "occurrence": {*_ANNOTATED, "value", "datatype", "type", "scope"},
    "association": {*_ANNOTATED, "type", "scope", "roles"},
    "role": {*_ANNOTATED, "type", "player"},
}


class _JsonObject(dict[str, Any]):
    """A JSON object that knows its line."""

    line = 1

    def error(self, cause: str) -> InvalidMapError:
        return InvalidMapError(cause, self.line)

    def text(self, key: str) -> str:
        """Return a member that must be a string."""
        if not isinstance(value := self.get(key), str):
            raise self.error(f'"{key}" is missing, or is not a string')
        return value

    def each(self, key: str, kind: type) -> list[Any]:
        """Return a member that must be a list of this kind, and may be missing."""
        values = self.get(key) or []
        if not isinstance(values, list) or not all(isinstance(value, kind) for value in values):
            raise self.error(f'"{key}" must be a list of {"strings" if kind is str else "objects"}')
        return values

    def checked(self, kind: str) -> "_JsonObject":
        """Return this object, once it is known to have only the keys of its kind of item."""
        if unknown := sorted(self.keys() - _KEYS[kind]):
            raise self.error(f'a {kind} cannot have "{unknown[0]}"')
        return self

    def items_of(self, key: str) -> Iterator["_JsonObject"]:
        """Yield the objects in a list such as "names", each checked as a name."""
        return (item.checked(key.removesuffix("s")) for item in self.each(key, _JsonObject))


def _parse(text: str, account: Account) -> object:
    """Parse JSON into objects that know their line.

    It takes the standard library's slower scanner, which alone lets an object learn its place.
    """
    counted, line = 0, 1

    def parse_object(state: tuple[str, int], *rest: object) -> tuple[_JsonObject, int]:
        nonlocal counted, line
        _, position = state
        line, counted = line + text.count("\n", counted, position), position
        start = line
        members, end = JSONObject(state, *rest)
        item = _JsonObject(members)
        if len(item) < len(members):
            _count_repeats(members, account, start)
        item.line = start
        return item, end

    decoder: Any = json.JSONDecoder(object_pairs_hook=list, parse_int=float)
    decoder.parse_object = parse_object
    decoder.scan_once = py_make_scanner(decoder)
    try:
        parsed = decoder.decode(text)
    except json.JSONDecodeError as error:
        raise InvalidMapError(f"it is not valid JSON: {error.msg}", error.lineno) from error
    may_have_half = re.search(r"\\u[dD][89a-fA-F]", text)
    if may_have_half and re.search("[\ud800-\udfff]", json.dumps(parsed, ensure_ascii=False)):
        raise InvalidMapError("a \\u escape is half of a surrogate pair", 1)
    return parsed


def _count_repeats(members: list[tuple[str, Any]], account: Account, line: int) -> None:
    """Count the values of a key that an object has more than once. JSON keeps only the last."""
    last = {key: number for number, (key, _) in enumerate(members)}
    for number, (key, value) in enumerate(members):
        for text in texts_in(value) if number != last[key] else ():
            remedy = "Give the key once in its object."
            account.count(Leftover(f"{key}, repeated", text, line, remedy, "skipped-markup"))


def read(document: Document, topic_map: TopicMap, loader: MapLoader) -> None:
    if not isinstance(top := _parse("".join(json_text(document)), document.account), _JsonObject):
        raise InvalidMapError("JTM must be one JSON object", 1)
    _Reader(document.url, topic_map, top).read(top, document.account)


class _Reader:
    """Adds the items of one JTM document to a map."""

    def __init__(self, url: str, topic_map: TopicMap, top: _JsonObject) -> None:
        self._url = url
        self._map = topic_map
        self._referred_topics: dict[str, Topic] = {}
        if (version := top.pop("version", None)) not in ("1.0", "1.1"):
            raise top.error('"version" must be "1.0" or "1.1"')
        self._is_1_0 = version == "1.0"
        declared = {} if self._is_1_0 else top.pop("prefixes", None) or {}
        if not isinstance(declared, dict) or declared.get("xsd", XSD) != XSD:
            raise top.error('"prefixes" must be an object, and cannot change xsd')
        self._prefixes = {"xsd": XSD, **declared}

    def read(self, top: _JsonObject, account: Account) -> None:
        kind = top.text("item_type").lower()
        parents = top.each("parent", str)
        del top["item_type"]
        top.pop("parent", None)
        for reference in () if kind in ("name", "occurrence") else parents:
            account.count(Leftover("parent", reference, top.line, rule="skipped-markup"))
        if kind == "topicmap":
            self._annotate(self._map, top.checked(kind))
            for item in top.items_of("topics"):
                self._topic(item)
            for item in top.items_of("associations"):
                self._association(item)
        elif kind == "topic":
            self._topic(top.checked(kind))
        elif kind == "association":
            self._association(top.checked(kind))
        elif kind in ("name", "occurrence") and parents:
            parent = self._map.topic_with([self._identity(top, each) for each in parents])
            add = self._name if kind == "name" else self._occurrence
            add(parent, top.checked(kind))
        else:
            raise top.error(f"an item of the type {kind!r} makes no map without its parent")

    def _iri(self, item: _JsonObject, text: str) -> str:
        if text.startswith("[") and not self._is_1_0:
            if not (curie := _CURIE.fullmatch(text)):
                raise item.error(f"{text} is not of the form [prefix:name]")
            if not isinstance(namespace := self._prefixes.get(curie[1]), str):
                raise item.error(f"the prefix {curie[1]} is not declared")
            text = namespace + curie[2]
        return iris.locator(text, self._url)

    def _identity(self, item: _JsonObject, reference: str) -> tuple[Identity, str]:
        if reference[:3] not in REFERENCE_PREFIXES:
            raise item.error(f"the reference {reference!r} must start with si:, sl: or ii:")
        return Identity(REFERENCE_PREFIXES.index(reference[:3])), self._iri(item, reference[3:])

    def _reference(self, item: _JsonObject, reference: str) -> Topic:
        if reference not in self._referred_topics:
            kind, iri = self._identity(item, reference)
            self._referred_topics[reference] = self._map.topic(iri, kind)
        return self._referred_topics[reference]

    def _references(self, item: _JsonObject, key: str) -> Scope:
        return tuple([self._reference(item, each) for each in item.each(key, str)])

    def _annotate(self, construct: Reifiable, item: _JsonObject) -> None:
        construct.line = item.line
        identifiers = item.each("item_identifiers", str)
        construct.item_identifiers += tuple(self._iri(item, each) for each in identifiers)
        if item.get("reifier") is not None:
            self._map.reify(construct, self._reference(item, item.text("reifier")))

    def _add(self, statement: Reifiable, item: _JsonObject) -> None:
        self._annotate(statement, item)
        self._map.statements.append(statement)

    def _topic(self, item: _JsonObject) -> None:
        identities = [
            (kind, self._iri(item, text))
            for kind, key in zip(Identity, IDENTITY_KEYS, strict=True)
            for text in item.each(key, str)
        ]
        if not identities:
            raise item.error("a topic has no identifier")
        if self._is_1_0 and "instance_of" in item:
            raise item.error('"instance_of" needs JTM 1.1')
        topic = self._map.topic_with(identities)
        for typing in self._references(item, "instance_of"):
            self._map.add_type(topic, typing)
        for name in item.items_of("names"):
            self._name(topic, name)
        for occurrence in item.items_of("occurrences"):
            self._occurrence(topic, occurrence)

    def _name(self, topic: Topic, item: _JsonObject) -> None:
        typed = item.get("type") is not None
        typing = self._reference(item, item.text("type")) if typed else self._map.topic(TOPIC_NAME)
        name = Name(topic, typing, item.text("value"), self._references(item, "scope"))
        self._add(name, item)
        for each in item.items_of("variants"):
            themes = self._references(each, "scope")
            self._annotate(self._map.add_variant(name, *self._data(each), themes, each.line), each)

    def _occurrence(self, topic: Topic, item: _JsonObject) -> None:
        typing, scope = self._reference(item, item.text("type")), self._references(item, "scope")
        self._add(Occurrence(topic, typing, *self._data(item), scope), item)

    def _data(self, item: _JsonObject) -> tuple[str, str]:
        is_typed = item.get("datatype") is not None
        datatype = self._iri(item, item.text("datatype")) if is_typed else STRING
        value = item.text("value")
        return self._iri(item, value) if datatype == ANY_URI else value, datatype

    def _association(self, item: _JsonObject) -> None:
        typing = self._reference(item, item.text("type"))
        association = Association(typing, [], self._references(item, "scope"))
        self._add(association, item)
        for each in item.items_of("roles"):
            role_type = self._reference(each, each.text("type"))
            player = self._reference(each, each.text("player"))
            association.roles.append((role_type, player))
            if each.get("reifier") or each.get("item_identifiers"):
                self._add(Role(association, role_type, player), each)
        if not association.roles:
            raise item.error("an association has no roles")
