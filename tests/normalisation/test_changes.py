"""A value that becomes many is written whole once, and each new value has a row."""

import pytest

import dctm
from tests.samples import rows


@pytest.mark.parametrize(
    ("column", "cell", "pieces"),
    [
        ("creator", "Quill, Marta; Varga, Tom; Sole, Ana", ["Varga, Tom", "Sole, Ana"]),
        ("creator", "Marta Quill, Tom Varga and Ana Sole", ["Tom Varga", "Ana Sole"]),
        ("subject", "Fog; Nets; Tides", ["Nets", "Tides"]),
        ("language", "Danish; German and French", ["German", "French"]),
        ("language", "Danish+German", ["Danish…"]),
        ("format", "PDF; image/jpg", ["image/jpg"]),
        ("type", "Photograph; Text", ["Photograph", "Text"]),
    ],
)
def test_only_the_first_row_has_the_whole_cell(file, tmp_path, column, cell, pieces):
    source = file("a.csv", f'title,{column}\nFog,"{cell}"\n')
    dctm.build(source, tmp_path / "out", only=["graph", "changes"])
    changes = rows(tmp_path / "out/changes.csv")
    assert [row["before"] for row in changes] == [cell, *pieces]
    values = {str(each) for each in dctm.read(tmp_path / "out").objects()}
    assert len({row["after"] for row in changes} & values) == len(changes)
