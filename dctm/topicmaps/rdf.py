"""Converts between the data model and its RDF form, which `vocab/topicmap.ttl` declares."""

import re
from collections.abc import Iterable
from functools import cached_property
from hashlib import blake2b
from operator import itemgetter

from dctm.rdf import iris
from dctm.rdf.namespaces import DCTM, TM
from dctm.rdf.records import Description, Statement
from dctm.rdf.terms import ANY_URI, STRING, TYPE, literal, split_literal
from dctm.topicmaps.model import (
    TOPIC_NAME,
    Association,
    Construct,
    Identity,
    InvalidMapError,
    Name,
    Occurrence,
    Reifiable,
    Role,
    Scope,
    Topic,
    TopicMap,
    Variant,
)

TOPIC_MAP, _TOPIC = f"<{TM}TopicMap>", f"<{TM}Topic>"
_NAME, _VARIANT, _OCCURRENCE = f"<{TM}name>", f"<{TM}variant>", f"<{TM}occurrence>"
_TYPE, _VALUE, _SCOPE, _REIFIER = f"<{TM}type>", f"<{TM}value>", f"<{TM}scope>", f"<{TM}reifier>"
_ASSOCIATION_TYPE, _ROLE, _PLAYER = f"<{TM}associationType>", f"<{TM}role>", f"<{TM}player>"
_INSTANCE_OF, _ITEM_IDENTIFIER = f"<{TM}instanceOf>", f"<{TM}itemIdentifier>"
_IDENTITY_PROPERTIES = (f"<{TM}subjectIdentifier>", f"<{TM}subjectLocator>", _ITEM_IDENTIFIER)
_IDENTITIES = dict(zip(_IDENTITY_PROPERTIES, Identity, strict=True))
_LABEL = re.compile(r"#\w[\w.-]*(?<!\.)")
_OPAQUE = f"<{DCTM}topic/"

_Pairs = list[tuple[str, str]]
"""The property and the value of each statement about one node."""
_Dependant = Name | Variant | Occurrence | Role
"""A construct whose node hangs from that of a topic, a name or an association."""


def from_rdf(
    statements: Iterable[Statement], base: str = "", locators: str | None = None
) -> TopicMap:
    """Return the map in a graph, unsettled. IRIs under `locators` become subject locators."""
    return _Reader(statements, base, locators).read()


class _Reader:
    """Builds a map from the statements of its RDF form."""

    def __init__(self, statements: Iterable[Statement], base: str, locators: str | None) -> None:
        self._map = TopicMap(base)
        self._locators = locators
        self._topics: dict[str, Topic] = {}
        self._nodes: dict[str, _Pairs] = {}
        self._dependants: set[str] = set()
        self._associations: set[str] = set()
        for subject, predicate, value, _ in statements:
            if subject in self._nodes:
                self._nodes[subject].append((predicate, value))
            else:
                self._nodes[subject] = [(predicate, value)]
            if predicate == _ASSOCIATION_TYPE:
                self._associations.add(subject)
            elif predicate in (_NAME, _OCCURRENCE, _VARIANT, _ROLE):
                self._dependants.add(value)

    def read(self) -> TopicMap:
        for node, pairs in self._nodes.items():
            if node in self._dependants:
                continue
            if node in self._associations:
                self._association(pairs)
            elif (TYPE, TOPIC_MAP) in pairs:
                self._annotate(self._map, pairs)
            else:
                self._describe(self._topic(node), pairs)
        return self._map

    def _topic(self, node: str) -> Topic:
        if (topic := self._topics.get(node)) is not None:
            return topic
        if node[0] == '"':
            raise InvalidMapError(f"the literal {node} stands where the map needs a topic")
        if node[0] == "<" and not node.startswith(_OPAQUE):
            located = self._locators and node.startswith(self._locators, 1)
            kind = Identity.SUBJECT_LOCATOR if located else Identity.SUBJECT_IDENTIFIER
            topic = self._map.topic(node[1:-1], kind)
        elif any(predicate in _IDENTITIES for predicate, _ in self._nodes.get(node, ())):
            topic = self._map.new_topic()
        else:
            iri = f"#{node[2:]}" if node[0] == "_" else node[1:-1]
            topic = self._map.topic(iri, Identity.ITEM_IDENTIFIER)
        self._topics[node] = topic
        return topic

    def _describe(self, topic: Topic, pairs: _Pairs) -> None:
        for predicate, value in pairs:
            if predicate in (_NAME, _OCCURRENCE):
                self._characteristic(topic, predicate, value)
            elif predicate == _INSTANCE_OF:
                self._map.add_type(topic, self._topic(value))
            elif predicate in _IDENTITIES:
                self._map.identify(topic, _IDENTITIES[predicate], _iri(value))
            elif (predicate, value) != (TYPE, _TOPIC):
                cause = f"{predicate} is no property of a topic; keep maps and data apart"
                raise InvalidMapError(cause)

    def _characteristic(self, owner: Topic | Name, kind: str, node: str) -> None:
        """Read a name, an occurrence or a variant."""
        pairs = self._nodes.get(node, [])
        typing, term, scope, has_more = None, "", [], False
        for predicate, value in pairs:
            if predicate == _TYPE:
                typing = self._topic(value)
            elif predicate == _VALUE:
                term = value
            elif predicate == _SCOPE:
                scope.append(self._topic(value))
            else:
                has_more = True
        if term[:1] != '"' or (kind == _OCCURRENCE and not typing):
            raise InvalidMapError(f"the {kind} {node} lacks its tm:value or its tm:type")
        text, _, datatype = split_literal(term)
        statement: Reifiable
        if isinstance(owner, Name):
            statement = Variant(owner, text, datatype or STRING, (*owner.scope, *scope))
        elif typing and kind == _OCCURRENCE:
            statement = Occurrence(owner, typing, text, datatype or STRING, tuple(scope))
        else:
            statement = Name(owner, typing or self._map.topic(TOPIC_NAME), text, tuple(scope))
        self._map.statements.append(statement)
        if has_more:
            self._annotate(statement, pairs)
            for predicate, value in pairs:
                if predicate == _VARIANT and isinstance(statement, Name):
                    self._characteristic(statement, predicate, value)

    def _association(self, pairs: _Pairs) -> None:
        roles, scope, has_more = [], [], False
        for predicate, value in pairs:
            if predicate == _ASSOCIATION_TYPE:
                typing = self._topic(value)
            elif predicate == _SCOPE:
                scope.append(self._topic(value))
            elif predicate == TYPE or predicate.startswith(TM, 1):
                has_more = True
            else:
                roles.append((self._topic(predicate), self._topic(value)))
        association = Association(typing, roles, tuple(scope))
        self._map.statements.append(association)
        if has_more:
            self._annotate(association, pairs)
            for role_pairs in (self._nodes.get(node, []) for p, node in pairs if p == _ROLE):
                ends = dict(role_pairs)
                if _TYPE not in ends or _PLAYER not in ends:
                    raise InvalidMapError("a tm:role lacks its tm:type or its tm:player")
                role = Role(association, self._topic(ends[_TYPE]), self._topic(ends[_PLAYER]))
                roles.append((role.type, role.player))
                self._map.statements.append(role)
                self._annotate(role, role_pairs)
        if not roles:
            raise InvalidMapError("an association has no roles")

    def _annotate(self, construct: Reifiable, pairs: _Pairs) -> None:
        for predicate, value in pairs:
            if predicate == _REIFIER:
                self._map.reify(construct, self._topic(value))
            elif predicate == _ITEM_IDENTIFIER:
                construct.item_identifiers += (_iri(value),)


def _iri(term: str) -> str:
    """Return the identifier in a term. One that is no valid IRI is held as a literal."""
    return split_literal(term)[0] if term[0] == '"' else term[1:-1]


def _identifier(iri: str) -> str:
    return f"<{iri}>" if iris.is_iri(iri) else literal(iri, datatype=ANY_URI)


def _digest(pairs: _Pairs) -> str:
    return blake2b("\n".join(map(" ".join, pairs)).encode(), digest_size=12).hexdigest()


class RdfForm:
    """A settled map as RDF. A node's label is a hash of its content, so batches agree on it."""

    def __init__(self, topic_map: TopicMap) -> None:
        self._map = topic_map
        self._default_name_type = topic_map.default_name_type()
        self.lines: dict[str, int | None] = {}
        """The line in the map's file of each statement whose node has been given out."""
        role_types = {kind for each in topic_map.associations for kind, _ in each.roles}
        self._nodes = {topic: _node(topic, topic in role_types) for topic in topic_map.topics}

    def head(self) -> Description:
        """Describe the map itself, with its reifier and item identifiers."""
        return _description("_:map", [(TYPE, TOPIC_MAP), *self._annotations(self._map)], [])

    def topic(self, topic: Topic) -> Description:
        """Describe a topic, with its names and occurrences."""
        node = self._nodes[topic]
        pairs = [
            (_IDENTITY_PROPERTIES[kind], _identifier(iri))
            for kind, iri in topic.identities
            if (kind, node) != (Identity.SUBJECT_IDENTIFIER, f"<{iri}>") and node != f"_:{iri[1:]}"
        ]
        pairs += sorted((_INSTANCE_OF, self._nodes[kind]) for kind in topic.types)
        below: list[Statement] = []
        pairs += self._link_dependants(node, _NAME, topic.names, below)
        pairs += self._link_dependants(node, _OCCURRENCE, topic.occurrences, below)
        if not pairs and topic not in self._used_topics:
            pairs.append((TYPE, _TOPIC))
        return _description(node, pairs, below)

    @cached_property
    def _used_topics(self) -> set[Construct | None]:
        return self._map.used_topics()

    def association(self, association: Association) -> Description:
        """Describe an association, with its roles."""
        nodes = self._nodes
        pairs = [(_ASSOCIATION_TYPE, nodes[association.type])]
        pairs += sorted((nodes[kind], nodes[player]) for kind, player in association.roles)
        pairs += self._scope(association.scope) + self._annotations(association)
        node = "_:a" + _digest(sorted(pairs))
        if association.line:
            self.lines[node] = association.line
        below: list[Statement] = []
        pairs += self._link_dependants(node, _ROLE, association.annotated_roles, below)
        return _description(node, pairs, below)

    def statements(self) -> list[Statement]:
        """Return the statements of the whole map."""
        descriptions = [self.head(), *map(self.topic, self._map.topics)]
        descriptions += map(self.association, self._map.associations)
        return [statement for each in descriptions for statement in each.statements]

    def _link_dependants(
        self, parent: str, predicate: str, constructs: Iterable[_Dependant], below: list[Statement]
    ) -> _Pairs:
        """Add the constructs' statements to `below`, and return the parent's links to them."""
        links = []
        described = [(self._pairs(construct), construct) for construct in constructs]
        for pairs, construct in sorted(described, key=itemgetter(0)):
            node = "_:s" + _digest([(parent, predicate), *sorted(pairs)])
            self.lines[node] = construct.line
            deeper: list[Statement] = []
            if isinstance(construct, Name) and construct.variants:
                pairs += self._link_dependants(node, _VARIANT, construct.variants, deeper)
            below += _description(node, pairs, deeper).statements
            links.append((predicate, node))
        return links

    def _pairs(self, construct: _Dependant) -> _Pairs:
        pairs = []
        has_default_type = isinstance(construct, Name) and construct.type is self._default_name_type
        if not isinstance(construct, Variant) and not has_default_type:
            pairs.append((_TYPE, self._nodes[construct.type]))
        if isinstance(construct, Role):
            pairs.append((_PLAYER, self._nodes[construct.player]))
        else:
            datatype = "" if isinstance(construct, Name) else iris.repair(construct.datatype)
            pairs.append((_VALUE, literal(construct.value, datatype=datatype)))
            pairs += self._scope(construct.scope)
        return pairs + self._annotations(construct)

    def _scope(self, scope: Scope) -> _Pairs:
        return sorted((_SCOPE, self._nodes[theme]) for theme in scope)

    def _annotations(self, construct: Reifiable) -> _Pairs:
        pairs = [(_ITEM_IDENTIFIER, _identifier(iri)) for iri in construct.item_identifiers]
        return [*pairs, (_REIFIER, self._nodes[construct.reifier])] if construct.reifier else pairs


def _node(topic: Topic, is_role_type: bool) -> str:
    """Return a topic's node. A role type is used as a property, so it must be an IRI."""
    kind, iri = topic.identities[0]
    if kind is Identity.SUBJECT_IDENTIFIER and iris.is_iri(iri):
        node = f"<{iri}>"
        reserved = is_role_type and (node == TYPE or iri.startswith(TM))
        if not reserved and not node.startswith(_OPAQUE):
            return node
    if is_role_type:
        return f"{_OPAQUE}{_digest([(kind.name, iri)])}>"
    # A blank node of the graph that was projected keeps its label.
    return f"_:{iri[1:]}" if _LABEL.fullmatch(iri) else "_:t" + _digest([(kind.name, iri)])


def _description(node: str, pairs: _Pairs, below: list[Statement]) -> Description:
    return Description(node, [(node, predicate, value, "") for predicate, value in pairs] + below)
