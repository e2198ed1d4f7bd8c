"""Short ways to refer to topics: ids, prefixes, and addresses relative to the map."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from dctm.rdf.namespaces import DCTM, PREFIXES
from dctm.topicmaps.model import CORE, TMDM, XTM1, Identity, Topic, TopicMap

PLAIN_ID = re.compile(r"[A-Za-z_](?:[.]*[A-Za-z0-9_-])*")

_KNOWN_PREFIXES = {namespace: prefix for prefix, namespace in PREFIXES.items()} | {
    TMDM: "tmdm",
    CORE: "core",
    DCTM: "dctm",
    XTM1 + "language.xtm#": "lang",
    "http://dublincore.org/usage/documents/principles/#": "principles",
}


def relative(iri: str, base: str) -> str:
    """Return an IRI as the map's own file would write it, so that it moves with the file."""
    if not base:
        return iri
    if iri.startswith(base) and iri[len(base) : len(base) + 1] in ("#", ""):
        return iri[len(base) :]
    folder = base[: base.rfind("/") + 1]
    rest = iri.removeprefix(folder) if base.startswith("file:") else iri
    return rest if re.match(r"[\w-][\w.%-]*(?:[/#]|$)", rest) else iri


def in_order(topics: Iterable[Topic]) -> list[Topic]:
    """Return topics in the order of their best identifiers."""
    return sorted(topics, key=lambda topic: topic.identities[0])


def by_kind(identities: Iterable[tuple[Identity, str]]) -> list[list[str]]:
    """Return three lists: the subject identifiers, subject locators and item identifiers."""
    lists: list[list[str]] = [[], [], []]
    for kind, iri in identities:
        lists[kind].append(iri)
    return lists


class Ids:
    """The ids that topics have in the map, and new ones that collide with no identifier."""

    def __init__(self, topic_map: TopicMap, reserved: Collection[str] = ()) -> None:
        self.existing: dict[Topic, tuple[str, str]] = {}
        """A topic's id, and the item identifier that it stands for."""
        self._taken = set(reserved)
        self._counts: Counter[str] = Counter()
        start = topic_map.base + "#"
        for construct in (topic_map, *topic_map.statements):
            for iri in construct.item_identifiers:
                self._taken.add(iri.removeprefix(start).lstrip("#"))
        for topic in topic_map.topics:
            for kind, iri in topic.identities:
                if iri.startswith((start, "#")):
                    self._taken.add(local := iri.partition("#")[2])
                    is_usable = PLAIN_ID.fullmatch(local) and local not in reserved
                    if kind is Identity.ITEM_IDENTIFIER and is_usable:
                        self.existing.setdefault(topic, (local, iri))

    def make(self, hint: str) -> str:
        """Return a new id that is made from the first words of a hint."""
        letters = unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode().lower()
        stem = "-".join(re.findall(r"[a-z0-9]+", letters)[:6])[:48].rstrip("-") or "topic"
        stem = made = stem if stem[0].isalpha() else f"t{stem}"
        while made in self._taken:
            self._counts[stem] += 1
            made = f"{stem}-{self._counts[stem] + 1}"
        self._taken.add(made)
        return made

    def for_topic(self, topic: Topic) -> str:
        """Return a topic's own id, or make one from its name. Ask once for each topic."""
        if topic in self.existing:
            local, _ = self.existing[topic]
            return local
        if topic.names:
            _, name = min((len(name.scope), name.value) for name in topic.names)
            return self.make(name)
        return self.make(re.split(r"[/#:]", topic.best_identifier().rstrip("/#"))[-1])

    def others(self, topic: Topic) -> list[tuple[Identity, str]]:
        """Return the identifiers that a topic's own id does not stand for."""
        _, iri = self.existing.get(topic, ("", ""))
        of_id = Identity.ITEM_IDENTIFIER, iri
        return [identity for identity in topic.identities if identity != of_id]


class Prefixes:
    """The prefixes for namespaces that are well known, or that several identifiers share."""

    def __init__(self, identifiers: Iterable[str], local_part: str) -> None:
        self._split = re.compile(rf"((?:https?|ftp)://[^#]*[/#])({local_part})")
        counts = Counter(m[1] for iri in identifiers if (m := self._split.fullmatch(iri)))
        self._names: dict[str, str] = {}
        self._used: set[str] = set()
        taken = set(_KNOWN_PREFIXES.values())
        for namespace, count in sorted(counts.items()):
            if namespace in _KNOWN_PREFIXES:
                self._names[namespace] = _KNOWN_PREFIXES[namespace]
            elif count > 1:
                host, _, path = namespace.lower().partition("//")[2].partition("/")
                words = re.findall(r"[a-z]{2,}", f"{' '.join(host.split('.')[::-1])} {path}")
                plain = [word for word in words if word not in _NOT_PREFIXES] or ["ns"]
                name, number = plain[-1], 1
                while name in taken:
                    number += 1
                    name = f"{plain[-1]}{number}"
                taken.add(name)
                self._names[namespace] = name

    def knows(self, iri: str) -> bool:
        """Whether an IRI can be written with a prefix."""
        return bool((match := self._split.fullmatch(iri)) and match[1] in self._names)

    def shorten(self, iri: str) -> str | None:
        """Return an IRI as `prefix:name` and note that the prefix is used, or return None."""
        if not (match := self._split.fullmatch(iri)) or match[1] not in self._names:
            return None
        self._used.add(match[1])
        return f"{self._names[match[1]]}:{match[2]}"

    def used(self) -> list[tuple[str, str]]:
        """Return each prefix that `shorten` has used, with its namespace."""
        return sorted((self._names[namespace], namespace) for namespace in self._used)


_NOT_PREFIXES = {"www", "psi", "org", "com", "net", "xtm", "html", "ns", "isa", "ako", "def", "end"}


def is_opaque(iri: str) -> bool:
    """Whether an identifier is a hash, which tells a reader nothing."""
    return iri.startswith(DCTM + "literal/") or bool(re.search(r"[/:][0-9a-f-]{36}$", iri))
