import pytest

from tests.samples import titles
from tests.tables import book_of, records, rules, saved

HEADER = "dc.title,dc.creator,dc.date,dc.format.extent\n"
ROWS = 'Fog,"Quill, Marta",1931,12\nTides,"Varga, Tom",1932,30\n'


@pytest.mark.parametrize(
    "labels",
    [
        "Title,Author,Date,Pages",
        "Titel,Forfatter,År,Sider",
        "Title,Photographer,,",
        ",,,-",
        "The title of the work,Who made it,Year made,",
        ",,(year),pp.",
        "Required,Optional,YYYY-MM-DD,Optional",
        'e.g. Fog signals,"e.g. Quill, Marta",e.g. 1931,',
    ],
)
def test_labels_under_the_header_are_no_record(read, labels):
    graph, findings = read(f"{HEADER}{labels}\n{ROWS}", "a.csv")
    assert (titles(graph), rules(findings)) == (["Fog", "Tides"], [("skipped-row", 2)])


@pytest.mark.parametrize(
    "totals",
    [
        "Total,,,42",
        "TOTAL:,,,41",
        ",,Grand total,42",
        "I alt,2,,42",
        "Total pages,,,42",
        "Total,,3863,42",
        "Total: 2 records,,,",
        ",,,42",
        "Total,-,-,42 pp.",
        "2 records,,,",
    ],
)
def test_totals_are_no_record(read, totals):
    graph, findings = read(f"{HEADER}{ROWS}{totals}\n", "a.csv")
    assert (len(records(graph)), rules(findings)) == (2, [("skipped-row", 4)])


@pytest.mark.parametrize("at_top", [True, False])
@pytest.mark.parametrize(
    "row",
    [
        "Total eclipse,,,42",
        "Total,,1999,12",
        'Total,"Sole, Ana",,42',
        "Total 1999,,,",
        "Sum of all,,2001,",
        "Language,Unknown,undated,",
        "Date,Ana Sole,,",
    ],
)
def test_a_record_that_only_sounds_like_them_stays(read, row, at_top):
    graph, findings = read(HEADER + (f"{row}\n{ROWS}" if at_top else f"{ROWS}{row}\n"), "a.csv")
    assert (row.split(",")[0] in titles(graph), findings) == (True, [])


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"{ROWS}Total,,,\n", 4),
        (f"{ROWS}Exported on 2024-01-02,,,\n", 4),
        (f"Tytuł,Twórca,Rok,Strony\n{ROWS}", 2),
        (f"Title,Ana Sole,1931,\n{ROWS}", 2),
    ],
)
def test_a_row_in_doubt_is_read_and_told(read, text, line):
    graph, findings = read(HEADER + text, "a.csv")
    assert (len(records(graph)), rules(findings)) == (3, [("weak-guess", line)])


def test_a_second_table_is_read_by_its_own_header(read):
    graph, findings = read(
        "title,creator\nFog,Quill\n\nCreator,Title,Date\nVarga,Tides,1932\n", "a.csv"
    )
    assert records(graph) == [
        {"title": "Fog", "creator": "Quill"},
        {"title": "Tides", "creator": "Varga", "date": "1932"},
    ]
    assert rules(findings) == [("weak-guess", 4)]


def test_a_workbooks_headings_and_sums_are_no_records(read):
    rows = [
        ["title", "creator", "extent"],
        ["Box 1"],
        ["Fog", "Quill", 12],
        ["Box 1, in all", None, "=SUM(C3:C3)"],
    ]
    book = book_of(rows)
    book.active.merge_cells("A2:C2")
    graph, findings = read(saved(book))
    assert (titles(graph), rules(findings)) == (["Fog"], [("skipped-row", 2), ("skipped-row", 4)])


def test_a_row_with_an_id_of_its_own_is_never_left_out(read):
    graph, _ = read("id,title,extent\n1,Fog,12\n2,Tides,30\n3,Total,42\n", "a.csv")
    assert titles(graph) == ["Fog", "Tides", "Total"]
