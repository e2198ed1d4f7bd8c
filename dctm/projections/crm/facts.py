"""What the CRM queries cannot work out: IRIs for blank nodes, and what dates and types mean."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache

from dctm.rdf import iris, vocabulary
from dctm.rdf.namespaces import DCTERMS, DCTM, SCHEMA, STEP
from dctm.rdf.records import Description, Statement
from dctm.rdf.terms import TYPE, literal, plain
from dctm.values.bounds import bounds
from dctm.values.cleaning import implied_type

RECORD = f"<{DCTM}Record>"
LIFE_DATES = {
    f"<{each}{event}Date>"
    for each in (SCHEMA, "https://schema.org/")
    for event in ("birth", "death")
}


def step(name: str) -> str:
    return f"<{STEP}{name}>"


def skolem(node: str, statements: Sequence[Statement], link: str, base: str | None) -> str:
    """By what is said of it, so that the same heading or agent is one node in all records."""
    said, waiting, seen = [], [node], {node}
    for current in waiting:
        for subject, predicate, value, _ in statements:
            if subject == current and value[0] != "_":
                said.append(f"{predicate} {value}")
            elif subject == current and value not in seen:
                seen.add(value)
                waiting.append(value)
    return f"<{iris.mint('node', chr(10).join([link, *sorted(said)]), base)}>"


def skolemised(
    description: Description,
    known: Mapping[str, str],
    families: Mapping[str, str],
    base: str | None,
) -> list[Statement]:
    """`known` has the IRIs of the blank nodes that other descriptions hold."""
    subject, statements = description.subject, description.statements
    if subject[0] != "_" and not any(s[2][0] == "_" for s in statements):
        return statements
    names = {subject: skolem(subject, statements, "", base)} if subject[0] == "_" else {}
    by_node: dict[str, list[Statement]] = {}
    for statement in statements:
        by_node.setdefault(statement[0], []).append(statement)
    inner = [s for s in statements if s[0] != subject]
    for number, (_, predicate, value, _) in enumerate(statements):
        if value[0] == "_" and value not in names:
            own = by_node.get(value, [])
            # What has no name is not the same as another that has none.
            link = families.get(predicate, predicate)
            if not any(s[2][0] == '"' for s in own):
                link = f"{names.get(subject, subject)} {number}"
            nested = any(s[2][0] == "_" for s in own)
            names[value] = known.get(value) or skolem(value, inner if nested else own, link, base)
    return [(names.get(s, s), p, names.get(o, o), "") for s, p, o, _ in statements] + [
        (iri, TYPE, step("Blank"), "") for node, iri in names.items() if node != subject
    ]


@cache
def _old_words() -> dict[str, str]:
    rules = vocabulary.statements("crm-rules")
    return {plain(o): s for s, p, o, _ in rules if p == step("word")}


@lru_cache(maxsize=4096)
def _types_of(term: str) -> list[str]:
    words = [each.strip() for each in re.split("[;|]", plain(term))]
    return list(filter(None, (_old_words().get(w.lower()) or implied_type(w) for w in words)))


@lru_cache(maxsize=2**14)
def _date_facts(term: str) -> list[Statement]:
    facts = []
    for number, each in enumerate(bounds(plain(term))):
        node = f"<urn:x-dctm-date:{number}:{term.encode().hex()}>"
        facts.append((node, step("of"), term, ""))
        facts += [(node, step(k), literal(v), "") for k, v in each._asdict().items() if v]
    return facts


class Facts:
    def __init__(self, terms: Mapping[str, str]) -> None:
        """`terms` has the DCMI term that each property comes under."""
        dates = vocabulary.family("date") | {f"<{DCTERMS}temporal>"}
        self.types = {each for each, term in terms.items() if term == f"<{DCTERMS}type>"}
        self._wanted = self.types | LIFE_DATES | {p for p, term in terms.items() if term in dates}

    def about(self, statements: Sequence[Statement]) -> Iterator[Statement]:
        naming = vocabulary.naming()
        for subject, predicate, value, _ in [s for s in statements if s[1] in self._wanted]:
            texts = [value]
            if value[0] != '"':
                texts += [s[2] for s in statements if s[0] == value and s[1] in naming]
            for text in texts:
                if predicate not in self.types:
                    yield from _date_facts(text) if text[0] == '"' else ()
                else:
                    yield from ((subject, step("implies"), each, "") for each in _types_of(text))
