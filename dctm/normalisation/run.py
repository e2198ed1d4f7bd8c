"""Normalises a whole collection: one pass to find the agents, and one to link to them."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from dctm.collection import Collection
from dctm.engine.batches import PackedBatch, unpack
from dctm.findings import notice
from dctm.namespaces import SKOS
from dctm.normalisation.agents import CLASSES, NAME, Agent, Link, resolve
from dctm.normalisation.lifting import Change, Lifted, lift, literal_agents
from dctm.records import Batch, Fragment
from dctm.terms import LABEL, TYPE, VALUE, plain
from dctm.wording import several

Result = TypeVar("Result")

CHANGE_COLUMNS = Change._fields
AGENT_COLUMNS = ("iri", "name", "kind", "dates", "spellings", "records")


class _Task(NamedTuple):
    batch: PackedBatch
    links: dict[str, list[Link]]
    """Only those that the batch needs."""


def _lift(task: _Task) -> tuple[Batch, Lifted]:
    return lift(unpack(task.batch), task.links)


class Normaliser:
    def __init__(self, collection: Collection, base: str | None) -> None:
        self._collection = collection
        self._literals: list[tuple[str, ...]] = []
        uses: Counter[str] = Counter()
        for found in collection.each_batch("Finding agents", literal_agents):
            uses.update(found)
            self._literals.append(tuple(found))
        self.agents, self._links = resolve(uses, base)
        self._records: Counter[str] = Counter()
        self._spellings = len({spelling for agent in self.agents for spelling in agent.spellings})
        self._placeholders = Counter(
            {plain(t): uses[t] for t, links in self._links.items() if not links}
        )
        self.changes = 0

    def summary(self) -> str:
        made = (
            f"Made {several(len(self.agents), 'agent')} of {several(self._spellings, 'spelling')}"
        )
        removed = several(self._placeholders.total(), "placeholder")
        return f"{made}, and removed {removed}." if self._placeholders else f"{made}."

    def note_placeholders(self) -> None:
        """For runs that write no list of changes."""
        for text, count in self._placeholders.most_common():
            message = f"removed {several(count, 'time')}, since it names no agent"
            self._collection.notify(notice("placeholder-agent", message, value=text))

    def run(self, take: Callable[[list[Change]], None] = lambda changes: None) -> Collection:
        """The normalised collection. The new agents come last."""

        def note(lifted: Lifted) -> None:
            self._records.update(lifted.records)
            self.changes += len(lifted.changes)
            take(lifted.changes)

        tasks = (
            (_Task(batch, {term: self._links[term] for term in literals}), len(batch))
            for batch, literals in zip(
                self._collection.spool.batches(), self._literals, strict=True
            )
        )
        result = self._collection.rewritten("Normalising", _lift, tasks, note)
        for agent in self.agents:
            statements = agent.statements()
            if known := result.spool.about(
                agent.node
            ):  # from an earlier run: it only gains spellings
                statements = [s for s in statements if s[1] == VALUE and s not in known]
            if statements:
                result.spool.amend(Fragment(agent.node, statements))
        return result

    def agent_rows(self) -> list[tuple[str, str, str, str, str, int]]:
        """Every agent, the most used first. Call it after a pass."""
        lifted = {agent.node: agent for agent in self.agents}
        rows = []
        for node, records in self._records.items():
            agent = lifted.get(node) or self._entity(node)
            spellings = "||".join(dict.fromkeys(map(plain, agent.spellings)))
            rows.append(
                (plain(node), agent.name, agent.kind or "agent", agent.dates, spellings, records)
            )
        return sorted(rows, key=lambda row: (-row[5], row[1], row[0]))

    def _entity(self, node: str) -> Agent:
        """An agent that the input already had as an entity."""
        pairs = [
            (predicate, value) for _, predicate, value, _ in self._collection.spool.about(node)
        ]
        texts = sorted(pair for pair in pairs if pair[1][0] == '"')
        naming = (NAME, f"<{SKOS}prefLabel>", LABEL, VALUE)
        names = [value for wanted in naming for predicate, value in texts if predicate == wanted]
        names += [value for predicate, value in texts if predicate.endswith(("/name>", "#name>"))]
        kind = next((kind for kind, term in CLASSES.items() if (TYPE, term) in pairs), None)
        spellings = [value for predicate, value in texts if predicate == VALUE] or names
        return Agent(node, plain(names[0]) if names else "", kind, "", spellings)
