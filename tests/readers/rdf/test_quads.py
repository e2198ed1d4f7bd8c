import json

from rdflib import DC

from tests.readers.rdf.samples import TITLE
from tests.samples import (
    titles,
)


def test_a_json_key_that_the_context_does_not_map_is_reported(read):
    _, findings = read(json.dumps({"@id": "a:a", DC.title: "Fog", "shelf": "B2"}))
    assert [(each.rule, each.value) for each in findings] == [("skipped-value", "B2")]


def test_a_dublin_core_prefix_that_is_not_declared_is_mended(read):
    graph, findings = read(json.dumps({"@id": "a:a", "dc:title": "Fog", "dc:shelf": "B2"}))
    assert (titles(graph), len(graph)) == (["Fog"], 2)
    assert [each.rule for each in findings] == ["repaired-term"]


def test_a_triple_term_is_reported(read):
    graph, findings = read(f'<a:a> {TITLE} "Fog" ; <a:says> <<( <a:a> <a:b> <a:c> )>> .')
    assert titles(graph) == ["Fog"]
    assert "RDF 1.2" in findings[0].message
