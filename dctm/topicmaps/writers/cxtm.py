"""Writes Canonical XTM (ISO/IEC 13250-4): the same bytes for the same map."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import itemgetter
from urllib.parse import unquote

from dctm.core.findings import Notify
from dctm.io.xmltext import escape
from dctm.rdf.namespaces import XSD
from dctm.rdf.terms import ANY_URI
from dctm.topicmaps.model import Name, Occurrence, Reifiable, Scope, Topic, TopicMap, Variant
from dctm.topicmaps.writers.naming import by_kind

_IDENTITY_TAGS = ("subjectIdentifiers", "subjectLocators", "itemIdentifiers")
_BY_KEY = itemgetter(0)  # sorts pairs of a key and a construct, which has no order of its own
_NUMBER = re.compile(r"([+-]?)(?=[.]?[0-9])0*([0-9]*)(?:[.]([0-9]*?)0*)?")

_TopicSet = tuple[int, list[int]]
"""A set of topics: its size, by which the standard orders sets first, and their numbers."""


def _canonical_number(text: str, is_decimal: bool) -> str:
    if not (match := _NUMBER.fullmatch(text.strip())) or ("." in text and not is_decimal):
        return text
    sign, whole, fraction = match[1], match[2] or "0", match[3] or "0"
    sign = "-" if sign == "-" and (whole, fraction) != ("0", "0") else ""
    return f"{sign}{whole}.{fraction}" if is_decimal else sign + whole


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text).replace('&#13;', '&#xD;')}</{tag}>\n"


def write(topic_map: TopicMap, notify: Notify) -> Iterator[str]:
    return _Writer(topic_map).write()


class _Writer:
    """Writes one map as CXTM, which numbers all constructs in the standard's order."""

    def __init__(self, topic_map: TopicMap) -> None:
        self._map = topic_map
        base = re.split("[?#]", topic_map.base)[0].rstrip("/")
        self._bases = []
        while "//" in base:
            self._bases.append(base)
            base = base.rpartition("/")[0]
        self._identities = {topic: self._identity_key(topic) for topic in topic_map.topics}
        ordered = sorted(topic_map.topics, key=self._identities.__getitem__)
        self._numbers = {topic: number for number, topic in enumerate(ordered, 1)}

    def _identity_key(self, topic: Topic) -> list[tuple[int, list[str]]]:
        return [(len(iris), sorted(map(self._locator, iris))) for iris in by_kind(topic.identities)]

    def _locator(self, iri: str) -> str:
        for base in self._bases:
            if iri.startswith(base):
                iri = iri[len(base) :].removeprefix("/")
                break
        # The standard wants escapes decoded. Readers leave them, since RDF tells the two apart.
        return unicodedata.normalize("NFC", unquote(iri))

    def _value(self, statement: Name | Occurrence | Variant) -> str:
        datatype = "" if isinstance(statement, Name) else statement.datatype
        if datatype == ANY_URI:
            return self._locator(statement.value)
        if datatype in (XSD + "integer", XSD + "decimal"):
            return _canonical_number(statement.value, datatype == XSD + "decimal")
        return unicodedata.normalize("NFC", statement.value)

    def _topic_set(self, scope: Scope) -> _TopicSet:
        return len(scope), sorted([self._numbers[theme] for theme in scope]) if scope else []

    def write(self) -> Iterator[str]:
        numbers = self._numbers
        associations = []
        for each in self._map.all_associations():
            roles = sorted([(numbers[player], numbers[kind]) for kind, player in each.roles])
            key = numbers[each.type], len(roles), roles, self._topic_set(each.scope)
            associations.append((key, each))
        associations.sort(key=_BY_KEY)
        played: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for number, ((_, _, roles, _), _) in enumerate(associations, 1):
            for position, (player, kind) in enumerate(roles, 1):
                played[player].append((kind, number, position))
        yield f"<topicMap{self._reifier(self._map)}>\n{self._item_identifiers(self._map)}"
        for topic, number in numbers.items():
            yield self._topic(topic, number, sorted(played[number]))
        for number, ((kind, _, roles, scope), association) in enumerate(associations, 1):
            annotated = {
                (numbers[r.player], numbers[r.type]): r for r in association.annotated_roles
            }
            body = _reference("type", kind)
            for position, (player, role_type) in enumerate(roles, 1):
                inner = _reference("player", player) + _reference("type", role_type)
                body += self._construct("role", position, annotated.get((player, role_type)), inner)
            yield self._construct("association", number, association, body + _scope(scope))
        yield "</topicMap>\n"

    def _topic(self, topic: Topic, number: int, played: list[tuple[int, int, int]]) -> str:
        identities = zip(_IDENTITY_TAGS, self._identities[topic], strict=True)
        text = "".join([_locators(tag, locators) for tag, (size, locators) in identities if size])
        names = [
            ((self._value(n), self._numbers[n.type], self._topic_set(n.scope)), n)
            for n in topic.names
        ]
        names.sort(key=_BY_KEY)
        for position, ((value, kind, scope), name) in enumerate(names, 1):
            body = _element("value", value) + _reference("type", kind) + _scope(scope)
            body += self._data("variant", name.variants)
            text += self._construct("name", position, name, body)
        text += self._data("occurrence", topic.occurrences)
        text += "".join(
            [f'<rolePlayed ref="association.{a}.role.{r}"></rolePlayed>\n' for _, a, r in played]
        )
        return f'<topic number="{number}">\n{text}</topic>\n'

    def _data(self, tag: str, statements: Iterable[Occurrence | Variant]) -> str:
        entries = []
        for each in statements:
            kind = self._numbers[each.type] if isinstance(each, Occurrence) else 0
            key = self._value(each), each.datatype, kind, self._topic_set(each.scope)
            entries.append((key, each))
        entries.sort(key=_BY_KEY)
        text = ""
        for position, ((value, datatype, kind, scope), statement) in enumerate(entries, 1):
            body = _element("value", value) + _element("datatype", datatype)
            body += (_reference("type", kind) if kind else "") + _scope(scope)
            text += self._construct(tag, position, statement, body)
        return text

    def _construct(self, tag: str, number: int, construct: Reifiable | None, body: str) -> str:
        if construct is None or not construct.is_annotated():
            return f'<{tag} number="{number}">\n{body}</{tag}>\n'
        start = f'<{tag} number="{number}"{self._reifier(construct)}>\n'
        return f"{start}{body}{self._item_identifiers(construct)}</{tag}>\n"

    def _reifier(self, construct: Reifiable) -> str:
        return f' reifier="{self._numbers[construct.reifier]}"' if construct.reifier else ""

    def _item_identifiers(self, construct: Reifiable) -> str:
        return _locators("itemIdentifiers", sorted(map(self._locator, construct.item_identifiers)))


def _locators(tag: str, locators: list[str]) -> str:
    inner = "".join([_element("locator", locator) for locator in locators])
    return f"<{tag}>\n{inner}</{tag}>\n" if inner else ""


def _reference(tag: str, number: int) -> str:
    return f'<{tag} topicref="{number}"></{tag}>\n'


def _scope(scope: _TopicSet) -> str:
    size, numbers = scope
    if not size:
        return ""
    themes = "".join([_reference("scopingTopic", number) for number in numbers])
    return f"<scope>\n{themes}</scope>\n"
