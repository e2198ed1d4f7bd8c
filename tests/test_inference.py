import owlrl
import pytest
import rdflib
from rdflib import OWL, RDFS, Literal

import dctm
from tests.samples import EX, PREFIXES, ROOT, has, parse, turtle

ONTOLOGY = """:photographer rdfs:subPropertyOf dcterms:creator ; rdfs:domain :Photo .
    :Photo rdfs:subClassOf dcmitype:StillImage . :shows owl:inverseOf :shownIn ."""
DATA = """:a dc:title "A" ; :photographer :marta, "Tom" ; dcterms:medium :glass ; dcterms:license :free ;
    dcterms:created "01"^^xsd:integer ; dcterms:accrualPolicy :open ; :shows :harbour ; dcterms:spatial :orbeck .
    :b dc:title "B" ; dcterms:isPartOf :a ; dcterms:publisher :marta . :marta foaf:name "Marta" ."""


def test_rdfs_agrees_with_owlrl(file, monkeypatch):
    monkeypatch.setattr("dctm.engine.spool.BATCH_DESCRIPTIONS", 1)
    expected = turtle(DATA + ONTOLOGY)
    for name in ("dcmi", "dcmi-2012"):
        expected.parse(ROOT / f"vocab/{name}.ttl")
    owlrl.DeductiveClosure(owlrl.RDFS_Semantics).expand(expected)
    ours = dctm.read(file("a.ttl", PREFIXES + DATA), infer="rdfs", ontology=turtle(ONTOLOGY))
    things = {
        EX[name] for name in ("a", "b", "marta", "glass", "free", "open", "orbeck", "harbour")
    }
    assert set(ours) == {t for t in expected if t[0] in things and t[2] != RDFS.Resource}


@pytest.mark.parametrize("reasoner", ["rdfs", "owl-rl"])
def test_no_literal_becomes_a_subject(cli, file, reasoner):
    ontology = file("o.ttl", PREFIXES + ONTOLOGY)
    graph = parse(
        cli(
            "convert", file("a.ttl", PREFIXES + DATA), "--infer", reasoner, "--ontology", ontology
        ).stdout,
        "turtle",
    )
    assert has(graph, ':a a dcmitype:Image ; dc:creator "Tom" . :marta a dcterms:Agent')
    assert has(graph, ":harbour :shownIn :a") == (reasoner == "owl-rl")
    assert not any(isinstance(subject, Literal) for subject in graph.subjects())
    assert (None, OWL.sameAs, None) not in graph
    assert [str(each) for each in graph.objects(EX.a, rdflib.DC.date)] == ["01"]


def test_shapes_see_what_is_inferred():
    shapes = turtle(
        ":s sh:targetClass dcterms:Agent ; sh:property [ sh:path foaf:name ; sh:minCount 1 ] ."
    )
    report = dctm.validate(
        turtle(':a dc:title "A" ; dcterms:creator :tom .'), shapes=shapes, infer="rdfs"
    )
    assert [f.record for f in report.findings if f.severity == "violation"] == [str(EX.tom)]


def test_a_build_infers_from_the_lifted_graph(cli, file, tmp_path):
    cli(
        "build",
        file("a.ttl", f'{PREFIXES} :a dc:title "A" ; dc:creator "Marta Quill" .'),
        "-o",
        "out",
        "--infer",
        "rdfs",
    )
    graph = parse((tmp_path / "out/graph.ttl").read_bytes(), "turtle")
    assert has(graph, ':a dcterms:contributor [ foaf:name "Marta Quill" ]')
