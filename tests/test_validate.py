import calendar
import json
import random

import pyshacl
import pytest
import rdflib
from rdflib import DC, RDF, SH

import dctm
from tests.samples import EX, EXAMPLE, PREFIXES, SHARED, needs_shared, oai, parse, record, turtle


def found(text):
    return [(each.rule, each.severity) for each in dctm.validate(turtle(text)).findings]


@pytest.mark.parametrize(
    ("term", "severity"),
    [
        *((f"dc:{name}", "warning") for name in ("creator", "contributor", "publisher")),
        *(
            (f"dcterms:{name}", "violation")
            for name in ("creator", "contributor", "publisher", "rightsHolder")
        ),
    ],
)
def test_a_literal_agent_is_legacy_under_dc_and_wrong_under_dcterms(term, severity):
    assert found(f':a dc:title "A" ; {term} "Marta", :b, [] .') == [("literal-agent", severity)]


@pytest.mark.parametrize(
    "date",
    [
        "1931",
        "1931-06",
        "2000-02-29",
        "2001-01-01T09:30Z",
        "2001-01-01T09:30:00.5+01:00",
        "194X",
        "1910~",
        "1931/1934",
        "../1900",
        "1900/",
    ],
)
def test_good_dates_pass(date):
    assert found(f':a dc:title "A" ; dc:date "{date}" ; dcterms:created "{date}" .') == []


@pytest.mark.parametrize(
    "date",
    [
        '"ca. 1910"',
        '"1900-02-29"',
        '"17/04/2003"',
        '""',
        '"1931-1934"',
        '"2020-13-45"^^xsd:date',
        '"2001-01-01T25:00Z"',
    ],
)
def test_bad_dates_are_flagged(date):
    assert found(f':a dc:title "A" ; dcterms:issued {date} .') == [("malformed-date", "warning")]


def test_only_days_that_exist_pass():
    days = [
        (y, m, d) for y in (1900, 1996, 2000, 2001) for m in range(1, 13) for d in range(28, 33)
    ]
    dates = ", ".join(f'"{y}-{m:02}-{d}"' for y, m, d in days)
    report = dctm.validate(turtle(f':a dc:title "A" ; dc:date {dates} .'))
    impossible = {f"{y}-{m:02}-{d}" for y, m, d in days if d > calendar.monthrange(y, m)[1]}
    assert {each.value for each in report.findings} == impossible


def test_values_of_records_are_not_records():
    report = dctm.validate(
        turtle("""
        :book dc:title "A" ; dcterms:creator :marta ; dcterms:license :free ; dc:subject :fog, :other ;
            dcterms:hasPart :part, [ dc:date "1900" ] ; dcterms:hasFormat :scan .
        :marta dc:identifier "7" ; foaf:page [ dc:description "Home" ] . :free dc:title "Free" . :fog dc:description "Low cloud" .
        :scan dc:format "image/png" . :other dc:title "B" . :part dc:date "1900" .""")
    )
    assert report.records == 4
    assert sorted(each.record[:2] for each in report.findings) == ["_:", "ht"]
    assert {(each.rule, each.property) for each in report.findings} == {
        ("missing-title", str(DC.title))
    }


def test_scattered_statements_are_grouped_first(cli, file):
    lines = [
        f"<a:{n}> <{DC}{name}> {value} .\n"
        for n in range(900)
        for name, value in (("title", '"A"'), ("date", '"1900"'))
    ]
    random.Random(1).shuffle(lines)
    result = cli("validate", file("a.nt", "".join(lines)))
    assert result.stdout == "900 records checked: no findings.\n"


def test_json_has_the_keys_of_the_contract(cli, file):
    path = file(
        "a.xml", oai(record("oai:x:1", "<dc:title>A</dc:title>\n<dc:creator>Marta</dc:creator>"))
    )
    report = json.loads(cli("validate", path, "--to", "json").stdout)
    assert (report["records"], report["conforms"]) == (1, False)
    assert [(each["rule"], each["count"]) for each in report["rules"]] == [("literal-agent", 1)]
    assert report["findings"] == [
        {
            "rule": "literal-agent",
            "severity": "warning",
            "record": "oai:x:1",
            "property": str(DC.creator),
            "value": "Marta",
            "message": "The creator is text, not an entity. That is legal under dc:, but legacy.",
            "source": "a.xml",
            "line": 3,
        }
    ]


@pytest.mark.parametrize(
    ("term", "flags", "status"),
    [
        ("dc", [], 0),
        ("dcterms", [], 1),
        ("dc", ["--fail-on", "warning"], 1),
        ("dcterms", ["--fail-on", "never"], 0),
    ],
)
def test_the_exit_status_follows_fail_on(cli, file, term, flags, status):
    path = file("a.ttl", f'{PREFIXES} :a dc:title "A" ; {term}:creator "Marta" .')
    assert cli("validate", path, *flags).exit_code == status


def test_checking_nothing_is_not_a_pass(cli, file):
    result = cli("validate", file("a.ttl", f'{PREFIXES} :a foaf:name "Marta" .'), "--to", "ttl")
    assert result.exit_code == 1
    assert list(parse(result.stdout, "turtle").objects(None, SH.conforms)) == [
        rdflib.Literal(False)
    ]


def test_the_text_report_groups_by_rule(cli, file):
    text = "".join(f":r{n} dc:date '1900' {'; dc:title 1' * (n < 10)} ." for n in range(50))
    report = cli("validate", file("a.ttl", PREFIXES + text)).stdout
    assert "No title: 40 of 50 records (80%)" in report
    assert report.count(str(EX)) == 3


def _results(report):
    names = (
        SH.focusNode,
        SH.value,
        SH.resultSeverity,
        SH.sourceShape,
        SH.sourceConstraintComponent,
    )
    (node,) = report.subjects(RDF.type, SH.ValidationReport)
    return sorted(
        tuple(str(report.value(each, name)) for name in names)
        for each in report.objects(node, SH.result)
    )


@pytest.mark.parametrize(
    "path", [EXAMPLE, pytest.param(SHARED / "corpus/oai/dltn_tsla_coll19.xml", marks=needs_shared)]
)
def test_stock_pyshacl_gives_the_same_report_with_our_shapes(cli, path):
    shapes = parse(cli("shapes").stdout, "turtle")
    data = parse(cli("convert", path).stdout, "turtle")
    _, expected, _ = pyshacl.validate(data, shacl_graph=shapes, meta_shacl=True)
    assert (
        _results(parse(cli("validate", path, "--to", "ttl").stdout, "turtle"))
        == _results(expected)
        != []
    )


def test_users_text_stays_text(cli, file):
    path = file(
        "a.ttl",
        PREFIXES + r':a dc:title "A" ; dc:creator "=1+1", "<script>x</script>", "\u001B[2J" .',
    )
    assert "<script>" not in cli("validate", path, "--to", "html").stdout
    assert ",'=1+1," in cli("validate", path, "--to", "csv").stdout
    assert "\x1b" not in cli("validate", path).stdout
