"""From Dublin Core to a topic map. The papers' examples have invented names."""

import pytest
import rdflib
from hypothesis import given

import dctm
from tests.projections.topicmap.maps import BOOK, LANG, XTM, check_xtm
from tests.samples import (
    EX,
    PREFIXES,
    ROOT,
    canonical,
    cxtm,
    has,
    turtle,
)
from tests.strategies import graphs


def test_maichers_example_takes_each_of_his_steps():
    scheme = "<http://dublincore.org/usage/documents/principles/#vocabulary-encoding-scheme>"
    pattern = f"""<doi:10.1000/182> tm:instanceOf dcmitype:Text ;
        tm:name [ tm:value "Charting the Banks" ] ;
        tm:occurrence [ tm:type dc:identifier ; tm:value "doi:10.1000/182"^^xsd:anyURI ],
            [ tm:type dc:title ; tm:value "Charting the Banks" ; tm:scope <{LANG}en-GB> ] .
        [ tm:associationType dc:type ; iso:resource <doi:10.1000/182> ; iso:value dcmitype:Text ] .
        [ tm:associationType dc:creator ; iso:value ?marta ] .
        ?marta tm:occurrence [ tm:type dc:identifier ; tm:value "mailto:marta@example.org"^^xsd:anyURI ] .
        dcmitype:Text tm:occurrence [ tm:type {scheme} ] .
        :fog tm:occurrence [ tm:type iso:valuestring ; tm:value "Fog" ] ."""
    graph = turtle(BOOK + ':fog rdf:value "Fog" .')
    assert has(dctm.to_topic_map(graph, mapping="maicher"), pattern)


@pytest.mark.slow
def test_every_property_takes_the_form_in_peppers_table():
    table = dict(
        rdflib.Graph()
        .parse(ROOT / "vocab/pepper.ttl")
        .subject_objects(rdflib.URIRef("https://w3id.org/dctm/form"))
    )
    topic_map = dctm.to_topic_map(
        turtle(
            "".join(
                f':a <{term}> "x" .'
                for term in table
                if "purl.org/dc/dcam" not in term and "22-rdf" not in term
            )
        )
    )
    shapes = {
        "Name": ":a tm:name [ tm:type <{}> ]",
        "Occurrence": ":a tm:occurrence [ tm:type <{}> ]",
        "Association": "[] tm:associationType <{}>",
    }
    found = {
        name: [term for term in table if has(topic_map, shape.format(term))]
        for name, shape in shapes.items()
    }
    # Pepper's 2, 22 and 31, and the fifteen twins.
    assert [len(terms) for terms in found.values()] == [2 + 1, 22 + 4, 31 + 10]
    assert all(table[term].endswith(name) for name, terms in found.items() for term in terms)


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
@given(graphs)
def test_the_streamed_map_is_the_map_of_the_data_model(tmp_path, graph):
    for syntax in ("xtm", "jtm"):
        dctm.write(graph, tmp_path / f"map.{syntax}")
    assert cxtm(tmp_path / "map.xtm") == cxtm(tmp_path / "map.jtm")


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
