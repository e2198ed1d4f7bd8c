"""Invented maps, and their canonical form as a tree."""

from lxml import etree

from tests.samples import cxtm

# Every construct of the data model.
CTM = """%prefix ex <http://example.org/>
%prefix xsd <http://www.w3.org/2001/XMLSchema#>
~ map #( item-identifier <#whole> )#
def born($who, $when, $where)
    birth(child: $who, place: $where, witness: ?someone ~ [- "Witnessing"]) @certain
    $who born-on: $when .
end
marta isa person; ako ancestor; ex:marta; = <photo.jpg>; ^<other.ctm#mq>;
    - "Marta Quill" ~ naming ("Quill, Marta" @sort) (<marta.wav> @sound ~ recording);
    - nickname: "M \\"Q\\"\\n" @family, friends;
    height: 01.70 #( item-identifier <#measured> )#;
    motto: "Ho"^^ex:Shout;
    note: "An <b xmlns=\\"urn:x:html\\">old</b> one"^^xsd:anyType;
    born(1901-03-04, orbeck) .
lonely .
"""


XTM = '<topicMap xmlns="http://www.topicmaps.org/xtm/" version="2.1">{}</topicMap>'


XTM1 = '<topicMap xmlns="http://www.topicmaps.org/xtm/1.0/" xmlns:xlink="http://www.w3.org/1999/xlink">{}</topicMap>'


def tree(*paths):
    return etree.fromstring(cxtm(*paths))
