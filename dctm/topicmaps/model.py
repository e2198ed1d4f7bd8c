"""The Topic Maps Data Model (ISO/IEC 13250-2).

A map is built in any order, and topics merge as their identifiers meet. `merging.settle` then
removes duplicates and resolves every reference; writers take only settled maps.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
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
    """The three kinds of identifier that a topic can have, the best to refer to it by first."""

    SUBJECT_IDENTIFIER = 0
    SUBJECT_LOCATOR = 1
    ITEM_IDENTIFIER = 2


@dataclass(slots=True, eq=False, repr=False)
class Construct:
    """Anything in a map. When two merge, one points to the other."""

    merged_into: Self | None = field(default=None, init=False)

    def current(self) -> Self:
        """Return the construct that this one has become through merging."""
        if self.merged_into is None:
            return self
        root = self.merged_into
        while root.merged_into is not None:
            root = root.merged_into
        self.merged_into = root
        return root


@dataclass(slots=True, eq=False, repr=False)
class Topic(Construct):
    """What stands for a subject in a map, with its identifiers, types, names and occurrences."""

    identities: list[tuple[Identity, str]] = field(default_factory=list)
    """Its identifiers. They are sorted once the map is settled, so the first is the best."""
    types: list[Topic] = field(default_factory=list)
    """Its types, from type-instance associations with nothing else to them. Set by `settle`."""
    names: list[Name] = field(default_factory=list)
    occurrences: list[Occurrence] = field(default_factory=list)

    def best_identifier(self) -> str:
        """Return the IRI that is the best to refer to the topic by, once the map is settled."""
        _, iri = self.identities[0]
        return iri


Scope = tuple[Topic, ...]
"""The topics, called themes, that say in which context a statement holds."""


@dataclass(slots=True, eq=False, repr=False)
class Reifiable(Construct):
    """A construct that a topic can stand for: a statement, or the map itself."""

    item_identifiers: tuple[str, ...] = field(default=(), init=False)
    reifier: Topic | None = field(default=None, init=False)
    line: int | None = field(default=None, init=False)

    def is_annotated(self) -> bool:
        """Whether it has a reifier or an item identifier."""
        return self.reifier is not None or bool(self.item_identifiers)

    def key(self) -> Hashable:
        """Return a value that is equal for duplicates, by the data model's equality rules."""
        return self

    def parts(self) -> Iterable[Construct]:
        """Return the constructs whose merging could change the key."""
        return ()


def _themes(scope: Scope) -> Hashable:
    return frozenset([theme.current() for theme in scope]) if scope else None


@dataclass(slots=True, eq=False, repr=False)
class Name(Reifiable):
    """A name of a topic."""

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
    """Another form of a name, such as the one to sort by."""

    name: Name
    value: str
    datatype: str
    scope: Scope
    """Its themes, including those of its name."""

    def own_scope(self) -> Scope:
        """Return the themes that its name does not have or, if there are none, all."""
        inherited = set(self.name.scope)
        return tuple(theme for theme in self.scope if theme not in inherited) or self.scope

    def key(self) -> Hashable:
        return self.name.current(), self.value, self.datatype, _themes(self.scope)

    def parts(self) -> Iterable[Construct]:
        return self.name, *self.scope


@dataclass(slots=True, eq=False, repr=False)
class Occurrence(Reifiable):
    """A value, or the address of a resource, that says something about a topic."""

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
    """A relationship between topics, each of which plays a role in it."""

    type: Topic
    roles: list[tuple[Topic, Topic]]
    """The type and the player of each role."""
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
    """A set of topics and the statements about them."""

    base: str = ""
    """The map's address. Item identifiers under `base#` are written as plain ids."""
    topics: list[Topic] = field(default_factory=list)
    statements: list[Reifiable] = field(default_factory=list)
    """Names, variants, occurrences, associations and annotated roles."""
    associations: list[Association] = field(default_factory=list)
    """The associations that `Topic.types` does not stand for. Set by `settle`."""
    _index: tuple[dict[str, Topic], ...] = field(default_factory=lambda: ({}, {}, {}))

    def find(self, kind: Identity, iri: str) -> Topic | None:
        """Return the topic with an identifier, or None."""
        topic = self._index[kind].get(iri)
        return topic and topic.current()

    def topic(self, iri: str, kind: Identity = Identity.SUBJECT_IDENTIFIER) -> Topic:
        """Return the topic with an identifier, which is made if there is none."""
        return self.find(kind, iri) or self.identify(self.new_topic(), kind, iri)

    def topic_with(self, identities: Sequence[tuple[Identity, str]]) -> Topic:
        """Return the topic with all these identifiers, which is made or merged as needed."""
        kind, iri = identities[0]
        topic = self.topic(iri, kind)
        for kind, iri in identities[1:]:
            topic = self.identify(topic, kind, iri)
        return topic

    def default_name_type(self) -> Topic | None:
        """Return the type of the names that were given none, if the map has it."""
        return self.find(Identity.SUBJECT_IDENTIFIER, TOPIC_NAME)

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
        """Make two topics one, and return the one that is kept."""
        one, other = one.current(), other.current()
        if one is not other:
            if len(one.identities) < len(other.identities):  # keeps long chains near-linear
                one, other = other, one
            one.identities += other.identities
            other.merged_into = one
        return one

    def reify(self, construct: Reifiable, reifier: Topic) -> None:
        """Let a topic stand for a construct. It merges with any that does so already."""
        construct.reifier = self.merge(reifier, construct.reifier or reifier)

    def add_type(self, instance: Topic, kind: Topic) -> None:
        """Add the type-instance association that gives a topic a type."""
        roles = [(self.topic(TYPE), kind), (self.topic(INSTANCE), instance)]
        self.statements.append(Association(self.topic(TYPE_INSTANCE), roles))

    def add_variant(
        self, name: Name, value: str, datatype: str, themes: Scope, line: int | None
    ) -> Variant:
        """Add a variant, in its name's scope and at least one more theme."""
        if {theme.current() for theme in themes} <= {theme.current() for theme in name.scope}:
            raise InvalidMapError("a variant needs a theme that its name does not have", line)
        self.statements.append(variant := Variant(name, value, datatype, (*name.scope, *themes)))
        variant.line = line
        return variant

    def add_themes(self, themes: Scope) -> None:
        """Put all statements in a scope, as XTM 1.0 can when it merges a map in."""
        if not themes:
            return
        typing = self.find(Identity.SUBJECT_IDENTIFIER, TYPE_INSTANCE)
        for each in self.statements:
            if isinstance(each, Name | Variant | Occurrence) or (
                isinstance(each, Association) and each.type.current() is not typing
            ):
                each.scope += themes

    def reify_by_indicators(self, keep: bool) -> None:
        """Set reifiers as in XTM 1.0 and LTM, where a subject identifier names what is reified.

        A topic reifies the construct that has its subject identifier as an id. Unless they are to
        be kept, those two identifiers have then done their work.
        """
        for construct in (self, *self.statements):
            for iri in construct.item_identifiers:
                if reifier := self.find(Identity.SUBJECT_IDENTIFIER, iri):
                    self.reify(construct, reifier)
                    if keep:
                        continue
                    others = (each for each in construct.item_identifiers if each != iri)
                    construct.item_identifiers = tuple(others)
                    identities = reifier.current().identities
                    if len(identities) > 1:
                        identities.remove((Identity.SUBJECT_IDENTIFIER, iri))
                        del self._index[Identity.SUBJECT_IDENTIFIER][iri]

    def first_types(self) -> dict[Topic, Topic]:
        """Return the type that each topic was given first."""
        typing = self.find(Identity.SUBJECT_IDENTIFIER, TYPE_INSTANCE)
        types: dict[Topic, Topic] = {}
        for each in self.all_associations():
            if each.type.current() is typing and len(each.roles) == 2:
                (_, kind), (_, instance) = each.roles
                types.setdefault(instance.current(), kind)
        return types

    def all_associations(self) -> list[Association]:
        """Return the associations, including those that give topics their types."""
        return [each for each in self.statements if isinstance(each, Association)]

    def used_topics(self) -> set[Construct | None]:
        """Return the topics that a statement belongs to or refers to."""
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

    def live_topics(self) -> list[Topic]:
        """Return the topics that have not been merged into another."""
        return [topic for topic in self.topics if topic.merged_into is None]
