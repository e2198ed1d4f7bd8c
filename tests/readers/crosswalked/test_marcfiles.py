import pymarc
import pytest

import dctm
from tests.readers.crosswalked.samples import BOOK, marc, marcxml, messages, values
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


def iso(*titles, coding=" "):
    """Records with these bytes for their titles."""
    leader = f"00000nam {coding}2200000   4500"
    records = [marc(f"001 {n}", "245 10 $a@", leader=leader).as_marc() for n in range(len(titles))]
    pairs = zip(records, titles, strict=True)
    return b"".join(r[:9] + coding.encode() + r[10:].replace(b"@", title) for r, title in pairs)


@pytest.mark.parametrize(
    ("data", "found", "rules"),
    [
        (iso(b"Tich&#x00E1; &#x0159;eka"), ["Tichá řeka"], []),
        (iso(b"Caf\xe2e", b"\xe9reka"), ["Café", "řeka"], []),
        (iso(b"G\xe9n\xe9ral"), ["Gňřal"], ["weak-guess"]),
        (iso(b"Caf\xe9", b"G\xe9n\xe9ral"), ["Café", "Général"], ["repaired-encoding"]),
        (iso(b"Caf\xe2e", coding="a"), ["Café"], ["repaired-encoding"]),
        (iso("Tichá řeka".encode() + b"\xc3", coding="a"), ["Tichá řeka\ufffd"], ["repaired-encoding"]),
        (iso(b"\x1b(NtUMAN\x1b(B 1"), ["Туман 1"], []),
        (iso(b"H\x1bbx\x1bsO"), ["H O"], ["repaired-encoding"]),
        (iso(b"<<Der>> Nebel", "¬Die¬ See".encode(), b"\x88The \x89fog\xe2e"), ["Der Nebel", "Die See", "The fogé"], []),
    ],
)  # fmt: skip
def test_an_encoding_is_told_on_evidence(read, data, found, rules):
    graph, findings = read(data)
    assert (titles(graph), [each.rule for each in findings]) == (found, rules)


def test_a_non_sorting_part_of_a_name_is_part_of_the_name(read):
    graph, _ = read(marcxml(marc("001 1", "245 10 $aFog", "100 1  $aOrbeck, Karl <<von>>")))
    assert has(dctm.normalise(graph), '[] dcterms:creator [ foaf:name "Karl von Orbeck" ]')


def test_a_local_009_does_not_make_a_record_danish(read):
    record = marc("001 1", "245 10 $aFog :$ba year").as_marc()
    xml = marcxml(marc("001 1", "019    $ax", "245 10 $aFog :$ba year")).replace(b"019", b"009")
    assert values(read(xml)[0]) == values(read(record)[0]) == {"title Fog : a year"}


@pytest.mark.parametrize(
    ("syntax", "name", "is_weak"),
    [(None, "Quill", True), ("marc21", "Quill", False), ("danmarc2", "Quill, Marta", False)],
)
def test_a_record_that_shows_no_format(read, syntax, name, is_weak):
    graph, findings = read(marc("100 00 $aQuill$hMarta", "245 00 $aFog").as_marc(), syntax=syntax)
    assert f"creator {name}" in values(graph)
    assert ("--from danmarc2" in messages(findings, "weak-guess")) == is_weak


def test_unimarc_is_not_read_as_marc21(read, file):
    record = marc("001 1", "100    $a19900101d1990", "200 1  $aFog", "541 0  $aBrume").as_marc()
    with pytest.raises(dctm.DctmError, match="UNIMARC"):
        read(record)
    walk = 'format = "marc"\n[records.a]\n[fields]\n"200$a" = "dc:title"\n"541$a" = "dc:title"'
    assert titles(read(record, crosswalk=file("w.toml", walk))[0]) == ["Brume", "Fog"]
