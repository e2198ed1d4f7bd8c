import pytest

import dctm
from tests.samples import ROOT, turtle


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("", None),
        (":x a crm:E19_Physical_Object ; crm:P102_has_title [ a crm:E35_Title ] .", "crm-domain"),
        (':x a crm:E22_Human-Made_Object ; crm:P102_has_title "Fog" .', "crm-range"),
        (":x a crm:E22_Human-Made_Object, crm:E33_Linguistic_Object .", "crm-disjoint"),
        (":x a crm:E22_Man-Made_Object .", "crm-unknown-term"),
        (":x a crm:E21_Person ; crm:P131_is_identified_by :y .", "crm-unknown-term"),
    ],
)
def test_the_profile(text, rule):
    graph = dctm.read(ROOT / "examples/painting.ttl", model="crm", findings=[]) + turtle(text)
    assert {each.rule for each in dctm.validate(graph, profile="crm").findings} == {rule} - {None}
