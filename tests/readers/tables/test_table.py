import csv
import datetime
import io

import openpyxl
import pytest
import rdflib
from rdflib import DC, DCTERMS, FOAF, Literal

import dctm
from tests.samples import canonical, has, titles

CLEAN = [
    ["Title", "Creator", "date created"],
    ["Tåge, tæt", "Quill, Marta||Varga, Tom", "1931"],
    ['Mist "B"\nand rain', "", "1932-05-06"],
]


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def values(graph):
    return {(graph.namespace_manager.qname(p), o.n3(graph.namespace_manager)) for _, p, o in graph}


def test_columns_for_one_field_add_up(read):
    graph, findings = read(
        'id,dc.title,dc.title[*],dc.title[en],dc.contributor.author[]\n1,Fog,,Mist,"Quill, Marta||Varga, Tom"'
    )
    assert values(graph) == {
        ("dc:title", '"Fog"'),
        ("dc:title", '"Mist"@en'),
        ("dc:creator", '"Quill, Marta"'),
        ("dc:creator", '"Varga, Tom"'),
    }
    assert findings == []


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Dublin Core:Date Created", DCTERMS.created),
        ("DCTERMS:isPartOf", DCTERMS.isPartOf),
        ("dcterms.subject", DCTERMS.subject),
        (" DC.Date.Issued ", DCTERMS.issued),
        ("dc.provenance", DCTERMS.provenance),
        ("dc.identifier.citation", DCTERMS.bibliographicCitation),
        ("dc.source.volume", DC.source),
        ("ALTERNATIVE_TITLE", DCTERMS.alternative),
        ("Author", DC.creator),
        ("foaf:name", FOAF.name),
        ("date-is-approximate", None),
        ("dc.creator.affiliation", None),
        ("original_format", None),
    ],
)
def test_headers_as_people_write_them(read, header, expected):
    graph, findings = read(f"title,{header}\nFog,x\n", "a.csv")
    assert graph.value(None, expected, Literal("x")) if expected else len(graph) == 1
    if not expected:
        assert f"{header} (1)" in findings[0].message
        assert "--crosswalk" in findings[0].message


def test_qualifiers_give_schemes_and_roles(read):
    graph, _ = read("dc.subject.lcsh[en],dc.contributor.editor\nFog,Marta Quill\n")
    assert has(graph, '?r dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog"@en ]')
    role = "<http://id.loc.gov/vocabulary/relators/edt>"
    assert has(
        dctm.normalise(graph), f'?r dcterms:contributor ?a ; {role} ?a . ?a foaf:name "Marta Quill"'
    )


SAVED = {
    "semicolons": table(CLEAN, delimiter=";"),
    "tabs": table(CLEAN, delimiter="\t"),
    "bars": table(CLEAN, delimiter="|"),
    "sep line": "sep=;\r\n" + table(CLEAN, delimiter=";"),
    "old Mac": table(CLEAN).replace("\r\n", "\n").replace("\n", "\r"),
    "byte-order mark": table(CLEAN).encode("utf-8-sig"),
    "UTF-16": table(CLEAN, delimiter="\t").encode("utf-16"),
    "Windows": table(CLEAN).encode("cp1252"),
    "empty rows": table([[], ["", ""], CLEAN[0], [" ", "", ""], *CLEAN[1:], [], ["", "", ""]]),
    "title above": table([["Our catalogue"], ["Date", "2024"], [], *CLEAN]),
    "empty first column": table([["", *row] for row in CLEAN]),
    "spaces and case": table([[" TITLE ", "creator ", " Date Created"], *CLEAN[1:]]),
    "space round quotes": table(CLEAN, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "joined files": table([*CLEAN[:2], CLEAN[0], CLEAN[2]]),
    "workbook": workbook(
        [["Notes"]],
        [
            ["Our catalogue"],
            CLEAN[0],
            [*CLEAN[1][:2], 1931],
            [*CLEAN[2][:2], datetime.date(1932, 5, 6)],
        ],
    ),
}


@pytest.mark.parametrize("kind", SAVED)
def test_a_table_as_it_is_saved_gives_the_same_records(read, kind):
    expected, _ = read(table(CLEAN))
    graph, findings = read(SAVED[kind])
    assert len(expected) == 6
    assert canonical(graph) == canonical(expected)
    assert bool(findings) == (kind in ("Windows", "title above", "workbook"))


def test_cells_are_read_as_the_spreadsheet_shows_them(read):
    book = openpyxl.Workbook()
    cells = [
        (datetime.datetime(1931, 3, 1), "mmm-yy"),
        (datetime.datetime(1931, 3, 1, 9, 30), "d/m/yy h:mm"),
        (42, "00000"),
        (9780306406157.0, "General"),
        (0.1 + 0.2, "0.0"),
    ]
    book.active.append(["Title"])
    for row, (value, number_format) in enumerate(cells, 2):
        book.active.cell(row, 1, value).number_format = number_format
    book.save(buffer := io.BytesIO())
    assert titles(read(buffer.getvalue())[0]) == [
        "0.3",
        "00042",
        "1931-03",
        "1931-03-01T09:30:00",
        "9780306406157",
    ]


def test_a_very_long_cell_leaves_the_process_wide_limit_alone(read):
    limit = csv.field_size_limit()
    assert titles(read(f"title,date\n{'x' * 10**6},1900\n")[0]) == ["x" * 10**6]
    assert csv.field_size_limit() == limit


@pytest.mark.parametrize(
    ("bad", "cause"), [('"Open,1901', "quotation mark"), ("Fog, thick,1901", "more cells")]
)
def test_a_bad_row_costs_that_row_alone(read, bad, cause):
    graph, findings = read(f'title,date\nA,1900\n{bad}\n"C, c",1902\n"D" and d,1903\n')
    assert titles(graph) == ['"D" and d', "A", "C, c"]
    assert [(each.rule, each.line, cause in each.message) for each in findings] == [
        ("unreadable", 3, True)
    ]


def test_rows_that_are_alike_stay_two_records(read):
    graph, findings = read("id,title,identifier\n1,A,x\n1,B,x\n+,C,x\n+,C,x\n", "a.csv")
    assert len(set(graph.subjects())) == 4
    assert [(each.rule, each.line) for each in findings] == [("repeated-id", 3)]


def test_an_id_keeps_the_iri_when_the_row_changes(read):
    before, after = (
        set(read(f"id,title\n7,{title}\n", "a.csv")[0].subjects()) for title in ("Fog", "Mist")
    )
    assert before == after


def test_a_single_bar_splits_only_omekas_cells_and_split_spares_prose(read):
    assert titles(read("o:id,dc:title\n1,A|B\n", "a.csv")[0]) == ["A", "B"]
    graph, _ = read("title,subject\nA; B|C,x; y\n", split=";")
    assert values(graph) == {("dc:title", '"A; B|C"'), ("dc:subject", '"x"'), ("dc:subject", '"y"')}


def test_a_table_without_dublin_core_lists_its_columns(read):
    with pytest.raises(dctm.DctmError, match=r"none of the columns \(Navn, Hylde\).*--crosswalk"):
        read("Navn;Hylde\nTåge;B2\n", "a.csv")


def test_a_crosswalk_maps_what_names_cannot(read, file):
    crosswalk = """id = "Nr"
        [prefixes]
        local = "http://example.org/"
        [fields]
        Navn = ["dc:title", { property = "dc:subject", language = "da" }]
        Foto = { property = "dc:creator", role = "pht", split = "/" }
        Hylde = "local:shelf"
        Licens = { property = "dcterms:license", iri = true }
        Type = false
        Gone = "dc:date"
        [constants]
        "dc:type" = "Image"
    """
    text = "nr;NAVN;Foto;Hylde;Licens;Type\n1;Tåge;Marta / Tom;B2;http://example.org/a b;x\n"
    graph, findings = read(text, crosswalk=file("a.toml", crosswalk))
    assert has(
        graph,
        '?r dc:title "Tåge" ; dc:subject "Tåge"@da ; dc:creator "Marta", "Tom" ; :shelf "B2" ; dc:type "Image" ; dcterms:license <http://example.org/a%20b>',
    )
    assert len(graph) == 9
    assert [each.rule for each in findings] == ["unmapped-field", "repaired-iri"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[fields]\nA = ", "line 2|end of document"),
        ('[fields]\nA = "dc:titel"', "DCMI has no property dc:titel"),
        ('[fields]\nA = "x:y"', "no prefix that is declared"),
        ('[fields]\ndc.foo = "dc:title"', "needs quotation marks"),
        ('[fields]\nA = { property = "dc:title", lang = "da" }', "lang is not known"),
        ("[columns]", "columns is not known"),
        ("version = 2", "later dctm"),
    ],
)
def test_a_broken_crosswalk_is_explained(read, file, text, message):
    with pytest.raises(dctm.DctmError, match=rf"a\.toml: .*({message})"):
        read("title\nFog", crosswalk=file("a.toml", text))


def test_a_formula_guard_is_taken_off_only_in_our_own_csv(read, tmp_path):
    assert titles(read("title,date\n'Tis fog,1900\n")[0]) == ["'Tis fog"]
    graph = rdflib.Graph().add((rdflib.URIRef("a:a"), DC.title, Literal("=1+1")))
    dctm.write(graph, path := tmp_path / "own.csv")
    assert path.read_text().splitlines() == ["iri,dc:title", "a:a,'=1+1"]
    assert set(dctm.read(path)) == set(graph)


def test_a_data_frames_ids_and_nul_padding_change_nothing(read):
    clean = read("id,title\n7,Fog\n", "a.csv")[0]
    assert set(read("id,title\n7.0,Fog\0\0\n", "a.csv")[0]) == set(clean)
