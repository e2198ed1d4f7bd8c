"""Dublin Core to a topic map and back."""

import functools
from unittest import mock

import pytest
import rdflib
from hypothesis import given, settings
from lxml import etree
from rdflib import RDF

import dctm
from tests.samples import (
    EX,
    EXAMPLE,
    PREFIXES,
    ROOT,
    SHARED,
    canonical,
    needs_shared,
    parse,
    shared_files,
    turtle,
)
from tests.strategies import graphs

TM = rdflib.Namespace("https://w3id.org/dctm/tm#")
LANG = "http://www.topicmaps.org/xtm/1.0/language.xtm#"
XTM = {"x": "http://www.topicmaps.org/xtm/"}


def has(graph, pattern):
    prefixes = PREFIXES.replace("@prefix", "PREFIX").replace(" .\n", "\n")
    return graph.query(f"{prefixes} ASK {{ {pattern} }}").askAnswer


@functools.cache
def schema():
    return etree.RelaxNG(etree.parse(SHARED / "topicmaps/schemas/xtm2.rng"))


def check_xtm(path):
    tree = etree.parse(path)
    if SHARED.is_dir():
        schema().assertValid(tree)
    declared = set(tree.xpath("x:topic/x:subjectIdentifier/@href", namespaces=XTM))
    declared |= {f"#{each}" for each in tree.xpath("x:topic/@id", namespaces=XTM)}
    for reference in tree.iter("{*}subjectIdentifierRef", "{*}topicRef"):
        assert reference.get("href") in declared
    return tree


@pytest.mark.parametrize(
    ("data", "pattern"),
    [
        (
            ':a dc:title "Fog"@en-gb',
            f':a tm:name [ tm:type dc:title ; tm:value "Fog" ; tm:scope <{LANG}en-GB> ]',
        ),
        (
            ':a dcterms:issued "01"^^xsd:int',
            ':a tm:occurrence [ tm:type dcterms:issued ; tm:value ?v ] FILTER (STR(?v) = "01")',
        ),
        (":a dcterms:license :free", f':a tm:occurrence [ tm:value "{EX.free}"^^xsd:anyURI ]'),
        (
            ':a dc:creator "Marta" . :b dc:creator "Marta"',
            '[ iso:resource :a ; iso:value ?v ] . [ iso:resource :b ; iso:value ?v ] . ?v tm:name [ tm:value "Marta" ]',
        ),
        (
            ":a dc:creator :b",
            'dc:creator tm:name [ tm:value "Creator" ] . iso:value tm:name [ tm:value "Value" ]',
        ),
        (
            ':a dc:creator :b . :b a foaf:Person ; foaf:name "Tom"',
            ':b tm:instanceOf foaf:Person ; tm:name [ tm:value "Tom" ]',
        ),
        (
            ':a dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ]',
            '[ tm:associationType dc:subject ; tm:scope dcterms:LCSH ; iso:value [ tm:name [ tm:value "Fog" ] ] ]',
        ),
        (":a dc:title :b", "[ tm:associationType dc:title ; iso:value :b ]"),
        (
            ':a :shelf "B2"',
            ":a tm:occurrence [ tm:type :shelf ] . :shelf tm:instanceOf <https://w3id.org/dctm/ProfileTerm>",
        ),
        (
            ':a :motto "Ho" . :motto rdfs:subPropertyOf dcterms:alternative',
            ":a tm:name [ tm:type :motto ]",
        ),
    ],
)
def test_each_statement_takes_peppers_form(data, pattern):
    assert has(dctm.to_topic_map(turtle(f"{data} .")), pattern)


@given(graphs)
@settings(max_examples=200)
def test_any_graph_comes_back_from_xtm(tmp_path, graph):
    dctm.write(graph, path := tmp_path / "map.xtm")
    check_xtm(path)
    assert canonical(dctm.read(path)) == canonical(graph)


@given(graphs)
def test_any_graph_comes_back_from_the_rdf_form(graph):
    assert canonical(dctm.from_topic_map(dctm.to_topic_map(graph))) == canonical(graph)


@pytest.mark.parametrize("syntax", ["nt", "ttl", "jsonld", "rdfxml"])
def test_the_rdf_form_on_the_command_line_is_the_same_map(cli, syntax):
    cli("convert", EXAMPLE, "--model", "topicmap", "--to", syntax, "-o", "map")
    assert cli("convert", "map", "--to", "xtm").stdout_bytes.count(b"<association>") > 30
    expected = dctm.read(EXAMPLE, findings=[])
    assert canonical(dctm.read("map")) == canonical(dctm.to_topic_map(expected))
    assert canonical(parse(cli("convert", "map", "--model", "dc").stdout, "turtle")) == canonical(
        expected
    )


def test_batches_share_topics_and_see_each_others_schemes(cli, file):
    records = "".join(f':r{n} dc:creator "Marta" ; dc:subject :fog, _:mist .\n' for n in range(900))
    schemes = (
        ":fog dcam:memberOf dcterms:LCSH . _:mist dcam:memberOf dcterms:DDC ; rdf:value '551' ."
    )
    path = file("a.ttl", PREFIXES + records + schemes)
    cli("convert", path, "-o", "a.xtm")
    tree = check_xtm("a.xtm")
    assert len(tree.xpath("//x:value[. = 'Marta']", namespaces=XTM)) == 1
    assert len(tree.xpath("//x:association/x:scope", namespaces=XTM)) == 1800
    assert canonical(dctm.read("a.xtm")) == canonical(dctm.read(path))


def test_about_and_locators(cli, file):
    path = file(
        "a.ttl", PREFIXES + ':map dc:title "Map" ; dc:source <http://example.org/files/1> .'
    )
    cli("convert", path, "--about", EX["map"], "--locators", EX["files/"], "-o", "a.xtm")
    tree = check_xtm("a.xtm")
    assert tree.xpath("x:reifier/*/@href", namespaces=XTM) == [str(EX["map"])]
    assert tree.xpath("//x:subjectLocator/@href", namespaces=XTM) == [str(EX["files/1"])]
    assert canonical(dctm.read("a.xtm")) == canonical(dctm.read(path))


def _on_rdflib(graph, derived, constructed):
    dataset = rdflib.Dataset()
    for triple in graph:
        dataset.default_graph.add(triple)
    vocab = dataset.graph(rdflib.URIRef("https://w3id.org/dctm/vocab"))
    for name in ("dcmi", "pepper", "mapping"):
        vocab.parse(ROOT / f"vocab/{name}.ttl")
    result = rdflib.Graph()
    with mock.patch("rdflib.NORMALIZE_LITERALS", False):
        for pattern, target in (
            *((each, dataset.default_graph) for each in derived),
            *((each, result) for each in constructed),
        ):
            for path in sorted((ROOT / "queries/topicmap").glob(pattern)):
                for triple in list(dataset.query(path.read_text())):
                    target.add(triple)
    return result


def test_rdflib_gets_the_same_from_the_same_query_files():
    graph = dctm.normalise(dctm.read(EXAMPLE, findings=[]), findings=[]) + turtle(
        ':x dc:type "07"^^xsd:int, "Kort"@da-DK ; dc:source "a:b"^^xsd:anyURI ; dc:identifier :x ; :p [ dc:identifier "a:c" ] .'
    )
    ours = dctm.to_topic_map(graph)
    theirs = _on_rdflib(graph, [], ["pepper/*.rq"])
    theirs.add((rdflib.BNode(), RDF.type, TM.TopicMap))
    assert canonical(dctm.to_topic_map(theirs)) == canonical(ours)
    assert canonical(_on_rdflib(ours, ["back/[12]*/*.rq"], ["back/[34]*/*.rq"])) == canonical(graph)


FOREIGN = f"""
@prefix old: <http://psi.ontopia.net/metadata/#> .
@prefix tmdm: <http://psi.topicmaps.org/iso13250/model/> .
[] a tm:TopicMap .
_:book tm:name [ tm:value "Fog" ; tm:variant [ tm:value "fog" ; tm:scope :sort ] ] ;
    tm:occurrence [ tm:type dc:identifier ; tm:value "{EX.book}" ], [ tm:type :shelf ; tm:value "B2" ],
        [ tm:type <http://psi.semports.org/dc/description> ; tm:value "Tåge" ;
          tm:scope <http://psi.oasis-open.org/iso/639/#dan>, :draft ],
        [ tm:type dc:date ; tm:value "1931" ; tm:scope dcterms:W3CDTF ],
        [ tm:type dc:subject ; tm:value "551" ; tm:scope dcterms:DDC ] .
_:marta tm:name [ tm:value "Marta" ] .
:tom tm:subjectIdentifier :varga .
[] tm:associationType :wrote ; :work _:book ; old:value _:marta .
[] tm:associationType dc:publisher ; old:resource _:book ; iso:value :tom .
[] tm:associationType tmdm:supertype-subtype ; tmdm:supertype dc:creator ; tmdm:subtype :wrote .
[] tm:associationType tmdm:supertype-subtype ; tmdm:supertype iso:resource ; tmdm:subtype :thing .
[] tm:associationType tmdm:supertype-subtype ; tmdm:supertype :thing ; tmdm:subtype :work .
"""


def test_the_way_back_reads_what_people_wrote_and_says_what_it_ignored():
    findings = []
    graph = dctm.from_topic_map(turtle(FOREIGN), findings=findings)
    expected = f""":book dc:title "Fog" ; dc:identifier "{EX.book}" ; dc:description "Tåge"@dan ;
        dc:date "1931"^^dcterms:W3CDTF ; dc:subject [ dcam:memberOf dcterms:DDC ; rdf:value "551" ] ;
        dc:creator [ rdf:value "Marta" ] ; dc:publisher :tom ."""
    assert canonical(graph) == canonical(turtle(expected))
    assert [each.message for each in findings] == [
        "ignored associations of other vocabularies: 3",
        "ignored further identifiers of resources: 1",
        "ignored names and occurrences of other vocabularies: 1",
        "ignored scopes that are neither a language nor an encoding scheme: 1",
        "ignored variant names: 1",
    ]


def test_a_whole_map_survives_xtm(tmp_path):
    expected = dctm.to_topic_map(turtle(FOREIGN))
    dctm.write(expected, path := tmp_path / "a.xtm")
    check_xtm(path)
    assert len(dctm.read(path, model="topicmap").query(f"SELECT * {{ ?s <{TM}value> ?o }}")) == 8
    assert canonical(dctm.read(path, findings=[])) == canonical(
        dctm.from_topic_map(expected, findings=[])
    )


def test_an_invalid_map_is_refused_with_its_line(cli, file):
    text = (
        f'<topicMap xmlns="{XTM["x"]}" version="2.1">\n<topic id="a">\n<name/></topic></topicMap>'
    )
    result = cli("convert", file("a.xtm", text))
    assert result.exit_code == 2
    assert "a.xtm, line 3: <name> needs exactly one <value>" in result.stderr


@needs_shared
@pytest.mark.parametrize("path", shared_files("corpus/oai/*"))
def test_every_real_harvest_comes_back_from_xtm(tmp_path, path):
    if path.name.startswith(("error_", "dim_", "dltn_xoai")):
        pytest.skip("it has no Dublin Core that dctm reads")
    graph = dctm.read(path, findings=[])
    dctm.write(graph, xtm := tmp_path / "map.xtm")
    check_xtm(xtm)
    assert canonical(dctm.read(xtm)) == canonical(graph)
