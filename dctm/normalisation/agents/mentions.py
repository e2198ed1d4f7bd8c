"""What a description says of its agents, in whatever form, before any two are compared."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from dctm.normalisation.names.headings import Heading, parse_heading, parse_headings
from dctm.normalisation.names.parsing import ORGANISATION, PERSON, Name
from dctm.normalisation.names.qualifiers import UNQUALIFIED, Qualifiers
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import DCTERMS, DCTM, FOAF, MARCREL, SCHEMA, SKOS, is_relator
from dctm.rdf.terms import (
    ALTERNATIVE_NAME,
    LABEL,
    PERIOD,
    PREFERRED_NAME,
    SAME_AS,
    SORT_NAME,
    TYPE,
    VALUE,
    literal,
    plain,
    split_literal,
)
from dctm.values.authorities import as_id, split_ids
from dctm.values.dates import read_date
from dctm.values.text import mended
from dctm.values.words import is_placeholder

AGENT = f"<{DCTERMS}Agent>"
NAME = f"<{FOAF}name>"
ACTIVE = f"<{DCTM}activePeriod>"
_NAMING = (PREFERRED_NAME, NAME, f"<{SKOS}prefLabel>", VALUE, LABEL)
_ALIASING = (ALTERNATIVE_NAME, f"<{SKOS}altLabel>", SORT_NAME)
_SAME = (SAME_AS, f"<{SKOS}exactMatch>", f"<{SCHEMA}sameAs>")
_KINDS = {"person": PERSON, "individual": PERSON, "agent": ""} | dict.fromkeys(
    ("organization", "organisation", "group", "corporatebody"), ORGANISATION
)
_NO_AGENTS = ("pup", "prp", "mfp", "dbp", "evp", "uvp")  # the relators for places

Properties = Mapping[str, list[str]]


class Mention(NamedTuple):
    """A literal, or a node with its names. Names are literals, as terms."""

    term: str
    is_publisher: bool = False
    is_single: bool = False
    """Whether it is known not to be a list."""
    kind: str = ""
    aliases: tuple[str, ...] = ()
    qualifiers: Qualifiers = UNQUALIFIED


class Parsed(NamedTuple):
    headings: list[Heading]
    aliases: tuple[Name, ...] = ()


@lru_cache(maxsize=1024)
def link_for(predicate: str) -> str | None:
    """The property that links to the agent, if this is one that names an agent."""
    if is_relator(predicate):
        return None if predicate[len(MARCREL) + 1 : -1] in _NO_AGENTS else predicate
    return (
        f"<{DCTERMS}creator>"
        if predicate == PREFERRED_NAME
        else vocabulary.agent_properties().get(predicate)
    )


def _local(term: str) -> str:
    return re.split("[/#]", term[:-1])[-1].lower()


def is_agent_class(term: str) -> bool:
    return _local(term) in _KINDS


def is_absorbed(predicate: str, value: str) -> bool:
    """Whether a lifted agent says the same in its own way."""
    if predicate == TYPE:
        return value.startswith((FOAF, DCTERMS), 1) and is_agent_class(value)
    return value[0] == '"' and predicate in (*_NAMING, *_ALIASING, PERIOD)


def active_period(term: str) -> tuple[int, ...]:
    dates = read_date(plain(term))
    years = re.findall(r"\d{4}", dates[0].text.replace("X", "0")) if dates else []
    return (int(years[0]), int(years[-1])) if years else ()


def node_mention(node: str, properties: Properties) -> Mention | None:
    """None if it has neither a name nor an id. A blank node is not kept, but an IRI is."""
    by_name = {_local(predicate): values for predicate, values in sorted(properties.items())}

    def texts(*values: list[str] | None) -> list[str]:
        return [each for some in values for each in sorted(some or ()) if each[0] == '"']

    names = texts(*map(properties.get, _NAMING), by_name.get("name"), by_name.get("fn"))
    parts = [
        texts(by_name.get(a), by_name.get(b))[:1]
        for a, b in (("familyname", "lastname"), ("givenname", "firstname"))
    ]
    if not names and all(parts):
        names = [literal(", ".join(plain(part[0]) for part in parts))]
    aliases = texts(*map(properties.get, _ALIASING), by_name.get("alias"))
    same = [as_id(plain(each)) for predicate in _SAME for each in properties.get(predicate, ())]
    ids = {*split_ids(plain(node))[1], *filter(None, same)}
    if not (names or ids):
        return None
    years = [
        re.match(r"-?\d{3,4}", plain((texts(by_name.get(n)) or ['""'])[0]))
        for n in ("birthdate", "deathdate")
    ]
    born, died = (int(year[0]) if year else 0 for year in years)
    periods = texts(properties.get(PERIOD), properties.get(ACTIVE))
    active = active_period(periods[0]) if periods else ()
    kinds = [_KINDS.get(_local(each)) for each in sorted(properties.get(TYPE, ()))]
    first, *others = dict.fromkeys([*(names or ['""']), *aliases])
    qualifiers = Qualifiers(
        born, died, active, ids=tuple(sorted(ids)), entity=node * (node[0] == "<")
    )
    return Mention(first, False, True, next(filter(None, kinds), ""), tuple(others), qualifiers)


def parse_mention(mention: Mention) -> Parsed:
    text, language, _ = split_literal(mention.term)
    if not mention.is_single:
        found = parse_headings(mended(text), mention.is_publisher)
        return Parsed(
            [h._replace(name=h.name._replace(language=language)) for h in found]
            if language
            else found
        )
    qualifiers = mention.qualifiers
    if is_placeholder(text) and not (qualifiers.ids or qualifiers.entity):
        return Parsed([])
    first, *others = (
        _single(each, mention.kind, qualifiers) for each in (mention.term, *mention.aliases)
    )
    return Parsed([first], tuple(each.name for each in others if each.name.key))


def _single(term: str, kind: str, given: Qualifiers) -> Heading:
    text, language, _ = split_literal(term)
    heading = parse_heading(" ".join(mended(text).split()), kind)
    own = heading.name.qualifiers
    qualifiers = own._replace(
        born=own.born or given.born,
        died=own.died or given.died,
        active=given.active or own.active,
        ids=tuple(sorted({*own.ids, *given.ids})),
        entity=given.entity,
    )
    name = heading.name._replace(language=language)
    return heading._replace(
        name=name if qualifiers == own else name._replace(qualifiers=qualifiers)
    )
