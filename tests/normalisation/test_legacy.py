import pytest

import dctm
from tests.samples import canonical, turtle


@pytest.mark.parametrize(
    ("legacy", "today"),
    [
        ('dc:subject [ a rdf:Bag ; rdf:_1 "Fog" ; rdf:_2 :tides ]', 'dc:subject "Fog", :tides'),
        (
            'dc:title [ a rdf:Alt ; rdf:_1 "Fog"@x-default ; rdf:_2 "Fog"@en ; rdf:_3 "Tåge"@da ]',
            'dc:title "Fog"@en, "Tåge"@da',
        ),
        ('dc:date [ a dcterms:W3CDTF ; rdf:value "1931" ]', 'dc:date "1931"^^xsd:gYear'),
        ('dc:date [ a dcterms:created ; rdf:value "1931" ]', 'dcterms:created "1931"^^xsd:gYear'),
        (
            'dc:subject [ a dcterms:LCSH ; rdf:value "Fog" ]',
            'dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ]',
        ),
        ('dc:format [ a dcterms:IMT ; rdf:value "image/jpg" ]', 'dc:format "image/jpeg"'),
        ('dc:type [ dcam:memberOf dcterms:DCMIType ; rdf:value "Text" ]', "dc:type dcmitype:Text"),
        ('dc:subject [ <http://purl.org/dc/dcrdf/valueString> "Fog" ]', 'dc:subject "Fog"'),
        (
            'dc:subject [ rdf:value "Fog" ; :weight 3 ]',
            'dc:subject [ rdf:value "Fog" ; :weight 3 ]',
        ),
    ],
)
def test_legacy_forms_become_todays(legacy, today):
    assert canonical(dctm.normalise(turtle(f":a {legacy} ."))) == canonical(turtle(f":a {today} ."))
