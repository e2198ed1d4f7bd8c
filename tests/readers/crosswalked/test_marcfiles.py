import pymarc
import pytest

import dctm
from tests.readers.crosswalked.samples import BOOK, marc, messages
from tests.samples import SHARED, canonical, has, needs_shared, titles


@pytest.mark.parametrize(
    "form",
    [
        lambda data, record: pymarc.record_to_xml(record, namespace=True),
        lambda data, record: (data[:9] + b" " + data[10:]).replace("ä".encode(), b"\xe8a"),
        lambda data, record: data[:9] + b" " + data[10:],
        lambda data, record: data.replace("ä".encode(), "a\u0308".encode()) + b"\r\n",
    ],
    ids=["MARCXML", "MARC-8", "UTF-8 that does not say so", "decomposed, with wrong lengths"],
)
def test_every_form_of_marc21_gives_the_same(read, form):
    record = marc(*BOOK)
    assert canonical(read(form(record.as_marc(), record))[0]) == canonical(
        read(record.as_marc())[0]
    )


def test_a_damaged_marc_record_costs_only_itself(read):
    one, two, three = (marc(f"001 {n}", f"245 10 $aFog {n}").as_marc() for n in (1, 2, 3))
    graph, findings = read(one + two[:14] + two[20:] + three + one[:40])
    assert titles(graph) == ["Fog 1", "Fog 3"]
    assert all(
        each in messages(findings, "unreadable")
        for each in ("record 2: its leader", "record 4: the file is cut off")
    )


def test_the_sure_fields_of_a_record_with_a_stray_terminator_are_kept(read):
    data = marc(
        "001 1", "245 10 $aFog", "500    $aOne two", "520    $aThree", "650  0 $aSea"
    ).as_marc()
    graph, findings = read(data.replace(b"One two", b"One\x1etwo").replace(b"Three", b"Tree"))
    assert has(graph, '[] dc:title "Fog" ; dc:description "One" ; dc:subject [ rdf:value "Sea" ]')
    assert "cut or left out: 500, 520;" in messages(findings, "unreadable")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
def test_danmarc2_lines_with_escapes(read, encoding):
    text = "001 00 *a7*b700400\r\n100 10 *aØrn*hÅse*4dkind\r\n245 00 *aDen ¤tå\r\n    ge @* @@ @0141@00F3d@017A\r\n$\r\n"
    graph, _ = read(text.encode(encoding))
    assert titles(graph) == ["Den tåge * @ Łódź"]
    assert has(
        dctm.normalise(graph),
        '?r ac:identifier "7|700400" ; dkdcplus:dkind [ foaf:name "Åse Ørn" ]',
    )


@needs_shared
def test_the_three_forms_of_danmarc2_agree():
    graphs = [
        dctm.read(path, source="a", findings=[]) for path in SHARED.glob("corpus/marc/danmarc2/74*")
    ]
    assert canonical(graphs[0]) == canonical(graphs[1]) == canonical(graphs[2])
