import pytest
from rdflib import DC

import dctm
from tests.samples import NAMESPACES, has

FOAF = 'xmlns:foaf="http://xmlns.com/foaf/0.1/"'


def record(fields):
    return f"<record {NAMESPACES} {FOAF}><dc:title>Fog</dc:title>{fields}</record>"


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("<p>Low tide.</p><p>High wind.</p>", "Low tide. High wind."),
        ("<p>Low tide.</p>\n<p>High wind.</p>", "Low tide.\nHigh wind."),
        ("Low<br/>tide", "Low tide"),
        ("<ul><li>Rope</li><li>Tar</li></ul>", "Rope Tar"),
        ("H<sub>2</sub>O", "H2O"),
        ("<i>Sea</i><b>side</b>", "Seaside"),
    ],
)
def test_blocks_are_parted_and_words_are_not(read, markup, text):
    graph, findings = read(record(f"<dc:description>{markup}</dc:description>"))
    assert ([str(each) for each in graph.objects(None, DC.description)], findings) == ([text], [])


@pytest.mark.parametrize(
    "name",
    [
        "<foaf:name>Marta Quill</foaf:name>",
        "<foaf:givenName>Marta</foaf:givenName><foaf:familyName>Quill</foaf:familyName>",
    ],
)
def test_a_person_gives_a_name_and_the_rest_is_counted(read, name):
    person = f"<foaf:Person>{name}<foaf:nick>mq</foaf:nick></foaf:Person>"
    graph, findings = read(record(f"<dc:creator>{person}</dc:creator>"))
    agent = '[ a foaf:Person ; foaf:name "Marta Quill" ]'
    assert has(dctm.normalise(graph), f"?r dcterms:creator {agent}")
    assert [(each.field, each.value) for each in findings] == [("Person/nick", "mq")]


def test_a_list_gives_a_value_for_each_member(read):
    graph, _ = read(record("<dc:subject><term>Fog</term><term>Rope</term></dc:subject>"))
    assert has(graph, '?r dc:subject "Fog", "Rope"')


def test_fields_with_no_name_among_them_are_joined_with_a_warning(read):
    graph, findings = read(
        record("<dc:coverage><town>Orbeck</town><land>Norland</land></dc:coverage>")
    )
    assert has(graph, '?r dc:coverage "Orbeck Norland"')
    assert [each.rule for each in findings] == ["weak-guess"]
