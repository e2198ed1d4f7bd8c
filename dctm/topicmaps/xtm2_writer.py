"""Writes XTM 2.1, a topic or an association at a time."""

import re

from dctm import iris, xmltext
from dctm.findings import Notify, notice
from dctm.terms import ANY_URI, STRING
from dctm.topicmaps.model import (
    TOPIC_NAME,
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
from dctm.xmltext import attribute

XTM = "http://www.topicmaps.org/xtm/"
FOOTER = "</topicMap>\n"

_ID = re.compile(r"#[A-Za-z_][A-Za-z0-9_.-]*")
_IDENTITIES = ("subjectIdentifier", "subjectLocator", "itemIdentity")
_REFERENCES = ("subjectIdentifierRef", "subjectLocatorRef", "topicRef")


def without_id(topic: str) -> str:
    """For a topic that is written a second time: an id may stand only once in a document."""
    return re.sub(r'^  <topic id="([^"]*)">', r'  <topic>\n    <itemIdentity href="#\1"/>', topic)


class XtmWriter:
    def __init__(self, topic_map: TopicMap, notify: Notify) -> None:
        self._map = topic_map
        self._notify = notify
        self._default_name = topic_map.find(Identity.SUBJECT_IDENTIFIER, TOPIC_NAME)
        self._references = {
            topic: f'<{_REFERENCES[kind]} href="{self._href(iri)}"/>'
            for topic in topic_map.topics
            for kind, iri in topic.identities[:1]
        }

    def header(self) -> str:
        annotations = self._annotations(self._map)
        return (
            f'<?xml version="1.0" encoding="UTF-8"?>\n<topicMap xmlns="{XTM}" version="2.1">\n'
            + (f"  {annotations}\n" if annotations else "")
        )

    def topic(self, topic: Topic) -> str:
        start, lines = "", []
        for kind, iri in topic.identities:
            href = self._href(iri)
            if kind is Identity.ITEM_IDENTIFIER and not start and _ID.fullmatch(href):
                start = f' id="{href[1:]}"'
            else:
                lines.append(f'<{_IDENTITIES[kind]} href="{href}"/>')
        if topic.types:
            lines.append(f"<instanceOf>{self._refer(topic.types)}</instanceOf>")
        lines += sorted([self._name(name) for name in topic.names])
        lines += sorted([self._occurrence(each) for each in topic.occurrences])
        return "\n    ".join([f"  <topic{start}>", *lines]) + "\n  </topic>\n"

    def association(self, association: Association) -> str:
        references = self._references
        annotations = {
            (r.type, r.player): self._annotations(r) for r in association.annotated_roles
        }
        roles = [
            f"\n    <role>{annotations.get((kind, player), '')}"
            f"<type>{references[kind]}</type>{references[player]}</role>"
            for kind, player in association.roles
        ]
        roles.sort()
        return (
            f"  <association>\n    {self._typed(association)}{''.join(roles)}\n  </association>\n"
        )

    def _name(self, name: Name) -> str:
        if name.type is self._default_name:
            start = self._annotations(name) + self._scope(name.scope)
        else:
            start = self._typed(name)
        variants = sorted(self._variant(variant) for variant in name.variants)
        value = self._text(name.value, name)
        return f"<name>{start}<value>{value}</value>{''.join(variants)}</name>"

    def _variant(self, variant: Variant) -> str:
        own = tuple(theme for theme in variant.scope if theme not in variant.name.scope)
        start = self._annotations(variant) + self._scope(own or variant.scope)
        return f"<variant>{start}{self._data(variant, variant.name)}</variant>"

    def _occurrence(self, occurrence: Occurrence) -> str:
        data = self._data(occurrence, occurrence)
        return f"<occurrence>{self._typed(occurrence)}{data}</occurrence>"

    def _data(self, statement: Occurrence | Variant, owner: Occurrence | Name) -> str:
        if statement.datatype == ANY_URI and iris.is_iri(statement.value):
            return f'<resourceRef href="{attribute(statement.value)}"/>'
        text = self._text(statement.value, owner)
        if statement.datatype == STRING:
            return f"<resourceData>{text}</resourceData>"
        return f'<resourceData datatype="{attribute(statement.datatype)}">{text}</resourceData>'

    def _text(self, text: str, owner: Occurrence | Name) -> str:
        if cause := xmltext.unwritable(text):
            record, kind = owner.topic.identities[0][1], owner.type.identities[0][1]
            self._notify(notice("unwritable", cause, record=record, property=kind, value=text))
            text = xmltext.writable(text)
        return xmltext.escape(text)

    def _typed(self, statement: Name | Occurrence | Association) -> str:
        typing = f"<type>{self._references[statement.type]}</type>"
        return self._annotations(statement) + typing + self._scope(statement.scope)

    def _scope(self, scope: Scope) -> str:
        return f"<scope>{self._refer(scope)}</scope>" if scope else ""

    def _refer(self, topics: Scope | list[Topic]) -> str:
        return "".join(sorted([self._references[topic] for topic in topics]))

    def _annotations(self, construct: Reifiable) -> str:
        text = (
            f"<reifier>{self._references[construct.reifier]}</reifier>" if construct.reifier else ""
        )
        for iri in construct.item_identifiers:
            text += f'<itemIdentity href="{self._href(iri)}"/>'
        return text

    def _href(self, iri: str) -> str:
        base = self._map.base
        return attribute(iri[len(base) :] if base and iri.startswith(base + "#") else iri)
