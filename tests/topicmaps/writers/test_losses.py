import pytest

from tests.topicmaps.maps import CTM, tree


@pytest.mark.parametrize(
    ("syntax", "name", "datatypes"), [("ltm", "LTM", 5), ("xtm1", "XTM 1.0", 4)]
)
def test_an_older_syntax_says_what_it_cannot_hold(cli, file, syntax, name, datatypes):
    result = cli("convert", file("a.ctm", CTM), "--to", syntax)
    assert f"{name} cannot hold datatypes; left out: {datatypes}" in result.stderr
    assert f"{name} cannot hold the types of names; left out: 1" in result.stderr
    found = tree(file("written", result.stdout))
    assert [len(found.xpath(f"//{what}")) for what in ("variant", "role", "@reifier")] == [2, 7, 4]
