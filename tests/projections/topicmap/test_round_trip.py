"""Dublin Core to a topic map and back."""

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
    cxtm,
    has,
    needs_shared,
    parse,
    shared_files,
    turtle,
    xtm_schema,
)
from tests.strategies import graphs

TM = rdflib.Namespace("https://w3id.org/dctm/tm#")
LANG = "http://www.topicmaps.org/xtm/1.0/language.xtm#"
XTM = {"x": "http://www.topicmaps.org/xtm/"}


def check_xtm(path):
    tree = etree.parse(path)
    if SHARED.is_dir():
        xtm_schema().assertValid(tree)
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


@pytest.mark.slow
@pytest.mark.parametrize("mapping", ["pepper", "maicher"])
@pytest.mark.parametrize("syntax", ["xtm", "ctm", "jtm"])
@given(graph=graphs)
@settings(max_examples=80)
def test_any_graph_comes_back_from_a_file(tmp_path, mapping, syntax, graph):
    dctm.write(graph, path := tmp_path / f"map.{syntax}", mapping=mapping)
    if syntax == "xtm":
        check_xtm(path)
    for way_back in {None, mapping}:
        findings = []
        assert canonical(dctm.read(path, mapping=way_back, findings=findings)) == canonical(graph)
        assert findings == []


@pytest.mark.parametrize("mapping", ["pepper", "maicher"])
@given(graph=graphs)
def test_any_graph_comes_back_from_the_rdf_form(mapping, graph):
    topic_map = dctm.to_topic_map(graph, mapping=mapping)
    assert canonical(dctm.from_topic_map(topic_map, mapping=mapping)) == canonical(graph)


@given(graphs)
def test_the_streamed_map_is_the_map_of_the_data_model(tmp_path, graph):
    for syntax in ("xtm", "jtm"):
        dctm.write(graph, tmp_path / f"map.{syntax}")
    assert cxtm(tmp_path / "map.xtm") == cxtm(tmp_path / "map.jtm")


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


@pytest.mark.slow
@pytest.mark.parametrize(("mapping", "rules"), [("pepper", "default"), ("maicher", "maicher")])
def test_rdflib_gets_the_same_from_the_same_query_files(mapping, rules):
    graph = dctm.normalise(dctm.read(EXAMPLE, findings=[]), findings=[]) + turtle(
        ':x dc:type "07"^^xsd:int, "Kort"@da-DK ; dc:source "a:b"^^xsd:anyURI ; dc:identifier :x ; :p [ dc:identifier "a:c" ] .'
    )
    ours = dctm.to_topic_map(graph, mapping=mapping)
    theirs = _on_rdflib(graph, [], [f"{mapping}/*.rq", "common/*.rq"])
    theirs.add((rdflib.BNode(), RDF.type, TM.TopicMap))
    assert canonical(dctm.to_topic_map(theirs)) == canonical(ours)
    derived = [f"back/{folder}/*.rq" for folder in ("types", f"{rules}/identity", "uses")]
    constructed = [f"back/{rules}/{folder}/*.rq" for folder in ("topics", "associations")]
    assert canonical(_on_rdflib(ours, derived, constructed)) == canonical(graph)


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


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("mapping", ["pepper", "maicher"])
@pytest.mark.parametrize("path", shared_files("corpus/oai/*") + shared_files("corpus/rdf/*"))
def test_every_real_file_comes_back_from_xtm(tmp_path, path, mapping):
    if path.name.startswith("error_"):
        pytest.skip("it is an error response")
    graph = dctm.read(path, findings=[])
    dctm.write(graph, xtm := tmp_path / "map.xtm", mapping=mapping)
    check_xtm(xtm)
    assert canonical(dctm.read(xtm, mapping=mapping)) == canonical(graph)


@pytest.mark.parametrize("mapping", ["pepper", "maicher"])
def test_maps_projected_apart_merge_into_the_map_of_the_whole(cli, file, mapping):
    ours = ':a dc:title "A" ; dc:creator "Marta", :tom ; dc:relation :b ; :shelf "B2" .'
    theirs = ':b dc:title "B"@da ; dc:subject "Marta" ; :shelf :top . :tom a foaf:Person ; foaf:name "Tom" .'
    for name, text in (("a", ours), ("b", theirs)):
        cli(
            "convert",
            file(f"{name}.ttl", PREFIXES + text),
            "--mapping",
            mapping,
            "-o",
            f"{name}.xtm",
        )
    together = cli("convert", "a.ttl", "b.ttl", "--mapping", mapping, "--to", "cxtm").stdout
    assert cli("convert", "a.xtm", "b.xtm", "--to", "cxtm").stdout == together
    assert cli("convert", "a.xtm", "b.ttl", "--mapping", mapping, "--to", "cxtm").stdout == together


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        (
            "ItalianOpera.ltm",
            '?map dc:title "Italian Opera Topic Map" ; dc:creator [ rdf:value "Steve Pepper" ]',
        ),
        ("GCL-2-1.xtm", '?map dc:title "UK Government Category List" ; dc:creator "Steve Pepper"'),
        ("JillsMusic.xtm", "?map dc:creator ?who ; dc:description ?text"),
        ("MyConcerts.xtm", '?map dc:title "MyConcerts" ; dc:creator "Steve Pepper"'),
        ("geo-tags.ctm", '?tag dc:title "Albania"'),
        ("subject-tags.ctm", '?tag dc:title "Buildings and Grounds"'),
        ("ontologies.ctm", '<http://vocab.org/> dc:description "Collection of ontologies"'),
        ("dc.ltmm", "FILTER NOT EXISTS { ?s ?p ?o }"),
        ("dc.xtmm", "FILTER NOT EXISTS { ?s ?p ?o }"),
        ("mondial.xtm.gz", "FILTER NOT EXISTS { ?s ?p ?o }"),
    ],
)
def test_the_dublin_core_in_other_peoples_maps_is_found(name, pattern):
    findings = []
    assert has(dctm.read(SHARED / "topicmaps/real" / name, findings=findings), pattern)
    assert {each.rule for each in findings} == {"ignored-in-map"}
