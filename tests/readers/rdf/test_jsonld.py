import json

import pytest
from rdflib import DC

import dctm
from dctm.readers.rdf import jsontext
from tests.readers.markers import Markers, check_account
from tests.samples import titles

CONTEXT = {
    "title": DC.title,
    "id": "@id",
    "value": "@value",
    "hidden": None,
    "gone": {"@id": None},
    "link": {"@id": "a:link", "@type": "@id"},
    "indexed": {"@id": "a:indexed", "@container": "@index"},
    "languages": {"@id": "a:languages", "@container": "@language"},
    "graph": {"@id": "a:graph", "@container": "@graph"},
    "json": {"@id": "a:json", "@type": "@json"},
    "scoped": {"@id": "a:scoped", "@context": {"title": None}},
    "Typed": {"@id": "a:Typed", "@context": {"title": None}},
}


def generate(mark):
    dice = mark.dice

    def value(depth):
        kinds = [
            mark,
            lambda: {"value": mark(), "@language": "en", "@index": mark()},
            lambda: {"@value": mark(), "note": mark()},
            lambda: {"@id": f"a:{mark()} {mark()}"},
        ]
        if depth:
            kinds += [
                lambda: node(depth - 1),
                lambda: [value(depth - 1), value(depth - 1)],
                lambda: {dice.choice(["@list", "@set"]): [value(depth - 1)], "@index": mark()},
            ]
        return dice.choice(kinds)()

    def node(depth):
        members = dict.fromkeys(
            ["title", "hidden", "gone", "shelf", "shelf mark", "a:p q", "scoped", "@odd"],
            lambda: value(depth),
        ) | {
            "@type": lambda: "Typed",
            "@language": mark,
            "@index": mark,
            "link": lambda: f"a {mark()}",
            "indexed": lambda: {mark(): value(depth)},
            "languages": lambda: {"pt_BR": mark()},
            "json": lambda: {"hidden": mark()},
            "@graph": lambda: [value(depth), value(depth)],
            "graph": lambda: [mark(), node(0)],
            "@included": lambda: [node(0)],
            "@nest": lambda: {"title": mark(), "hidden": mark()},
            "@reverse": lambda: {"a:by": {"@id": f"a:{mark()}"}, "hidden": mark()},
        }
        chosen = {key: members[key]() for key in dice.sample(list(members), dice.randint(0, 3))}
        return {"id": f"a:{mark()}", **chosen}

    return [
        {"@id": "a:a", "title": "Fog"},
        *(value(2) for _ in range(4)),
        *(node(2) for _ in range(6)),
    ]


@pytest.mark.parametrize("seed", range(30))
def test_every_value_is_read_or_counted(file, seed):
    mark = Markers(seed)
    text = json.dumps({"@context": CONTEXT, "@graph": generate(mark)})
    _, findings = check_account(file("a.jsonld", text), mark)
    assert "unreadable" not in [each.rule for each in findings]


@pytest.mark.parametrize("order", [["@context", "@graph"], ["@graph", "@context"]])
def test_a_file_too_large_to_hold_is_counted_alike(read, order):
    nodes = [{"title": "Fog " * 9000, "hidden": "B2"}] * 40
    members = {"@context": CONTEXT, "@graph": [*nodes, "free"]}
    text = json.dumps({key: members[key] for key in order})
    assert len(text) > 2 * jsontext._WINDOW
    graph, findings = read(text, "a.jsonld", syntax="jsonld")
    assert len(graph) == 40
    assert [(each.value, each.count) for each in findings] == [("B2", 40), ("free", 1)]


def test_a_node_with_no_key_that_is_mapped_is_a_lost_record(read):
    graph, findings = read(json.dumps([{"@id": "a:a", DC.title: "Fog"}, {"@id": "a:b", "t": "X"}]))
    assert titles(graph) == ["Fog"]
    assert {(each.rule, each.record) for each in findings} == {
        ("lost-record", "a:b"),
        ("skipped-value", None),
    }


def test_a_stray_key_does_not_cost_the_value_or_the_node(read):
    value = {"note": "B2", "@value": "Fog", "remark": "B3"}
    graph, findings = read(json.dumps({"@language": "en", "@id": "a:a", DC.title: value}))
    assert (titles(graph), [each.value for each in findings]) == (["Fog"], ["en", "B2", "B3"])


def test_a_file_that_is_cut_off_in_a_value_keeps_what_came_before(read):
    text = json.dumps([{"@id": f"a:{n}", DC.title: {"@value": n}} for n in ("Fog", "Mist")])
    graph, findings = read(text[:-6])
    assert (titles(graph), [each.rule for each in findings]) == (["Fog"], ["unreadable"])


def test_a_bad_value_costs_only_itself(read):
    bad = {"@value": "Mist", "@language": "en", "@type": "a:type"}
    graph, findings = read(json.dumps([{"@id": "a:a", DC.title: bad}, {DC.title: "Fog"}]))
    assert (titles(graph), [each.rule for each in findings]) == (["Fog"], ["unreadable"])


@pytest.mark.parametrize(
    ("container", "value"),
    [
        ("@graph", {"@list": []}),
        ("@graph", [{"@set": ["a"]}]),
        (["@graph", "@id"], [{"a:g": {"@set": "a"}}]),
    ],
)
def test_a_list_in_place_of_a_graph_is_refused(read, container, value):
    context = {"graph": {"@id": "a:graph", "@container": container}}
    with pytest.raises(dctm.DctmError, match="write a plain array"):
        read(json.dumps({"@context": context, "graph": value}))
