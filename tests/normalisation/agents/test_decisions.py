"""`review.csv` and `agents.csv`: what dctm proposes, and what people decide."""

import csv
import io

import openpyxl
import pytest

import dctm
from tests.samples import PREFIXES, contents, has, rows

MARTA, MARTY, INITIAL = "Quill, Marta", "Quill, Marty", "Quill, M."
ELDER, YOUNGER = "Quill, Marta, 1901-1975", "Quill, Marta, 1962-"


@pytest.fixture
def build(cli, file, tmp_path):
    """Gives the IRI of each spelling."""

    def run(names, *options, folder="out"):
        file(
            "in.ttl",
            PREFIXES + "".join(f':r{n} dc:creator "{each}" .' for n, each in enumerate(names)),
        )
        run.result = cli("build", "in.ttl", "-o", folder, "--only", "graph,agents,review", *options)
        assert run.result.exit_code == 0, run.result.stderr
        agents = rows(tmp_path / folder / "agents.csv")
        return {spelling: row["iri"] for row in agents for spelling in row["spellings"].split("||")}

    return run


def table(*lines, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [("name_a", "name_b", "evidence", "decision"), *lines]
    )
    return text.getvalue()


def proposed(folder):
    return [
        {row["name_a"], row["name_b"]} for row in rows(folder / "review.csv") if not row["decision"]
    ]


@pytest.mark.parametrize(
    "pair",
    [
        (MARTA, INITIAL),
        (MARTA, MARTY),
        (MARTA, "Quill"),
        (MARTA, "Quill, Marta Petra"),
        ("Varga, William", "Varga, Bill"),
        ("Sandoval, Tom", "Sandovall, Tom"),
        ("Tom Varga", "Varga Tom"),
        ("Varga, Tom", "Varga, Tom, Jr."),
        ("Lantern Press", "Lantern Press, Inc."),
    ],
)
def test_a_doubtful_pair_is_proposed_and_not_merged(build, tmp_path, pair):
    assert len(set(build([*pair, "Berg, Ludo"]).values())) == 3
    assert proposed(tmp_path / "out") == [set(pair)]


def test_different_people_never_merge_through_a_third_name(build, file, tmp_path):
    build([ELDER, YOUNGER, INITIAL])
    assert sorted(map(sorted, proposed(tmp_path / "out"))) == [[INITIAL, ELDER], [INITIAL, YOUNGER]]
    file("d.csv", table((ELDER, INITIAL, "", "same"), (YOUNGER, INITIAL, "", "same")))
    iris = build([ELDER, YOUNGER, INITIAL], "--decisions", "d.csv")
    assert iris[ELDER] == iris[INITIAL] != iris[YOUNGER]
    assert "d.csv, line 3" in build.result.stderr


def test_the_likeliest_and_most_used_come_first(build, tmp_path):
    build(
        [
            "Berg, Ludo",
            "Berg",
            "Rúa, Ana B.",
            "Rúa, Ana Belén",
            *["Varga, Tom K."] * 3,
            "Varga, Tom Karl",
        ]
    )
    assert [min(pair)[:3] for pair in proposed(tmp_path / "out")] == ["Var", "Rúa", "Ber"]


def test_many_people_of_one_surname_give_few_proposals(build, tmp_path):
    given = [f"A{b}{c}{b}{c}{b}a" for b in "bcdfghklmnpr" for c in "aeiou"]
    build(["Quill, A.", *(f"Quill, {each}" for each in given)])
    assert len(proposed(tmp_path / "out")) <= 5


def test_decisions_hold_for_next_months_spellings(build, file):
    file(
        "d.csv",
        table(
            (MARTA, INITIAL, "", "same"),
            (MARTY, INITIAL, "", "same"),
            (MARTA, MARTY, "", "different"),
        ),
    )
    iris = build(["Marta Quill", "M. Quill", "QUILL, MARTY"], "--decisions", "d.csv")
    assert iris["Marta Quill"] == iris["M. Quill"] != iris["QUILL, MARTY"]


def test_different_undoes_an_automatic_merge(build, file):
    file("d.csv", table((MARTA, "Marta Quill", "", "different")))
    assert len(set(build([MARTA, "Marta Quill"], "--decisions", "d.csv").values())) == 2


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


def test_a_rebuild_keeps_what_was_typed_into_its_folder(build, file, tmp_path):
    build([MARTA, INITIAL])
    typed = table(
        (MARTA, INITIAL, "", "same", "Asked her"), ("Gone, Tom", "Gone, T.", "", "different", "")
    )
    file("out/review.csv", typed.replace("decision", "decision,Note"))
    for _ in range(2):
        assert len(set(build([MARTA, INITIAL]).values())) == 1
    kept = [(row["decision"], row["Note"]) for row in rows(tmp_path / "out/review.csv")]
    assert kept == [("same", "Asked her"), ("different", "")]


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


def test_an_agent_keeps_its_iri_when_records_come_and_go(build):
    first = build([MARTA, "Varga, Tom"], folder="one")
    second = build([ELDER], "--agents", "one/agents.csv", folder="two")
    third = build(["Tom Varga", ELDER, YOUNGER], "--agents", "two/agents.csv", folder="three")
    assert first[MARTA] == second[ELDER] == third[ELDER] != third[YOUNGER]
    assert first["Varga, Tom"] == third["Tom Varga"]
    assert build([ELDER])[ELDER] != first[MARTA]


def test_an_authority_iri_that_a_user_typed_is_taken_and_kept(build, tmp_path):
    iri, path = build([MARTA])[MARTA], tmp_path / "out/agents.csv"
    path.write_text(path.read_text().replace(iri, "https://viaf.org/viaf/11"))
    for _ in range(2):
        assert build(["Marta Quill"])["Marta Quill"] == "http://viaf.org/viaf/11"
    assert has(
        dctm.read(tmp_path / "out/graph.ttl"), ":r0 dcterms:creator <http://viaf.org/viaf/11>"
    )


def test_of_two_agents_that_merge_the_other_iri_stays_known(build, file, tmp_path):
    first = build([MARTA, MARTA, INITIAL], folder="one")
    file("d.csv", table((MARTA, INITIAL, "", "same")))
    build([MARTA, INITIAL], "--agents", "one/agents.csv", "--decisions", "d.csv")
    build([MARTA, INITIAL])
    assert has(
        dctm.read(tmp_path / "out/graph.ttl"), f"<{first[MARTA]}> owl:sameAs <{first[INITIAL]}>"
    )


def test_an_untouched_build_has_no_bearing_on_the_next(build, tmp_path):
    build([MARTA, "Varga, Tom"])
    build([ELDER])
    build([ELDER], folder="fresh")
    assert contents(tmp_path / "out") == contents(tmp_path / "fresh")
