"""A case for each row of the rules' table, and a check of a graph against the CRM's RDFS."""

import re
from functools import cache

import rdflib
from rdflib import RDF, RDFS, Literal

from tests.samples import ROOT, SHARED

CRM = "http://www.cidoc-crm.org/cidoc-crm/"
FACTS = rdflib.Graph().parse(ROOT / "vocab/crm.ttl")
CODES = {
    s[len(CRM) :].split("_")[0]: s
    for s in sorted(FACTS.subjects(RDF.type), reverse=True)
    if "E33_E41" not in s
}
TEXT, THING = ":a dc:type dcmitype:Text ; ", ":a dc:type dcmitype:PhysicalObject ; "
MADE, EVENT, GROUP = (
    THING + "a crm:E22_Human-Made_Object ; ",
    ":a dc:type dcmitype:Event ; ",
    ':a a foaf:Organization ; dc:title "A" ; ',
)


def spelt(pattern):
    """`P14` stands for the CRM's term, and `@text` for a node's label."""
    pattern = re.sub(r"\b(?:E|PC?)[\d.]*\d[abi]?\b", lambda match: f"<{CODES[match[0]]}>", pattern)
    return re.sub(r" @([^@]+)@", r' [ rdfs:label "\1" ]', pattern).replace(
        "NOT {", "FILTER NOT EXISTS {"
    )


def span(begin, end):
    return f'P4 [ a E52 ; P82a "{begin}T00:00:00"^^xsd:dateTime ; P82b "{end}T23:59:59"^^xsd:dateTime ]'


def note(text, kind):
    return f':a P3 "{text}" . [] a PC3 ; P01 :a ; P03 "{text}" ; P3.1 @{kind} note@'


YEAR = span("1931-01-01", "1931-12-31")
ROWS = [
    *((f":a dc:type {given} .", f":a a {code}") for given, code in [
        ("dcmitype:Text", "E33"), ('"Article"', "E33"), ("dcmitype:StillImage", "E36"), ("dcmitype:Sound", "E73"), ('"model"', "E29"),
        ("dcmitype:PhysicalObject", "E19"), ("dcmitype:Collection", "E78"), ('"place"', "E27"), ("dcmitype:Event", "E7"),
        ('"party"', "E39"), ("dcmitype:Service", "E39"), ('"whatnot"', "E73"), ("dcmitype:Text, dcmitype:Image", "E33, E36"),
        ('[ dcam:memberOf dcterms:DCMIType ; rdf:value "Event" ]', "E7")]),
    (':a dc:type dcmitype:Service . dcmitype:Service rdfs:subClassOf crm:E73_Information_Object .', ":a a E73 NOT { :a a E39 }"),
    (THING + "dc:type dcmitype:Image .", ":a a E19 ; P128 [ a E36 ] NOT { :a a E36 }"),
    (TEXT + 'dcterms:title "Fog"@en .', ':a rdfs:label "Fog" ; P102 [ a E35 ; P190 "Fog"@en ; P72 [ a E56 ; rdfs:label "en" ] ]'),
    (TEXT + 'dcterms:alternative "Fog" .', ':a P102 [ P190 "Fog" ; P2 @alternative title@ ]'),
    (EVENT + 'dc:title "Fog", "Tåge"@da .', ':a P1 [ a E41 ; P190 "Fog" ], [ a crm:E33_E41_Linguistic_Appellation ; P72 @da@ ]'),
    (TEXT + 'dc:title _:x, _:y . _:x rdf:value "Fog"@en ; crm:P73_has_translation _:y . _:y rdf:value "Tåge"@da .', ':a P102 [ P190 "Fog"@en ; P73 [ P190 "Tåge"@da ] ]'),
    (TEXT + 'dc:title "Fog"@en, "Tåge"@da .', "NOT { [] P73 [] }"),
    (TEXT + 'dc:creator "Q" ; dcterms:contributor :v ; dcterms:created "1931" .',
     f':a P94i ?e . ?e a E65 ; P14 :v, [ a E39 ; P1 [ a E41 ; P190 "Q" ] ] ; {YEAR} . [] a PC14 ; P01 ?e ; P02 :v ; P14.1 @contributor@'),
    (THING + 'dc:creator [ a foaf:Person ; rdf:value "Q" ] ; marcrel:pht "Q" .', ":a a E22 ; P108i ?e . ?e a E12 ; P14 ?q . ?q a E21 . [] P01 ?e ; P02 ?q ; P14.1 marcrel:pht"),
    (GROUP + 'dc:creator "Q" ; dcterms:created "1931" .', f":a a E74 ; P95i [ a E66 ; P14 @Q@ ; {YEAR} ]"),
    (EVENT + 'dc:contributor "Q" .', ":a P14 @Q@ . [] a PC14 ; P01 :a"),
    (':a dc:type "place" ; dc:creator "Q" .', note("Q", "creator")),
    (TEXT + 'dc:publisher "G" ; dcterms:issued "1931" .', f":a P16i [ a E7 ; P2 @publication@ ; P14 @G@ ; {YEAR} ]"),
    (':a a crm:E28_Conceptual_Object ; dc:publisher "G" .', ":a P15i [ a E65 ; P2 @publication creation@ ; P14 @G@ ] NOT { :a P94i [] }"),
    (MADE + 'dc:publisher "G" .', ":a P70i [ a E31 ; P94i [ a E65 ; P2 @publication creation@ ; P14 @G@ ] ]"),
    (MADE + 'dc:type dcmitype:Text ; dc:publisher "G" ; dc:subject "Sea" .', ":a P128 [ a E33 ; P16i [ P14 @G@ ] ; P129 @Sea@ ]"),
    (TEXT + 'dc:subject "Sea", [ dcam:memberOf dcterms:DDC ; rdf:value "551" ], [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ] .',
     ':a P129 [ a E55 ; rdfs:label "Sea" ; P2 @keyword@ ], [ P2 @classification@ ; P71i dcterms:DDC ], [ P2 @descriptor@ ] . dcterms:DDC a E32'),
    (TEXT + 'dc:subject :q . :q a foaf:Person ; foaf:name "Q" .', ":a P129 :q . :q a E21 NOT { :q a E55 }"),
    (MADE + 'dc:subject "Sea" .', ":a P62 @Sea@"),
    (TEXT + 'dcterms:abstract "Short" .', note("Short", "abstract")),
    (TEXT + 'dc:date "1931", "1940" .', f":a P12i ?x, ?y . ?x a E5 ; {YEAR} FILTER (?x != ?y) NOT {{ :a P94i [] }}"),
    (GROUP + 'dc:date "1931" .', f":a P11i [ a E5 ; {YEAR} ]"),
    (EVENT + 'dc:date "1931/1934" .', f':a {span("1931-01-01", "1934-12-31")} ; P4 [ P81a "1931-12-31T23:59:59"^^xsd:dateTime ; P81b [] ]'),
    (TEXT + 'dcterms:created "ca. 1931" .', f':a P94i [ {YEAR} ; P4 [ rdfs:label "ca. 1931" ; P79 "circa" ; P80 "circa" ] ]'),
    (TEXT + 'dcterms:created "1931/.." .', ":a P94i [ P4 ?s ] . ?s P82a [] NOT { ?s P82b [] }"),
    (TEXT + 'dcterms:created "1931", "1929-02", "long ago" .', f':a P94i [ {span("1929-02-01", "1931-12-31")} ; P4 @long ago@ ]'),
    (THING + 'dcterms:modified "1931" .', f":a P31i [ a E11 ; {YEAR} ]"),
    (TEXT + 'dcterms:modified "1931" .', note("1931", "modified")),
    (TEXT + 'dcterms:valid "1931" .', note("1931", "valid")),
    (TEXT + 'dcterms:available "1931" .', f":a P16i [ P2 @publication period@ ; {YEAR} ]"),
    (TEXT + 'dc:format "text/html" ; dcterms:medium "paper" .', ":a P2 [ P2 @DCMI type@ ], [ P2 @media type@ ], [ P2 @medium@ ]"),
    (THING + 'dcterms:extent "height: 10,5 cm", "two boxes" .', ":a P43 [ a E54 ; P90 10.5 ; P91 [ a E58 ; rdfs:label 'cm' ] ] . " + note("two boxes", "extent")),
    (TEXT + 'dc:identifier "1"^^dcterms:URI .', ':a P1 ?i ; P48 ?i . ?i a E42 ; P190 "1" ; P2 dcterms:URI'),
    (TEXT + 'dc:identifier "1", "2" .', ":a P1 [] NOT { :a P48 [] }"),
    (':a dc:type dcmitype:Sound ; dc:language "da" .', ":a a E33, E73 ; P72 [ a E56 ]"),
    (':a dc:type dcmitype:Sound ; dc:language "zxx" .', note("zxx", "language") + " NOT { :a a E33 }"),
    (THING + 'dc:language "da" .', ":a P128 [ a E33 ; P72 @da@ ]"),
    (TEXT + 'dcterms:spatial "Orbeck" ; dcterms:temporal "1931" ; dc:coverage "North" .', f":a P67 [ a E53 ], [ a E4 ; {YEAR} ], @North@"),
    (TEXT + 'dc:rights "Free" ; dcterms:license :l ; dcterms:rightsHolder "G" .', ':a P104 [ a E30 ; P3 "Free" ], [ a E30 ; P2 :l ] ; P105 [ a E39 ]'),
    (TEXT + 'dcterms:audience "children" .', ":a P103 [ a E55 ]"),
    (TEXT + "dcterms:hasPart :b ; dcterms:isPartOf 'Series' .", ":a P148 :b ; P148i @Series@ . :b a E89"),
    (THING + "dcterms:hasPart :b . :c dc:type dcmitype:Text ; dc:subject :b ; dcterms:isPartOf :b .", ":a P46 :b . :b a E18 . :c dcterms:isPartOf :b NOT { :b a E55 }"),
    (":a dc:type dcmitype:Collection ; dcterms:hasPart :b . :b dc:title 'B' ; dcterms:isPartOf :a .", ":a P128 :b . :b P128i :a"),
    (EVENT + "dcterms:hasPart :b .", ":a P9 :b . :b a E4"),
    (":a a dcterms:Location ; dcterms:hasPart :b .", ":a P89i :b . :b a E53"),
    (GROUP + "dcterms:hasPart :b .", ":a P107 :b . :b a E39"),
    (TEXT + "dcterms:references :b ; dcterms:isReferencedBy :c .", ":a P67 :b ; P67i :c . :c a E89"),
    (":a a crm:E31_Document ; dcterms:references :b . :b dc:title 'B' ; dcterms:isReferencedBy :a .", ":a P70 :b . :b P70i :a"),
    (MADE + "dcterms:references :b . :b dc:title 'B' ; dcterms:isReferencedBy :a .", ":a P62 :b . :b P62i :a"),
    (TEXT + "dc:source :b, :c . :c dc:type dcmitype:PhysicalObject .", ":a P94i [ P15 :b ; P16 :c ] . :b a E73"),
    (TEXT + "dcterms:isVersionOf :b .", ":a P94i [ P15 :b ; P2 @versioning@ ] ; P130 :b . [] P01 :a ; P02 :b ; P130.1 @versioning@"),
    (TEXT + "dcterms:hasFormat :b . :b dc:title 'B' ; dc:creator 'Q' .", ":a P15i ?e . ?e P94 :b ; P2 @reformatting@ . :b P94i ?e"),
    (TEXT + "dcterms:isRequiredBy :b ; dcterms:requires :c .", ":a P103 [ P2i :b ] . :c P103 [ P2i :a ]"),
    (TEXT + "dcterms:replaces :b ; :own 1 . :b :other 2 .", ":a dcterms:replaces :b ; :own 1 . :b :other 2"),
    (TEXT + ':taken "1931" . :taken rdfs:subPropertyOf dcterms:created .', f":a P94i [ {YEAR} ]"),
    (TEXT + 'dc:creator [ a rdf:Seq ; rdf:_1 "Q" ; rdf:_2 "V" ] .', ":a P94i [ P14 @Q@, @V@ ]"),
    (TEXT + 'dcterms:creator :q . :q a foaf:Person ; foaf:name "Q" ; owl:sameAs <http://viaf.org/viaf/1> ; schema:affiliation :u ; schema:nationality "Danish" ; schema:birthDate "1931"^^xsd:gYear ; schema:deathDate "1975" .',
     f':q a E21 ; P1 [ a E41 ; P190 "Q" ], [ a E42 ; P190 "http://viaf.org/viaf/1" ] ; P107i :u ; P2 @Danish@ ; P98i [ a E67 ; {YEAR} ] ; P100i [ a E69 ] . :u a E74'),
]  # fmt: skip


def faults(graph, facts=FACTS):
    """Against the CRM's RDFS, by the types that the graph asserts."""

    @cache
    def above(term):
        return set(facts.transitive_objects(term, RDFS.subClassOf))

    @cache
    def classes(node):
        return (
            {RDFS.Literal}
            if isinstance(node, Literal)
            else {c for t in graph.objects(node, RDF.type) for c in above(t)}
        )

    for s, p, o in graph:
        if p == RDF.type and o.startswith(CRM) and (o, RDF.type, RDFS.Class) not in facts:
            yield "class", o
        elif p == RDF.type and {CODES["E18"], CODES["E28"]} <= classes(s):
            yield "disjoint", s
        elif p.startswith(CRM) and (
            facts.value(p, RDFS.domain) not in classes(s)
            or facts.value(p, RDFS.range) not in classes(o)
        ):
            yield s, p, o


def all_rows():
    return "\n".join(
        re.sub(r"(?<![\w_]):([abcquv])\b|_:([xy])", rf"\g<0>{n}", text)
        for n, (text, _) in enumerate(ROWS)
        if "subClassOf" not in text
    )


@cache
def published():
    graph = rdflib.Graph()
    for path in SHARED.glob("corpus/reference/crm/*.rdf"):
        graph.parse(path)
    return graph
