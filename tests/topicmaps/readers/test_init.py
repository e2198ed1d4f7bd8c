"""What holds for every reader in `MAP_READERS`."""

import pytest

from tests.topicmaps.maps import XTM, XTM1

DOUBLING = "def t0() ?. end\n" + "".join(f"def t{n + 1}() t{n}() t{n}() end\n" for n in range(60))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ctm", "def a() b() end\ndef b() a() end\na()", "line 2: the template a calls itself"),
        ("a.ctm", DOUBLING.replace("?.", "x.") + "t60()", "expand past the limit"),
        ("a.ctm", f"def t() {'a . ' * 3000} end {'t() ' * 3000}", "limit of 500,000 tokens"),
        ("a.ctm", "a isa " + "[isa " * 300, "200 levels"),
        ("a.ctm", "\na on: 2000-13-01 .", "line 2: expected a valid date"),
        ("a.ctm", "%include <b.sub>", "line 1: in b.sub, line 2: "),
        ("a.ltm", '[a = "x"\n[b]', "line 2: expected ']'"),
        (
            "a.jtm",
            '{"version": "1.1", "item_type": "topicmap",\n"topics": [{}]}',
            "line 2: a topic has no identifier",
        ),
        (
            "a.jtm",
            '{"version": "1.1", "item_type": "topicmap",\n"topics": [',
            "line 2: it is not valid JSON",
        ),
        (
            "a.xtm",
            XTM.format('\n<topic id="a">\n<name/></topic>'),
            "line 3: <name> needs exactly one <value>",
        ),
        ("a.xtm", XTM1.format("\n<topic/>"), "line 2: <topic> has no id"),
    ],
)
def test_a_broken_map_is_refused_with_the_place_and_the_cause(cli, file, name, text, message):
    file("b.sub", "fine .\nnot fine")
    result = cli("convert", file(name, text))
    assert result.exit_code == 2
    assert message in result.stderr
