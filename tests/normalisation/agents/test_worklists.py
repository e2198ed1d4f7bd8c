"""What a rebuild writes into `review.csv` and `agents.csv`."""

from tests.normalisation.agents.reviews import ELDER, INITIAL, MARTA, table
from tests.samples import contents, rows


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


def test_an_untouched_build_has_no_bearing_on_the_next(build, tmp_path):
    build([MARTA, "Varga, Tom"])
    build([ELDER])
    build([ELDER], folder="fresh")
    assert contents(tmp_path / "out") == contents(tmp_path / "fresh")
