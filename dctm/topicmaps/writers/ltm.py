"""Writes LTM 1.3, and says what that cannot hold."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from dctm.core.findings import Notify
from dctm.rdf.terms import ANY_URI, STRING
from dctm.topicmaps.model import Association, Identity, Name, Occurrence, Reifiable, Topic, TopicMap
from dctm.topicmaps.writers.losses import report_losses
from dctm.topicmaps.writers.naming import Ids, Prefixes, by_kind, in_order, is_opaque, relative

REIFIED = "#--reified--"

# An escape takes up to six digits, so it always gets six.
_SPECIAL = re.compile(r"\\(?=u)|[\x00-\x08\x0b-\x1f]")
_SPECIAL_IN_DATA = re.compile(rf"{_SPECIAL.pattern}|\](?=\]|\Z)")


def _escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):06X}"


def _string(text: str) -> str:
    return '"' + _SPECIAL.sub(_escape, text).replace('"', '""') + '"'


def write(topic_map: TopicMap, notify: Notify) -> Iterator[str]:
    writer = _Writer(topic_map)
    yield from writer.write()
    report_losses("LTM", writer.losses, notify)


class _Writer:
    """Writes one map as LTM, and counts what it leaves out in `losses`."""

    def __init__(self, topic_map: TopicMap) -> None:
        self.losses: Counter[str] = Counter()
        self._map = topic_map
        self._topics = in_order(topic_map.topics)
        self._default_name_type = topic_map.default_name_type()
        self._ids = Ids(topic_map)
        plain = {}
        for topic in self._topics:
            kind, iri = topic.identities[0]
            has_id = topic in self._ids.existing
            if kind is Identity.SUBJECT_IDENTIFIER and not has_id and not is_opaque(iri):
                plain[topic] = iri
        self._prefixes = Prefixes(plain.values(), r"[A-Za-z_][A-Za-z0-9_.-]*")
        self._prefixed = {topic: iri for topic, iri in plain.items() if self._prefixes.knows(iri)}
        self._id_of = {t: self._ids.for_topic(t) for t in self._topics if t not in self._prefixed}

    def write(self) -> Iterator[str]:
        used = self._map.used_topics()
        reifier = self._reifier(self._map)
        blocks = [self._topic(topic, topic in used) for topic in self._topics]
        associations = sorted(map(self._association, self._map.associations))
        yield '@"utf-8"\n#VERSION "1.3"\n'
        yield from (f"#PREFIX {name} @{_string(iri)}\n" for name, iri in self._prefixes.used())
        yield f"#TOPICMAP{reifier}\n" if reifier else ""
        yield from blocks
        yield "\n" if associations else ""
        yield from associations

    def _reference(self, topic: Topic) -> str:
        return self._id_of.get(topic) or self._prefixes.shorten(self._prefixed[topic]) or ""

    def _references(self, mark: str, topics: Sequence[Topic]) -> str:
        return f" {mark} " + " ".join(sorted(map(self._reference, topics))) if topics else ""

    def _locator(self, iri: str) -> str:
        return _string(relative(iri, self._map.base))

    def _topic(self, topic: Topic, is_used: bool) -> str:
        others = topic.identities[1:] if topic in self._prefixed else self._ids.others(topic)
        indicators, locators, items = by_kind(others)
        self.losses["further item identifiers"] += len(items)
        lines = sorted(map(self._name, topic.names))
        lines += [f"%{self._locator(iri)}" for iri in locators[:1]]
        lines += [f"@{self._locator(iri)}" for iri in indicators if REIFIED not in iri]
        if is_used and not (lines or topic.types or topic.occurrences):
            return ""
        name = self._reference(topic)
        types, gap = self._references(":", topic.types), " " if lines else ""
        text = f"\n[{name}{types}{gap}" + "\n    ".join(lines)
        # A topic can have one subject locator each time that it is written.
        text += "]\n" + "".join(f"[{name} %{self._locator(iri)}]\n" for iri in locators[1:])
        return text + "".join(sorted(map(self._occurrence, topic.occurrences)))

    def _name(self, name: Name) -> str:
        self.losses["the types of names"] += name.type is not self._default_name_type
        variants = []
        for each in name.variants:
            self.losses["datatypes"] += each.datatype != STRING
            scope = self._references("/", each.own_scope())
            variants.append(f" ({_string(each.value)}{scope}{self._reifier(each)})")
        rest = self._references("/", name.scope) + self._reifier(name) + "".join(sorted(variants))
        return f"= {_string(name.value)}{rest}"

    def _occurrence(self, occurrence: Occurrence) -> str:
        if occurrence.datatype == ANY_URI:
            value = self._locator(occurrence.value)
        else:
            self.losses["datatypes"] += occurrence.datatype != STRING
            value = f"[[{_SPECIAL_IN_DATA.sub(_escape, occurrence.value)}]]"
        topic, typing = self._reference(occurrence.topic), self._reference(occurrence.type)
        rest = self._references("/", occurrence.scope) + self._reifier(occurrence)
        return f"    {{{topic}, {typing}, {value}}}{rest}\n"

    def _association(self, association: Association) -> str:
        reifiers = {(r.type, r.player): self._reifier(r) for r in association.annotated_roles}
        roles = sorted(
            (self._reference(kind), self._reference(player), reifiers.get((kind, player), ""))
            for kind, player in association.roles
        )
        text = ", ".join(f"{player} : {kind}{reifier}" for kind, player, reifier in roles)
        rest = self._references("/", association.scope) + self._reifier(association)
        return f"{self._reference(association.type)}({text}){rest}\n"

    def _reifier(self, construct: Reifiable) -> str:
        lost = sum(REIFIED not in iri for iri in construct.item_identifiers)
        self.losses["further item identifiers"] += lost
        return f" ~ {self._reference(construct.reifier)}" if construct.reifier else ""
