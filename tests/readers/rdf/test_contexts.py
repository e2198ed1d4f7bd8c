import json

import pytest
from rdflib import DC

import dctm
from tests.samples import has, titles


def test_a_remote_context_can_be_supplied(read, file):
    context = file("context.json", json.dumps({"@context": {"title": DC.title}}))
    text = json.dumps(
        {"@context": ["https://example.org/context", {"id": "@id"}], "id": "a:a", "title": "Fog"}
    )
    assert titles(read(text, context=context)[0]) == ["Fog"]
    with pytest.raises(
        dctm.DctmError, match=r"save https://example.org/context and pass it as --context"
    ):
        read(text)


def test_omeka_s_needs_no_context(read):
    item = {
        "@context": "https://example.org/api-context",
        "@id": "http://example.org/1",
        "o:thumbnail": None,
        "dcterms:title": [
            {"type": "literal", "property_id": 1, "@value": "Fog", "@language": "en"}
        ],
        "dcterms:license": [{"type": "uri", "@id": "http://example.org/free", "o:label": "Free"}],
        "local:shelf": [{"@value": "B2"}],
    }
    graph, findings = read(json.dumps([item]))
    assert has(graph, '<http://example.org/1> dcterms:title "Fog"@en ; dcterms:license :free')
    assert ["local:shelf" in each.message for each in findings] == [True]
