import json

import pytest
from rdflib import DC, Literal

from tests.readers.rdf.samples import TITLE
from tests.samples import (
    EX,
    canonical,
    rdfxml,
    turtle,
)


@pytest.mark.parametrize(
    "content",
    [
        f'<http://example.org/map 12.jpg> {TITLE} "Fog" .',
        rdfxml('<rdf:Description rdf:about="http://example.org/map 12.jpg" dc:title="Fog"/>'),
        json.dumps({"@id": "http://example.org/map 12.jpg", DC.title: "Fog"}),
    ],
)
def test_an_iri_with_a_space_is_encoded_and_reported(read, content):
    graph, findings = read(content)
    assert list(graph) == [(EX["map%2012.jpg"], DC.title, Literal("Fog"))]
    assert [each.rule for each in findings] == ["repaired-iri"]


def test_old_and_miscased_terms_become_todays(read):
    graph, findings = read(
        '<a:a> <http://purl.org/dc/elements/1.0/Title> "Fog" ; <https://purl.org/dc/terms/ispartof> <a:b> .'
    )
    assert canonical(graph) == canonical(turtle('<a:a> dc:title "Fog" ; dcterms:isPartOf <a:b> .'))
    assert [each.rule for each in findings] == ["repaired-term"] * 2
