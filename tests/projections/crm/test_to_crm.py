"""From Dublin Core to CIDOC CRM."""

import pytest
import rdflib
from rdflib import OWL, RDF, RDFS

import dctm
from benchmarks.peers.rdflib_crm import prepare, project
from tests.projections.crm.rows import CRM, FACTS, ROWS, all_rows, faults, note, published, spelt
from tests.samples import PREFIXES, canonical, has, needs_shared, turtle


@pytest.mark.parametrize(("dublin_core", "crm"), ROWS)
def test_each_row_of_the_table(dublin_core, crm):
    graph = dctm.to_crm(turtle(dublin_core), findings=[])
    assert has(graph, spelt(crm))
    assert list(faults(graph)) == []
    assert not any(isinstance(each, rdflib.BNode) for each in graph.all_nodes())
    minted = {s for s in graph.subjects(RDF.type) if s.startswith("urn:uuid") or "#" in s}
    assert [
        s for s in minted if not graph.value(s, RDFS.label) and (s, RDF.type, RDF.Seq) not in graph
    ] == []


@pytest.mark.slow
def test_rdflib_gives_the_same_from_the_query_files(file, tmp_path):
    source = file("a.ttl", PREFIXES + all_rows())
    prepare(source, tmp_path / "facts.nq")
    assert canonical(project(tmp_path / "facts.nq")) == canonical(
        dctm.read(source, model="crm", findings=[])
    )


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("PhysicalObject", ":a a E22 ; P108i []"), ("unknown", ":a a E1 . " + note("Q", "creator"))],
)
def test_the_default_type(kind, expected):
    assert has(
        dctm.to_crm(turtle(':a dc:creator "Q" .'), default_type=kind, findings=[]), spelt(expected)
    )


@needs_shared
def test_the_facts_are_those_of_the_published_rdfs():
    wanted = (RDF.type, RDFS.subClassOf, RDFS.domain, RDFS.range, OWL.inverseOf)
    assert set(FACTS) == {
        (s, p, o)
        for s, p, o in published()
        if p in wanted
        and s.startswith(CRM)
        and (o not in (RDFS.Class, RDF.Property) or p == RDF.type)
        and str(o).startswith((CRM, str(RDF), str(RDFS)))
    }
