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
_RESTATED = {f"<{DCTERMS}{name}>" for name in ("DCMIType", "IMT")}

AgentLinks = tuple[tuple[str, tuple[str, ...]], ...]
"""The agents of a mention, each with its roles."""


class BatchMentions(NamedTuple):
    mentions: Counter[Mention]
    linked: list[str]
    """Agents that are nodes, and that another description may hold."""
    blank: list[str]
    """Blank nodes that descriptions share. One that is lifted must be replaced everywhere."""


@dataclass
class Lifted:
    """What lifting did to a batch."""

    rows: bytes = b""
    changes: int = 0
    findings: list[Finding] = field(default_factory=list)
    removed: Counter[str] = field(default_factory=Counter)
    records: Counter[str] = field(default_factory=Counter)
    """For each agent, whether lifted or an entity already, the number of records that name it."""
    moved: list[Fragment] = field(default_factory=list)
    """What else was said of blank nodes that are agents now."""


class _Reading:
    """One description's agents."""

    def __init__(self, description: Description, changes: Changes, only_agents: bool) -> None:
        self.subject = description.subject
        self.statements = modernised(description.statements, self.subject, changes, only_agents)
        self.nodes: Nodes = {}
        if len({statement[0] for statement in self.statements}) > 1:
            self.nodes = by_subject([s for s in self.statements if s[0] != self.subject])
        self.mentions: dict[Statement, Mention] = {}
        self.absorbed: dict[Statement, Mention] = {}
        """Further names of an agent, and its period."""
        self.linked: list[str] = []
        details = []
        for statement in self.statements:
            _, predicate, value, _ = statement
            if not (link := link_for(predicate)):
                if (
                    predicate in (ALTERNATIVE_NAME, PERIOD, SORT_NAME)
                    and statement[0] == self.subject
                ):
                    details.append(statement)
            elif predicate == PREFERRED_NAME and statement[0] in self.nodes:
                continue
            elif value[0] == '"':
                self.mentions[statement] = Mention(
                    value, link == _PUBLISHER, predicate == PREFERRED_NAME
                )
            elif value not in self.nodes:
                self.linked.append(value)
            elif mention := node_mention(value, self.nodes[value]):
                self.mentions[statement] = mention
        if details and description.is_record:
            self._group([each for each in details if each[2][0] == '"'], changes)
        if details or self.nodes:
            self._share_with_roles()

    def _group(self, details: list[Statement], changes: Changes) -> None:
        preferred = [s for s in self.mentions if s[1] == PREFERRED_NAME]
        periods = [s for s in details if s[1] == PERIOD]
        owners: dict[Statement, Statement] = {}
        for detail in details:
            _, predicate, value, _ = detail
            if predicate == SORT_NAME:
                same = sorted(words(plain(value)))
                fitting = [
                    s for s, m in self.mentions.items() if sorted(words(plain(m.term))) == same
                ]
            elif len(preferred) != 1 or (detail in periods and periods[1:]):
                count = (
                    f"{len(periods)} periods"
                    if len(preferred) == 1
                    else f"{len(preferred) or 'no'} preferred names"
                )
                changes.flag("unclear-names", predicate, value, f"the record has {count}")
                continue
            else:
                fitting = preferred if predicate != PERIOD or active_period(value) else []
            for statement in fitting:
                mention, owners[detail] = self.mentions[statement], statement
                if predicate == PERIOD:
                    mention = mention._replace(qualifiers=Qualifiers(active=active_period(value)))
                else:
                    mention = mention._replace(aliases=tuple(sorted({*mention.aliases, value})))
                self.mentions[statement] = mention._replace(is_single=True)
        self.absorbed = {detail: self.mentions[owner] for detail, owner in owners.items()}

    def _share_with_roles(self) -> None:
        """A role that repeats a name of the same record is that agent's, and no namesake's."""
        known = {m.term: m for m in self.mentions.values() if m.is_single}
        for statement, mention in self.mentions.items():
            if is_relator(statement[1]) and not mention.is_single:
                self.mentions[statement] = known.get(mention.term, mention)


def find(only_agents: bool, batch: Batch) -> BatchMentions:
    mentions: Counter[Mention] = Counter()
    linked: list[str] = []
    blank: list[str] = []
    for description in batch:
        reading, subject = (
            _Reading(description, Changes(description), only_agents),
            description.subject,
        )
        mentions.update(reading.mentions.values())
        linked += reading.linked
        blank += [subject] * (subject[0] == "_")
        for node, predicate, value, _ in reading.statements:
            if value[0] == "_" and value not in reading.nodes:
                blank.append(value)
            elif predicate == TYPE and node == subject and node[0] == "<" and is_agent_class(value):
                linked.append(subject)
    return BatchMentions(mentions, list(dict.fromkeys(linked)), list(dict.fromkeys(blank)))


def lift(
    batch: Batch, found: list[AgentLinks], renamed: Mapping[str, AgentLinks], only_agents: bool
) -> tuple[Batch, Lifted]:
    """`found` is in the order of the mentions that `find` gave. `renamed` has the agents of the
    shared blank nodes that are lifted.
    """
    links: dict[Mention, AgentLinks] = {}
    result, lifted = [], Lifted()
    changes = Changes(Description("", []))
    for description in batch:
        changes.description = description
        reading = _Reading(description, changes, only_agents)
        for mention in reading.mentions.values():
            if mention not in links:
                links[mention] = found[len(links)]
        if description.subject in renamed:
            lifted.moved += _moved(
                description.subject, renamed[description.subject], reading.statements
            )
            continue
        statements = list(dict.fromkeys(_linked(reading, links, renamed, changes, lifted)))
        if not only_agents:
            statements = _cleaned(statements, reading.nodes, changes)
        lifted.records.update({o for _, p, o, _ in statements if link_for(p) and o[0] != '"'})
        if statements:
            result.append(replace(description, statements=statements))
    lifted.rows, lifted.changes, lifted.findings = (
        render_rows(changes.rows),
        len(changes.rows),
        changes.findings,
    )
    lifted.removed.update(row[2] for row in changes.rows if row[4].startswith("placeholder"))
    return result, lifted


def _under(node: str, statements: list[Statement]) -> list[Statement]:
    """The statements of a blank node, and of those that hang from it."""
    found = [statement for statement in statements if statement[0] == node]
    rest = [statement for statement in statements if statement[0] != node]
    return found + [each for s in found if s[2][0] == "_" for each in _under(s[2], rest)]


def _moved(node: str, links: AgentLinks, statements: list[Statement]) -> list[Fragment]:
    if not links:
        return []
    agent = links[0][0]
    kept = [
        (agent if s == node else s, p, o, g)
        for s, p, o, g in statements
        if s != node or not (is_absorbed(p, o) or (p, o) == (SAME_AS, agent))
    ]
    return [Fragment(agent, kept)] if kept else []


def _linked(
    reading: _Reading,
    links: Mapping[Mention, AgentLinks],
    renamed: Mapping[str, AgentLinks],
    changes: Changes,
    lifted: Lifted,
) -> Iterator[Statement]:
    gone: set[Statement] = set()
    for statement, mention in reading.mentions.items() if reading.nodes else ():
        if statement[2] in reading.nodes:
            under = _under(statement[2], reading.statements)
            lifted.moved += _moved(statement[2], links[mention], under)
            gone.update(under if links[mention] else [s for s in under if is_absorbed(*s[1:3])])
            if not links[mention] and not gone.issuperset(under):  # nameless, but more than nothing
                gone.difference_update(under)
                yield statement
    for statement in reading.statements:
        subject, predicate, value, graph = statement
        if gone and statement in gone:
            continue
        if found := reading.mentions.get(statement):
            agents, before = links[found], found.term
        elif found := reading.absorbed.get(statement):
            for agent, _ in links[found]:
                changes.add(predicate, value, agent, "agent-detail")
            yield from [statement] * (not links[found])
            continue
        elif value in renamed:
            agents, before = renamed[value], value
        else:
            yield statement
            continue
        if not agents:
            changes.add(predicate, before, "", "placeholder-agent")
        for agent, roles in agents:
            yield subject, link_for(predicate) or predicate, agent, graph
            yield from ((subject, f"<{MARCREL}{role}>", agent, graph) for role in roles)
            changes.add(
                predicate, before, agent, "literal-agent" if value[0] == '"' else "blank-agent"
            )


def _cleaned(statements: list[Statement], nodes: Nodes, changes: Changes) -> list[Statement]:
    result: dict[Statement, None] = {}
    gone, had = set(), set(statements)
    for statement in statements:
        subject, predicate, value, graph = statement
        if predicate not in vocabulary.properties():
            result[statement] = None
            continue
        if value[0] == "_":
            node = nodes.get(value, {})
            if predicate in vocabulary.family("type") and MEMBER_OF in node:
                implied = (cleaning.implied_type(plain(each)) for each in node.get(VALUE, ()))
                for iri in () if _RESTATED & {*node[MEMBER_OF]} else filter(None, implied):
                    if (subject, predicate, iri, graph) not in had:
                        changes.add(predicate, node[VALUE][0], iri, "dcmi-type")
                        result[subject, predicate, iri, graph] = None
            if (
                node.keys() != {MEMBER_OF, VALUE}
                or node[VALUE][1:]
                or not _RESTATED.issuperset(node[MEMBER_OF])
            ):
                result[statement] = None
                continue
            gone.add(value)  # an IRI or a media type names its own scheme
            value = node[VALUE][0]
            changes.add(predicate, value, value, "value-node")
        if not (cleaned := cleaning.clean(predicate, value)):
            result[subject, predicate, value, graph] = None
            continue
        if cleaned.doubt:
            changes.flag("ambiguous-date", predicate, value, f"it may be {cleaned.doubt}")
        stays = (value, "") in cleaned.values
        for after, rule in cleaned.values:
            if rule and not (stays and (subject, predicate, after, graph) in had):
                changes.add(predicate, value, after, rule)
            if after:
                result[subject, predicate, after, graph] = None
    return [statement for statement in result if statement[0] not in gone] if gone else list(result)
