"""Reading what people have decided."""

import csv
import io

import openpyxl
import pytest

from tests.normalisation.agents.reviews import MARTA, MARTY, table
from tests.samples import contents


def as_workbook(text):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(text)):
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


ROW = ("Rúa, Sofía", "Rúa, S.", "", " Same ")


@pytest.mark.parametrize(
    "saved",
    [
        table(ROW).encode("utf-8-sig"),
        table(ROW, ("",) * 4, delimiter=";").encode("cp1252"),
        table(ROW, delimiter="\t").encode("utf-16"),
        b"sep=;\r\nOur decisions\r\n"
        + table(ROW, delimiter=";").replace("name_a", "Name A").encode(),
        table(ROW).encode().decode("cp1252").encode("utf-8-sig"),
        as_workbook(table(ROW)),
    ],
    ids=range(6),
)
def test_decisions_survive_a_spreadsheet(build, file, saved):
    assert len(set(build(ROW[:2], "--decisions", file("d.csv", saved)).values())) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table((MARTA, MARTY, "", "maybe")), "line 2: the decision 'maybe' is not known"),
        (
            table((MARTA, MARTY, "", "same"), (MARTY, MARTA, "", "different")),
            "line 3: line 2 says the opposite",
        ),
        ("a,b\n1,2\n", "no header with the columns name_a, name_b, decision"),
    ],
)
def test_a_review_that_cannot_be_obeyed_stops_the_build(
    build, cli, file, tmp_path, content, message
):
    build([MARTA])
    file("out/review.csv", content)
    before, result = contents(tmp_path / "out"), cli("build", "in.ttl", "-o", "out")
    assert (result.exit_code, contents(tmp_path / "out")) == (2, before)
    assert message in result.stderr
