"""The papers' examples, with invented names; Maicher's errors; map checks; the DCMI topic map."""

import json

import pytest
import rdflib
from lxml import etree

import dctm
from tests.samples import EXAMPLE, ROOT, canonical, cxtm, has, turtle

CTM = """%prefix ex <http://example.org/>
%prefix dc <http://purl.org/dc/elements/1.1/>
%prefix dct <http://purl.org/dc/terms/>
%prefix iso <http://psi.topicmaps.org/iso29111/>
"""
LANG = "http://www.topicmaps.org/xtm/1.0/language.xtm#"
BOOK = """<doi:10.1000/182> dc:type dcmitype:Text ; dc:title "Charting the Banks"@en-GB ;
    dc:creator <mailto:marta@example.org>, <mailto:tom@example.org> .
    dcmitype:Text dcam:memberOf dcmitype: ."""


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


def test_maichers_listing_gives_his_description(read):
    listing = f"""#PREFIX dc @"http://purl.org/dc/elements/1.1/"
        #PREFIX dctype @"http://purl.org/dc/dcmitype/"
        #PREFIX lang @"{LANG}"
        #PREFIX iso @"http://psi.topicmaps.org/iso29111/"
        [book : dctype:Text = "Charting ..." @"doi:10.1000/182"]
          {{book, dc:title, [[Charting the Banks]]}} /lang:en-GB
          {{book, dc:identifier, [[doi:10.1000/182]]}}
        dc:type(book : iso:resource, dctype:Text : iso:value)
        [marta @"mailto:marta@example.org"] {{marta, dc:identifier, [[mailto:marta@example.org]]}}
        [tom] {{tom, dc:identifier, [[mailto:tom@example.org]]}}
        dc:creator(book : iso:resource, marta : iso:value)
        dc:creator(book : iso:resource, tom : iso:value)"""
    graph, _ = read(listing, "a.ltm", mapping="maicher")
    expected = (
        BOOK.rpartition("dcmitype:Text dcam")[0]
        + '<mailto:tom@example.org> dc:identifier "mailto:tom@example.org" .'
    )
    assert canonical(graph) == canonical(turtle(expected))


def test_each_of_maichers_errors_is_a_finding(read):
    text = f"""{CTM}summary ako dc:description . wrote ako dc:creator . work ako iso:resource .
        book summary: "Short"; - dc:title: "Fog"; dc:date: 1931 .
        wrote(work: book, iso:value: ex:marta)
        dc:subject(work: book, iso:value: nothing)
        dc:publisher(work: book, iso:value: [iso:valuestring: "Lantern"])"""
    graph, findings = read(text, "a.ctm", mapping="maicher")
    expected = '<file:///a.ctm#book> dc:date 1931 ; dc:publisher [ rdf:value "Lantern" ] .'
    assert canonical(graph) == canonical(turtle(expected))
    errors = [
        (f.line, f.property.rpartition("/")[2], f.record)
        for f in findings
        if f.rule == "maicher-error"
    ]
    lines = [(6, "description"), (6, "title"), (7, "creator"), (8, "subject")]
    assert errors == [(*each, "file:///a.ctm#book") for each in lines]


def test_peppers_examples_give_their_dublin_core(read):
    text = f"""{CTM}~ map
        map ex:map; - dc:title: "Harbour terms"; dc:date: 2007-07-04; dc:source: <http://example.org/list>;
            dct:isReplacedBy: "Not applicable"; dc:creator: "Marta Quill" .
        dc:contributor(iso:resource: map, iso:value: ex:tom)
        dc:subject(iso:resource: map, iso:value: [- "Harbours"]) @dct:LCSH"""
    expected = """:map dc:title "Harbour terms" ; dc:date "2007-07-04"^^xsd:date ; dc:source :list ;
        dcterms:isReplacedBy "Not applicable" ; dc:creator "Marta Quill" ; dc:contributor :tom ;
        dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Harbours" ] ."""
    graph, findings = read(text)
    assert (canonical(graph), findings) == (canonical(turtle(expected)), [])


def test_a_map_in_the_style_of_peppers_appendix(read):
    text = f"""#TOPICMAP this
        [map = "Harbour terms" = "Terms" / short @"#this"] {{map, Date, [[2003]]}}
        Language(map : resource, english : value)
        [english = "English" @"{LANG}en"]
        [Date @"http://purl.org/dc/elements/1.1/Date"] [Language @"http://psi.semports.org/dc/language"]
        [resource @"http://psi.ontopia.net/metadata/#resource"] [value @"http://psi.ontopia.net/metadata/#value"]"""
    graph, findings = read(text, "a.ltm")
    expected = f"""<file:///a.ltm#this> dc:title "Harbour terms" ; dc:date "2003" ; dc:language <{LANG}en> .
        <{LANG}en> rdf:value "English" ."""
    assert canonical(graph) == canonical(turtle(expected))
    assert [each.message for each in findings] == ["ignored further names of resources: 1"]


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


FAULTY = f"""{CTM}ex:a - dc:title: "A"; dc:creator: "Marta" .
dc:subject(iso:resource: ex:a, ex:theme: ex:fog)
dc:publisher(iso:resource: ex:a, iso:value: nobody)
dc:relation(iso:resource: ex:a, iso:value: [- "Named"])"""


@pytest.mark.parametrize(
    ("flags", "form"), [([], [("map-form", 5, "creator")]), (["--mapping", "maicher"], [])]
)
def test_validate_checks_how_a_map_expresses_dublin_core(cli, file, flags, form):
    result = cli("validate", file("a.ctm", FAULTY), "--to", "json", *flags)
    findings = [
        each for each in json.loads(result.stdout)["findings"] if each["rule"].startswith("map-")
    ]
    found = {(each["rule"], each["line"], each["property"].rpartition("/")[2]) for each in findings}
    nameless = [("map-value-identity", 7, "publisher")]
    assert found == {*form, ("map-roles", 6, "subject"), *nameless}
    assert {each["record"] for each in findings} == {"http://example.org/a"}
    assert result.exit_code == 1


@pytest.mark.parametrize("mapping", ["pepper", "maicher"])
def test_our_own_maps_pass_that_check(mapping):
    topic_map = dctm.to_topic_map(dctm.read(EXAMPLE, findings=[]), mapping=mapping)
    report = dctm.validate(topic_map, mapping=mapping)
    assert report.records == 10
    assert [each for each in report.findings if each.rule.startswith("map-")] == []


def test_the_dcmi_topic_map_says_what_the_papers_describe(cli):
    cli("terms", "-o", "dcmi.xtm")
    topic_map = dctm.read("dcmi.xtm", model="topicmap")

    def says(term, relation, other):
        return has(
            topic_map,
            f"""?term tm:subjectIdentifier? {term} . ?a iso:resource ?term ;
            tm:associationType [ tm:name [ tm:value "{relation}" ] ] ; iso:value [ tm:name [ tm:value "{other}" ] ]""",
        )

    assert says("dc:creator", "Belongs to set", "Dublin Core Metadata Element Set")
    assert says("dcmitype:Text", "Belongs to set", "DCMI Type Vocabulary")
    assert says("dcterms:alternative", "Recommended representation", "Name")
    assert says("dcterms:LCSH", "Recommended representation", "Topic")
    assert says("dcterms:created", "Refines", "Date")
    assert says("dc:subject", "Qualified by", "LCSH")
    assert has(
        topic_map,
        '<http://psi.semports.org/dc/creator> tm:subjectIdentifier dc:creator ; tm:name [ tm:value "Creator" ]',
    )
    terms = etree.fromstring(cxtm("dcmi.xtm")).xpath(
        "topic[name][subjectIdentifiers/locator[starts-with(., 'http://purl.org/dc/')]]"
    )
    assert len(terms) == 129


def test_a_map_merged_with_the_dcmi_topic_map_still_gives_its_graph(cli):
    cli("terms", "-o", "dcmi.ctm")
    cli("convert", EXAMPLE, "-o", "a.xtm")
    assert canonical(dctm.read(["a.xtm", "dcmi.ctm"], findings=[])) == canonical(
        dctm.read(EXAMPLE, findings=[])
    )
