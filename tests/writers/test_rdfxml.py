import pytest
import rdflib
from rdflib import Literal

import dctm
from tests.samples import PREFIXES, turtle


@pytest.mark.parametrize("extension", ["rdf", "xtm"])
def test_a_character_that_xml_cannot_hold_is_reported(cli, file, extension):
    result = cli(
        "convert", file("a.ttl", PREFIXES + r':a dc:title "Bell\u0007" .'), "-o", f"a.{extension}"
    )
    assert result.exit_code == 1
    assert "U+0007" in result.stderr
    assert list(dctm.read(f"a.{extension}").objects()) == [Literal("Bell\ufffd")]


def test_a_property_that_rdfxml_cannot_name_is_reported(tmp_path):
    findings = []
    dctm.write(
        turtle(':a <http://example.org/1> "x" ; dc:title "A" .'),
        tmp_path / "a.rdf",
        findings=findings,
    )
    assert [(each.rule, each.value) for each in findings] == [("unwritable", "x")]
    assert len(rdflib.Graph().parse(tmp_path / "a.rdf")) == 1
