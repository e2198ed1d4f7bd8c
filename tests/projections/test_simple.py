import pytest
import rdflib

import dctm
from dctm.engine.refinements import dcmi_equivalents
from dctm.rdf.vocabulary import statements
from tests.samples import ROOT, canonical, turtle

CASES = [
    (':a dcterms:created "1931"^^xsd:gYear ; dcterms:alternative "Fog"@en ; dcterms:source :b ; dkdcplus:version "2nd" .',
     ':a dc:date "1931" ; dc:title "Fog"@en ; dc:source "http://example.org/b" ; dc:description "2nd" .'),
    (':a dcterms:creator :q ; marcrel:pht :q, :t ; dc:type dcmitype:Text . :q foaf:name "Marta Quill" ; rdf:value "Quill, M." . :t foaf:givenName "Tom" ; foaf:familyName "Varga" .',
     ':a dc:creator "Marta Quill" ; dc:contributor "Tom Varga" ; dc:type "Text" .'),
    (':a dkdcplus:preferredName "Board" ; dkdcplus:alternativeName "Council" ; dkdcplus:actPeriod "start=1842; end=1970;" .',
     ':a dc:creator "Board (1842-1970)", "Council" ; dc:title "T" .'),
    (':a dc:creator [ dkdcplus:preferredName "Board" ; dkdcplus:actPeriod "start=1842" ], [ rdf:value "Tom" ] ; marcrel:aut "Tom" .',
     ':a dc:creator "Board (1842-)", "Tom" .'),
    (':a a dcmitype:Sound ; dc:subject [ a rdf:Bag ; rdf:_1 "Fog" ; rdf:_2 [ dcam:memberOf dcterms:LCSH ; rdf:value "Mist" ] ] ; dc:creator ( "A" "B" ) .',
     ':a dc:type "Sound" ; dc:subject "Fog", "Mist" ; dc:creator "A", "B" .'),
    (':a :taken "1931" . :taken rdfs:subPropertyOf :made . :made rdfs:subPropertyOf dcterms:created .', ':a dc:date "1931" .'),
]  # fmt: skip
TITLE = ' :a dc:title "T" .'


@pytest.mark.parametrize(("qualified", "simple"), CASES)
def test_dumb_down(qualified, simple):
    findings = []
    graph = dctm.dumb_down(turtle(qualified + TITLE), findings=findings)
    assert canonical(graph) == canonical(turtle(simple + TITLE))
    assert [each for each in findings if "dc" in each.message.partition(":")[2]] == []
    assert "not-simple" not in {
        each.rule for each in dctm.validate(graph, profile="simple").findings
    }


@pytest.mark.slow
@pytest.mark.parametrize(("qualified", "simple"), CASES)
def test_rdflib_gives_the_same_from_the_query_files(qualified, simple):
    data = rdflib.Dataset()
    graph = turtle(qualified + TITLE + " :a a dctm:Record .")
    data.default_graph += graph
    schema = [
        (*(each.n3() for each in triple), "")
        for triple in graph.triples((None, rdflib.RDFS.subPropertyOf, None))
    ]
    vocab = [
        *dcmi_equivalents({p.n3() for p in graph.predicates()}, [*schema, *statements("dkabm")]),
        *statements("names"),
    ]
    data.graph(rdflib.URIRef("https://w3id.org/dctm/vocab")).parse(
        data="".join(f"{s} {p} {o} .\n" for s, p, o, _ in vocab)
    )
    for path in sorted(
        [*ROOT.glob("queries/common/*.rq"), *ROOT.glob("queries/simple/steps/*.rq")]
    ):
        data.default_graph += data.query(path.read_text()).graph
    result = rdflib.Graph()
    for path in ROOT.glob("queries/simple/*.rq"):
        result += data.query(path.read_text()).graph
    assert canonical(result) == canonical(turtle(simple + TITLE))


def test_what_has_no_element_is_counted():
    findings = []
    text = ':a dc:creator "A", "B", [] ; dkdcplus:actPeriod "start=1842" ; dcterms:audience "x", "y" ; :shelf 1 .'
    graph = dctm.dumb_down(turtle(text), findings=findings)
    assert canonical(graph) == canonical(turtle(':a dc:creator "A", "B" .'))
    assert findings[0].message.endswith(
        "dcterms:audience (2), dc:creator (1), dkdcplus:actPeriod (1), http://example.org/shelf (1)"
    )


def test_an_ontology_gives_a_term_its_element():
    graph = dctm.dumb_down(
        turtle(':a :shelf "7" .' + TITLE),
        ontology=turtle(":shelf rdfs:subPropertyOf dc:identifier ."),
    )
    assert canonical(graph) == canonical(turtle(':a dc:identifier "7" .' + TITLE))
