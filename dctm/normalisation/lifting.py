"""The work on one batch: finding its agents, and then putting links and clean values in place."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from dctm.core.findings import Finding
from dctm.io.safe_csv import render_rows
from dctm.normalisation.agents.mentions import (
    Mention,
    active_period,
    is_absorbed,
    is_agent_class,
    link_for,
    node_mention,
)
from dctm.normalisation.changes import Changes
from dctm.normalisation.legacy import modernised
from dctm.normalisation.names.qualifiers import Qualifiers
from dctm.rdf import vocabulary
from dctm.rdf.grouping import Nodes, by_subject
from dctm.rdf.namespaces import DCTERMS, MARCREL, is_relator
from dctm.rdf.records import Batch, Description, Fragment, Statement
from dctm.rdf.terms import (
    ALTERNATIVE_NAME,
    MEMBER_OF,
    PERIOD,
    PREFERRED_NAME,
    SAME_AS,
    SORT_NAME,
    TYPE,
    VALUE,
    plain,
)
from dctm.values import cleaning
from dctm.values.words import words

_PUBLISHER = f"<{DCTERMS}publisher>"
_PLAIN_SCHEMES = {f"<{DCTERMS}{name}>" for name in ("DCMIType", "IMT")}
"""The schemes whose values need no value node to say which scheme they are from."""

AgentLinks = tuple[tuple[str, tuple[str, ...], str], ...]
"""The agents of a mention, each with its roles and, after the first, its own name as a literal."""
_SharedLinks = Mapping[str, AgentLinks]
"""The agents of the blank nodes that descriptions share, for those that are lifted."""


class BatchMentions(NamedTuple):
    """The agents that a batch names: its mentions, each with its count, and its nodes."""

    mentions: Counter[Mention]
    linked_nodes: list[str]
    """Agents that are nodes, and that another description may hold."""
    shared_blank_nodes: list[str]
    """Blank nodes that descriptions share. One that is lifted must be replaced everywhere."""


@dataclass
class Lifted:
    """What lifting did to a batch."""

    rows: bytes = b""
    """Its rows of `changes.csv`."""
    changes: int = 0
    findings: list[Finding] = field(default_factory=list)
    placeholders: Counter[str] = field(default_factory=Counter)
    """How often each placeholder was removed."""
    records: Counter[str] = field(default_factory=Counter)
    """The number of records that name each agent, whether lifted or an entity already."""
    moved: list[Fragment] = field(default_factory=list)
    """What else was said of blank nodes that are agents now."""


class _DescriptionMentions:
    """The mentions of agents in one description, by the statement that makes each."""

    def __init__(self, description: Description, changes: Changes, only_agents: bool) -> None:
        subject = description.subject
        self.statements = modernised(description.statements, subject, changes, only_agents)
        self.nodes: Nodes = {}
        """The blank nodes that hang from the subject."""
        if len({node for node, _, _, _ in self.statements}) > 1:
            self.nodes = by_subject((s, p, o, g) for s, p, o, g in self.statements if s != subject)
        self.mentions: dict[Statement, Mention] = {}
        self.absorbed: dict[Statement, Statement] = {}
        """The statements with an agent's further names or period, and the one that mentions it."""
        self.linked: list[str] = []
        """The agents that are nodes outside this description."""
        details = []
        for statement in self.statements:
            node, predicate, value, _ = statement
            if not (link := link_for(predicate)):
                if predicate in (ALTERNATIVE_NAME, PERIOD, SORT_NAME) and node == subject:
                    details.append(statement)
            elif predicate == PREFERRED_NAME and node in self.nodes:
                continue
            elif value[0] == '"':
                is_single = predicate == PREFERRED_NAME
                self.mentions[statement] = Mention(value, link == _PUBLISHER, is_single)
            elif value not in self.nodes:
                self.linked.append(value)
            elif mention := node_mention(value, self.nodes[value]):
                self.mentions[statement] = mention
        if details and description.is_record:
            self._attach_details([(s, p, o, g) for s, p, o, g in details if o[0] == '"'], changes)
        if details or self.nodes:
            self._share_with_roles()

    def _attach_details(self, details: list[Statement], changes: Changes) -> None:
        """Give a record's alternative names, sort names and period to the mentions they are of."""
        preferred = [(s, p, o, g) for s, p, o, g in self.mentions if p == PREFERRED_NAME]
        periods = sum(predicate == PERIOD for _, predicate, _, _ in details)
        by_words: dict[tuple[str, ...], list[Statement]] = {}
        if any(predicate == SORT_NAME for _, predicate, _, _ in details):
            for statement, mention in self.mentions.items():
                by_words.setdefault(_sorted_words(mention.term), []).append(statement)
        aliases: dict[Statement, set[str]] = {}
        for detail in details:
            _, predicate, value, _ = detail
            fitting = []
            if predicate == SORT_NAME:
                fitting = by_words.get(_sorted_words(value), [])
            elif len(preferred) != 1:
                message = f"the record has {len(preferred) or 'no'} preferred names"
                changes.flag("unclear-names", predicate, value, message)
            elif predicate == PERIOD and periods > 1:
                changes.flag("unclear-names", predicate, value, f"the record has {periods} periods")
            elif predicate != PERIOD or active_period(value):
                fitting = preferred
            for statement in fitting:
                self.absorbed[detail] = statement
                mention = self.mentions[statement]
                if predicate == PERIOD:
                    mention = mention._replace(qualifiers=Qualifiers(active=active_period(value)))
                else:
                    aliases.setdefault(statement, set(mention.aliases)).add(value)
                self.mentions[statement] = mention._replace(is_single=True)
        for statement, terms in aliases.items():
            mention = self.mentions[statement]
            self.mentions[statement] = mention._replace(aliases=tuple(sorted(terms)))

    def _share_with_roles(self) -> None:
        """Give a role that repeats a name of the same record to that agent, and to no namesake."""
        known = {m.term: m for m in self.mentions.values() if m.is_single}
        for statement, mention in self.mentions.items():
            _, predicate, _, _ = statement
            if is_relator(predicate) and not mention.is_single:
                self.mentions[statement] = known.get(mention.term, mention)


def _sorted_words(term: str) -> tuple[str, ...]:
    return tuple(sorted(words(plain(term))))


def find_mentions(only_agents: bool, batch: Batch) -> BatchMentions:
    """Return the agents that a batch names. This is the stage of the first pass."""
    mentions: Counter[Mention] = Counter()
    linked: list[str] = []
    blank: list[str] = []
    for description in batch:
        subject = description.subject
        named = _DescriptionMentions(description, Changes(description), only_agents)
        mentions.update(named.mentions.values())
        linked += named.linked
        if subject[0] == "_":
            blank.append(subject)
        for node, predicate, value, _ in named.statements:
            if value[0] == "_" and value not in named.nodes:
                blank.append(value)
            elif predicate == TYPE and node == subject and node[0] == "<" and is_agent_class(value):
                linked.append(subject)
    return BatchMentions(mentions, list(dict.fromkeys(linked)), list(dict.fromkeys(blank)))


def lift(
    batch: Batch, agents: list[AgentLinks], shared_links: _SharedLinks, only_agents: bool
) -> tuple[Batch, Lifted]:
    """Return a batch with links to its agents and with clean values, and what was done to it.

    `agents` has those of each mention, in the order in which `find_mentions` gave the mentions.
    """
    links: dict[Mention, AgentLinks] = {}
    result, lifted = [], Lifted()
    changes = Changes(Description("", []))
    for description in batch:
        changes.description = description
        named = _DescriptionMentions(description, changes, only_agents)
        for mention in named.mentions.values():
            if mention not in links:
                links[mention] = agents[len(links)]
        if (subject := description.subject) in shared_links:
            lifted.moved += _move_to_agent(subject, shared_links[subject], named.statements)
            continue
        statements = list(dict.fromkeys(_link_agents(named, links, shared_links, changes, lifted)))
        if not only_agents:
            statements = _clean_values(statements, named.nodes, changes)
        lifted.records.update({o for _, p, o, _ in statements if link_for(p) and o[0] != '"'})
        if statements:
            result.append(replace(description, statements=statements))
    lifted.rows, lifted.changes = render_rows(changes.rows), len(changes.rows)
    lifted.findings = changes.findings
    for _, _, before, _, rule in changes.rows:
        if rule.startswith("placeholder"):
            lifted.placeholders[before] += 1
    return result, lifted


def _subtree(node: str, by_node: Mapping[str, list[Statement]], seen: set[str]) -> list[Statement]:
    """Return a blank node's statements, and those of the nodes below it, which join `seen`."""
    subtree: list[Statement] = []
    waiting = [node]
    while waiting:
        subtree += (statements := by_node.get(waiting.pop(), []))
        below = [o for _, _, o, _ in reversed(statements) if o[0] == "_" and o not in seen]
        seen.update(below)
        waiting += below
    return subtree


def _move_to_agent(node: str, links: AgentLinks, statements: list[Statement]) -> list[Fragment]:
    """Return what a lifted blank node says beyond its names, as said of its agent."""
    if not links:
        return []
    agent, _, _ = links[0]
    kept = [
        (agent if s == node else s, p, o, g)
        for s, p, o, g in statements
        if s != node or not (is_absorbed(p, o) or (p, o) == (SAME_AS, agent))
    ]
    return [Fragment(agent, kept)] if kept else []


def _link_agents(
    named: _DescriptionMentions,
    links: Mapping[Mention, AgentLinks],
    shared_links: _SharedLinks,
    changes: Changes,
    lifted: Lifted,
) -> Iterator[Statement]:
    """Yield a description's statements, with links to agents in place of their mentions."""
    gone: set[Statement] = set()
    by_node: dict[str, list[Statement]] = {}
    for statement in named.statements if named.nodes else ():
        node, _, _, _ = statement
        by_node.setdefault(node, []).append(statement)
    agents_of = {statement: links[mention] for statement, mention in named.mentions.items()}
    moved: set[str] = set()  # what hangs from an agent within an agent is moved only once
    for statement, agents in agents_of.items():
        _, _, node, _ = statement
        if node not in named.nodes:
            continue
        subtree = _subtree(node, by_node, moved if agents else set())
        lifted.moved += _move_to_agent(node, agents, subtree)
        if agents or all(is_absorbed(p, o) for _, p, o, _ in set(subtree) - gone):
            gone.update(subtree)
        else:  # nameless, but more than nothing
            gone.difference_update(subtree)
            yield statement
    for statement in named.statements:
        subject, predicate, value, graph = statement
        if gone and statement in gone:
            continue
        if statement_mention := named.mentions.get(statement):
            agents, before = agents_of[statement], statement_mention.term
        elif owner := named.absorbed.get(statement):
            for agent, _, _ in agents_of[owner]:
                changes.add(predicate, value, agent, "agent-detail")
            if not agents_of[owner]:
                yield statement
            continue
        elif value in shared_links:
            agents, before = shared_links[value], value
        else:
            yield statement
            continue
        if not agents:
            changes.add(predicate, before, "", "placeholder-agent")
        for agent, roles, piece in agents:
            yield subject, link_for(predicate) or predicate, agent, graph
            yield from ((subject, f"<{MARCREL}{role}>", agent, graph) for role in roles)
            rule = "literal-agent" if value[0] == '"' else "blank-agent"
            changes.add(predicate, piece or before, agent, rule)


def _clean_values(statements: list[Statement], nodes: Nodes, changes: Changes) -> list[Statement]:
    """Return the statements with their Dublin Core values in standard form."""
    result: dict[Statement, None] = {}
    gone, original, dublin_core = set(), set(statements), vocabulary.properties()
    for statement in statements:
        subject, predicate, value, graph = statement
        if predicate not in dublin_core:
            result[statement] = None
            continue
        if value[0] == "_":
            node = nodes.get(value, {})
            texts, schemes = node.get(VALUE, []), set(node.get(MEMBER_OF, ()))
            if predicate in vocabulary.family("type") and schemes and not schemes & _PLAIN_SCHEMES:
                for iri in filter(None, (cleaning.implied_type(plain(text)) for text in texts)):
                    if (subject, predicate, iri, graph) not in original:
                        changes.add(predicate, texts[0], iri, "dcmi-type")
                        result[subject, predicate, iri, graph] = None
            if node.keys() != {MEMBER_OF, VALUE} or len(texts) > 1 or schemes - _PLAIN_SCHEMES:
                result[statement] = None
                continue
            gone.add(value)  # an IRI or a media type names its own scheme
            (value,) = texts
            changes.add(predicate, value, value, "value-node")
        if not (cleaned := cleaning.clean(predicate, value)):
            result[subject, predicate, value, graph] = None
            continue
        if cleaned.doubt:
            changes.flag("ambiguous-date", predicate, value, f"it may be {cleaned.doubt}")
        stays = (value, "") in cleaned.values
        made = []
        for after, rule in cleaned.values:
            if rule and not (stays and (subject, predicate, after, graph) in original):
                made.append((after, rule))
            if after:
                result[subject, predicate, after, graph] = None
        if made:
            changes.add_split(predicate, value, made)
    return [(s, p, o, g) for s, p, o, g in result if s not in gone] if gone else list(result)
