"""Finds the values that JSON-LD's own rules drop on the way to RDF, and that no parser reports.

They are the values of keys that are mapped to null or are no keywords in their place, indexes, and
values that belong to no node. A key that is not mapped at all does reach `QuadReader`.
"""

import re
from typing import Any

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.crosswalks.fields import as_list
from dctm.readers.rdf.contexts import Context, check_chains
from dctm.readers.rdf.jsontext import LargeObject, dump, objects_in, texts_in, whole
from dctm.sources.account import Leftover

_KEYWORD = re.compile("@[A-Za-z]+")
_LITERAL_KEYS = frozenset(("@value", "@type", "@language"))
_NO_NODE = "Make it the value of a property of some node."
_NULL = "Map the key to a property in the JSON-LD context, in place of null."
_FREE = "values outside any node"
# What a value may stand under, besides a key: nothing, or a key whose values are each a graph.
_TOP, _GRAPHS = _FREE_PLACES = "@top", "@graphs"


class NeedsWholeError(Exception):
    """A `LargeObject` has a member that changes the meaning of those before it."""


class DroppedValues:
    """The values that one document loses. Making it also checks the document's contexts."""

    def __init__(self, data: Any) -> None:
        self.leftovers: list[Leftover] = []
        self.lost_nodes: list[str] = []
        """The id, or "", of each outermost node that has values and no key that is mapped."""
        self.is_mended = False
        """Whether keys that would mislead the parser have been removed from the data."""
        self._budget = limits.CONTEXT_TERMS
        self._unmapped = 0
        self._values(data, Context(), _TOP)

    def _drop(self, field: str, value: Any, remedy: str = "", rule: str = "skipped-value") -> None:
        value = whole(value)
        for node in objects_in(value):  # the parser may still look into it
            check_chains(node.get("@context"))
        for each in as_list(value):
            if any(texts_in(each)):
                text = each if isinstance(each, str) else dump(each)
                self.leftovers.append(Leftover(field, text, None, remedy, rule))

    def _remove(self, node: dict[str, Any], name: str, field: str) -> None:
        """Drop a key for which the parser would mistake a value for a node, or the reverse."""
        self._drop(field, node[name], rule="skipped-markup")
        if name != "@index":
            del node[name]
            self.is_mended = True

    def _enter(self, context: Context, local: Any, times: int = 1) -> Context:
        """Return a context with more terms. The parser copies all its terms, so many times."""
        check_chains(local)
        context = Context(context, local)
        self._budget -= context.size * (1 + _count_scoped(local)) * times
        if self._budget < 0:
            raise limits.too_many_contexts()
        return context

    def _values(self, value: Any, context: Context, key: str) -> bool:
        """Look through a key's values, and return whether a statement is about any of them."""
        if isinstance(value, str | bool):
            if key in _FREE_PLACES:
                self._drop(_FREE, value, _NO_NODE)
            return False
        if isinstance(value, dict | LargeObject):
            return self._object(value, context, key)
        is_stated = False
        for each in value or ():
            is_stated |= self._values(each, context, key)
        return is_stated

    def _object(self, node: dict[str, Any] | LargeObject, context: Context, key: str) -> bool:
        self._budget += limits.CONTEXT_RATIO
        if isinstance(node, LargeObject):
            return self._node(node, context, context, key)
        if key not in _FREE_PLACES and _is_plain_value(node):
            return False
        if "@context" in node:
            context = self._enter(context, node["@context"])
        meanings = {context.meaning(name): name for name in node}
        typed = (
            self._with_types(context, node[meanings["@type"]]) if "@type" in meanings else context
        )
        if typed is not context:
            meanings = {typed.meaning(name): name for name in node}
        kind = next((each for each in ("@value", "@list", "@set") if each in meanings), None)
        if key == _GRAPHS and ("@list" in meanings or "@set" in meanings):
            # Oxigraph would end the process.
            cause = 'a term with "@container": "@graph" has a @list or a @set as its value'
            raise ReadError(f"{cause}, which dctm cannot read; write a plain array")
        if not kind:
            return self._node(node, typed, context, key)
        if key in _FREE_PLACES and kind != "@set":
            self._drop(_FREE, {k: v for k, v in node.items() if k != "@context"}, _NO_NODE)
            node.clear()
            self.is_mended = True
            return False
        read = _LITERAL_KEYS if kind == "@value" else (kind,)
        for name in list(node):
            if name != "@context" and typed.meaning(name) not in read:
                self._remove(node, name, f"{kind if key in _FREE_PLACES else key}/{name}")
        return kind != "@value" and self._values(node[meanings[kind]], context, key)

    def _with_types(self, context: Context, types: Any) -> Context:
        """Return the context with the terms that a node's types bring, for its own keys alone."""
        typed = context
        for name in sorted(each for each in as_list(types) if isinstance(each, str)):
            if "@context" in (definition := context.definition(name) or {}):
                typed = self._enter(typed, definition["@context"])
        return typed

    def _node(
        self, node: dict[str, Any] | LargeObject, context: Context, below: Context, key: str
    ) -> bool:
        """Look through a node's members. `below` is the context of the nodes in it."""
        is_subject = holds_subjects = False
        ids, unmapped = list[str](), self._unmapped
        members = list(node.items()) if isinstance(node, dict) else node.items()
        for number, (name, value) in enumerate(members):
            meaning = context.meaning(name)
            if meaning is None:
                self._drop(name, value, _NULL)
            elif not _KEYWORD.fullmatch(meaning):
                holds_subjects |= self._property(name, value, context, below)
                if value is not None and value != []:
                    is_mapped = ":" in meaning or context.has_vocabulary
                    is_subject |= is_mapped
                    self._unmapped += not is_mapped
            elif name == "@context":
                if isinstance(node, LargeObject):
                    if number:
                        raise NeedsWholeError
                    context = below = self._enter(context, whole(value))
            elif meaning == "@id":
                ids += texts_in(value)
            elif meaning == "@type":
                is_subject |= bool(value)
                if isinstance(node, LargeObject) and self._with_types(below, value) is not below:
                    raise NeedsWholeError
            elif meaning == "@graph":
                is_subject |= self._values(value, below, _TOP)
            elif meaning == "@included":
                holds_subjects |= self._values(value, below, _TOP)
            elif meaning in ("@reverse", "@nest"):
                for each in as_list(whole(value)):
                    is_subject |= isinstance(each, dict) and self._node(each, context, below, name)
            elif isinstance(node, LargeObject):
                raise NeedsWholeError
            else:
                self._remove(node, name, name)
        is_free = key in _FREE_PLACES
        if is_free and not (is_subject or holds_subjects) and self._unmapped > unmapped:
            self.lost_nodes.append(ids[0] if ids else "")
        if is_free:
            self._unmapped = unmapped
        if (is_free and not is_subject) or any(map(_KEYWORD.fullmatch, ids)):
            self._drop("@id", ids, "Give the node an IRI and a property that the context maps.")
        return is_subject or holds_subjects

    def _property(self, name: str, value: Any, context: Context, below: Context) -> bool:
        definition = context.definition(name)
        if not definition:
            return self._values(value, below, name)
        if definition.get("@type") == "@json":
            return False
        if "@context" in definition:
            times = _count_values(value := whole(value))
            self._budget += limits.CONTEXT_RATIO * times
            below = self._enter(below, definition["@context"], times)
        container = as_list(definition.get("@container", []))
        key = _GRAPHS if "@graph" in container else name
        is_map = any(each in container for each in ("@index", "@id", "@type", "@language"))
        if is_map and key == _GRAPHS and isinstance(value := whole(value), list):
            # The parser takes each object in the array for a map, though it should not.
            for each in value:
                self._property(name, each, context, below)
            return False
        if not (is_map and isinstance(value, dict | LargeObject)):
            return self._values(value, below, key)
        for index, each in value.items():
            if "@index" in container and "@index" not in definition and index != "@none":
                self._drop(f"{name}/@index", index, rule="skipped-markup")
            self._values(
                each, self._with_types(below, index) if "@type" in container else below, key
            )
        return False


def _is_plain_value(node: dict[str, Any]) -> bool:
    """Whether an object is only a literal or a link, as most are, and so needs no look."""
    if "@value" in node:
        return node.keys() <= _LITERAL_KEYS
    return len(node) == 1 and isinstance(iri := node.get("@id"), str) and iri[:1] != "@"


def _count_values(value: Any) -> int:
    return sum(map(_count_values, value)) if isinstance(value, list) else 1


def _count_scoped(local: Any) -> int:
    """Return how many contexts a context has in it. The parser tries each in turn."""
    parts = as_list(local)
    scoped = [
        definition["@context"]
        for terms in parts
        if isinstance(terms, dict)
        for definition in terms.values()
        if isinstance(definition, dict) and "@context" in definition
    ]
    return sum(1 + _count_scoped(each) for each in scoped)
