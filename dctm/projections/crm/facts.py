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
    """Return a term of the namespace in which the queries and this code pass facts on."""
    return f"<{STEP}{name}>"


def skolem_iri(node: str, statements: Sequence[Statement], link: str, base: str | None) -> str:
    """Return an IRI for a blank node, minted from what is said of it and from `link`.

    So the same heading or agent is one node in all records. Users store these IRIs, so what goes
    into one may never change.
    """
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
    """Return a description's statements, with IRIs in place of its blank nodes.

    `known` has the IRIs of the blank nodes that other descriptions hold. `families` has the family
    of nodes, such as actors, that each property links to.
    """
    subject, statements = description.subject, description.statements
    if subject[0] != "_" and not any(value[0] == "_" for _, _, value, _ in statements):
        return statements
    names = {subject: skolem_iri(subject, statements, "", base)} if subject[0] == "_" else {}
    by_node: dict[str, list[Statement]] = {}
    for statement in statements:
        node, _, _, _ = statement
        by_node.setdefault(node, []).append(statement)
    inner = [statement for node, group in by_node.items() if node != subject for statement in group]
    for number, (_, predicate, value, _) in enumerate(statements):
        if value[0] == "_" and value not in names:
            of_value = by_node.get(value, [])
            link = families.get(predicate, predicate)
            # What has no name is not the same as another that has none.
            if not any(o[0] == '"' for _, _, o, _ in of_value):
                link = f"{names.get(subject, subject)} {number}"
            said = inner if any(o[0] == "_" for _, _, o, _ in of_value) else of_value
            names[value] = known.get(value) or skolem_iri(value, said, link, base)
    marks = [(iri, TYPE, step("Blank"), "") for node, iri in names.items() if node != subject]
    return [(names.get(s, s), p, names.get(o, o), "") for s, p, o, _ in statements] + marks


@cache
def _old_type_words() -> dict[str, str]:
    """Return the type that each word in the rules' table stands for."""
    rules = vocabulary.statements("crm-rules")
    return {plain(o): s for s, p, o, _ in rules if p == step("word")}


@lru_cache(maxsize=4096)
def _types_of(term: str) -> list[str]:
    """Return the types that a value of dc:type implies."""
    words = [each.strip() for each in re.split("[;|]", plain(term))]
    return list(filter(None, (_old_type_words().get(w.lower()) or implied_type(w) for w in words)))


@lru_cache(maxsize=2**14)
def _date_facts(term: str) -> list[Statement]:
    """Return the bounds of each date in a literal, as statements for the queries."""
    facts = []
    for number, each in enumerate(bounds(plain(term))):
        node = f"<urn:x-dctm-date:{number}:{term.encode().hex()}>"
        facts.append((node, step("of"), term, ""))
        facts += [(node, step(k), literal(v), "") for k, v in each._asdict().items() if v]
    return facts


class ValueFacts:
    """Works out what the dates and the types in a description mean.

    `terms` has the DCMI term that each property comes under.
    """

    def __init__(self, terms: Mapping[str, str]) -> None:
        dates = vocabulary.family("date") | {f"<{DCTERMS}temporal>"}
        self.types = {each for each, term in terms.items() if term == f"<{DCTERMS}type>"}
        self._wanted = self.types | LIFE_DATES | {p for p, term in terms.items() if term in dates}

    def about(self, statements: Sequence[Statement]) -> Iterator[Statement]:
        """Yield the bounds of the dates in these statements, and the types that they imply."""
        naming = vocabulary.naming()
        for subject, predicate, value, _ in statements:
            if predicate not in self._wanted:
                continue
            texts = [value]
            if value[0] != '"':
                texts += [o for s, p, o, _ in statements if s == value and p in naming]
            for text in texts:
                if predicate in self.types:
                    yield from ((subject, step("implies"), each, "") for each in _types_of(text))
                elif text[0] == '"':
                    yield from _date_facts(text)
