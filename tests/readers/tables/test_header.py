import pytest

import dctm
from tests.samples import titles
from tests.tables import records, rules, workbook


@pytest.mark.parametrize(
    "text",
    [
        'Fog signals,"Quill, Marta",1931\nLanguage,"Varga, Tom",1932\nRope making,"Quill, Marta",1933\n',
        'Language,"Varga, Tom",1932\nRope making,"Quill, Marta",1933\n',
        "Fog,Marta Quill\nRights,Tom Varga\nRopes,Ana Sole\n",
        "Fog\nTides\nLanguage\nRopes\n",
        "Navn;Hylde\nSource;B2\nTåge;B3\n",
        "Fog,Ropes,1931\nLanguage,Rights,1932\nTides,Knots,1933\n",
        "Fog,Ropes\nTides,Knots\n",
        "Fog,Quill,Text\nDC Rights march,Varga,Text\nRopes,Sole,Text\n",
    ],
)
def test_a_record_is_never_taken_for_the_header(read, text):
    with pytest.raises(dctm.DctmError, match=r"no header was found.*--header-row"):
        read(text, "a.csv")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Language,Tom Varga\nRope making,Marta Quill\n", 1),
        ("Fog,Quill,1931\nTitle,Creator,Date\nTides,Varga,1932\n", 2),
        ("Fog,Marta Quill\nTitle,Tom Varga\nRopes,Ana Sole\n", 2),
        ("Title,Creator,1931\nTides,Varga,1932\n", 1),
    ],
)
def test_weak_evidence_is_told_and_the_flag_settles_it(read, text, line):
    graph, findings = read(text, "a.csv")
    (doubt,) = [each for each in findings if each.rule == "weak-guess"]
    assert (doubt.line, f"--header-row {line}" in doubt.message) == (line, True)
    settled, findings = read(text, "a.csv", header_row=line)
    assert (set(settled), "weak-guess" in dict(rules(findings))) == (set(graph), False)


@pytest.mark.parametrize(
    "top",
    [
        "Title,Shelf,Box",
        "Title,2019,2020",
        "Our catalogue\nExported,2024-05-06\nTitle,Shelf,Box",
        "About the item,,Kept in\nTitle,Creator,Box",
        "Exported by,Marta Quill,Orbeck\n\nTitle,Shelf,Box",
    ],
)
def test_a_plain_header_raises_no_doubt(read, top):
    graph, findings = read(f"{top}\nFog,3,4\nTides,5,6\n", "a.csv")
    assert (titles(graph), "weak-guess" in dict(rules(findings))) == (["Fog", "Tides"], False)


def test_the_header_row_is_obeyed_also_far_down_and_in_a_workbook(read):
    rows = [["Title", "Creator", "Date"], *[["note"]] * 60, ["Title", "Shelf"], ["Fog", "B2"]]
    for content in ("\n".join(map(";".join, rows)), workbook(rows)):
        name = "a.csv" if isinstance(content, str) else "a.xlsx"
        assert records(read(content, name, header_row=62)[0]) == [{"title": "Fog"}]
        with pytest.raises(dctm.DctmError, match="ends before that row"):
            read(content, name, header_row=64)
        with pytest.raises(dctm.DctmError, match=r"columns \(Fog, B2\)"):
            read(content, name, header_row=63)


def test_keywords_in_a_cell_do_not_decide_the_separator(read):
    graph, findings = read(
        "title,subject\nFog,Words; Language; Rights; Source\nTides,Sea\n", "a.csv"
    )
    assert (titles(graph), findings) == (["Fog", "Tides"], [])


def test_two_separators_that_fit_alike_are_told(read):
    text = "title;shelf,creator\nFog;B2,Quill\n"
    assert "sep=;" in next(f.message for f in read(text, "a.csv")[1] if f.rule == "weak-guess")
    graph, findings = read(f"sep=;\n{text}", "a.csv")
    assert (titles(graph), "weak-guess" in dict(rules(findings))) == (["Fog"], False)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("dc.title^dc.date\nFog^1931\n", r"sep=\^"),
        ('"dc.title,dc.date"\n"Fog,1931"\n', "part the text into columns"),
        (workbook([["title;date"], ["Fog;1931"]]), "part the text into columns"),
    ],
    ids=["caret", "quoted", "workbook"],
)
def test_rows_that_are_all_in_one_cell_are_refused(read, content, remedy):
    with pytest.raises(dctm.DctmError, match=remedy):
        read(content, "a.csv" if isinstance(content, str) else "a.xlsx")


def test_the_fields_own_names_under_labels_are_the_header(read):
    graph, _ = read("Title,Date,Date\ndc.title,dc.date.issued,dc.date.created\nFog,1932,1931\n")
    assert records(graph) == [{"title": "Fog", "issued": "1932", "created": "1931"}]
