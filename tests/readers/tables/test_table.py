import csv
import datetime
import io

import openpyxl
import pytest
import rdflib
from rdflib import DC, Literal

import dctm
from tests.samples import canonical, titles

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


def test_a_formula_guard_is_taken_off_only_in_our_own_csv(read, tmp_path):
    assert titles(read("title,date\n'Tis fog,1900\n")[0]) == ["'Tis fog"]
    graph = rdflib.Graph().add((rdflib.URIRef("a:a"), DC.title, Literal("=1+1")))
    dctm.write(graph, path := tmp_path / "own.csv")
    assert path.read_text().splitlines() == ["iri,dc:title", "a:a,'=1+1"]
    assert set(dctm.read(path)) == set(graph)


def test_a_data_frames_ids_and_nul_padding_change_nothing(read):
    clean = read("id,title\n7,Fog\n", "a.csv")[0]
    assert set(read("id,title\n7.0,Fog\0\0\n", "a.csv")[0]) == set(clean)
