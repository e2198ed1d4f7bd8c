import pytest
from lxml import etree

from dctm.sources.xmlstream import inner_xml
from tests.samples import oai, titled, titles


def test_forbidden_characters_cost_nothing_else(read):
    broken = ["Tide\x1a tables", "Salt &amp; Rope", "Fish & chips", "Caf&eacute;", "Bell&#7;"]
    graph, findings = read(oai(*(titled(n, title) for n, title in enumerate(broken))))
    assert titles(graph) == ["Bell", "Café", "Fish & chips", "Salt & Rope", "Tide tables"]
    assert sorted((f.rule, f.line) for f in findings) == [("repaired-xml", n) for n in (2, 4, 5, 6)]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("&#55357;&#56832;", "\U0001f600"),
        ("A&#xD835;&#xdc9c;", "A\U0001d49c"),
        ("Fog&#55357;", "Fog"),
        ("Quill&#146;s", "Quill\u2019s"),
        ("&#x93;Fog&#x94;", "\u201cFog\u201d"),
        ("C&#156;ur", "C\u0153ur"),
        ("&#152;Der&#156; Nebel", "Der Nebel"),
        ("\x98L'\x9cheure", "L'heure"),
        ("Orbeck, Karl &#x98;von&#x9C;", "Orbeck, Karl von"),
    ],
)
def test_references_are_read_as_their_writer_meant(read, written, meant):
    graph, findings = read(oai(titled(1, written)))
    assert titles(graph) == [meant]
    assert {(each.rule, each.line) for each in findings} == {("repaired-xml", 2)}


def test_garbled_quotation_marks_are_no_sorting_marks(read):
    garbled = "\u2018Fog\u2019 and \u201cmist\u201d".encode().decode("latin-1")
    assert titles(read(oai(titled(1, garbled)))[0]) == [garbled]


def test_markup_with_a_relative_namespace_is_kept_as_written():
    assert inner_xml(etree.fromstring('<a>H<b xmlns="x">2</b>O</a>')) == 'H<b xmlns="x">2</b>O'
