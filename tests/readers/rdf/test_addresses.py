import json

import pytest
from rdflib import DC

import dctm
from tests.readers.rdf.samples import TITLE
from tests.samples import rdfxml

BASE = "https://example.org/"
FORMS = {
    "ttl": lambda iri, title: f'<{iri}> {TITLE} "{title}" .',
    "rdf": lambda iri, title: rdfxml(f'<rdf:Description rdf:about="{iri}" dc:title="{title}"/>'),
    "jsonld": lambda iri, title: json.dumps({"@id": iri, DC.title: title}),
}


def subjects(paths, base=BASE):
    graph = dctm.read(paths, base=base, findings=[])
    return {str(title): str(subject) for subject, title in graph.subject_objects(DC.title)}


@pytest.mark.parametrize("suffix", FORMS)
@pytest.mark.parametrize("iri", ["", "#x"])
def test_files_about_themselves_are_two_records_under_a_base(file, suffix, iri):
    one, two = (file(f"{name}.{suffix}", FORMS[suffix](iri, name)) for name in "ab")
    assert subjects([one, two]) == {"a": BASE + iri, "b": f"{BASE}b.{suffix}{iri}"}
    assert subjects(two) == {"b": BASE + iri}


@pytest.mark.parametrize("suffix", FORMS)
@pytest.mark.parametrize("iri", [BASE, BASE + "#x", "items/1"])
def test_any_other_iri_names_one_thing_in_all_files(file, suffix, iri):
    paths = [file(f"{name}.{suffix}", FORMS[suffix](iri, name)) for name in "ab"]
    assert subjects(paths) == dict.fromkeys("ab", BASE + iri.removeprefix(BASE))


@pytest.mark.parametrize("base", [BASE + "data", BASE + "ns#", BASE + "?q=1", "urn:x:"])
def test_the_base_may_have_any_form(file, base):
    found = subjects([file(f"{name}.ttl", FORMS["ttl"]("", name)) for name in "ab"], base)
    assert found["a"] == base.rstrip("#")
    assert found["b"].startswith(found["a"]) and found["b"].endswith("b.ttl")


def test_names_that_do_not_meet_stay_under_the_base(file):
    one = file("a.ttl", f'@prefix : <#> . :a {TITLE} "a" .')
    two = file("b.ttl", f'@prefix : <> . <#b> {TITLE} "b" . :c {TITLE} "c" .')
    assert subjects([one, two]) == {"a": BASE + "#a", "b": BASE + "#b", "c": BASE + "c"}


def test_the_ids_of_two_topic_maps_stay_apart_under_any_base(cli, file):
    paths = [file(f"{name}.ltm", f'[x = "{name}"]') for name in "ab"]
    result = cli("convert", *paths, "--base", BASE + "data", "--to", "jtm")
    topics = json.loads(result.stdout)["topics"]
    assert [len(each["names"]) for each in topics if "names" in each] == [1, 1]
