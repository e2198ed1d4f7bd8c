import json

import pytest
import rdflib
from rdflib import DC, Literal, URIRef

import dctm
from tests.samples import (
    EX,
    NAMESPACES,
    PREFIXES,
    canonical,
    needs_shared,
    parse,
    rdfxml,
    shared_files,
    titles,
    turtle,
)

SAMPLE = ':a dc:title "Tåge"@da, "Fog" ; dc:creator [ foaf:name "Marta" ] ; dc:relation :b .'
TITLE = f"<{DC.title}>"


@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "pretty-xml", "json-ld"])
def test_what_rdflib_writes_is_told_from_its_content(read, syntax):
    expected = turtle(SAMPLE)
    graph, findings = read(expected.serialize(format=syntax))
    assert canonical(graph) == canonical(expected)
    assert findings == []


@pytest.mark.parametrize("syntax", ["trig", "nquads", "json-ld"])
def test_named_graphs_are_kept(read, syntax):
    expected = parse(f"{PREFIXES} :g {{ {SAMPLE} }} :h {{ :a dc:title 'Fog' }}", "trig")
    assert canonical(read(expected.serialize(format=syntax))[0]) == canonical(expected)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("syntax", ["turtle", "xml", "json-ld"])
def test_any_encoding_gives_the_same_graph(read, syntax, encoding):
    expected = turtle(SAMPLE)
    text = expected.serialize(format=syntax).replace("\n", "\r\n")
    graph, findings = read(text.encode(encoding))
    assert canonical(graph) == canonical(expected)
    assert [each.rule for each in findings] == ["repaired-encoding"] * (encoding == "cp1252")


@pytest.mark.parametrize(
    ("declared", "real", "title"),
    [
        ("ISO-8859-1", "cp1252", "“Tåge”"),
        ("ISO-8859-1", "utf-8", "Tåge"),
        ("koi8-r", "koi8-r", "Туман"),
    ],
)
def test_a_declared_encoding_is_followed_unless_it_is_plainly_wrong(read, declared, real, title):
    body = rdfxml(f'<rdf:Description rdf:about="a:a" dc:title="{title}"/>')
    graph, _ = read(f'<?xml version="1.0" encoding="{declared}"?>{body}'.encode(real))
    assert titles(graph) == [title]


def test_the_encoding_can_be_named(read):
    graph, findings = read(f'<a:a> {TITLE} "Mlha řídká" .'.encode("cp1250"), encoding="cp1250")
    assert (titles(graph), findings) == (["Mlha řídká"], [])


@pytest.mark.parametrize(
    "content",
    [
        f'<http://example.org/map 12.jpg> {TITLE} "Fog" .',
        rdfxml('<rdf:Description rdf:about="http://example.org/map 12.jpg" dc:title="Fog"/>'),
        json.dumps({"@id": "http://example.org/map 12.jpg", DC.title: "Fog"}),
    ],
)
def test_an_iri_with_a_space_is_encoded_and_reported(read, content):
    graph, findings = read(content)
    assert list(graph) == [(EX["map%2012.jpg"], DC.title, Literal("Fog"))]
    assert [each.rule for each in findings] == ["repaired-iri"]


def test_old_and_miscased_terms_become_todays(read):
    graph, findings = read(
        '<a:a> <http://purl.org/dc/elements/1.0/Title> "Fog" ; <https://purl.org/dc/terms/ispartof> <a:b> .'
    )
    assert canonical(graph) == canonical(turtle('<a:a> dc:title "Fog" ; dcterms:isPartOf <a:b> .'))
    assert [each.rule for each in findings] == ["repaired-term"] * 2


def test_rdfxml_inherits_base_and_language(read):
    body = '<rdf:Description about="a"><dc:title>Tåge</dc:title><dc:date xml:lang="">1900</dc:date>'
    graph, findings = read(rdfxml(f"{body}</rdf:Description>", f'xml:lang="da" xml:base="{EX}"'))
    assert canonical(graph) == canonical(turtle(':a dc:title "Tåge"@da ; dc:date "1900" .'))
    assert findings == []


def test_rdfxml_may_leave_out_its_root_or_stand_in_a_wrapper(read):
    node = f'<rdf:Description {NAMESPACES} rdf:about="a:a" dc:title="Fog"/>'
    assert titles(read(node)[0]) == ["Fog"]
    assert titles(
        read(f"<pages>{rdfxml(node)}{rdfxml(node.replace('Fog', 'Mist'))}</pages>")[0]
    ) == ["Fog", "Mist"]


def test_relative_iris_do_not_depend_on_the_folder(read):
    content = f'<#a> {TITLE} "Fog" .'
    assert set(read(content, "deep/in/x.ttl")[0].subjects()) == {URIRef("file:///x.ttl#a")}
    assert set(read(content, base=str(EX))[0].subjects()) == {EX["#a"]}


def test_blank_nodes_and_relative_iris_of_two_files_stay_apart(file):
    content = f'_:a {TITLE} "Fog" . <> {TITLE} "Mist" .'
    assert len(dctm.read([file("a/dc.ttl", content), file("b/dc.ttl", content)])) == 4


@pytest.mark.parametrize("name", ["a.nt", "a.ttl"])
@pytest.mark.parametrize("bad", [f'<a:b> {TITLE} "not closed .', f"<a:b> {TITLE} oops ."])
def test_a_bad_statement_costs_that_statement_alone(read, name, bad):
    graph, findings = read(f'<a:a> {TITLE} "A" .\n{bad}\n<a:c> {TITLE} "C" .\n', name)
    assert titles(graph) == ["A", "C"]
    assert [(each.rule, each.line) for each in findings] == [("unreadable", 2)]


def test_an_error_in_a_named_graph_never_moves_statements_out_of_it(read):
    text = f'<a:z> {TITLE} "Z" . <a:g> {{ <a:b> {TITLE} oops .\n<a:c> {TITLE} "C" . }}'
    graph, findings = read(text, "a.trig")
    assert titles(graph) == ["Z"]
    assert "the rest is not read" in findings[0].message


def test_long_strings_and_comments_may_cross_chunks(read):
    text = "line with [ and ' and # in it\n" * 30_000
    graph, findings = read(f'# it\'s a "comment\n<a:a> {TITLE} """{text}""" . # (\n')
    assert (titles(graph), findings) == ([text], [])


def test_a_json_key_that_the_context_does_not_map_is_reported(read):
    _, findings = read(json.dumps({"@id": "a:a", DC.title: "Fog", "shelf": "B2"}))
    assert [(each.rule, each.value) for each in findings] == [("skipped-value", "B2")]


def test_a_triple_term_is_reported(read):
    graph, findings = read(f'<a:a> {TITLE} "Fog" ; <a:says> <<( <a:a> <a:b> <a:c> )>> .')
    assert titles(graph) == ["Fog"]
    assert "RDF 1.2" in findings[0].message


@needs_shared
@pytest.mark.parametrize(
    "path",
    [
        each
        for pattern in ("pg*", "dcat*", "edm*", "rss*")
        for each in shared_files(f"corpus/rdf/{pattern}")
    ],
)
def test_real_files_give_what_rdflib_reads(path):
    syntax = {".ttl": "turtle", ".jsonld": "json-ld"}.get(path.suffix, "xml")
    expected = parse(path.read_bytes(), syntax)
    graph = dctm.read(path, findings=[])
    assert len(graph) == len(expected)
    literals = [
        {
            str(o)
            for *_, o in g.triples((None,) * 3)
            if isinstance(o, Literal) and o.datatype != rdflib.RDF.XMLLiteral
        }
        for g in (graph, expected)
    ]
    assert literals[0] == literals[1]


def test_properties_written_as_plain_xml_keep_their_text(read):
    body = """<rdf:Description rdf:about=" a:a"><dc:title>A <em>good</em> map</dc:title>
        <dc:date rdf:dataType="a:year">1900</dc:date><dc:subject xsi:type="x">Fog</dc:subject>
        </rdf:Description>"""
    graph, findings = read(rdfxml(body))
    expected = '<a:a> dc:title "A good map" ; dc:date "1900"^^<a:year> ; dc:subject "Fog" .'
    assert canonical(graph) == canonical(turtle(expected))
    assert [each.rule for each in findings] == ["repaired-iri", "skipped-markup", "skipped-markup"]


def test_windows_text_that_looks_like_utf8_in_one_place(read):
    title = "“CAFÉ” på hjørnet"
    assert titles(read(f'<a:a> {TITLE} "{title}" .'.encode("cp1252"))[0]) == [title]
