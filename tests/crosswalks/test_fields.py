import pytest
from rdflib import DC, DCTERMS, FOAF, Literal

import dctm
from tests.samples import has


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Dublin Core:Date Created", DCTERMS.created),
        ("DCTERMS:isPartOf", DCTERMS.isPartOf),
        ("dcterms.subject", DCTERMS.subject),
        (" DC.Date.Issued ", DCTERMS.issued),
        ("dc.provenance", DCTERMS.provenance),
        ("dc.identifier.citation", DCTERMS.bibliographicCitation),
        ("dc.source.volume", DC.source),
        ("ALTERNATIVE_TITLE", DCTERMS.alternative),
        ("Author", DC.creator),
        ("foaf:name", FOAF.name),
        ("date-is-approximate", None),
        ("dc.creator.affiliation", None),
        ("original_format", None),
    ],
)
def test_headers_as_people_write_them(read, header, expected):
    graph, findings = read(f"title,{header}\nFog,x\n", "a.csv")
    assert graph.value(None, expected, Literal("x")) if expected else len(graph) == 1
    if not expected:
        assert (findings[0].field, findings[0].count) == (header, 1)
        assert f'"{header}" = ' in findings[0].remedy


def test_qualifiers_give_schemes_and_roles(read):
    graph, _ = read("dc.subject.lcsh[en],dc.contributor.editor\nFog,Marta Quill\n")
    assert has(graph, '?r dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog"@en ]')
    role = "<http://id.loc.gov/vocabulary/relators/edt>"
    assert has(
        dctm.normalise(graph), f'?r dcterms:contributor ?a ; {role} ?a . ?a foaf:name "Marta Quill"'
    )
