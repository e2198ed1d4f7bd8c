import pytest
import rdflib
from rdflib import DCTERMS, OWL, RDF, RDFS

from tests.samples import DCAM, ROOT, SHARED, needs_shared, parse

RANGE_INCLUDES, DOMAIN_INCLUDES = DCAM.rangeIncludes, DCAM.domainIncludes
FACTS = {RDF.type, RDFS.label, RDFS.domain, RDFS.range, RDFS.subPropertyOf, RDFS.subClassOf}
FACTS |= {RANGE_INCLUDES, DOMAIN_INCLUDES, DCAM.memberOf, OWL.equivalentProperty}


@needs_shared
@pytest.mark.parametrize("edition", ["2012", "2020"])
def test_each_edition_says_what_dcmi_published(cli, edition):
    reference = rdflib.Graph()
    for path in (SHARED / f"corpus/reference/dcmi-{edition}").glob("*.ttl"):
        reference.parse(path)
    ours = set(parse(cli("terms", "--edition", edition).stdout, "turtle"))
    if edition == "2012":
        ours = {triple for triple in ours if triple[0] not in (RANGE_INCLUDES, DOMAIN_INCLUDES)}
    assert ours == {triple for triple in reference if triple[1] in FACTS}


def test_terms_gives_both_editions_by_default(cli):
    graph = parse(cli("terms", "--to", "nt").stdout, "nt")
    assert (DCTERMS.creator, RDFS.range, DCTERMS.Agent) in graph
    assert (DCTERMS.creator, RANGE_INCLUDES, DCTERMS.Agent) in graph


def test_peppers_table_gives_every_property_one_form():
    terms = rdflib.Graph().parse(ROOT / "vocab/dcmi.ttl").subjects(RDF.type, RDF.Property)
    table = rdflib.Graph().parse(ROOT / "vocab/pepper.ttl")
    forms = [
        list(table.objects(term, rdflib.URIRef("https://w3id.org/dctm/form")))
        for term in terms
        if not term.startswith(str(DCAM))
    ]
    assert [len(each) for each in forms] == [1] * 70
