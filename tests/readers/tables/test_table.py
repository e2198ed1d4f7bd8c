import csv
import datetime
import re

import pytest
import rdflib
from openpyxl.comments import Comment
from rdflib import DC, Literal

import dctm
from tests.readers.markers import Markers, check_account
from tests.samples import canonical, titles
from tests.tables import book_of, rules, saved, table, workbook

CLEAN = [
    ["Title", "Creator", "date created"],
    ["Tåge, tæt", "Quill, Marta||Varga, Tom", "1931"],
    ['Mist "B"\nand rain', "", "1932-05-06"],
]


def values(graph):
    return {(graph.namespace_manager.qname(p), o.n3(graph.namespace_manager)) for _, p, o in graph}


def test_columns_for_one_field_add_up(read):
    graph, findings = read(
        'id,dc.title,dc.title[*],dc.title[en],dc.contributor.author[]\n1,Fog,,Mist,"Quill, Marta||Varga, Tom"'
    )
    assert values(graph) == {
        ("ac:identifier", '"1"'),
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


def test_a_row_with_one_more_empty_cell_than_the_others_may_have_shifted(read):
    text = "title,creator,date\nFog,Quill,1931\nTides,Varga,1932\nFog, thick,Sole,\n"
    assert rules(read(text)[1]) == [("weak-guess", 4)]
    assert read("title,date\nFog,1931,\nTides,1932,\n")[1] == []


def test_hidden_rows_and_columns_are_read_and_hidden_sheets_counted(read):
    book = book_of([["title", "date"], ["Fog", 1931], ["Tides", 1932]], [["title"], ["Ropes"]])
    first, second = book.worksheets
    first.row_dimensions[3].hidden = first.column_dimensions["B"].hidden = True
    second.sheet_state = "hidden"
    graph, findings = read(saved(book))
    assert (len(graph), rules(findings)[:2]) == (4, [("hidden-row", 1), ("hidden-row", 3)])
    assert [(each.field, each.count, each.value) for each in findings[2:]] == [
        ("sheet 'Sheet1'", 2, "(cell A1)")
    ]


def test_one_sheet_costs_no_other_and_a_sheet_of_lists_is_in_doubt(read):
    lists = [["type", "language"], ["Text", "en"]]
    graph, findings = read(workbook([["title"]], [["title"], ["Fog"]], lists))
    assert (titles(graph), [each.rule for each in findings]) == (["Fog"], ["weak-guess"])
    assert "'Sheet2'" in findings[0].message


def test_a_number_that_an_export_has_guarded_as_text_is_that_text(read):
    assert titles(read('title,date\n="0007",1931\n"=""0008""",1932\n')[0]) == ["0007", "0008"]


def marked_rows(mark):
    """Rows above a header, known and unknown columns, cells with no header, labels and totals."""
    names = ["id", "creator", "dc.subject.lcsh", "date", "DOI", "Shelf", "Box", "", "", "Donor"]
    header = ["dc.title", *mark.dice.sample(names, mark.dice.randint(2, len(names)))]

    def cell():
        shape = mark.dice.choice(["", " ", "{}", "{}", "{}||{}", "{}\n{}"])
        return re.sub("{}", lambda _: mark(), shape)

    rows = [[mark()] for _ in range(mark.dice.randint(0, 2))] + [header]
    if mark.dice.random() < 0.3:
        rows.append(["Title", *["Optional"] * (len(header) - 2), mark()])
    rows += [[cell() for _ in header] for _ in range(mark.dice.randint(0, 5))]
    return [*rows, [mark(), *[""] * (len(header) - 1)]]


@pytest.mark.parametrize("seed", range(15))
def test_every_cell_of_a_csv_file_is_read_or_counted(file, seed):
    mark = Markers(seed)
    crosswalk = file("a.toml", '[fields]\nDonor = { property = "dc:source", private = true }')
    path = file("a.csv", table(marked_rows(mark), delimiter=mark.dice.choice(",;\t")))
    check_account(path, mark, crosswalk=crosswalk)


@pytest.mark.parametrize("seed", range(15))
def test_every_cell_link_and_comment_of_a_workbook_is_read_or_counted(file, seed):
    mark = Markers(seed)
    book = book_of(marked_rows(mark), [[mark()], [mark(), mark()]], marked_rows(mark))
    for sheet in book:
        for row in range(1, sheet.max_row + 2):
            cell = sheet.cell(row, mark.dice.randint(1, sheet.max_column + 1))
            match mark.dice.randrange(5):
                case 0:
                    cell.hyperlink = f"https://example.org/{mark()}"
                case 1:
                    cell.comment = Comment(mark(), "")
                case 2 if not cell.value and sheet.cell(row, 1).value != "dc.title":
                    cell.value = f'=HYPERLINK("https://example.org/{mark()}", "{mark()}")'
                case 3:
                    sheet.row_dimensions[row].hidden = True
    check_account(file("a.xlsx", saved(book)), mark)
