import pytest

import dctm
from tests.readers.xml.samples import C, T, book
from tests.samples import canonical, has, oai, record, titles

THINGS = [T("Fog") + C("Quill"), T("Rope") + C("Varga"), T("Tide") + C("Varga")]


def rules(findings):
    return sorted(each.rule for each in findings if each.rule != "superseded-value")


def test_different_things_under_one_identifier_and_datestamp_stay_apart(read):
    records = [record("oai:x:0", fields) for fields in THINGS]
    graph, findings = read(oai(*records))
    assert (titles(graph), rules(findings)) == (["Fog", "Rope", "Tide"], ["repeated-id"] * 2)
    assert len(set(graph.subjects())) == 3
    assert has(graph, '<oai:x:0> dc:title "Tide" . ?r dc:title "Fog" ; ac:identifier "oai:x:0"')
    assert canonical(read(oai(*reversed(records)))[0]) == canonical(graph)


@pytest.mark.parametrize("again", [THINGS[0], T("Fog")])
def test_a_copy_or_a_shorter_form_is_no_other_record(read, again):
    graph, findings = read(oai(record("oai:x:0", THINGS[0]), record("oai:x:0", again)))
    assert (len(set(graph.subjects())), rules(findings)) == (1, [])


def test_a_later_record_wins_but_the_user_is_told_if_it_is_unlike(read):
    content = oai(record("oai:x:0", THINGS[0], "2020"), record("oai:x:0", THINGS[1], "2021"))
    graph, findings = read(content)
    assert (titles(graph), rules(findings)) == (["Rope"], ["weak-guess"])
    assert "--repeats records" in findings[0].message
    assert titles(read(content, repeats="records")[0]) == ["Fog", "Rope"]
    assert rules(read(content, repeats="versions")[1]) == []


def test_the_user_may_call_a_tie_versions(read):
    graph, _ = read(oai(*(record("oai:x:0", fields) for fields in THINGS)), repeats="versions")
    assert titles(graph) == ["Tide"]


def test_two_harvests_of_one_day_may_hold_two_versions(file):
    versions = {"a.xml": T("Fog") + C("Quil"), "b.xml": T("Fog") + C("Quill")}
    paths = [file(name, oai(record("oai:x:0", fields))) for name, fields in versions.items()]
    assert len(set(dctm.read(paths, findings=[]).subjects())) == 1


def test_two_books_with_one_identifier_are_two_records(file):
    paths = [file(f"{title}.opf", book(T(title) + C("Quill"))) for title in ("Fog", "Rope")]
    findings = []
    graph = dctm.read(paths, source="shelf", base="https://example.org/", findings=findings)
    assert (len(set(graph.subjects())), rules(findings)) == (2, ["repeated-id"])
    assert all(each.startswith("https://example.org/record/") for each in graph.subjects())


def test_a_local_identifier_is_kept_as_a_value(read):
    assert has(read(oai(record("17", T("Fog"))))[0], '?r dc:title "Fog" ; ac:identifier "17"')
