"""Sample maps, and a check of written XTM."""

from lxml import etree

from tests.samples import (
    EX,
    SHARED,
    xtm_schema,
)

LANG = "http://www.topicmaps.org/xtm/1.0/language.xtm#"
BOOK = """<doi:10.1000/182> dc:type dcmitype:Text ; dc:title "Charting the Banks"@en-GB ;
    dc:creator <mailto:marta@example.org>, <mailto:tom@example.org> .
    dcmitype:Text dcam:memberOf dcmitype: ."""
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
