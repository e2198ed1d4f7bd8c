"""Awkward graphs."""

import rdflib
from hypothesis import strategies as st
from rdflib import DC, DCMITYPE, DCTERMS, FOAF, RDF, RDFS, XSD, BNode, Literal, URIRef

from tests.samples import DCAM, EX

IRIS = [EX.a, EX.b, EX["本/一"], EX["a%20b/../c?x=1&y='2'#z"], URIRef("urn:x:1"), URIRef("dc:17")]
NODES = st.sampled_from([*IRIS, BNode("one"), BNode("two"), BNode("three")])
TERMS = st.sampled_from([DCMITYPE.Text, DCTERMS.LCSH, DCTERMS.W3CDTF, FOAF.Person, DC.creator])
PROPERTIES = st.sampled_from(
    [
        *(DC.title, DCTERMS.alternative, DC.creator, DCTERMS.subject, DC.type, DC.date),
        *(
            DC.identifier,
            DCTERMS.identifier,
            DCTERMS.license,
            DCTERMS.Agent,
            URIRef(f"{DCTERMS}madeUp"),
        ),
        *(RDF.type, RDF.value, DCAM.memberOf, RDFS.label, RDFS.subPropertyOf, FOAF.name, EX.a),
    ]
)
TEXTS = st.one_of(
    st.sampled_from(["", " ", "Fog", "01", "+1.50", "true", "a\r\nb\t", '"\\', "<&>]]>", " .\n"]),
    st.sampled_from(
        ["2020-13-45", "2001-01-01T00:00:00+00:00", str(EX.a), 'x"@en-gb .', "e\u0301"]
    ),
    st.text(st.characters(codec="utf-8", min_codepoint=32, max_codepoint=0xFFFD), max_size=5),
)
DATATYPES = [XSD.integer, XSD.int, XSD.decimal, XSD.dateTime, XSD.date, XSD.anyURI, EX.type]
LITERALS = st.one_of(
    st.builds(Literal, TEXTS),
    st.builds(Literal, TEXTS, st.sampled_from(["en", "en-GB", "zh-Hant-TW"])),
    st.builds(Literal, TEXTS, datatype=st.sampled_from(DATATYPES), normalize=st.just(False)),
)


def _graph(triples):
    graph = rdflib.Graph()
    for triple in triples:
        graph.add(triple)
    return graph


graphs = st.lists(
    st.tuples(st.one_of(NODES, NODES, TERMS), PROPERTIES, st.one_of(LITERALS, NODES, TERMS)),
    min_size=1,
    max_size=20,
).map(_graph)
