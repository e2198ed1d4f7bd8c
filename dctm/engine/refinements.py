"""Finds the DCMI term that each property comes under, for the rules that know only those."""

from collections.abc import Iterable

from dctm.engine.store import Store, queries
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import RDF
from dctm.rdf.records import Statement
from dctm.rdf.terms import TYPE


def dcmi_equivalents(
    properties: Iterable[str], refinements: Iterable[Statement]
) -> list[Statement]:
    """Return the results of `queries/refinements`, for other queries to find in dctm:vocab."""
    used = [(each, TYPE, f"<{RDF}Property>", "") for each in properties]
    store, found = Store([*used, *refinements], vocabulary.statements("dcmi")), []
    for query in queries("refinements"):
        found += store.construct(query)
        store.derive(query)
    return sorted(set(found))
