import datetime
import io

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import dctm
from dctm.sources.files import file_source
from dctm.sources.workbook import all_sheets, sheets
from tests.samples import titles
from tests.tables import book_of, edited, saved, workbook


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


@pytest.fixture
def rows(file):
    def run(content):
        source = file_source(file("a.xlsx", content), "a.xlsx")
        return [row for sheet in all_sheets(source) for row in sheet.rows()]

    return run


def test_only_the_cells_that_exist_are_there(rows):
    book = book_of([["title"], ["Fog"], ["Mist"]])
    book.active["XFD2"].number_format = "0.00"
    book.active["XFD3"] = "far"
    content = edited(saved(book), 'r="3"', 'r="10000000"')
    merged = '</sheetData><mergeCells><mergeCell ref="A2:XFC1048576"/></mergeCells>'
    assert [(row.line, row.cells) for row in rows(edited(content, "</sheetData>", merged))] == [
        (1, {0: "title"}),
        (2, {0: "Fog"}),
        (10_000_000, {0: "Mist", 16383: "far"}),
    ]


def test_dates_follow_the_workbooks_calendar_and_regional_formats(rows):
    book = book_of([[datetime.date(1931, 3, 4)]])
    book.epoch = CALENDAR_MAC_1904
    japanese = edited(saved(book), '<xf numFmtId="164"', '<xf numFmtId="31"', "xl/styles.xml")
    book.iso_dates = True
    assert [rows(each)[0].cells for each in (japanese, saved(book))] == [{0: "1931-03-04"}] * 2


@pytest.mark.parametrize(
    ("cell", "cells", "errors"),
    [
        ('t="e"><v>#REF!</v>', {}, {1: "#REF!"}),
        ("><f>A1</f>", {}, {1: "="}),
        ("><f>A1</f><v>0</v>", {}, {1: "="}),
        ("><f>A1</f><v>3</v>", {1: "3"}, {}),
        ('t="str"><f>A1</f><v></v>', {}, {}),
        ('t="str"><f>A1</f><v>a_x000D_\nb_x005F_x000D_</v>', {1: "a\nb_x000D_"}, {}),
        (
            't="inlineStr"><is><r><t>霧</t></r><r><t>笛</t></r><rPh><t>キリ</t></rPh></is>',
            {1: "霧笛"},
            {},
        ),
        ('t="b"><v>0</v>', {1: "false"}, {}),
        ("><v>1.0000000000000001E-5</v>", {1: "0.00001"}, {}),
    ],
)
def test_each_kind_of_cell(rows, cell, cells, errors):
    (row,) = rows(edited(workbook([["Fog", 7]]), 't="n"><v>7</v>', cell))
    assert (row.cells, row.errors) == ({0: "Fog"} | cells, errors)


def test_a_formula_that_is_filled_down_links_each_row_to_its_own_address(rows):
    formula = '<f t="shared" si="0">HYPERLINK("https://example.org/"&amp;A1,"Scan")</f>'
    content = edited(workbook([["a", 7], ["b", 8]]), 't="n"><v>7', f't="str">{formula}<v>Scan')
    content = edited(content, 't="n"><v>8', 't="str"><f t="shared" si="0"/><v>Scan')
    assert [row.links for row in rows(content)] == [{1: f"https://example.org/{c}"} for c in "ab"]


def test_other_tables_get_lists_of_texts_from_the_visible_sheets(file):
    book = book_of([[], [None, "a", 1931]], [["b"]])
    book.worksheets[0]["C2"].number_format = "#,##0.00"
    book.worksheets[1].sheet_state = "hidden"
    source = file_source(file("a.xlsx", saved(book)), "a.xlsx")
    assert [list(rows) for _, rows in sheets(source)] == [[(2, ["", "a", "1931"])]]


@pytest.mark.parametrize(
    ("old", "new"), [("<sheetData>", "<sheetData"), ('r="A1"', 'r="?1"'), ('r="1"', 'r="inf"')]
)
def test_a_damaged_sheet_is_named_as_such(read, old, new):
    with pytest.raises(dctm.DctmError, match="cut off or damaged"):
        read(edited(workbook([["title"], ["Fog"]]), old, new))
