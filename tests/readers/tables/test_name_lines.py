import pytest
from rdflib import FOAF

import dctm
from dctm.readers.tables.name_lines import split_names
from tests.tables import rules


@pytest.mark.parametrize(
    "cell",
    [
        "Quill, Marta\nVarga, Tom",
        "Quill, Marta,\nVarga, Tom",
        "Marta Quill\n\nTom Varga\nAna Sole",
        "Quill, Marta, 1901-1975\nvan Dam, Piet",
        "Quill, M.\nOrbeck Harbour Board",
        "Orbeck Museum\nSkarn Historical Society",
        "Quill, Marta (photographer)\nUNESCO",
        "霧野 花子\n港 太郎",
    ],
)
def test_each_whole_name_on_a_line_is_one(cell):
    assert split_names(cell) == ([line.rstrip(",") for line in cell.split("\n") if line], False)


@pytest.mark.parametrize(
    "cell",
    [
        "Sole,\nAna",
        "Anna\nSole",
        "Quill, Marta\n1901-1975",
        "Quill, Marta\n(photographer)",
        "Quill, Marta\nPhotographer",
        "University of\nOrbeck",
        "Royal Society\nof Orbeck",
        "Lantern Press\nLtd.",
        "Orbeck:\nLantern Press",
        "Quill, Marta;\nVarga, Tom",
    ],
)
def test_a_wrapped_name_stays_as_it_is(cell):
    assert split_names(cell) == ([cell], False)


@pytest.mark.parametrize(
    "cell", ["Quill\nVarga", "Quill, Marta\nLouise", "Orbeck University\nDepartment of History"]
)
def test_a_break_that_could_be_either_is_told(read, file, cell):
    text = f'title,creator\nFog,"{cell}"\n'
    graph, findings = read(text, "a.csv")
    assert (len(graph), rules(findings)) == (2, [("weak-guess", 2)])
    crosswalk = file("a.toml", '[fields]\ncreator = { property = "dc:creator", split = "\\n" }')
    graph, findings = read(text, "a.csv", crosswalk=crosswalk)
    assert (len(graph), findings) == (3, [])


def test_the_names_become_agents_and_other_columns_keep_their_breaks(read):
    graph, _ = read(
        'title,creator\n"Fog Bank\nTide Race","Quill, Marta\r\nVarga, Tom||Sole,\nAna"\n', "a.csv"
    )
    names = sorted(map(str, dctm.normalise(graph).objects(None, FOAF.name)))
    assert (len(graph), names) == (4, ["Ana Sole", "Marta Quill", "Tom Varga"])
