"""The facts in `vocab/`, as the code needs them."""

from functools import cache
from operator import itemgetter

from pyoxigraph import parse

from dctm.core.datafiles import data_path
from dctm.rdf.namespaces import DC, DCAM, DCTERMS, RDF, RDFS
from dctm.rdf.records import Statement
from dctm.rdf.terms import SUBPROPERTY_OF, TYPE


@cache
def statements(name: str) -> tuple[Statement, ...]:
    """Return the statements of a Turtle file in `vocab/`."""
    quads = parse(path=data_path(f"vocab/{name}.ttl"))
    return tuple((str(q.subject), str(q.predicate), str(q.object), "") for q in quads)


def _subjects(name: str, predicate: str, value: str) -> frozenset[str]:
    return frozenset(s for s, p, o, _ in statements(name) if (p, o) == (predicate, value))


def is_dublin_core(predicate: str) -> bool:
    return predicate.startswith((DC, DCTERMS), 1)


@cache
def properties() -> frozenset[str]:
    """Return all properties of the `dc:` and `dcterms:` namespaces."""
    return frozenset(filter(is_dublin_core, _subjects("dcmi", TYPE, f"<{RDF}Property>")))


@cache
def family(element: str) -> frozenset[str]:
    """Return one of the fifteen elements, with its `dcterms:` twin and its refinements."""
    return _subjects("dcmi", SUBPROPERTY_OF, f"<{DC}{element}>") | {f"<{DC}{element}>"}


@cache
def vocabulary_schemes() -> frozenset[str]:
    """Return DCMI's vocabulary encoding schemes, such as LCSH."""
    return _subjects("dcmi", TYPE, f"<{DCAM}VocabularyEncodingScheme>")


@cache
def syntax_schemes() -> frozenset[str]:
    """Return DCMI's syntax encoding schemes, such as W3CDTF."""
    return _subjects("dcmi", TYPE, f"<{RDFS}Datatype>")


@cache
def agent_properties() -> dict[str, str]:
    """Map each property whose value is an agent to the `dcterms:` property that links to one."""
    ranged = _subjects("dcmi-2012", f"<{RDFS}range>", f"<{DCTERMS}Agent>")
    twins = {term.replace(DCTERMS, DC): term for term in ranged}
    return {term: term for term in ranged} | {e: t for e, t in twins.items() if e in properties()}


def dcmi_terms(edition: str | None) -> list[Statement]:
    """Return DCMI's declarations, with the domains and ranges of one edition or of both."""
    editions = [edition] if edition else ["2012", "2020"]
    return [
        s for name in ("dcmi", *(f"dcmi-{year}" for year in editions)) for s in statements(name)
    ]


@cache
def elements() -> dict[str, str]:
    """Map each property to the name of the one of the fifteen elements that it is or refines."""
    names = [term[len(DC) + 1 : -1] for term in sorted(properties()) if term.startswith(DC, 1)]
    # dcterms:source also refines relation, but its own element comes last, and wins.
    return {term: name for name in names for term in family(name)}


def element_of(term: str) -> str | None:
    return elements().get(term)


@cache
def ranked_naming() -> list[str]:
    """Return the properties whose value names a thing, the best first."""
    return [term for term, _, _, _ in sorted(statements("names"), key=itemgetter(2))]


def naming() -> frozenset[str]:
    return frozenset(ranked_naming())
