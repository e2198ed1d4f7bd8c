import json

import pytest
from rdflib import DC

import dctm
from tests.samples import canonical, titles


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


def test_one_context_for_several_remote_ones_is_a_guess(read, file):
    context = file("context.json", json.dumps({"title": DC.title}))
    nodes = [{"@context": f"https://example.org/{name}", "title": name} for name in "ab"]
    graph, findings = read(json.dumps(nodes), context=context)
    assert (titles(graph), [each.rule for each in findings]) == (["a", "b"], ["weak-guess"])


def test_a_remote_context_costs_no_repeated_key_and_no_digit(read, file):
    context = file("context.json", json.dumps({"title": DC.title}))
    members = '"title": "Fog", "title": "Mist", "a:size": 0.1234567890123456789012}'
    graph, _ = read('{"@context": "a:context", "@id": "a:a", ' + members, context=context)
    assert canonical(graph) == canonical(
        read(f'{{"@context": {context.read_text()}, "@id": "a:a", {members}')[0]
    )
    assert titles(graph) == ["Fog", "Mist"]


def chain(length, define=lambda name: f"{name}:x", last="http://example.org/"):
    return {f"t{n}": define(f"t{n + 1}") for n in range(length)} | {f"t{length}": last}


def nested_chains():
    context = {}
    for _ in range(40):
        context = chain(150, last={"@id": "http://example.org/", "@context": context})
    return context


@pytest.mark.parametrize(
    "context",
    [
        chain(5000),
        chain(5000, lambda name: name),
        [{}, chain(5000, lambda name: {"@id": "a:p", "@type": name})],
        {"scoped": {"@id": "a:p", "@context": chain(5000)}},
        nested_chains(),
    ],
)
@pytest.mark.parametrize("end", ["}", ', "a:cut": ['])
def test_too_long_a_chain_of_terms_is_refused(read, context, end):
    text = json.dumps({"@id": "a:a", "a:p": "Fog", "@context": context})[:-1] + end
    with pytest.raises(dctm.DctmError, match=r"chain of terms .* limit of 200|cut off"):
        read(text)


def test_a_short_chain_is_read_and_a_circle_is_refused(read):
    assert len(read(json.dumps({"@context": chain(150), "t0": "Fog"}))[0]) == 1
    with pytest.raises(dctm.DctmError, match=r"defines the term t\d+ by itself"):
        read(json.dumps({"@context": chain(5000, last="t0:x"), "t0": "Fog"}))


@pytest.mark.parametrize("values", [[{"@context": {}, "t0": "Fog"}] * 3000, {"s": ["Fog"] * 3000}])
def test_a_large_context_that_is_copied_for_each_value_is_refused(read, values):
    terms = {f"t{n}": f"a:{n}" for n in range(5000)} | {"s": {"@id": "a:s", "@context": {}}}
    with pytest.raises(dctm.DctmError, match="limit of 2,000,000 terms"):
        read(json.dumps({"@context": terms, "@graph": values}))
