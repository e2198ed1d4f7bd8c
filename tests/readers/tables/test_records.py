import datetime

import pytest
from openpyxl.comments import Comment
from rdflib import DC, DCTERMS, URIRef

from tests.samples import contents
from tests.tables import book_of, records, rules, saved, table, workbook

SCAN = "https://example.org/scan/7"
PRIVATE = '[fields]\nDonor = { property = "dc:contributor", private = true }\n'


def test_the_id_is_kept_unless_its_column_is_mapped_or_unwanted(read, file):
    text = "id,title\ninv 7,Fog\n+,Tides\n"
    graph, findings = read(text, "a.csv")
    assert (records(graph), findings) == (
        [{"identifier": "inv 7", "title": "Fog"}, {"title": "Tides"}],
        [],
    )
    for entry, size in (('"dc:source"', 4), ("false", 2)):
        other, _ = read(text, "a.csv", crosswalk=file("a.toml", f"[fields]\nid = {entry}"))
        assert (len(other), "identifier" in records(other)[0]) == (size, False)


def test_an_id_column_that_repeats_is_in_doubt(read):
    _, findings = read("id,title\nA,Fog\nA,Mist\nB,Tides\nB,Ropes\n", "a.csv")
    assert ("weak-guess", 1) in rules(findings)


def test_a_row_is_lost_only_by_accident(cli, read, file):
    text = "id,title,Shelf,Checked\n1,Fog,,\n2,,B2,\n3,,,yes\n4,,,\n"
    crosswalk = file("a.toml", "[fields]\nChecked = false")
    _, findings = read(text, "a.csv", crosswalk=crosswalk)
    assert rules(findings)[:2] == [("lost-record", 3), ("empty-record", 5)]
    assert [(each.field, each.count) for each in findings[2:]] == [("id", 2), ("Shelf", 1)]
    assert cli("convert", "a.csv").exit_code == 1


def test_columns_of_known_tools_are_read_and_leave_the_iri_alone(read):
    graph, _ = read("title,location,latitude,DOI\nFog,Orbeck,55.1,10.5555/fog\n", "a.csv")
    assert records(graph) == [{"title": "Fog", "spatial": "Orbeck", "identifier": "10.5555/fog"}]
    shelved, _ = read("title,location\nFog,Shelf 2\n", "a.csv")
    assert (len(shelved), set(shelved.subjects())) == (1, set(graph.subjects()))


def test_a_column_can_say_that_the_date_is_approximate(read):
    rows = "A,1931,yes\nB,1932,no\nC,May 1933,Y\nD,1934,ask\n"
    graph, findings = read(f"title,date,date-is-approximate?\n{rows}", "a.csv")
    assert [each["date"] for each in records(graph)] == ["1931~", "1932", "circa May 1933", "1934"]
    assert [(each.count, each.value) for each in findings] == [(1, "ask")]


@pytest.mark.parametrize(("name", "value"), [("identifier", "9.78031E+12"), ("date", "45321")])
def test_a_value_that_a_spreadsheet_has_spoilt_is_kept_and_told(read, name, value):
    graph, findings = read(f"title,{name}\nFog,{value}\n", "a.csv")
    assert (records(graph)[0][name], rules(findings)) == (value, [("weak-guess", 2)])


def test_a_parents_id_links_a_part_to_its_whole(read):
    graph, findings = read("objectid,parentid,title\nb,a,Page\na,,Album\n", "a.csv")
    ((part, whole),) = graph.subject_objects(DCTERMS.isPartOf)
    assert [str(graph.value(each, DC.title)) for each in (part, whole)] == ["Page", "Album"]
    assert findings == []


def test_dspaces_sheet_of_authors_adds_to_its_items(read):
    items = [["ID", "dc.title"], [None, "Fog"], ["a1", "Tides"]]
    authors = [
        ["PARENT-ID", "dc.contributor.author"],
        ["ROW-ID::2", "Quill$$b7$$600"],
        ["a1", "Varga"],
        ["a2", "Sole"],
    ]
    book = book_of(items, authors, [["PARENT-ID", "dc.title"], ["a1", "scan.pdf"]])
    book.worksheets[1].title = "dc.contributor.author"
    graph, findings = read(saved(book))
    assert records(graph) == [
        {"title": "Fog", "creator": "Quill"},
        {"title": "Tides", "creator": "Varga", "identifier": "a1"},
    ]
    assert rules(findings) == [("unreadable", 4), ("skipped-markup", 2), ("unmapped-field", 1)]


def test_a_record_keeps_the_iri_that_it_had_with_an_error_in_it(read):
    graph, _ = read("title,description\nFog,#N/A\n", "a.csv")
    assert list(graph.subjects()) == [URIRef("urn:uuid:8c7ee022-385f-57f0-9ba5-6c61b575f502")]


def test_merged_cells_count_for_each_row_and_each_column_of_a_header(read):
    book = book_of([["title", "creator", "contributor", "subject"], ["Fog", "Quill", None, "sea", "air"], ["Tides"], [], ["Ropes"]])  # fmt: skip
    for area in ("B2:C4", "D1:E1"):
        book.active.merge_cells(area)
    graph, findings = read(saved(book))
    assert (findings, records(graph)) == ([], [
        {"title": "Fog", "creator": "Quill", "subject": "air + sea"},
        {"title": "Ropes"},
        {"title": "Tides", "creator": "Quill"},
    ])  # fmt: skip


def test_rows_with_one_merged_id_are_one_record(read):
    book = book_of([["id", "title", "subject"], [7, "Fog", "sea"], [None, None, "air"]])
    for area in ("A2:A3", "B2:B3"):
        book.active.merge_cells(area)
    graph, findings = read(saved(book))
    assert (records(graph), findings) == (
        [{"identifier": "7", "title": "Fog", "subject": "air + sea"}],
        [],
    )


@pytest.mark.parametrize("by_formula", [False, True])
def test_a_link_gives_its_text_and_its_address(read, by_formula):
    rows = [["title", "source", "identifier"], ["Fog", "Scan", "www.example.org"]]
    book = book_of(rows)
    for cell, address in zip(
        book.active[2], (f"{SCAN}#top", SCAN, "http://www.example.org/"), strict=True
    ):
        if by_formula:
            cell.value = f'=HYPERLINK("{address}", "{cell.value}")'
        else:
            cell.hyperlink = address
    graph, findings = read(saved(book))
    assert (findings, set(graph.objects(None, DC.relation))) == ([], {URIRef(f"{SCAN}#top")})
    assert records(graph) == [
        {"title": "Fog", "source": f"Scan + {SCAN}", "identifier": "www.example.org", "relation": f"{SCAN}#top"}
    ]  # fmt: skip
    assert set(graph.subjects()) == set(read(workbook(rows))[0].subjects())


def test_errors_and_formulas_without_a_result_are_left_out_and_told(read):
    rows = [["title", "description"], ["Fog", "#N/A"], ["#1", "#REF!"], ["Tides", "=A4"]]
    for content, size in ((workbook(rows), 3), (table(rows[:3]), 2)):
        graph, findings = read(content)
        assert (len(graph), rules(findings)) == (size, [("cell-error", 2 + n) for n in range(size)])
    assert "spreadsheet program, and save it" in read(workbook(rows))[1][-1].message


def test_what_a_format_hides_is_told_and_a_year_stays_a_year(read):
    book = book_of(
        [["title", "date", "extent", "issued"], ["Fog", 1931, 12.345, datetime.date(2024, 3, 4)]]
    )
    for cell, code in zip(book.active[2], ("General", "#,##0", '0.0" cm"', "d-mmm"), strict=True):
        cell.number_format = code
    graph, findings = read(saved(book))
    assert records(graph) == [
        {"title": "Fog", "date": "1931", "extent": "12.3 cm", "issued": "2024-03-04"}
    ]
    assert [(each.rule, each.value) for each in findings] == [
        ("skipped-value", "12.345"),
        ("weak-guess", None),
    ]


def test_a_private_column_is_in_no_file_or_message(cli, file):
    rows = [
        ["id", "title", "DONOR[en]", "donor"],
        ["Id", "Title", "secret label", None],
        [1, "Fog", "Secret, Ana", 0.123456],
        [2, None, "Secret, Tom", None],
    ]
    book = book_of(rows, [["secret"]])
    book.active["C3"].hyperlink, book.active["C3"].comment = (
        "https://example.org/secret",
        Comment("secret", ""),
    )
    book.active["D3"].number_format = "0.0"
    file("in/a.xlsx", saved(book))
    file("in/b.csv", "title,donor\nFog,x\nMist,y\nFog, thick,Secret\nTides,Very, Secret\n")
    file("in/c.csv", "title,donor,date\nFog,x,\nMist,y,\nTides,Very, Secret,\n")
    result = cli("build", "in", "-o", "out", "--crosswalk", file("a.toml", PRIVATE))
    written = b"".join(contents("out").values()).decode() + result.output
    assert ("Fog" in written, "secret" in written.lower(), "123456" in written) == (
        True,
        False,
        False,
    )


def test_a_private_column_is_kept_on_request_under_the_same_iri(read, file):
    text, options = "title,donor\nFog,Ana Sole\n", {"crosswalk": file("a.toml", PRIVATE)}
    public, findings = read(text, "a.csv", **options)
    whole, none = read(text, "a.csv", include_private=True, **options)
    assert ([(each.rule, each.value) for each in findings], none) == ([("private-value", None)], [])
    assert [str(value) for _, _, value in whole - public] == ["Ana Sole"]


NOTE, GIFT = "Submitted by Quill; Marta (mq@example.org)", "Given in 1952"
VALUES = "".join(
    f'<dcvalue element="description" qualifier="provenance">{each}</dcvalue>'
    for each in (NOTE, GIFT)
)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", f"dc.description.provenance\n{NOTE}||{GIFT}\n"),
        ("a.xml", f'<dublin_core schema="dc">{VALUES}</dublin_core>'),
    ],
)
def test_dspaces_notes_stay_out_wherever_a_crosswalk_puts_them(read, file, name, content):
    crosswalk = file("a.toml", 'split = ";"\n[fields]\n"dc.description.provenance" = "dc:source"')
    graph, findings = read(content, name, crosswalk=crosswalk)
    assert (records(graph), [each.rule for each in findings]) == (
        [{"source": GIFT}],
        ["private-value"],
    )
