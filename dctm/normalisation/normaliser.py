"""Normalises a whole collection: one pass to find the agents, and one to link to them."""

from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, starmap
from os import PathLike
from pathlib import Path
from typing import IO, NamedTuple

from dctm.core.findings import notice
from dctm.core.wording import count_noun
from dctm.engine.batches import PackedBatch, unpack
from dctm.engine.collection import Collection
from dctm.normalisation import lifting
from dctm.normalisation.agents.decisions import UserDecisions, load_decided
from dctm.normalisation.agents.mentions import Mention, Parsed, node_mention, parse_mention
from dctm.normalisation.agents.resolver import Resolver
from dctm.normalisation.agents.worklists import write_agents, write_review
from dctm.normalisation.lifting import AgentLinks, Lifted
from dctm.normalisation.names.parsing import Name
from dctm.rdf.records import Batch, Fragment

_CHUNK = 2000


@dataclass(frozen=True)
class NormaliseOptions:
    base: str | None = None
    decided: UserDecisions = field(default_factory=UserDecisions)
    only_agents: bool = False


def normalise_options(
    base: str | None,
    decisions: str | PathLike[str] | None = None,
    agents: str | PathLike[str] | None = None,
    only_agents: bool = False,
) -> NormaliseOptions:
    """With the files that they name loaded."""
    paths = ([Path(each)] if each else [] for each in (decisions, agents))
    return NormaliseOptions(base, load_decided(*paths), only_agents)


class _Task(NamedTuple):
    batch: PackedBatch
    links: list[AgentLinks]
    renamed: dict[str, AgentLinks]


def _lift(only_agents: bool, task: _Task) -> tuple[Batch, Lifted]:
    return lifting.lift(unpack(task.batch), task.links, task.renamed, only_agents)


def _parse(mentions: list[Mention]) -> list[Parsed]:
    return [parse_mention(each) for each in mentions]


class Normaliser:
    """Millions of names must fit in memory, so mentions and names go by number, in arrays."""

    def __init__(self, collection: Collection, options: NormaliseOptions) -> None:
        self._collection, self._options = collection, options
        self._needs: list[tuple[array[int], list[str]]] = []
        """For each batch, its mentions and its shared blank nodes."""
        self._shared: dict[str, int] = {}
        """The mention of each such node that is an agent."""
        self._starts, self._named = array("I", [0]), array("I")
        """The names of all mentions in a row, and where those of each mention start."""
        self._roles: dict[int, tuple[str, ...]] = {}
        """By the place in that row."""
        self._affiliated: list[tuple[int, int]] = []
        self._records: Counter[str] = Counter()
        self._removed: Counter[str] = Counter()
        self.agents = self.changes = self._made = self._spellings = 0
        self._resolve(*self._find())

    def _find(self) -> tuple[list[Mention], Sequence[int]]:
        """The mentions, and how often each is used."""
        numbers: dict[Mention, int] = {}
        uses = array("q")
        linked: dict[str, None] = {}

        def count(mention: Mention, times: int) -> int:
            if (number := numbers.setdefault(mention, len(numbers))) == len(uses):
                uses.append(0)
            uses[number] += times
            return number

        stage = partial(lifting.find, self._options.only_agents)
        for found in self._collection.each_batch("Finding agents", stage):
            self._needs.append((array("I", starmap(count, found.mentions.items())), found.blank))
            linked |= dict.fromkeys(found.linked)
        for node in linked:
            properties = lifting.grouped(self._collection.spool.about(node)).get(node, {})
            if mention := node_mention(node, properties):
                number = count(mention, 1)
                if node[0] == "_":
                    self._shared[node] = number
        return list(numbers), uses

    def _parsed(self, mentions: list[Mention]) -> Iterator[tuple[bool, Parsed]]:
        """Each with whether it is a publisher. The list is used up."""
        publishers = bytes(mention.is_publisher for mention in mentions)
        chunks = deque(mentions[n : n + _CHUNK] for n in range(0, len(mentions), _CHUNK))
        mentions.clear()
        parsed = self._collection.workers.map(
            _parse, (chunks.popleft() for _ in range(len(chunks)))
        )
        return zip(map(bool, publishers), chain.from_iterable(parsed), strict=True)

    def _resolve(self, mentions: list[Mention], counts: Sequence[int]) -> None:
        indexes: dict[Name, int] = {}
        uses, is_more_than_publisher, aliases = array("q"), bytearray(), []

        def count(name: Name, times: int) -> int:
            if (index := indexes.setdefault(name, len(indexes))) == len(uses):
                uses.append(0)
                is_more_than_publisher.append(False)
            uses[index] += times
            return index

        for times, (is_publisher, parsed) in zip(counts, self._parsed(mentions), strict=True):
            for name, roles, affiliations in parsed.headings:
                if roles:
                    self._roles[len(self._named)] = roles
                self._named.append(index := count(name, times))
                is_more_than_publisher[index] |= not is_publisher
                self._affiliated += [(index, count(each, times)) for each in affiliations]
                aliases += [(index, count(each, 0)) for each in parsed.aliases]
            self._starts.append(len(self._named))
        names = list(indexes)
        indexes.clear()
        self._resolver = resolver = Resolver(names, uses, self._options.decided, self._options.base)
        resolver.merge(aliases, self._collection.notify)
        self._publishers = {
            resolver.numbers[i] for i, more in enumerate(is_more_than_publisher) if not more
        }
        self._nodes = [""] * len(resolver.names)
        for agent in resolver.agents(self._publishers):
            self.agents += 1
            self._made += not agent.is_entity
            self._spellings += len(agent.spellings) * (not agent.is_entity)
            self._records[agent.node] = 0  # so that all share the one string
            for number in agent.numbers:
                self._nodes[number] = agent.node

    def _node(self, index: int) -> str:
        return self._nodes[self._resolver.numbers[index]]

    def _links(self, mention: int) -> AgentLinks:
        places = range(self._starts[mention], self._starts[mention + 1])
        return tuple([(self._node(self._named[n]), self._roles.get(n, ())) for n in places])

    def run(self, take: Callable[[bytes], object] = lambda rows: None) -> Collection:
        """The normalised collection, with the new agents last. `take` gets changes, as CSV."""
        moved: list[Fragment] = []

        def note(lifted: Lifted) -> None:
            self._records.update(lifted.records)
            self._removed += lifted.removed
            self.changes += lifted.changes
            moved.extend(lifted.moved)
            take(lifted.rows)
            for finding in lifted.findings:
                self._collection.notify(finding)

        stage = partial(_lift, self._options.only_agents)
        result = self._collection.map_batches("Normalising", stage, self._tasks(), note)
        affiliations: dict[str, set[str]] = {}
        for person, body in self._affiliated:
            affiliations.setdefault(self._node(person), set()).add(self._node(body))
        for agent in self._resolver.agents(self._publishers):
            if statements := agent.statements(affiliations.get(agent.node, ())):
                result.spool.amend(Fragment(agent.node, statements))
        for fragment in moved:
            result.spool.amend(fragment)
        return result

    def _tasks(self) -> Iterator[tuple[_Task, int]]:
        batches = self._collection.spool.batches()
        for batch, (mentions, blank) in zip(batches, self._needs, strict=True):
            shared = {
                node: self._links(self._shared[node]) for node in blank if node in self._shared
            }
            renamed = {node: links for node, links in shared.items() if links}
            yield _Task(batch, list(map(self._links, mentions)), renamed), len(batch)

    def summary(self) -> str:
        agents = f"{count_noun(self._made, 'agent')} of {count_noun(self._spellings, 'spelling')}"
        return f"Made {agents}; {count_noun(self.changes, 'change')} in all."

    def note_placeholders(self) -> None:
        """For runs that write no list of changes. Call it after `run`."""
        for text, count in self._removed.most_common():
            message = f"removed {count_noun(count, 'time')}, since it says nothing"
            self._collection.notify(notice("removed-placeholder", message, value=text))

    def write_agents(self, stream: IO[bytes]) -> None:
        """Call it after `run`."""
        agents = self._resolver.agents(self._publishers)
        write_agents(stream, agents, self._resolver, self._records, self._options.decided)

    def write_review(self, stream: IO[bytes]) -> None:
        write_review(stream, self._resolver, self._options.decided)
