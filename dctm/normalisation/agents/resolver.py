"""From all names of a collection to its agents, each with an IRI, a name and a kind."""

import re
import unicodedata
from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from dctm.core.findings import Notify, notice
from dctm.normalisation.agents.decisions import KnownAgent, UserDecisions
from dctm.normalisation.agents.mentions import ACTIVE, AGENT, NAME
from dctm.normalisation.agents.merging import Clusters
from dctm.normalisation.names.headings import parse_heading
from dctm.normalisation.names.parsing import ORGANISATION, PERSON, Name
from dctm.normalisation.names.qualifiers import Qualifiers, contradict
from dctm.rdf import iris
from dctm.rdf.namespaces import EDTF, FOAF, SCHEMA, XSD
from dctm.rdf.records import Statement
from dctm.rdf.terms import SAME_AS, TYPE, VALUE, literal
from dctm.values.authorities import split_ids

_CLASSES = {PERSON: f"<{FOAF}Person>", ORGANISATION: f"<{FOAF}Organization>"}
_ENTITY = re.compile(r"(.*?) ?(<\S+>)")
_MINTED = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$")


class Agent(NamedTuple):
    node: str
    name: Name
    """The best of its names, with the agent's kind and all of its marks."""
    numbers: list[int]
    spellings: list[Name]
    """The most used first."""
    same_as: list[str]
    is_entity: bool
    """Whether the graph described it already."""

    def statements(self, affiliations: Iterable[str]) -> list[Statement]:
        name, qualifiers = self.name, self.name.qualifiers
        pairs = []
        if not self.is_entity:
            pairs += [(TYPE, each) for each in (AGENT, _CLASSES.get(name.kind)) if each]
            pairs += [(NAME, literal(name.shown))] * bool(name.shown)
            if name.kind == PERSON and name.given and (name.inverted_key or " " in name.family):
                pairs += [
                    (f"<{FOAF}familyName>", literal(name.family)),
                    (f"<{FOAF}givenName>", literal(name.given)),
                ]
            for event, year in (("birth", qualifiers.born), ("death", qualifiers.died)):
                if year:
                    pairs.append(
                        (f"<{SCHEMA}{event}Date>", literal(_year(year), datatype=XSD + "gYear"))
                    )
            if qualifiers.active:
                period = "/".join(map(_year, dict.fromkeys(qualifiers.active)))
                pairs.append((ACTIVE, literal(period, datatype=EDTF)))
        new = [each for each in self.spellings if each.spelling and not each.qualifiers.entity]
        pairs += sorted({(VALUE, literal(each.spelling, each.language)) for each in new})
        pairs += [(SAME_AS, f"<{iri}>") for iri in self.same_as]
        pairs += [(f"<{SCHEMA}affiliation>", node) for node in sorted(affiliations)]
        return [(self.node, predicate, value, "") for predicate, value in pairs]


def _year(year: int) -> str:
    """XSD and EDTF count 1 BC as the year 0."""
    return f"{year:04}" if year >= 0 else f"{year + 1:05}" if year < -1 else "0000"


def label(name: Name, with_entity: bool = True) -> str:
    """How the files that people edit write a name. It has all that is needed to find it again."""
    if name.qualifiers.entity:
        return f"{name.spelling} {name.qualifiers.entity}".strip() if with_entity else name.spelling
    return " ".join([name.spelling, *(f"<{each}>" for each in name.qualifiers.ids)]).strip()


def _from_label(text: str) -> Name:
    name = parse_heading(text).name
    if not name.qualifiers.ids and (match := _ENTITY.fullmatch(text)):
        name = parse_heading(match[1]).name
        return name._replace(qualifiers=name.qualifiers._replace(entity=match[2]))
    return name


class Resolver:
    """Names go by their numbers in sorted order, so that the order of the input does not count."""

    def __init__(
        self,
        names: list[Name],
        uses: Sequence[int],
        publishers: Iterable[int],
        decided: UserDecisions,
        base: str | None,
    ) -> None:
        self._decided, self._base = decided, base
        texts = {text for each in decided.decisions if each.verdict for text in each[:2]}
        texts.update(text for agent in decided.agents for text in agent.spellings)
        named: dict[str, Name] = {}
        for name in sorted(names, reverse=True) if texts else ():
            if (text := unicodedata.normalize("NFC", label(name))) in texts:
                named[text] = name
        # A name that only those files have still stands between the others.
        unused = {text: _from_label(text) for text in texts - named.keys()}
        every = names + list(set(unused.values()).difference(names) if unused else ())
        order = sorted(range(len(every)), key=every.__getitem__)
        self.names = [every[index] for index in order]
        self.uses = array("q", (uses[index] if index < len(names) else -1 for index in order))
        """Below 0 for a name that no record has."""
        self.numbers = array("I", bytes(4 * len(every)))
        """For each of the names as they were given."""
        for number, index in enumerate(order):
            self.numbers[index] = number
        self._publishers = {self.numbers[index] for index in publishers}
        """The names that only ever occur as a publisher."""
        self._named = {
            text: bisect_left(self.names, name) for text, name in (named | unused).items()
        }
        self.clusters = Clusters(self.names, self._pairs("different"))
        self._known: dict[int, list[KnownAgent]] = {}
        self._unplaced: list[KnownAgent] = []

    def _pairs(self, verdict: str) -> list[tuple[int, int]]:
        decisions = (each for each in self._decided.decisions if each.verdict == verdict)
        return [(self._named[each.a], self._named[each.b]) for each in decisions]

    def merge(self, aliases: Iterable[tuple[int, int]], notify: Notify) -> None:
        """From the surest grounds to the least sure. `aliases` has a name, and another for it."""
        clusters, names = self.clusters, self.names
        clusters.join_alike()
        same = [each for each in self._decided.decisions if each.verdict == "same"]
        for decision, (a, b) in zip(same, self._pairs("same"), strict=True):
            if not clusters.join(
                a, b, despite_qualifiers=contradict(names[a].qualifiers, names[b].qualifiers)
            ):
                message = f"{decision.a!r} and {decision.b!r} stay apart"
                notify(
                    notice(
                        "conflicting-decision", message, source=decision.source, line=decision.line
                    )
                )
        rows = self._join_known()
        claims: dict[int, list[int]] = {}
        for name, alias in sorted((self.numbers[a], self.numbers[b]) for a, b in aliases):
            claims.setdefault(clusters.find(alias), []).append(name)
        for alias, claimants in claims.items():
            if len({clusters.key(each) for each in claimants}) == 1:  # else it would join them
                clusters.join(claimants[0], alias)
        clusters.join_namesakes()
        for number, agent in rows:
            self._known.setdefault(clusters.find(number), []).append(agent)

    def _join_known(self) -> list[tuple[int, KnownAgent]]:
        """Each agent of an earlier run, with the name that keeps its IRI if the others part."""
        agents, rows, firsts = self._decided.agents, [], dict[str, int]()
        counts = Counter(self._named[text] for agent in agents for text in set(agent.spellings))
        entities = {
            n.qualifiers.entity[1:-1]: i for i, n in enumerate(self.names) if n.qualifiers.entity
        }
        for agent in agents:
            own = [self._named[text] for text in agent.spellings if counts[self._named[text]] == 1]
            own = [entities[agent.iri], *own] if agent.iri in entities else own
            if not own:
                self._unplaced.append(agent)
                continue
            self.clusters.join(
                firsts.setdefault(agent.iri, own[0]), own[0], despite_qualifiers=True
            )
            for number in own[1:]:
                self.clusters.join(own[0], number)
            if ids := split_ids(agent.iri)[1]:
                self.clusters.mark(own[0], Qualifiers(ids=ids))
            rows.append((own[0], agent))
        for number, name in enumerate(self.names) if firsts else ():
            for each in firsts.keys() & name.qualifiers.ids:
                self.clusters.join(firsts[each], number, despite_qualifiers=True)
        return rows

    def is_with(self, spelling: str, number: int) -> bool:
        return self.clusters.find(self._named[spelling]) == self.clusters.find(number)

    def known(self, number: int) -> list[KnownAgent]:
        return self._known.get(self.clusters.find(number), [])

    def absent(self) -> Iterator[KnownAgent]:
        """Those of `agents.csv` that no record names this time."""
        yield from self._unplaced
        present = {self.clusters.find(n) for n, uses in enumerate(self.uses) if uses >= 0}
        yield from (
            a for root, agents in self._known.items() if root not in present for a in agents
        )

    def agents(self) -> Iterator[Agent]:
        """Yield the agents that the records name, the same ones each time."""
        taken = {f"<{agent.iri}>" for agent in self._decided.agents}
        for members in self.clusters.members():
            if not (numbers := [number for number in members if self.uses[number] >= 0]):
                continue
            numbers.sort(key=lambda number: -self.uses[number])
            used, known = [self.names[number] for number in numbers], self.known(numbers[0])
            name = self._best(numbers, self._publishers.issuperset(numbers))
            entities = sorted({each.qualifiers.entity[1:-1] for each in used} - {""})
            ids = sorted({i for each in used for i in each.qualifiers.ids})
            # What a graph calls an entity is the name that others know it by.
            candidates = [
                *sorted(entities, key=_is_minted),
                *sorted((agent.iri for agent in known), key=_is_minted),
                *sorted(ids, key=lambda iri: "orcid.org" not in iri),
            ]
            node = f"<{candidates[0]}>" if candidates else self._mint(name, numbers, taken)
            taken.add(node)
            said = {i for each in used if each.qualifiers.entity for i in each.qualifiers.ids}
            others = {*candidates, *(iri for agent in known for iri in agent.same_as)} - said
            yield Agent(node, name, numbers, used, sorted(others - {node[1:-1]}), bool(entities))

    def _mint(self, name: Name, numbers: list[int], taken: set[str]) -> str:
        """Users store these IRIs, so what goes into one may never change."""
        key = min(map(self.clusters.key, numbers), key=lambda each: (-len(each), each))
        identity = f"{key}|{name.qualifiers.dates}"
        while (node := f"<{iris.mint('agent', identity, self._base)}>") in taken:
            identity += f"|{self.names[min(numbers)].spelling}"
        return node

    def _best(self, numbers: list[int], is_publisher: bool) -> Name:
        names = [self.names[number] for number in numbers]
        if len(names) == 1 and (names[0].is_sure or not is_publisher):
            return names[0]
        sure = Counter(name.kind for name in names if name.is_sure)
        likely = Counter(name.kind for name in names if name.kind)
        # What looks like a person's name is, for a publisher, as often a newspaper's or a firm's.
        likely[PERSON] *= not is_publisher
        (kind, votes), (_, others), *_ = [*(sure or +likely).most_common(), ("", 0), ("", 0)]
        kind *= votes > others

        def faults(number: int) -> tuple[bool, ...]:
            name = self.names[number]
            return (
                not name.key,
                not name.qualifiers.entity,
                not self.uses[number],
                name.kind != kind,
                not name.is_full,
                self.clusters.key(number) != name.key,
                name.shown.isupper() or name.shown.islower(),
                not name.qualifiers.accents,
                not name.inverted_key,
            )

        best = self.names[min(numbers, key=faults)]
        qualifiers = [name.qualifiers for name in (best, *names)]
        born, died = (
            next(filter(None, years), 0) for years in zip(*(m[:2] for m in qualifiers), strict=True)
        )
        active = next((each.active for each in qualifiers if each.active), ())
        return best._replace(kind=kind, qualifiers=Qualifiers(born, died, active))


def _is_minted(iri: str) -> bool:
    return bool(_MINTED.search(iri))
