import pytest
from rdflib import URIRef

import dctm
from tests.readers.rdf.samples import SAMPLE, TITLE
from tests.samples import (
    EX,
    canonical,
    rdfxml,
    titles,
    turtle,
)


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


def test_relative_iris_do_not_depend_on_the_folder(read):
    content = f'<#a> {TITLE} "Fog" .'
    assert set(read(content, "deep/in/x.ttl")[0].subjects()) == {URIRef("file:///x.ttl#a")}
    assert set(read(content, base=str(EX))[0].subjects()) == {EX["#a"]}


def test_blank_nodes_and_relative_iris_of_two_files_stay_apart(file):
    content = f'_:a {TITLE} "Fog" . <> {TITLE} "Mist" .'
    assert len(dctm.read([file("a/dc.ttl", content), file("b/dc.ttl", content)])) == 4


def test_windows_text_that_looks_like_utf8_in_one_place(read):
    title = "“CAFÉ” på hjørnet"
    assert titles(read(f'<a:a> {TITLE} "{title}" .'.encode("cp1252"))[0]) == [title]
