import pytest

from tests.readers.xml.samples import C, R, T, records
from tests.samples import NAMESPACES, has


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (T("A") + C("M"), [["A", "M"]]),
        (
            f"<hits>2</hits><hit><data>{T('A')}</data></hit><hit><data>{T('B')}{C('M')}</data></hit>",
            [["A"], ["B", "M"]],
        ),
        (f"<main>{T('A')}{C('M')}</main><admin>{R('Free')}</admin>", [["A", "Free", "M"]]),
        (f"<names><name>{C('M')}</name><name>{C('T')}</name></names>{T('A')}", [["A", "M", "T"]]),
        (f"<book>{T('A')}</book><map>{T('B')}</map><film>{T('C')}</film>", [["A"], ["B"], ["C"]]),
        (
            f"<page><r>{T('A')}</r></page><page><r>{T('B')}</r><r>{T('C')}</r></page>",
            [["A"], ["B"], ["C"]],
        ),
        (f"<item><title/>{C('M')}</item><item><title/>{C('T')}</item>", [["M"], ["T"]]),
        (f"{T('Feed')}<item>{T('A')}</item><item>{T('A')}</item>", [["A"], ["A"], ["Feed"]]),
    ],
)
def test_a_record_is_what_repeats(read, body, expected):
    assert records(read(f"<all {NAMESPACES}>{body}</all>")[0]) == expected


def test_language_is_inherited_and_schemes_are_kept_in_any_wrapper(read):
    date = '<dc:date xsi:type="dcterms:W3CDTF" xml:lang="">1931</dc:date>'
    graph, findings = read(f'<a {NAMESPACES} xml:lang="da"><b>{T("Tåge")}{date}</b></a>')
    assert has(graph, '?r dc:title "Tåge"@da ; dc:date "1931"^^dcterms:W3CDTF')
    assert findings == []


@pytest.mark.parametrize(
    ("body", "is_doubtful"),
    [
        (T("A") + C("M") + T("B") + C("T"), True),
        (f"{T('A')}<series>{T('B')}</series>", True),
        (f"<item>{C('M')}</item><item>{C('T')}</item>", True),
        (T("A") + T("B") + C("M") + C("T"), False),
        (f"{T('A')}<name>{C('M')}</name><name>{C('T')}</name>", False),
        (f"{T('A')}<dcterms:isPartOf>{T('B')}</dcterms:isPartOf>", False),
    ],
)
def test_one_record_with_the_shape_of_several_is_a_weak_guess(read, body, is_doubtful):
    graph, findings = read(f"<all {NAMESPACES}>{body}</all>")
    assert len(records(graph)) == 1
    assert [each.rule for each in findings] == ["weak-guess"] * is_doubtful


@pytest.mark.parametrize("lost", ["<r>&lt;dc:title>C&lt;/dc:title></r>", '<r dc:title="C"/>'])
def test_a_record_in_a_form_that_is_not_read_is_reported_as_lost(read, lost):
    _, findings = read(f"<all {NAMESPACES}><r>{T('A')}</r><r>{T('B')}</r>{lost}</all>")
    assert [each.rule for each in findings] == ["lost-record"]


def test_a_licence_in_rdf_does_not_hide_the_record(read):
    licence = f"<rdf:RDF><rdf:Description>{R('Free')}</rdf:Description></rdf:RDF>"
    graph, _ = read(f"<mets {NAMESPACES}><dmd>{T('Fog')}</dmd><amd>{licence}</amd></mets>")
    assert records(graph) == [["Fog", "Free"]]


@pytest.mark.parametrize(
    "private",
    [
        '<x:note audience="internal"><x:p>secret</x:p></x:note>',
        '<x:datafield tag="541" ind1="0"><x:subfield>secret</x:subfield></x:datafield>',
    ],
)
def test_what_enclosed_ead_or_marc_marks_as_private_stays_private(read, private):
    body = f"<r>{T('A')}{private}</r><r>{T('B')}</r>{private}"
    content = f'<all {NAMESPACES} xmlns:x="http://example.org/">{body}</all>'
    graph, findings = read(content)
    assert "secret" not in f"{list(graph)} {findings}"
    assert [(each.rule, each.count) for each in findings] == [("private-value", 1)] * 2
    assert "secret" in str(list(read(content, include_private=True)[0]))
