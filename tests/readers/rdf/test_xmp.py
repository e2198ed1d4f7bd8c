import pytest
from rdflib import DC, RDF

import dctm
from tests.samples import has, rdfxml

WINDOWS = 'rdf:about="uuid:faf5bdd5-ba3d-11da-ad31-d33d75182f1b"'


def packet(*nodes):
    body = "".join(f"<rdf:Description {about}>{inner}</rdf:Description>" for about, inner in nodes)
    return f'<x:xmpmeta xmlns:x="adobe:ns:meta/" x:xmptk="Kit 1">{rdfxml(body)}</x:xmpmeta>'


def picture(title, first, second):
    return packet((first, f"<dc:title>{title}</dc:title>"), (second, f"<dc:date>{title}</dc:date>"))


@pytest.mark.parametrize("base", [None, "https://example.org/"])
@pytest.mark.parametrize("in_one_file", [False, True])
@pytest.mark.parametrize(
    "abouts",
    [("", ""), ('rdf:about=""',) * 2, (WINDOWS,) * 2, ('about=""', WINDOWS), (WINDOWS, "")],
)
def test_each_packet_is_one_record(file, abouts, in_one_file, base):
    packets = {name: picture(name, *abouts) for name in "abc"}
    if in_one_file:
        packets = {"all": f"<packets>{''.join(packets.values())}</packets>"}
    paths = [file(f"{name}.xmp", text) for name, text in packets.items()]
    graph = dctm.read(paths, base=base, findings=[])
    records = [sorted(map(str, graph.objects(each))) for each in set(graph.subjects())]
    assert sorted(records) == [["a", "a"], ["b", "b"], ["c", "c"]]


def test_one_packet_keeps_its_id(read):
    graph, findings = read(picture("a", WINDOWS, WINDOWS))
    assert ({f'rdf:about="{each}"' for each in graph.subjects()}, findings) == ({WINDOWS}, [])


def test_languages_qualifiers_and_order_are_kept_or_counted(read):
    properties = """<dc:title><rdf:Alt><rdf:li xml:lang="x-default">Fog</rdf:li>
        <rdf:li xml:lang="da_DK">Tåge</rdf:li></rdf:Alt></dc:title>
        <dc:creator><rdf:Seq xmlns:q="a:"><rdf:li>Varga</rdf:li>
        <rdf:li rdf:parseType="Resource"><rdf:value>Quill</rdf:value><q:role>pen</q:role></rdf:li>
        <rdf:li rdf:value="Sole" q:role="ink"/><rdf:li q:role="brush">Orbeck</rdf:li>
        </rdf:Seq></dc:creator>"""
    graph, findings = read(packet(('rdf:about=""', properties)))
    assert has(
        graph,
        f"""?s <{DC.title}> [ a rdf:Alt ; rdf:_1 "Fog"@x-default ; rdf:_2 "Tåge"@da-DK ] ;
        dc:creator [ a rdf:Seq ; rdf:_1 "Varga" ; rdf:_2 [ <{RDF.value}> "Quill" ; <a:role> "pen" ] ;
            rdf:_3 [ rdf:value "Sole" ; <a:role> "ink" ] ; rdf:_4 "Orbeck" ]""",
    )
    assert {each.rule: each.value for each in findings} == {
        "skipped-markup": "brush",
        "repaired-language": None,
    }
