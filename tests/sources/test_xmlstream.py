from tests.samples import (
    oai,
    titled,
    titles,
)


def test_forbidden_characters_cost_nothing_else(read):
    broken = ["Tide\x1a tables", "Salt &amp; Rope", "Fish & chips", "Caf&eacute;", "Bell&#7;"]
    graph, findings = read(oai(*(titled(n, title) for n, title in enumerate(broken))))
    assert titles(graph) == ["Bell", "Café", "Fish & chips", "Salt & Rope", "Tide tables"]
    assert sorted((f.rule, f.line) for f in findings) == [("repaired-xml", n) for n in (2, 4, 5, 6)]
