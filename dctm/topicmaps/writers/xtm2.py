"""Writes XTM 2.1, a topic or an association at a time, and XTM 2.0."""

import re
from collections.abc import Iterable, Iterator

from lxml import etree

from dctm.core.findings import Notify
from dctm.io.xmltext import attribute
from dctm.rdf.terms import ANY_URI, STRING
from dctm.sources.xmlstream import inner_xml
from dctm.topicmaps.model import (
    ANY_TYPE,
    XTM2,
    Association,
    Identity,
    Name,
    Occurrence,
    Reifiable,
    Scope,
    Topic,
    TopicMap,
    Variant,
)
from dctm.topicmaps.writers.losses import xml_text
from dctm.topicmaps.writers.naming import PLAIN_ID, Ids, in_order, relative

FOOTER = "</topicMap>\n"

IDENTITY_TAGS = ("subjectIdentifier", "subjectLocator", "itemIdentity")
REFERENCE_TAGS = ("subjectIdentifierRef", "subjectLocatorRef", "topicRef")


def without_id(topic: str) -> str:
    """Return a topic's XTM with its id as an item identifier, to be written a second time.

    An id may stand only once in a document.
    """
    return re.sub(r'^  <topic id="([^"]*)">', r'  <topic>\n    <itemIdentity href="#\1"/>', topic)


def write_2_0(topic_map: TopicMap, notify: Notify) -> Iterator[str]:
    """Write XTM 2.0, in which every topic needs an id."""
    topics, ids = in_order(topic_map.topics), Ids(topic_map)
    writer = XtmWriter(topic_map, notify, {topic: ids.for_topic(topic) for topic in topics})
    yield writer.header()
    yield from map(writer.topic, topics)
    yield from sorted(map(writer.association, topic_map.associations))
    yield FOOTER


def _is_markup(text: str) -> bool:
    """Whether a reader would give back just this text, if it were written as markup."""
    try:
        holder = etree.fromstring(f'<resourceData xmlns="{XTM2}">{text}</resourceData>')
    except (etree.XMLSyntaxError, ValueError):
        return False
    has_xtm_elements = bool(holder.findall(f".//{{{XTM2}}}*"))
    return len(holder) > 0 and not has_xtm_elements and inner_xml(holder) == text


class XtmWriter:
    """Renders a map's topics and associations as XTM 2.1 or, given `ids`, as XTM 2.0."""

    def __init__(
        self, topic_map: TopicMap, notify: Notify, ids: dict[Topic, str] | None = None
    ) -> None:
        self._map = topic_map
        self._notify = notify
        self._ids = ids
        self._default_name_type = topic_map.default_name_type()
        self._references = {
            topic: f'<topicRef href="#{ids[topic]}"/>'
            if ids
            else f'<{REFERENCE_TAGS[kind]} href="{self._href(iri)}"/>'
            for topic in topic_map.topics
            for kind, iri in topic.identities[:1]
        }

    def header(self) -> str:
        """Return the start of the document, with the map's reifier and item identifiers."""
        tag = f'topicMap xmlns="{XTM2}" version="{"2.1" if self._ids is None else "2.0"}"'
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{self._start(tag, self._map)}\n'

    def topic(self, topic: Topic) -> str:
        local, lines = self._ids[topic] if self._ids else None, []
        for kind, iri in topic.identities:
            href = self._href(iri)
            is_fragment = kind is Identity.ITEM_IDENTIFIER and href[:1] == "#"
            if is_fragment and PLAIN_ID.fullmatch(href, 1) and local in (None, href[1:]):
                local = href[1:]
            else:
                lines.append(f'<{IDENTITY_TAGS[kind]} href="{href}"/>')
        if topic.types:
            lines.append(f"<instanceOf>{self._refer(topic.types)}</instanceOf>")
        lines += sorted([self._name(name) for name in topic.names])
        lines += sorted(
            f"{self._typed('occurrence', each)}{self._data(each, each)}</occurrence>"
            for each in topic.occurrences
        )
        start = f'  <topic id="{local}">' if local else "  <topic>"
        return "\n    ".join([start, *lines]) + "\n  </topic>\n"

    def association(self, association: Association) -> str:
        references = self._references
        starts = {(r.type, r.player): self._start("role", r) for r in association.annotated_roles}
        roles = [
            f"\n    {starts.get((kind, player), '<role>')}"
            f"<type>{references[kind]}</type>{references[player]}</role>"
            for kind, player in association.roles
        ]
        start = self._typed("association", association)
        return f"  {start}{''.join(sorted(roles))}\n  </association>\n"

    def _name(self, name: Name) -> str:
        if name.type is self._default_name_type:
            start = self._start("name", name) + self._scope(name.scope)
        else:
            start = self._typed("name", name)
        variants = sorted(
            self._start("variant", v)
            + f"{self._scope(v.own_scope())}{self._data(v, name)}</variant>"
            for v in name.variants
        )
        value = xml_text(name.value, name, self._notify)
        return f"{start}<value>{value}</value>{''.join(variants)}</name>"

    def _data(self, statement: Occurrence | Variant, owner: Occurrence | Name) -> str:
        value, datatype = statement.value, statement.datatype
        if datatype == ANY_URI:
            return f'<resourceRef href="{self._href(value)}"/>'
        is_markup = datatype == ANY_TYPE and _is_markup(value)
        text = value if is_markup else xml_text(value, owner, self._notify)
        if datatype == STRING:
            return f"<resourceData>{text}</resourceData>"
        return f'<resourceData datatype="{attribute(datatype)}">{text}</resourceData>'

    def _typed(self, tag: str, statement: Name | Occurrence | Association) -> str:
        typing = f"<type>{self._references[statement.type]}</type>"
        return self._start(tag, statement) + typing + self._scope(statement.scope)

    def _scope(self, scope: Scope) -> str:
        return f"<scope>{self._refer(scope)}</scope>" if scope else ""

    def _refer(self, topics: Iterable[Topic]) -> str:
        return "".join(sorted([self._references[topic] for topic in topics]))

    def _start(self, tag: str, construct: Reifiable) -> str:
        """Return a start tag, with the reifier and the item identifiers."""
        if not (reifier := construct.reifier):
            text = f"<{tag}>"
        elif self._ids:
            text = f'<{tag} reifier="#{self._ids[reifier]}">'
        else:
            text = f"<{tag}><reifier>{self._references[reifier]}</reifier>"
        for iri in construct.item_identifiers:
            text += f'<itemIdentity href="{self._href(iri)}"/>'
        return text

    def _href(self, iri: str) -> str:
        return attribute(relative(iri, self._map.base))
