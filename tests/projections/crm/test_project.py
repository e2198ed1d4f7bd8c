"""The projection of a whole collection."""

import dctm
from tests.projections.crm.rows import CODES, THING, faults, spelt
from tests.samples import has, turtle


def test_what_had_no_rule_or_was_assumed_is_counted():
    findings = []
    dctm.to_crm(
        turtle(
            THING + 'dc:subject "a", "b" ; dc:relation :x . :b dcterms:created "1931", "1940" .'
        ),
        findings=findings,
    )
    assert [(each.rule, each.message.rpartition(": ")[2]) for each in findings[1:]] == [
        ("no-crm-rule", "dc:subject (2)"), ("no-crm-rule", "dc:relation (1)"), ("assumed-type", "each was taken as an information object")]  # fmt: skip
    assert (findings[0].rule, findings[0].record) == ("several-dates", "http://example.org/b")


def test_kinds_are_known_across_batches_and_shared_values_are_one_node():
    parts = "".join(
        f':p{n} dc:type dcmitype:{"Text" if n % 2 else "PhysicalObject"} ; dc:creator "Q" ; dcterms:isPartOf :z, :nowhere .'
        for n in range(900)
    )
    graph = dctm.to_crm(
        turtle(parts + ":z dc:type dcmitype:Collection ; dcterms:hasPart :p0, :p1 ."), findings=[]
    )
    assert has(graph, spelt(":z P46 :p0 ; P128 :p1 . :p1 P128i :z . :p0 P46i :z, :nowhere"))
    assert len(set(graph.objects(None, CODES["P14"]))) == 1
    assert list(faults(graph)) == []
