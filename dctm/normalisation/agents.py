"""Decides which headings, from all records, name the same agent."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dctm import iris
from dctm.namespaces import DCTERMS, FOAF
from dctm.normalisation.headings import ORGANISATION, PERSON, Heading, parse
from dctm.records import Statement
from dctm.terms import TYPE, VALUE, literal, split_literal

NAME = f"<{FOAF}name>"
CLASSES = {PERSON: f"<{FOAF}Person>", ORGANISATION: f"<{FOAF}Organization>"}


class Link(NamedTuple):
    agent: str
    role: str | None


@dataclass(slots=True)
class Agent:
    node: str
    name: str = ""
    kind: str | None = None
    dates: str = ""
    spellings: list[str] = field(default_factory=list)
    """Literals, with any language or datatype that the source gave them."""

    def statements(self) -> list[Statement]:
        pairs = [(TYPE, f"<{DCTERMS}Agent>"), *([(TYPE, CLASSES[self.kind])] if self.kind else [])]
        pairs += [(NAME, literal(self.name)), *((VALUE, each) for each in self.spellings)]
        return [(self.node, predicate, value, "") for predicate, value in pairs]


def resolve(uses: Mapping[str, int], base: str | None) -> tuple[list[Agent], dict[str, list[Link]]]:
    """The agents behind literals that were used so often, and the links that replace each."""
    parsed = {term: parse(split_literal(term)[0]) for term in uses}
    headings = [heading for each in parsed.values() for heading in each]
    same_name = _names_without_their_comma(headings)
    dates: defaultdict[str, set[str]] = defaultdict(set)
    for heading in headings:
        if heading.dates:
            dates[same_name(heading)].add(heading.dates)

    nodes: dict[tuple[str, str], str] = {}
    members: defaultdict[tuple[str, str], list[tuple[Heading, str]]] = defaultdict(list)
    links: dict[str, list[Link]] = {term: [] for term in parsed}
    for term, each in parsed.items():
        for heading in each:
            key = same_name(heading)
            known = dates.get(key, ())
            # A name without dates joins a dated one only where there is just one to join.
            identity = key, heading.dates or (min(known) if len(known) == 1 else "")
            if identity not in nodes:
                nodes[identity] = f"<{iris.mint('agent', '|'.join(identity), base)}>"
            members[identity].append((heading, term))
            links[term].append(Link(nodes[identity], heading.role))
    agents = [
        _agent(nodes[identity], identity[1], members[identity], uses) for identity in sorted(nodes)
    ]
    return agents, links


def _names_without_their_comma(headings: list[Heading]) -> Callable[[Heading], str]:
    """`Quill Marta` is `Quill, Marta`, unless some `Marta, Quill` claims it as its direct form."""
    inverted = {
        h.inverted_key: h.key for h in sorted(headings, key=lambda h: h.key) if h.inverted_key
    }
    claimed = set(inverted.values())
    return lambda h: h.key if h.key in claimed else inverted.get(h.key, h.key)


def _agent(
    node: str, dates: str, members: list[tuple[Heading, str]], uses: Mapping[str, int]
) -> Agent:
    kinds = {heading.kind for heading, _ in members}
    inverted = {heading.key for heading, _ in members if heading.inverted_key}
    direct = {h for h, _ in members if not h.inverted_key and h.key in inverted}
    # A name that is found both ways round is a person's.
    kind = PERSON if PERSON in kinds or direct else ORGANISATION if ORGANISATION in kinds else None
    names: Counter[tuple[bool, bool, str]] = Counter()
    for heading, term in members:
        in_order = not inverted or heading.kind == PERSON or heading in direct
        names[heading.name.isupper() or heading.name.islower(), not in_order, heading.name] += uses[
            term
        ]
    name = min(names, key=lambda each: (each[1], each[0], -names[each], each[2]))[2]
    spellings = {literal(h.spelling, *split_literal(term)[1:]) for h, term in members}
    return Agent(node, name, kind, dates, sorted(spellings))
