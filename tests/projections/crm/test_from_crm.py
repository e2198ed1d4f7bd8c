"""From CIDOC CRM back to Dublin Core."""

import pytest
import rdflib
from rdflib import DC, DCTERMS, FOAF

import dctm
from tests.projections.crm.rows import all_rows, faults, published
from tests.samples import ROOT, SHARED, canonical, has, needs_shared, turtle

KEPT = (
    "title",
    "creator",
    "contributor",
    "publisher",
    "date",
    "subject",
    "type",
    "language",
    "identifier",
    "rights",
)


def values(graph):
    """Each record's values as text, by element."""
    simple = dctm.dumb_down(graph, findings=[])
    return {
        (s, p, str(o))
        for s, p, o in simple
        if p.rpartition("/")[2] in KEPT and isinstance(s, rdflib.URIRef)
    }


def test_out_and_back_keeps_the_values():
    graph = turtle(all_rows())
    assert (
        values(graph) - values(dctm.from_crm(dctm.to_crm(graph, findings=[]), findings=[])) == set()
    )


def test_the_painting_comes_back_with_its_terms():
    back = dctm.from_crm(
        dctm.read(ROOT / "examples/painting.ttl", model="crm", findings=[]), findings=[]
    )
    assert has(back, """?p dc:title "Harbour in Fog"@en ; dcterms:alternative "The Grey Quay"@en ; dcterms:created "1931/1934" ; dcterms:spatial "Orbeck" ;
        dcterms:creator ?q ; marcrel:art ?q . ?q a foaf:Person ; foaf:name "Marta Quill" . [] dc:publisher "Orbeck Museum" ; dcterms:issued "1998" """)  # fmt: skip
    assert len(set(back.subjects(DC.title))) == 2


def test_crm_that_others_wrote():
    findings = []
    graph = dctm.from_crm(turtle("""@prefix old: <http://erlangen-crm.org/current/> .
        :o a old:E22_Man-Made_Object ; rdfs:label "Lamp" ; crm:P45_consists_of [ rdfs:label "brass" ] ; crm:P55_has_current_location :hall .
        :e crm:P108_has_produced :o ; crm:P9_consists_of :part ; crm:P4_has_time-span [
            crm:P82a_begin_of_the_begin "1910-01-01T00:00:00"^^xsd:dateTime ; crm:P82b_end_of_the_end "1912-12-31T23:59:59"^^xsd:dateTime ] .
        :v a crm:E21_Person ; crm:P14i_performed :part ; old:P131_is_identified_by [ a old:E82_Actor_Appellation ; rdfs:label "Tom Varga" ] .
        :i a crm:E42_Identifier ; crm:P190_has_symbolic_content "7" ; crm:P1i_identifies :o ."""), findings=findings)  # fmt: skip
    assert canonical(graph) == canonical(turtle(""":o dc:title "Lamp" ; dcterms:medium "brass" ; dcterms:created "1910/1912" ; dcterms:creator :v ;
        dc:identifier "7" ; dc:type dcmitype:PhysicalObject . :v a dcterms:Agent, foaf:Person ; foaf:name "Tom Varga" ; rdf:value "Tom Varga" ."""))  # fmt: skip
    assert findings[0].message.endswith("crm:P55_has_current_location (1)")


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    "normalise", [lambda graph, findings: graph, dctm.normalise], ids=["raw", "normalised"]
)
def test_real_records_give_valid_crm_and_come_back(normalise):
    corpus = SHARED / "corpus"
    paths = [
        *sorted(corpus.glob("oai/*"), key=lambda p: p.stat().st_size)[:12],
        *(
            corpus / n
            for n in ("dkabm/paired", "ead", "lido/example1.xml", "marc/marc21/dnb_mono.xml")
        ),
    ]
    graph = normalise(dctm.read(paths, findings=[]), findings=[])
    crm = dctm.to_crm(graph, findings=[])
    assert list(faults(crm, published())) == []
    assert values(graph) - values(dctm.from_crm(crm, findings=[])) == set()
    assert (None, DCTERMS.creator, None) not in crm and (None, FOAF.name, None) not in crm
