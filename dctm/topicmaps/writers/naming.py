"""Short ways to refer to topics: ids, prefixes, and addresses relative to the map."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from dctm.core.findings import Notify, notice
from dctm.io import xmltext
from dctm.rdf.namespaces import DCTM, PREFIXES
from dctm.topicmaps.model import CORE, TMDM, XTM1, Identity, Name, Occurrence, Topic, TopicMap

PLAIN_ID = re.compile(r"[A-Za-z_](?:[.]*[A-Za-z0-9_-])*")

_KNOWN = {namespace: prefix for prefix, namespace in PREFIXES.items()} | {
    TMDM: "tmdm",
    CORE: "core",
    DCTM: "dctm",
    XTM1 + "language.xtm#": "lang",
    "http://dublincore.org/usage/documents/principles/#": "principles",
}


def relative(iri: str, base: str) -> str:
    """As the map's own file would have written it, so that it moves with the file."""
    if not base:
        return iri
    if iri.startswith(base) and iri[len(base) : len(base) + 1] in ("#", ""):
        return iri[len(base) :]
    folder = base[: base.rfind("/") + 1]
    rest = iri.removeprefix(folder) if base.startswith("file:") else iri
    return rest if re.match(r"[\w-][\w.%-]*(?:[/#]|$)", rest) else iri


def in_order(topics: Iterable[Topic]) -> list[Topic]:
    return sorted(topics, key=lambda topic: topic.identities[0])


def xml_text(text: str, owner: Name | Occurrence, notify: Notify) -> str:
    if cause := xmltext.unwritable(text):
        record, kind = owner.topic.identities[0][1], owner.type.identities[0][1]
        notify(notice("unwritable", cause, record=record, property=kind, value=text))
        text = xmltext.writable(text)
    return xmltext.escape(text)


def report_losses(syntax: str, losses: Counter[str], notify: Notify) -> None:
    for what, count in sorted(losses.items()):
        if count:
            notify(notice("lossy-syntax", f"{syntax} cannot hold {what}; left out: {count:,}"))


class Ids:
    """The ids that topics have in the map, and new ones that collide with no identifier."""

    def __init__(self, topic_map: TopicMap, reserved: Collection[str] = ()) -> None:
        self.own: dict[Topic, tuple[str, str]] = {}
        """A topic's id, and the item identifier that it stands for."""
        self._taken = set(reserved)
        self._counts: Counter[str] = Counter()
        start = topic_map.base + "#"
        for construct in (topic_map, *topic_map.statements):
            self._taken.update(
                iri.removeprefix(start).lstrip("#") for iri in construct.item_identifiers
            )
        for topic in topic_map.topics:
            for kind, iri in topic.identities:
                if iri.startswith((start, "#")):
                    self._taken.add(local := iri.partition("#")[2])
                    if (
                        kind is Identity.ITEM_IDENTIFIER
                        and PLAIN_ID.fullmatch(local)
                        and local not in reserved
                    ):
                        self.own.setdefault(topic, (local, iri))

    def make(self, hint: str) -> str:
        letters = unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode().lower()
        stem = "-".join(re.findall(r"[a-z0-9]+", letters)[:6])[:48].rstrip("-") or "topic"
        stem = made = stem if stem[0].isalpha() else f"t{stem}"
        while made in self._taken:
            self._counts[stem] += 1
            made = f"{stem}-{self._counts[stem] + 1}"
        self._taken.add(made)
        return made

    def for_topic(self, topic: Topic) -> str:
        """Its own id, or one made from its name. Ask once for each topic."""
        if topic in self.own:
            return self.own[topic][0]
        named = min(((len(name.scope), name.value) for name in topic.names), default=None)
        return self.make(
            named[1] if named else re.split(r"[/#:]", topic.identities[0][1].rstrip("/#"))[-1]
        )

    def others(self, topic: Topic) -> list[tuple[Identity, str]]:
        """The identifiers that a topic's own id does not stand for."""
        own = Identity.ITEM_IDENTIFIER, self.own.get(topic, ("", ""))[1]
        return [identity for identity in topic.identities if identity != own]


class Prefixes:
    """For namespaces that are well known, or that several identifiers share."""

    def __init__(self, identifiers: Iterable[str], local_part: str) -> None:
        self._split = re.compile(rf"((?:https?|ftp)://[^#]*[/#])({local_part})")
        counts = Counter(m[1] for iri in identifiers if (m := self._split.fullmatch(iri)))
        self._names: dict[str, str] = {}
        self._used: set[str] = set()
        taken = set(_KNOWN.values())
        for namespace, count in sorted(counts.items()):
            if namespace in _KNOWN:
                self._names[namespace] = _KNOWN[namespace]
            elif count > 1:
                host, _, path = namespace.lower().partition("//")[2].partition("/")
                words = re.findall(r"[a-z]{2,}", f"{' '.join(host.split('.')[::-1])} {path}")
                plain = [word for word in words if word not in _DULL] or ["ns"]
                name, number = plain[-1], 1
                while name in taken:
                    number += 1
                    name = f"{plain[-1]}{number}"
                taken.add(name)
                self._names[namespace] = name

    def knows(self, iri: str) -> bool:
        return bool((match := self._split.fullmatch(iri)) and match[1] in self._names)

    def shorten(self, iri: str) -> str | None:
        if not (match := self._split.fullmatch(iri)) or match[1] not in self._names:
            return None
        self._used.add(match[1])
        return f"{self._names[match[1]]}:{match[2]}"

    def used(self) -> list[tuple[str, str]]:
        return sorted((self._names[namespace], namespace) for namespace in self._used)


_DULL = {"www", "psi", "org", "com", "net", "xtm", "html", "ns", "isa", "ako", "def", "end"}


def is_opaque(iri: str) -> bool:
    """An identifier that tells a reader nothing, since it is a hash."""
    return iri.startswith(DCTM + "literal/") or bool(re.search(r"[/:][0-9a-f-]{36}$", iri))
