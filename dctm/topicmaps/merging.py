"""Duplicate removal, and the merges that follow from it, in near-linear time."""

from collections import defaultdict
from collections.abc import Hashable

from dctm.topicmaps.model import (
    INSTANCE,
    TYPE,
    TYPE_INSTANCE,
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

_WIDE = 16


def settle(topic_map: TopicMap) -> TopicMap:
    """Remove duplicates, point every reference at a live topic, and check the model's rules."""
    _remove_duplicates(topic_map)
    topic_map.topics = topic_map.live_topics()
    topic_map.statements = [each for each in topic_map.statements if each.merged_into is None]
    for topic in topic_map.topics:
        topic.identities.sort()
        topic.types, topic.names, topic.occurrences = [], [], []
    _attach(topic_map)
    _check_annotations(topic_map)
    return topic_map


def _remove_duplicates(topic_map: TopicMap) -> None:
    """Merge equal statements until none is left.

    Duplicates merge their reifiers, which can make more duplicates: a congruence closure.
    """
    seen: dict[Hashable, Reifiable] = {}
    pending: list[tuple[Construct, Construct]] = []

    def enter(statement: Reifiable) -> None:
        first = seen.setdefault(statement.key(), statement)
        if first is not statement:
            pending.append((first, statement))

    for statement in topic_map.statements:
        enter(statement)
    if not pending:
        return
    uses: defaultdict[Construct, list[Reifiable]] = defaultdict(list)
    for statement in topic_map.statements:
        for part in statement.parts():
            uses[part.current()].append(statement)
    wide: dict[Reifiable, None] = {}  # their keys cost much, so they wait for all other merges
    while pending or wide:
        if not pending:
            for statement in wide:
                if statement.merged_into is None:
                    enter(statement)
            wide.clear()
            continue
        kept, gone = (construct.current() for construct in pending.pop())
        if kept is gone:
            continue
        if len(uses[kept]) < len(uses[gone]):
            kept, gone = gone, kept
        gone.merged_into = kept
        if isinstance(kept, Topic) and isinstance(gone, Topic):
            kept.identities += gone.identities
        elif isinstance(kept, Reifiable) and isinstance(gone, Reifiable):
            kept.item_identifiers += gone.item_identifiers
            if kept.reifier and gone.reifier:
                pending.append((kept.reifier, gone.reifier))
            kept.reifier = kept.reifier or gone.reifier
            kept.line = kept.line or gone.line
        for statement in uses.pop(gone):
            if statement.merged_into is None:
                uses[kept].append(statement)
                if _width(statement) > _WIDE:
                    wide[statement] = None
                else:
                    enter(statement)


def _width(statement: Reifiable) -> int:
    """Return how many themes and roles a statement has."""
    if isinstance(statement, Association):
        return len(statement.scope) + len(statement.roles)
    return len(statement.scope) if isinstance(statement, Name | Variant | Occurrence) else 0


def _live_scope(scope: Scope) -> Scope:
    return tuple(dict.fromkeys([theme.current() for theme in scope])) if scope else scope


def _attach(topic_map: TopicMap) -> None:
    """Point statements at live topics, and give each to the topic or statement that has it."""
    associations, dependants = [], []
    for each in topic_map.statements:
        if isinstance(each, Association):
            each.type, each.scope = each.type.current(), _live_scope(each.scope)
            each.annotated_roles = ()
            each.roles = list(dict.fromkeys([(t.current(), p.current()) for t, p in each.roles]))
            associations.append(each)
        elif isinstance(each, Name | Occurrence):
            each.topic, each.type = each.topic.current(), each.type.current()
            each.scope = _live_scope(each.scope)
            if isinstance(each, Name):
                each.variants = ()
                each.topic.names.append(each)
            else:
                each.topic.occurrences.append(each)
        else:
            dependants.append(each)
    variants: defaultdict[Name, list[Variant]] = defaultdict(list)
    roles: defaultdict[Association, list[Role]] = defaultdict(list)
    for each in dependants:
        if isinstance(each, Variant):
            each.name, each.scope = each.name.current(), _live_scope(each.scope)
            variants[each.name].append(each)
        elif isinstance(each, Role):
            each.association = each.association.current()
            each.type, each.player = each.type.current(), each.player.current()
            roles[each.association].append(each)
    for name, its_variants in variants.items():
        name.variants = tuple(its_variants)
    for association, its_roles in roles.items():
        association.annotated_roles = tuple(its_roles)
    _separate_types(topic_map, associations)


def _separate_types(topic_map: TopicMap, associations: list[Association]) -> None:
    """Turn plain type-instance associations into `Topic.types`, and give the map the rest."""
    typing, kind, instance = (
        topic_map.find(Identity.SUBJECT_IDENTIFIER, iri) for iri in (TYPE_INSTANCE, TYPE, INSTANCE)
    )
    topic_map.associations = []
    for each in associations:
        plain = each.type is typing and not (
            each.scope or each.annotated_roles or each.is_annotated()
        )
        players = dict(each.roles) if plain and len(each.roles) == 2 else {}
        if kind and instance and kind is not instance and kind in players and instance in players:
            players[instance].types.append(players[kind])
        else:
            topic_map.associations.append(each)


def _check_annotations(topic_map: TopicMap) -> None:
    """Refuse a reifier or an item identifier that two constructs share."""
    holders: dict[str | Topic, Reifiable] = {}
    for construct in (topic_map, *topic_map.statements):
        if construct.reifier:
            construct.reifier = reifier = construct.reifier.current()
            if holders.setdefault(reifier, construct) is not construct:
                cause = f"the topic {reifier.best_identifier()} reifies two different things"
                raise InvalidMapError(cause, construct.line)
        if construct.item_identifiers:
            construct.item_identifiers = tuple(sorted(set(construct.item_identifiers)))
            for iri in construct.item_identifiers:
                taken = holders.setdefault(iri, construct) is not construct
                if taken or topic_map.find(Identity.ITEM_IDENTIFIER, iri):
                    cause = f"two different things have the item identifier {iri}"
                    raise InvalidMapError(cause, construct.line)
