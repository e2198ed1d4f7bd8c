"""The pairs that dctm proposes."""

import pytest

from tests.normalisation.agents.reviews import INITIAL, MARTA, MARTY, proposed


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
