"""Writes XTM 1.0, and says what that cannot hold."""

from collections import Counter
from collections.abc import Iterator

from dctm.core.findings import Notify
from dctm.io.xmltext import attribute
from dctm.rdf.terms import ANY_URI, STRING
from dctm.topicmaps.model import (
    XTM1,
    Association,
    Name,
    Occurrence,
    Reifiable,
    Scope,
    Topic,
    TopicMap,
    Variant,
)
from dctm.topicmaps.writers.losses import report_losses, xml_text
from dctm.topicmaps.writers.naming import PLAIN_ID, Ids, by_kind, in_order, relative


def write(topic_map: TopicMap, notify: Notify) -> Iterator[str]:
    writer = _Writer(topic_map, notify)
    yield from writer.write()
    report_losses("XTM 1.0", writer.losses, notify)


class _Writer:
    """Writes one map as XTM 1.0, and counts what it leaves out in `losses`."""

    def __init__(self, topic_map: TopicMap, notify: Notify) -> None:
        self.losses: Counter[str] = Counter()
        self._map = topic_map
        self._notify = notify
        self._default_name_type = topic_map.default_name_type()
        self._ids = Ids(topic_map)
        self._topics = in_order(topic_map.topics)
        self._id_of = {topic: self._ids.for_topic(topic) for topic in self._topics}
        # A reifier has the id of what it reifies as a subject indicator.
        reifiers = {each.reifier for each in (topic_map, *topic_map.statements)}
        self._reified = {
            t: self._ids.make(f"reified {self._id_of[t]}") for t in self._topics if t in reifiers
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
        links = sorted(f'<topicRef xlink:href="#{self._id_of[topic]}"/>' for topic in topics)
        return f"<{tag}>{''.join(links)}</{tag}>" if topics else ""

    def _id(self, construct: Reifiable) -> str:
        """Return a construct's `id` attribute: the one its reifier points to, or else its own."""
        fragments = (relative(iri, self._map.base) for iri in construct.item_identifiers)
        ids = (each[1:] for each in fragments if each[:1] == "#" and PLAIN_ID.fullmatch(each[1:]))
        own_id = next(ids, None)
        kept = own_id is not None and not construct.reifier
        self.losses["further item identifiers"] += len(construct.item_identifiers) - kept
        local = self._reified[construct.reifier] if construct.reifier else own_id
        return f' id="{local}"' if local else ""

    def _topic(self, topic: Topic) -> str:
        indicators, locators, items = by_kind(self._ids.others(topic))
        self.losses["further subject locators"] += len(locators[1:])
        if topic in self._reified:
            indicators.append(f"#{self._reified[topic]}")
        links = [self._link("resourceRef", iri) for iri in locators[:1]]
        links += [self._link("subjectIndicatorRef", iri) for iri in indicators]
        links += [self._link("topicRef", iri) for iri in items]
        lines = sorted(self._refer("instanceOf", (kind,)) for kind in topic.types)
        if links:
            lines.append(f"<subjectIdentity>{''.join(links)}</subjectIdentity>")
        lines += sorted(map(self._name, topic.names))
        lines += sorted(
            f"<occurrence{self._id(each)}>{self._typed(each)}{self._data(each, each)}</occurrence>"
            for each in topic.occurrences
        )
        return "\n    ".join([f'  <topic id="{self._id_of[topic]}">', *lines]) + "\n  </topic>\n"

    def _name(self, name: Name) -> str:
        self.losses["the types of names"] += name.type is not self._default_name_type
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
            f'<topicRef xlink:href="#{self._id_of[player]}"/></member>'
            for kind, player in association.roles
        )
        start = f"  <association{self._id(association)}>\n    {self._typed(association)}"
        return f"{start}{''.join(members)}\n  </association>\n"
