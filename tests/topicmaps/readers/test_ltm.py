from tests.samples import cxtm


def test_in_ltm_an_untyped_role_takes_its_players_type(file):
    typed = file("a.ltm", "knows(marta : person, tom : friend) [marta : person]")
    assert cxtm(file("b.ltm", "knows(marta, tom : friend) [marta : person]")) == cxtm(typed)
