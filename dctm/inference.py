"""Adds what a reasoner concludes: by the RDFS rules in `queries/infer`, or by owlrl."""

from collections.abc import Iterable
from functools import partial
from itertools import groupby
from operator import itemgetter

from dctm.core.syntaxes import REASONERS, check_choice
from dctm.engine.collection import Collection
from dctm.engine.store import Store, queries
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import OWL, RDF, RDFS, XSD
from dctm.rdf.records import Batch, Fragment, Statement


def infer(collection: Collection, reasoner: str | None) -> None:
    """Add a reasoner's conclusions to the default graph. None has a literal as its subject."""
    check_choice("reasoner", reasoner, REASONERS)
    if not reasoner:
        return
    ontology = [*vocabulary.dcmi_terms("2012"), *collection.schema]
    found: Iterable[list[Fragment]]
    if reasoner == "owl-rl":
        collection.progress.start("Inferring", None)
        batch = list(collection.spool.descriptions_in_order())
        found = [_new(batch, _owl_rl(batch, ontology))]
    else:
        store = Store(ontology)
        closure = [s for query in queries("infer/schema") for s in store.construct(query)]
        found = collection.each_batch("Inferring", partial(_rdfs, closure))
    collection.amend(fragment for fragments in found for fragment in fragments)


def _rdfs(closure: list[Statement], batch: Batch) -> list[Fragment]:
    """Return what RDFS concludes of a batch, given the closure of the schema."""
    store = Store((s for each in batch for s in each.statements), closure)
    found = []
    for query in queries("infer"):
        found += store.construct(query)
        store.derive(query)
    return _new(batch, found)


def _new(batch: Batch, conclusions: Iterable[Statement]) -> list[Fragment]:
    """Return the conclusions that are new, each for the description that holds its subject."""
    known = {(s, p, o, "") for each in batch for s, p, o, _ in each.statements}
    owners = {s: each.subject for each in batch for s, _, _, _ in each.statements}
    new = sorted((owners.get(s, s), (s, p, o, g)) for s, p, o, g in set(conclusions) - known)
    return [Fragment(owner, [s for _, s in group]) for owner, group in groupby(new, itemgetter(0))]


def _owl_rl(batch: Batch, ontology: list[Statement]) -> Iterable[Statement]:
    """Yield what OWL RL concludes of the data, without what it says of everything."""
    import owlrl  # slow to load, as is rdflib

    from dctm.rdf.rdflib_graphs import to_graph, to_term

    data = [s for each in batch for s in each.statements]
    # owlrl takes literals of equal value for the same, and copies their statements.
    literals = {value for _, _, value, _ in data if value[0] == '"'}
    graph = to_graph([*data, *ontology])
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    ours = {term for s, _, o, _ in data for term in (s, o) if term[0] != '"'}
    terms = {term for s, _, o, _ in ontology for term in (s, o)}
    nodes = terms | ours | literals
    trivial = (f"<{OWL}Thing>", f"<{RDFS}Resource>")
    for triple in graph:
        subject, predicate, value = map(to_term, triple)
        if (
            subject in ours
            and predicate[0] == "<"
            and not subject.startswith((RDF, RDFS, OWL, XSD), 1)
            and (subject != value or not predicate.startswith((RDFS, OWL), 1))
            and value not in trivial
            and (value in nodes or value[0] == "<")
            and not (subject in terms and predicate.startswith((RDFS, OWL), 1))
        ):
            yield subject, predicate, value, ""
