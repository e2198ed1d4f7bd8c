"""Writes XTM 1.0, and says what that cannot hold."""

from collections import Counter
from collections.abc import Iterator

from dctm.core.findings import Notify
from dctm.io.xmltext import attribute
from dctm.rdf.terms import ANY_URI, STRING
from dctm.topicmaps.model import (
    TOPIC_NAME,
    XTM1,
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
from dctm.topicmaps.writers.naming import PLAIN_ID, Ids, in_order, relative, report_losses, xml_text


def write(topic_map: TopicMap, notify: Notify) -> Iterator[str]:
    writer = _Writer(topic_map, notify)
    yield from writer.write()
    report_losses("XTM 1.0", writer.losses, notify)


class _Writer:
    def __init__(self, topic_map: TopicMap, notify: Notify) -> None:
        self.losses: Counter[str] = Counter()
        self._map = topic_map
        self._notify = notify
        self._default_name = topic_map.find(Identity.SUBJECT_IDENTIFIER, TOPIC_NAME)
        self._ids = Ids(topic_map)
        self._topics = in_order(topic_map.topics)
        self._names = {topic: self._ids.for_topic(topic) for topic in self._topics}
        # A reifier has the id of what it reifies as a subject indicator.
        reifiers = {each.reifier for each in (topic_map, *topic_map.statements)}
        self._reified = {
            t: self._ids.make(f"reified {self._names[t]}") for t in self._topics if t in reifiers
        }

    def write(self) -> Iterator[str]:
        yield '<?xml version="1.0" encoding="UTF-8"?>\n'
        yield f'<topicMap xmlns="{XTM1}" xmlns:xlink="http://www.w3.org/1999/xlink"{self._id(self._map)}>\n'
        yield from map(self._topic, self._topics)
        yield from sorted(map(self._association, self._map.associations))
        yield "</topicMap>\n"

    def _link(self, tag: str, iri: str) -> str:
        return f'<{tag} xlink:href="{attribute(relative(iri, self._map.base))}"/>'

    def _refer(self, tag: str, topics: Scope) -> str:
        links = sorted(f'<topicRef xlink:href="#{self._names[topic]}"/>' for topic in topics)
        return f"<{tag}>{''.join(links)}</{tag}>" if topics else ""

    def _id(self, construct: Reifiable) -> str:
        fragments = (relative(iri, self._map.base) for iri in construct.item_identifiers)
        own = next((f[1:] for f in fragments if f[:1] == "#" and PLAIN_ID.fullmatch(f[1:])), None)
        kept = own is not None and not construct.reifier
        self.losses["further item identifiers"] += len(construct.item_identifiers) - kept
        local = self._reified[construct.reifier] if construct.reifier else own
        return f' id="{local}"' if local else ""

    def _topic(self, topic: Topic) -> str:
        others = self._ids.others(topic)
        indicators, locators, items = ([iri for k, iri in others if k is kind] for kind in Identity)
        self.losses["further subject locators"] += len(locators[1:])
        indicators += [f"#{self._reified[topic]}"] if topic in self._reified else []
        identity = "".join(
            self._link(tag, iri)
            for tag, iris in (
                ("resourceRef", locators[:1]),
                ("subjectIndicatorRef", indicators),
                ("topicRef", items),
            )
            for iri in iris
        )
        lines = sorted(self._refer("instanceOf", (kind,)) for kind in topic.types)
        lines += [f"<subjectIdentity>{identity}</subjectIdentity>"] if identity else []
        lines += sorted(map(self._name, topic.names))
        lines += sorted(
            f"<occurrence{self._id(each)}>{self._typed(each)}{self._data(each, each)}</occurrence>"
            for each in topic.occurrences
        )
        return "\n    ".join([f'  <topic id="{self._names[topic]}">', *lines]) + "\n  </topic>\n"

    def _name(self, name: Name) -> str:
        self.losses["the types of names"] += name.type is not self._default_name
        variants = sorted(
            f"<variant{self._id(each)}>{self._refer('parameters', each.own_scope())}"
            f"<variantName>{self._data(each, name)}</variantName></variant>"
            for each in name.variants
        )
        text = f"<baseNameString>{xml_text(name.value, name, self._notify)}</baseNameString>"
        scope = self._refer("scope", name.scope)
        return f"<baseName{self._id(name)}>{scope}{text}{''.join(variants)}</baseName>"

    def _typed(self, statement: Occurrence | Association) -> str:
        return self._refer("instanceOf", (statement.type,)) + self._refer("scope", statement.scope)

    def _data(self, statement: Occurrence | Variant, owner: Occurrence | Name) -> str:
        if statement.datatype == ANY_URI:
            return self._link("resourceRef", statement.value)
        self.losses["datatypes"] += statement.datatype != STRING
        return f"<resourceData>{xml_text(statement.value, owner, self._notify)}</resourceData>"

    def _association(self, association: Association) -> str:
        ids = {(role.type, role.player): self._id(role) for role in association.annotated_roles}
        members = sorted(
            f"\n    <member{ids.get((kind, player), '')}>{self._refer('roleSpec', (kind,))}"
            f'<topicRef xlink:href="#{self._names[player]}"/></member>'
            for kind, player in association.roles
        )
        start = f"  <association{self._id(association)}>\n    {self._typed(association)}"
        return f"{start}{''.join(members)}\n  </association>\n"
