"""What the CRM queries cannot work out: IRIs for blank nodes, and what dates and types mean."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache

from dctm.projections.crm.blank_nodes import value_iris
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import DCTERMS, DCTM, SCHEMA, STEP
from dctm.rdf.records import Description, Statement
from dctm.rdf.terms import TYPE, literal, plain, split_literal
from dctm.values.bounds import bounds
from dctm.values.cleaning import implied_type
from dctm.values.dates import read_date

RECORD = f"<{DCTM}Record>"
LIFE_DATES = {
    f"<{each}{event}Date>"
    for each in (SCHEMA, "https://schema.org/")
    for event in ("birth", "death")
}


def step(name: str) -> str:
    """Return a term of the namespace in which the queries and this code pass facts on."""
    return f"<{STEP}{name}>"


def skolemised(
    description: Description,
    iri: str,
    known: Mapping[str, str],
    families: Mapping[str, str],
    base: str | None,
) -> list[Statement]:
    """Return a description's statements, with IRIs in place of its blank nodes."""
    subject, statements = description.subject, description.statements
    if subject[0] != "_" and not any(value[0] == "_" for _, _, value, _ in statements):
        return statements
    names = value_iris(description, iri, known, families, base)
    marks = [(each, TYPE, step("Blank"), "") for each in names.values()]
    names[subject] = iri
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
    text, _, datatype = split_literal(term)
    facts = []
    for number, each in enumerate(bounds(text, datatype)):
        node = f"<urn:x-dctm-date:{number}:{term.encode().hex()}>"
        facts.append((node, step("of"), term, ""))
        if number:
            facts.append((node, TYPE, step("LaterInList"), ""))
        facts += [(node, step(k), literal(v), "") for k, v in each._asdict().items() if v]
    return facts


@lru_cache(maxsize=2**14)
def _each_date(term: str) -> list[str]:
    """Return a literal for each date in a list of dates, or else the value itself."""
    text, _, datatype = split_literal(term)
    dates = read_date(text, datatype)
    return [literal(each.text, datatype=each.datatype) for each in dates] if dates[1:] else [term]


class ValueFacts:
    """Works out what the dates and the types in a description mean.

    `terms` has the DCMI term that each property comes under.
    """

    def __init__(self, terms: Mapping[str, str]) -> None:
        dates = vocabulary.family("date") | {f"<{DCTERMS}temporal>"}
        self.types = {each for each, term in terms.items() if term == f"<{DCTERMS}type>"}
        self._wanted = self.types | LIFE_DATES | {p for p, term in terms.items() if term in dates}
        # A resource has one creation and one publication, but any number of other events.
        repeating = dates - {f"<{DCTERMS}{name}>" for name in ("created", "issued", "valid")}
        self._repeating = {each for each, term in terms.items() if term in repeating}

    def with_lists_parted(self, statements: Sequence[Statement]) -> list[Statement]:
        """Return the statements, with one for each date of a list such as `1938, 1943`."""
        parted: list[Statement] = []
        for statement in statements:
            subject, predicate, value, graph = statement
            if predicate in self._repeating and value[0] == '"':
                parted += [(subject, predicate, each, graph) for each in _each_date(value)]
            else:
                parted.append(statement)
        return parted

    def about(self, statements: Sequence[Statement]) -> Iterator[Statement]:
        """Yield the bounds of the dates in these statements, and the types that they imply."""
        names: dict[str, list[str]] | None = None
        for subject, predicate, value, _ in statements:
            if predicate not in self._wanted:
                continue
            texts = [value]
            if value[0] != '"':
                names = _names(statements) if names is None else names
                texts += names.get(value, ())
            for text in texts:
                if predicate in self.types:
                    yield from ((subject, step("implies"), each, "") for each in _types_of(text))
                elif text[0] == '"':
                    yield from _date_facts(text)


def _names(statements: Sequence[Statement]) -> dict[str, list[str]]:
    """Return the names of each node."""
    naming = vocabulary.naming()
    names: dict[str, list[str]] = {}
    for node, predicate, value, _ in statements:
        if predicate in naming:
            names.setdefault(node, []).append(value)
    return names
