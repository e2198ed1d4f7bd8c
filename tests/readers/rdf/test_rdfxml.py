from tests.samples import (
    EX,
    NAMESPACES,
    canonical,
    rdfxml,
    titles,
    turtle,
)


def test_rdfxml_inherits_base_and_language(read):
    body = '<rdf:Description about="a"><dc:title>Tåge</dc:title><dc:date xml:lang="">1900</dc:date>'
    graph, findings = read(rdfxml(f"{body}</rdf:Description>", f'xml:lang="da" xml:base="{EX}"'))
    assert canonical(graph) == canonical(turtle(':a dc:title "Tåge"@da ; dc:date "1900" .'))
    assert findings == []


def test_rdfxml_may_leave_out_its_root_or_stand_in_a_wrapper(read):
    node = f'<rdf:Description {NAMESPACES} rdf:about="a:a" dc:title="Fog"/>'
    assert titles(read(node)[0]) == ["Fog"]
    assert titles(
        read(f"<pages>{rdfxml(node)}{rdfxml(node.replace('Fog', 'Mist'))}</pages>")[0]
    ) == ["Fog", "Mist"]


def test_properties_written_as_plain_xml_keep_their_text(read):
    body = """<rdf:Description rdf:about=" a:a"><dc:title>A <em>good</em> map</dc:title>
        <dc:date rdf:dataType="a:year">1900</dc:date><dc:subject xsi:type="x">Fog</dc:subject>
        </rdf:Description>"""
    graph, findings = read(rdfxml(body))
    expected = '<a:a> dc:title "A good map" ; dc:date "1900"^^<a:year> ; dc:subject "Fog" .'
    assert canonical(graph) == canonical(turtle(expected))
    rules = ["repaired-iri", "repaired-term", "skipped-markup", "skipped-markup"]
    assert sorted(each.rule for each in findings) == rules
