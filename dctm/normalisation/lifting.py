"""The work on one batch: finding the literals, and putting links to agents in their place."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from dctm import vocabulary
from dctm.namespaces import MARCREL
from dctm.normalisation.agents import Link
from dctm.records import Batch, Statement
from dctm.terms import plain


class Change(NamedTuple):
    record: str
    property: str
    before: str
    after: str
    rule: str


class Lifted(NamedTuple):
    """What lifting did to a batch."""

    changes: list[Change]
    records: Counter[str]
    """For each agent, whether lifted or an entity already, the number of records that name it."""


@lru_cache(maxsize=1024)
def _link_for(predicate: str) -> str | None:
    """The property that links to the agent, if this is one that names an agent."""
    return (
        predicate
        if predicate.startswith(MARCREL, 1)
        else vocabulary.agent_properties().get(predicate)
    )


def literal_agents(batch: Batch) -> Counter[str]:
    statements = (statement for each in batch for statement in each.statements)
    return Counter(o for _, p, o, _ in statements if _link_for(p) and o[0] == '"')


def lift(batch: Batch, links: Mapping[str, list[Link]]) -> tuple[Batch, Lifted]:
    result, lifted = [], Lifted([], Counter())
    for description in batch:
        statements: list[Statement] = []
        for statement in description.statements:
            subject, predicate, value, graph = statement
            if not (link := _link_for(predicate)) or value[0] != '"':
                statements.append(statement)
                continue
            change = plain(description.subject), plain(predicate), plain(value)
            if not links[value]:
                lifted.changes.append(Change(*change, "", "placeholder-agent"))
            for agent, role in links[value]:
                statements.append((subject, link, agent, graph))
                if role:
                    statements.append((subject, f"<{MARCREL}{role}>", agent, graph))
                lifted.changes.append(Change(*change, plain(agent), "literal-agent"))
        lifted.records.update({o for _, p, o, _ in statements if _link_for(p)})
        if statements:
            result.append(replace(description, statements=list(dict.fromkeys(statements))))
    return result, lifted
