"""The DCMI topic map."""

from lxml import etree

import dctm
from tests.samples import (
    EXAMPLE,
    canonical,
    cxtm,
    has,
)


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
