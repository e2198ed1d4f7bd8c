"""The Topic Maps Data Model (ISO/IEC 13250-2).

A map is built in any order, and topics merge as their identifiers meet. `merging.settle` then
removes duplicates and resolves every reference; writers take only settled maps.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Self

from dctm.core.errors import ReadError
from dctm.rdf.namespaces import XSD
from dctm.rdf.terms import STRING

XTM1 = "http://www.topicmaps.org/xtm/1.0/"
XTM2 = "http://www.topicmaps.org/xtm/"
CORE = XTM1 + "core.xtm#"
ANY_TYPE = XSD + "anyType"
TMDM = "http://psi.topicmaps.org/iso13250/model/"
TOPIC_NAME = TMDM + "topic-name"
TYPE_INSTANCE = TMDM + "type-instance"
TYPE = TMDM + "type"
INSTANCE = TMDM + "instance"


class InvalidMapError(ReadError):
    """The file breaks a rule of its syntax or of the data model, and is refused whole."""


class Identity(IntEnum):
    SUBJECT_IDENTIFIER = 0
    SUBJECT_LOCATOR = 1
    ITEM_IDENTIFIER = 2


@dataclass(slots=True, eq=False, repr=False)
class Construct:
    merged_into: Self | None = field(default=None, init=False)

    def current(self) -> Self:
        """The construct that this one has become through merging."""
        if self.merged_into is None:
            return self
        root = self.merged_into
        while root.merged_into is not None:
            root = root.merged_into
        self.merged_into = root
        return root


@dataclass(slots=True, eq=False, repr=False)
class Topic(Construct):
    identities: list[tuple[Identity, str]] = field(default_factory=list)
    """Sorted once the map is settled, so the first is the best to refer to the topic by."""
    types: list[Topic] = field(default_factory=list)
    """From the type-instance associations that have nothing else to them. Set by `settle`."""
    names: list[Name] = field(default_factory=list)
    occurrences: list[Occurrence] = field(default_factory=list)

    def identifiers(self, kind: Identity) -> list[str]:
        return [iri for each, iri in self.identities if each is kind]


Scope = tuple[Topic, ...]


@dataclass(slots=True, eq=False, repr=False)
class Reifiable(Construct):
    item_identifiers: tuple[str, ...] = field(default=(), init=False)
    reifier: Topic | None = field(default=None, init=False)
    line: int | None = field(default=None, init=False)

    def is_annotated(self) -> bool:
        return self.reifier is not None or bool(self.item_identifiers)

    def key(self) -> Hashable:
        """Equal for duplicates, by the data model's equality rules."""
        return self

    def parts(self) -> Iterable[Construct]:
        """All whose merging could change the key."""
        return ()


def _themes(scope: Scope) -> Hashable:
    return frozenset([theme.current() for theme in scope]) if scope else None


@dataclass(slots=True, eq=False, repr=False)
class Name(Reifiable):
    topic: Topic
    type: Topic
    value: str
    scope: Scope = ()
    variants: tuple[Variant, ...] = ()

    def key(self) -> Hashable:
        return self.topic.current(), self.type.current(), self.value, _themes(self.scope)

    def parts(self) -> Iterable[Construct]:
        return self.topic, self.type, *self.scope


@dataclass(slots=True, eq=False, repr=False)
class Variant(Reifiable):
    name: Name
    value: str
    datatype: str
    scope: Scope
    """With the themes of its name."""

    def own_scope(self) -> Scope:
        return tuple(theme for theme in self.scope if theme not in self.name.scope) or self.scope

    def key(self) -> Hashable:
        return self.name.current(), self.value, self.datatype, _themes(self.scope)

    def parts(self) -> Iterable[Construct]:
        return self.name, *self.scope


@dataclass(slots=True, eq=False, repr=False)
class Occurrence(Reifiable):
    topic: Topic
    type: Topic
    value: str
    datatype: str = STRING
    scope: Scope = ()

    def key(self) -> Hashable:
        topic, kind = self.topic.current(), self.type.current()
        return topic, kind, self.value, self.datatype, _themes(self.scope)

    def parts(self) -> Iterable[Construct]:
        return self.topic, self.type, *self.scope


@dataclass(slots=True, eq=False, repr=False)
class Association(Reifiable):
    type: Topic
    roles: list[tuple[Topic, Topic]]
    """Role type and player."""
    scope: Scope = ()
    annotated_roles: tuple[Role, ...] = ()

    def key(self) -> Hashable:
        roles = frozenset([(kind.current(), player.current()) for kind, player in self.roles])
        return self.type.current(), roles, _themes(self.scope)

    def parts(self) -> Iterable[Construct]:
        return self.type, *self.scope, *(topic for role in self.roles for topic in role)


@dataclass(slots=True, eq=False, repr=False)
class Role(Reifiable):
    """A role that has a reifier or an item identifier. Others are only pairs in an association."""

    association: Association
    type: Topic
    player: Topic

    def key(self) -> Hashable:
        return self.association.current(), self.type.current(), self.player.current()

    def parts(self) -> Iterable[Construct]:
        return self.association, self.type, self.player


@dataclass(slots=True, eq=False, repr=False)
class TopicMap(Reifiable):
    base: str = ""
    """Item identifiers under `base#` are written as plain ids."""
    topics: list[Topic] = field(default_factory=list)
    statements: list[Reifiable] = field(default_factory=list)
    """Names, variants, occurrences, associations and annotated roles."""
    associations: list[Association] = field(default_factory=list)
    """Those that `Topic.types` does not stand for. Set by `settle`."""
    _index: tuple[dict[str, Topic], ...] = field(default_factory=lambda: ({}, {}, {}))

    def find(self, kind: Identity, iri: str) -> Topic | None:
        topic = self._index[kind].get(iri)
        return topic and topic.current()

    def topic(self, iri: str, kind: Identity = Identity.SUBJECT_IDENTIFIER) -> Topic:
        """The topic with an identifier, which is made if there is none."""
        return self.find(kind, iri) or self.identify(self.new_topic(), kind, iri)

    def topic_with(self, identities: Sequence[tuple[Identity, str]]) -> Topic:
        topic = self.topic(identities[0][1], identities[0][0])
        for kind, iri in identities[1:]:
            topic = self.identify(topic, kind, iri)
        return topic

    def new_topic(self) -> Topic:
        self.topics.append(topic := Topic())
        return topic

    def identify(self, topic: Topic, kind: Identity, iri: str) -> Topic:
        """Give a topic an identifier, and return it as merged with any that has the same."""
        topic = topic.current()
        if (holder := self._index[kind].get(iri)) is not None:
            return self.merge(topic, holder)
        self._index[kind][iri] = topic
        topic.identities.append((kind, iri))
        # One topic's subject identifier also merges it with the topic that has it as an item's.
        if kind is not Identity.SUBJECT_LOCATOR and (holder := self._index[2 - kind].get(iri)):
            return self.merge(topic, holder)
        return topic

    def merge(self, one: Topic, other: Topic) -> Topic:
        one, other = one.current(), other.current()
        if one is not other:
            if len(one.identities) < len(other.identities):  # keeps long chains near-linear
                one, other = other, one
            one.identities += other.identities
            other.merged_into = one
        return one

    def reify(self, construct: Reifiable, reifier: Topic) -> None:
        construct.reifier = self.merge(reifier, construct.reifier or reifier)

    def add_type(self, instance: Topic, kind: Topic) -> None:
        roles = [(self.topic(TYPE), kind), (self.topic(INSTANCE), instance)]
        self.statements.append(Association(self.topic(TYPE_INSTANCE), roles))

    def add_variant(
        self, name: Name, value: str, datatype: str, themes: Scope, line: int | None
    ) -> Variant:
        if {theme.current() for theme in themes} <= {theme.current() for theme in name.scope}:
            raise InvalidMapError("a variant needs a theme that its name does not have", line)
        self.statements.append(variant := Variant(name, value, datatype, (*name.scope, *themes)))
        variant.line = line
        return variant

    def add_themes(self, themes: Scope) -> None:
        """Put all statements in a scope, as XTM 1.0 can when it merges a map in."""
        typing = self.find(Identity.SUBJECT_IDENTIFIER, TYPE_INSTANCE)
        for each in self.statements if themes else ():
            if isinstance(each, Name | Variant | Occurrence) or (
                isinstance(each, Association) and each.type.current() is not typing
            ):
                each.scope += themes

    def reify_by_indicators(self, keep: bool) -> None:
        """In XTM 1.0 and LTM, a topic reifies what its subject identifier is the id of.

        Unless they are to be kept, those two identifiers have then done their work.
        """
        for construct in (self, *self.statements):
            for iri in construct.item_identifiers:
                if reifier := self.find(Identity.SUBJECT_IDENTIFIER, iri):
                    self.reify(construct, reifier)
                    if keep:
                        continue
                    construct.item_identifiers = tuple(
                        i for i in construct.item_identifiers if i != iri
                    )
                    identities = reifier.current().identities
                    if len(identities) > 1:
                        identities.remove((Identity.SUBJECT_IDENTIFIER, iri))
                        del self._index[Identity.SUBJECT_IDENTIFIER][iri]

    def first_types(self) -> dict[Topic, Topic]:
        """The type that each topic was given first."""
        typing = self.find(Identity.SUBJECT_IDENTIFIER, TYPE_INSTANCE)
        return {
            each.roles[1][1].current(): each.roles[0][1]
            for each in reversed(self.statements)
            if isinstance(each, Association)
            and each.type.current() is typing
            and len(each.roles) == 2
        }

    def all_associations(self) -> list[Association]:
        """With the type-instance associations."""
        return [each for each in self.statements if isinstance(each, Association)]

    def used_topics(self) -> set[Construct | None]:
        """Those that a statement has, or refers to."""
        return {part for each in (self, *self.statements) for part in (each.reifier, *each.parts())}

    def absorb(self, other: TopicMap) -> None:
        """Merge another map into this one. The other cannot be used afterwards."""
        for topic in other.live_topics():
            identities, topic.identities = topic.identities, []
            self.topics.append(topic)
            for kind, iri in identities:
                self.identify(topic, kind, iri)
        self.statements += other.statements
        self.item_identifiers += other.item_identifiers
        # Two maps are two subjects, so their reifiers do not merge.
        self.reifier = self.reifier or other.reifier

    def live_topics(self) -> Iterator[Topic]:
        return iter([topic for topic in self.topics if topic.merged_into is None])
