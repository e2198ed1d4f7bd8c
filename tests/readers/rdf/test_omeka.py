import json

import pytest

from tests.readers.markers import Markers, check_account
from tests.samples import has

SITE = "http://example.org/"


def item(number, is_public=True, context=SITE + "api-context", **members):
    members = {key.replace("__", ":"): value for key, value in members.items()}
    own = {"@id": f"{SITE}{number}", "o:id": number, "o:is_public": is_public}
    return ({"@context": context} if context else {}) | own | members


def text(value, is_public=True, **more):
    return {"type": "literal", "property_id": 1, "is_public": is_public, "@value": value, **more}


def link(number, is_public=True, **more):
    return {"type": "resource", "is_public": is_public, "@id": f"{SITE}{number}", **more}


def test_omeka_s_needs_no_context(read):
    members = {
        "o:thumbnail": None,
        "dcterms:title": [text("Fog", **{"@language": "en"})],
        "dcterms:license": [link("free", **{"o:label": "Free"})],
        "local:shelf": [text("B2")],
    }
    graph, findings = read(json.dumps([item(1, **members)]))
    assert has(graph, '<http://example.org/1> dcterms:title "Fog"@en ; dcterms:license :free')
    assert [(each.field, each.value) for each in findings] == [("local:shelf", "B2")]
    assert "--context" in findings[0].remedy


def test_a_file_of_one_private_item_is_no_error(read):
    graph, findings = read(json.dumps([item(1, False, dcterms__title=[text("Fog")])]))
    assert (len(graph), {each.rule for each in findings}) == (0, {"private-value"})


def with_secrets(context):
    annotation = {"@annotation": {"dcterms:source": [text("secret note", False)]}}
    reverse = {"dcterms:relation": [{"@id": f"{SITE}1"}, {"@id": f"{SITE}2", "o:title": "secret"}]}
    return [
        item(
            1,
            context=context,
            o__title="secret title",
            dcterms__title=[text("secret title", False), text("Fog", **annotation)],
            dcterms__relation=[link(2, display_title="secret item"), link(4, False)],
            local__price=[text("secret price", False)],
        ),
        item(2, False, context, dcterms__title=[text("secret item")]),
        item(3, True, context, o__item={"@id": f"{SITE}2"}, o__source="secret.jpg"),
        item(4, True, context, **{"@reverse": reverse}),
    ]


@pytest.mark.parametrize(
    "context",
    [SITE + "api-context", None, {"o": "a:o#", "dcterms": "http://purl.org/dc/terms/"}],
)
def test_what_is_private_is_left_out_and_never_quoted(read, context):
    graph, findings = read(json.dumps(with_secrets(context)))
    assert "secret" not in f"{list(graph)} {findings}"
    assert has(graph, '?s dcterms:title "Fog"')
    assert not has(graph, "?s dcterms:relation ?o")
    assert sum(each.count for each in findings if each.rule == "private-value") == 10
    graph, findings = read(json.dumps(with_secrets(context)), include_private=True)
    assert has(graph, '?s dcterms:title "secret title" . ?t dcterms:title "secret item"')
    assert "private-value" not in [each.rule for each in findings]


@pytest.mark.parametrize("seed", range(10))
def test_every_value_is_read_or_counted(file, seed):
    mark = Markers(seed)
    dice = mark.dice

    def value():
        extra = {key: mark() for key in dice.sample(["o:label", "note", "@annotation", "x:y"], 2)}
        return dice.choice([text, link])(mark(), dice.random() < 0.8, **extra)

    def members():
        keys = dice.sample(["dcterms:title", "foaf:name", "local:shelf", "plain", "o:media"], 3)
        return {key: [value(), value()] for key in keys}

    items = [item(1), *(item(n, dice.random() < 0.8, **members()) for n in range(2, 6))]
    check_account(file("a.json", json.dumps(items)), mark)
