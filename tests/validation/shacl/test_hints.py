"""A hint gives what pySHACL gives by running the query, and an edited query is never passed over."""

import random

import pyshacl
import pytest
from rdflib import SH

import dctm
from dctm.core.syntaxes import PROFILES
from dctm.validation.profiles import built_in
from dctm.validation.shacl.plans import compiled
from tests.samples import ROOT, parse, turtle

KEYED = ("repeated-identifier", "possible-duplicate")


def shipped(name):
    return (ROOT / f"shapes/{name}.ttl").read_text(encoding="utf-8")


def ours(data, shapes):
    findings = dctm.validate(data, shapes=shapes).findings
    return sorted((each.record, each.value) for each in findings if each.record)


def stock(data, shapes):
    _, report, _ = pyshacl.validate(data, shacl_graph=shapes)
    return sorted(
        (str(report.value(result, SH.focusNode)), str(report.value(result, SH.value)))
        for result in report.objects(None, SH.result)
    )


@pytest.mark.parametrize("profile", PROFILES)
def test_no_built_in_rule_needs_pyshacl(profile):
    """After an edit to a keyed rule, make the next test pass and renew its fingerprint."""
    assert compiled(built_in(profile).packed).for_pyshacl == []


def generated(seed):
    """Records whose few values often repeat, under twin properties and in several forms."""
    dice = random.Random(seed)
    fields = [
        (["dc:identifier", "dcterms:identifier"], ['"1"', '"01"', '"1"@en', "1", '"01"^^xsd:integer', ":one", '"2"']),
        (["dc:title", "dcterms:title"], ['"Fog"', '"Fog"@en', '"fog"']),
        (["dc:creator", "dcterms:creator"], ['"Marta"', ":marta", "_:tom"]),
        (["dc:date", "dcterms:date", "dcterms:created", "dcterms:issued", "dcterms:modified"], ['"1931"', '"1931"^^xsd:gYear']),
    ]  # fmt: skip
    return turtle(
        "".join(
            f":r{number} {dice.choice(properties)} {dice.choice(values)} .\n"
            for number in range(13)
            for properties, values in fields
            for _ in range(dice.choice([0, 1, 1, 2]))
        )
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", KEYED)
def test_a_key_finds_what_its_query_does_on_graphs_of_several_batches(name, monkeypatch):
    monkeypatch.setattr("dctm.engine.spool.BATCH_DESCRIPTIONS", 2)
    shapes, results = parse(shipped(name), "turtle"), 0
    for seed in range(10):
        expected = stock(generated(seed), shapes)
        assert ours(generated(seed), shapes) == expected
        results += len(expected)
    assert results > 10


@pytest.mark.slow
def test_records_with_many_values_are_matched_as_the_query_does(monkeypatch):
    monkeypatch.setattr("dctm.engine.spool.BATCH_DESCRIPTIONS", 2)
    monkeypatch.setattr("dctm.validation.keys._BLOCK", 2)
    shapes = parse(shipped("possible-duplicate"), "turtle")
    for seed in range(10):
        expected = stock(generated(seed), shapes)
        for bound in (0, 0.4):  # all records count as wide, and then some
            monkeypatch.setattr("dctm.validation.keys._COMBINATIONS_FOR_A_VALUE", bound)
            assert ours(generated(seed), shapes) == expected


def test_the_duplicates_of_a_record_with_millions_of_combinations_are_found():
    def values(letter):
        return ", ".join(f'"{letter}{n}"' for n in range(300))

    data = turtle(f"""
        :a dc:title {values("T")} ; dc:creator {values("C")} ; dc:date {values("D")} .
        :b dc:title {values("U")}, "T7" ; dc:creator {values("C")} ; dc:date {values("E")}, "D1" .
        :c dc:title "T9" ; dc:creator "C2" ; dc:date "D3" .
        :d dc:title "T8" ; dc:creator "C2" ; dc:date "E3" .""")
    found = ours(data, parse(shipped("possible-duplicate"), "turtle"))
    assert [record[-1] + value for record, value in found] == ["aT7", "aT9", "bT7", "cT9"]


DATA = """
:a dc:identifier "box 7", "ISBN 1" ; dc:title "Fog" ; dc:creator "Marta" ; dc:date "1931" ; dc:type "Text" .
:b dc:identifier "box 7", "ISBN 2", "9" ; dc:title "Fog" ; dc:creator "Marta" ; dc:date "1932" .
:c dc:identifier "9" ; dc:relation :a ; dc:title "Nets" .
"""
STATEMENT = "$this $PATH ?value ."


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("repeated-identifier", "FILTER EXISTS", 'FILTER (!STRSTARTS(?value, "box")) FILTER EXISTS'),
        ("repeated-identifier", "sh:targetSubjectsOf dc:identifier, dcterms:identifier", "sh:targetSubjectsOf dc:type"),
        ("repeated-identifier", "sh:sparql [", "sh:sparql [ sh:deactivated true ;"),
        ("possible-duplicate", "&& EXISTS { ?other dc:date|dcterms:date|dcterms:created|dcterms:issued ?date }", ""),
        ("malformed-identifier", STATEMENT, STATEMENT + " $this <http://purl.org/dc/elements/1.1/type> ?type ."),
        ("malformed-identifier", STATEMENT, STATEMENT + ' FILTER EXISTS { $this ?any "Text" }'),
        ("malformed-identifier", STATEMENT, STATEMENT + ' FILTER (STRENDS(STR($this), "a"))'),
        ("malformed-identifier", STATEMENT, STATEMENT + ' FILTER (STRENDS(STR(?value), "2"))'),
        ("malformed-identifier", "[ sh:alternativePath ( dc:identifier dcterms:identifier ) ] ;\n    sh:message \"The ISBN", "( dc:relation dc:identifier ) ;\n    sh:message \"The ISBN"),
    ],
)  # fmt: skip
def test_an_edit_to_a_rule_counts(name, old, new):
    data, text = turtle(DATA), shipped(name)
    edited = parse(text.replace(old, new), "turtle")
    assert ours(data, edited) == stock(data, edited) != stock(data, parse(text, "turtle"))


def test_the_shapes_that_dctm_prints_keep_their_hints(cli, file):
    cli("shapes", "-o", "shapes.ttl")
    records = file("a.nt", turtle(DATA).serialize(format="nt"))
    report = cli("validate", records, "--shapes", "shapes.ttl").stdout
    assert "repeated-identifier" in report
    assert "pySHACL" not in report
