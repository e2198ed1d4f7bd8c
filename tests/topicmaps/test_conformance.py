"""The public CXTM conformance suite."""

import re
from collections import Counter

import pytest
from lxml import etree

from tests.samples import SHARED, cxtm, needs_shared, xtm_schema

SUITE = SHARED / "topicmaps/cxtm"
pytestmark = needs_shared


def cases(pattern):
    paths = sorted(path for path in SUITE.glob(pattern) if ".sub" not in path.name)
    return [pytest.param(path, id=f"{path.parent.parent.name}/{path.name}") for path in paths]


@pytest.mark.slow
@pytest.mark.parametrize("baseline", cases("*/baseline/*"))
def test_a_valid_case_gives_its_baseline_also_through_each_writer(cli, baseline):
    path, expected = baseline.parent.parent / "in" / baseline.stem, baseline.read_bytes()
    assert cxtm(path) == expected
    for syntax in ("xtm", "ctm", "jtm", "jtm1", "xtm2", "xtm1", "ltm"):
        result = cli("convert", path, "--to", syntax, "-o", "written")
        if b"\0" in expected and syntax.startswith("xtm"):
            assert (result.exit_code, "XML cannot hold U+0000" in result.stderr) == (1, True)
        elif syntax in ("xtm2", "xtm1", "ltm"):  # these add ids, or say what they leave out
            assert _statements(cxtm_of(cli, syntax)) == _statements(expected)
        else:
            assert cxtm_of(cli, syntax) == expected
        if syntax in ("xtm", "xtm2"):
            xtm_schema().assertValid(etree.parse("written"))
        elif syntax == "xtm1":
            etree.DTD(SHARED / "topicmaps/schemas/xtm1.dtd").assertValid(etree.parse("written"))


def cxtm_of(cli, syntax):
    return cli("convert", "written", "--from", syntax, "--to", "cxtm").stdout_bytes


def _statements(text):
    return Counter(re.findall(rb"<(?:name|variant|occurrence|association|role) | reifier=", text))


@pytest.mark.parametrize("path", cases("*/invalid/*"))
def test_an_invalid_case_is_refused_with_its_line(cli, path):
    result = cli("convert", path, "--to", "cxtm")
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.match(rf"dctm: {re.escape(path.name)}, line \d+: .{{10,}}", result.stderr)
