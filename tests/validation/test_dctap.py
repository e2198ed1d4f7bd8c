import csv
import io

import openpyxl
import pyshacl
import pytest

import dctm
from tests.samples import EX, PREFIXES, has, parse, shared_files, turtle

TABLE = """shapeID,propertyID,propertyLabel,mandatory,repeatable,valueNodeType,valueDataType,valueConstraint,valueConstraintType,valueShape,severity
Photo,dc:title,Title,TRUE,FALSE,literal,,en da,languageTag,,
,dc:type,,,,literal,,"Still Image, Text",picklist,,Warning
,dc:identifier,,,,literal,,^OA-\\d+$,pattern,,
,dct:license,,,,IRI,,http://creativecommons.org/,IRIstem,,
,dct:extent,,,,literal,xsd:integer,1,minInclusive,,
,dct:creator,,,,IRI BNODE,,,,Person,
,dct:creator,,,,literal,,,,,
Person,rdf:type,,TRUE,,IRI,,foaf:Person,,,
,foaf:name,,yes,,literal,,,,,
"""
DATA = """:good dc:title "Fog"@en ; dc:type "Still Image" ; dc:identifier "OA-7" ; dcterms:extent 2 ;
    dcterms:license <http://creativecommons.org/licenses/by/4.0/> ; dcterms:creator "Tom", [ a foaf:Person, :Kind ; foaf:name "Marta" ] .
:bad dc:title "Brume"@fr, "Fog"@en ; dc:type "Still" ; dc:identifier "7" ; dcterms:extent 0 ; dcterms:license :mine ; dcterms:creator :tom ."""


def workbook(text):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(text.splitlines()):
        book.active.append([{"TRUE": True, "FALSE": False}.get(cell, cell) for cell in row])
    book.save(stream)
    return stream.getvalue()


def semicolons(text):
    stream = io.StringIO()
    csv.writer(stream, delimiter=";").writerows(
        [["Our profile"], [], *csv.reader(text.splitlines())]
    )
    return stream.getvalue().replace("propertyID", "Property ID").encode("utf-16")


@pytest.mark.parametrize("save", [str, workbook, semicolons])
def test_each_column_becomes_a_constraint(file, save):
    findings = dctm.validate(turtle(DATA), profile=file("profile", save(TABLE))).findings
    assert {f.record for f in findings} == {str(EX.bad)}
    rules = "creator-or extent-minInclusive identifier-pattern license-pattern title-languageIn title-maxCount type-in"
    assert sorted(f.rule.removeprefix("Photo-") for f in findings) == rules.split()
    assert [f.rule for f in findings if f.severity == "warning"] == ["Photo-type-in"]


@pytest.mark.slow
@pytest.mark.parametrize("path", shared_files("corpus/reference/dctap/*"))
def test_published_profiles_become_valid_shacl(cli, path):
    shapes = parse(cli("shapes", "--profile", path).stdout, "turtle")
    assert has(shapes, "?shape sh:targetClass ?class ; sh:property [ sh:path dcterms:title ]")
    assert pyshacl.validate(turtle(""), shacl_graph=shapes, meta_shacl=True)[0]


@pytest.mark.parametrize(
    ("right", "wrong", "line"),
    [
        ("yes", "perhaps", 10),
        ("IRI BNODE", "thing", 7),
        (",Person,\n", ",Persn,\n", 7),
        ("^OA-", "(OA", 4),
        ("picklist", "list", 3),
        ("dc:type", "type", 3),
    ],
)
def test_a_broken_profile_gets_its_line(file, right, wrong, line):
    with pytest.raises(dctm.DctmError, match=f"p.csv, line {line}: "):
        dctm.validate(turtle(DATA), profile=file("p.csv", TABLE.replace(right, wrong)))


def test_a_row_with_an_unknown_prefix_is_named_until_that_is_declared(file):
    profile = file("p.csv", "propertyID,mandatory\ndc:title,TRUE\nour:shelf,TRUE\n")
    (finding,) = dctm.validate(turtle(':a dc:title "A" .'), profile=profile).findings
    assert (finding.rule, finding.line) == ("unchecked-row", 3)
    file("prefixes.csv", f"prefix,namespace\nour:,{EX}\n")
    (finding,) = dctm.validate(turtle(':a dc:title "A" .'), profile=profile).findings
    assert finding.property == str(EX.shelf)


def test_a_profiles_terms_count_in_the_projections(cli, file):
    profile = file("p.csv", f"propertyID,refines\n{EX.shelf},dc:identifier\n")
    topics = file("a.ctm", f'%prefix ex {EX}\nex:a - "Fog" ; ex:shelf: "B2" .')
    assert "B2" not in cli("convert", topics).stdout
    assert has(
        parse(cli("convert", topics, "--profile", profile).stdout, "turtle"), ':a :shelf "B2"'
    )
    data = file("a.ttl", f'{PREFIXES} :a dc:title "A" ; :shelf :b2 .')
    as_map = cli("convert", data, "--profile", profile, "--model", "topicmap").stdout
    assert has(parse(as_map, "turtle"), ":a tm:occurrence [ tm:type :shelf ]")
