"""Dates, languages, types, formats, rights, and the value nodes of legacy RDF."""

import edtf
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import DC, XSD, Literal

import dctm
from tests.samples import EX, canonical, has, needs_shared, rows, shared_files, turtle

EDTF = rdflib.URIRef("http://id.loc.gov/datatypes/edtf/EDTF")


def cleaned(predicate, text, findings=None):
    graph = rdflib.Graph().add((EX.a, predicate, Literal(text)))
    once = dctm.normalise(graph, findings=[] if findings is None else findings)
    assert set(dctm.normalise(once, findings=[])) == set(once)
    return sorted(once.objects(EX.a, predicate), key=str)


@pytest.mark.parametrize(
    ("text", "expected", "datatype"),
    [
        ("1931", "1931", "gYear"),
        ("[1931].", "1931", "gYear"),
        ("1931-00-00", "1931", "gYear"),
        ("1931-03", "1931-03", "gYearMonth"),
        ("03/1931", "1931-03", "gYearMonth"),
        ("décembre 2022", "2022-12", "gYearMonth"),
        ("23rd March 1874", "1874-03-23", "date"),
        ("Monday, March 23, 1874", "1874-03-23", "date"),
        ("1874 Mar. 23", "1874-03-23", "date"),
        ("23. März 1874", "1874-03-23", "date"),
        ("23 de marzo de 1874", "1874-03-23", "date"),
        ("den 23. marts 1874", "1874-03-23", "date"),
        ("23-Mar-1874", "1874-03-23", "date"),
        ("1874年3月23日", "1874-03-23", "date"),
        ("18740323", "1874-03-23", "date"),
        ("1874/3/23", "1874-03-23", "date"),
        ("17/04/2003", "2003-04-17", "date"),
        ("4/17/2003", "2003-04-17", "date"),
        ("04.04.2003", "2003-04-04", "date"),
        ("2003-04-17 09:30", "2003-04-17T09:30:00", "dateTime"),
        ("2003-04-17T09:30:05+0200", "2003-04-17T09:30:05+02:00", "dateTime"),
        ("Thu, 17 Apr 2003 09:30:00 +0200", "2003-04-17T09:30:00+02:00", "dateTime"),
    ],
)
def test_a_plain_date_gets_its_xsd_type(text, expected, datatype):
    (value,) = cleaned(DC.date, text)
    assert (str(value), value.datatype, value.ill_typed or False) == (
        expected,
        XSD[datatype],
        False,
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[1862?]", "1862?"),
        ("ca. 1910", "1910~"),
        ("um 1910", "1910~"),
        ("ca. 1910?", "1910%"),
        ("1910~", "1910~"),
        ("1931-1934", "1931/1934"),
        ("1931–34", "1931/1934"),
        ("1920-21", "1920/1921"),
        ("1904/05", "1904/1905"),
        ("1931 to 1934", "1931/1934"),
        ("1931~/1934~", "1931~/1934~"),
        ("ca. 1914-1918", "1914~/1918~"),
        ("between 1844 and 1860", "1844/1860"),
        ("1957 July - 1958 June", "1957-07/1958-06"),
        ("March 1-2, 1882", "1882-03-01/1882-03-02"),
        ("1-2 March 1882", "1882-03-01/1882-03-02"),
        ("March-April 1918", "1918-03/1918-04"),
        ("1931-03-01/1931-04-02", "1931-03-01/1931-04-02"),
        ("1962-", "1962/.."),
        ("before 1943", "../1943"),
        ("ca. after 1700", "1700~/.."),
        ("1886 or 1887", "[1886,1887]"),
        ("[1886..1890]", "[1886..1890]"),
        ("1940s", "194X"),
        ("[194-]", "194X"),
        ("[194-?]", "194X?"),
        ("194X/195X", "194X/195X"),
        ("1940s-1950s", "194X/195X"),
        ("18th century", "17XX"),
        ("XVIIIe siècle", "17XX"),
        ("18. Jahrhundert", "17XX"),
        ("siglo XVIII", "17XX"),
        ("1700-tallet", "17XX"),
        ("Spring 1950", "1950-21"),
        ("????-12-03", "XXXX-12-03"),
        ("start=1929; end=1939-09; scheme=W3C-DTF", "1929/1939-09"),
    ],
)
def test_doubt_and_ranges_become_edtf(text, expected):
    assert cleaned(DC.date, text) == [Literal(expected, datatype=EDTF)]
    assert edtf.parse_edtf(expected)


@pytest.mark.parametrize(
    "text",
    [
        "1931-02-30",
        "1934-1931",
        "Mission period",
        "February 24",
        "1892, balcony added 1897",
        "13/13/2003",
        "12345",
    ],
)
def test_what_is_not_understood_stays(text):
    assert cleaned(DC.date, text) == [Literal(text)]


@pytest.mark.parametrize(
    ("text", "certain"), [("03/04/2003", ["2003"]), ("1800s", ["18XX"]), ("12/1/20", [])]
)
def test_a_date_that_reads_two_ways_is_flagged_and_not_guessed(text, certain):
    findings = []
    assert list(map(str, cleaned(DC.date, text, findings))) == [text, *certain]
    assert [(each.rule, each.value) for each in findings] == [("ambiguous-date", text)]


PIECES = [
    "1931",
    "1900",
    "19",
    "03",
    "21",
    "1",
    "-",
    "/",
    " ",
    ".",
    "?",
    "X",
    "ca. ",
    "May",
    "s",
    "[",
    "]",
    "; ",
    " or ",
    "..",
    "~",
]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join))
def test_any_date_that_is_written_passes_validation(text):
    for value in cleaned(DC.date, text):
        report = dctm.validate(rdflib.Graph().add((EX.a, DC.date, value)))
        assert not value.datatype or "malformed-date" not in {each.rule for each in report.findings}


TYPE, CC = "http://purl.org/dc/dcmitype/", "http://creativecommons.org/licenses/by-nc/4.0/"


@pytest.mark.parametrize(
    ("element", "text", "expected"),
    [
        ("language", "eng", ["en"]),
        ("language", "ger", ["de"]),
        ("language", "en_US", ["en-US"]),
        ("language", "ZH-hant", ["zh-Hant"]),
        ("language", "tgl", ["tl"]),
        ("language", "English (United States)", ["en-US"]),
        ("language", "Dansk; Anglais", ["da", "en"]),
        ("language", "English and Danish", ["da", "en"]),
        ("language", "English summary", ["English summary"]),
        ("language", "jp", ["jp"]),
        ("language", "N/A", []),
        ("type", "Still image;", [f"<{TYPE}StillImage>"]),
        ("type", "Image;Text", [f"<{TYPE}Image>", f"<{TYPE}Text>"]),
        ("type", "Photographs", [f"<{TYPE}StillImage>", "Photographs"]),
        (
            "type",
            "info:eu-repo/semantics/doctoralThesis",
            [f"<{TYPE}Text>", "info:eu-repo/semantics/doctoralThesis"],
        ),
        ("type", "Fysisk objekt", [f"<{TYPE}PhysicalObject>", "Fysisk objekt"]),
        ("type", "Model of a book", ["Model of a book"]),
        ("format", "Image/JPG", ["image/jpeg"]),
        ("format", "TIFF; 400 dpi", ["400 dpi", "image/tiff"]),
        ("format", "text/html; charset=utf-8", ["text/html; charset=utf-8"]),
        ("format", "black & white photo; 10 x 8 in.", ["black & white photo; 10 x 8 in."]),
        ("rights", "https://creativecommons.org/licenses/by-nc/4.0/deed.de", [f"<{CC}>"]),
        (
            "rights",
            "https://rightsstatements.org/page/InC/1.0/?language=en",
            ["<http://rightsstatements.org/vocab/InC/1.0/>"],
        ),
        ("rights", f"CC BY-NC ({CC})", [f"<{CC}>", f"CC BY-NC ({CC})"]),
        ("rights", "Unknown", ["Unknown"]),
        (
            "subject",
            "Fog; Tides (ebb; flood) | Rope &amp; Salt;",
            ["Fog", "Rope &amp; Salt", "Tides (ebb; flood)"],
        ),
        ("subject", "Quill, Marta, 1901-1975", ["Quill, Marta, 1901-1975"]),
        ("title", " CafÃ©  by the sea; at dawn ", ["Café by the sea; at dawn"]),
        ("title", "SÃO PAULO", ["SÃO PAULO"]),
        (
            "coverage",
            "name=The Fog; start=1929; end=1939",
            ["1929/1939", "name=The Fog; start=1929; end=1939"],
        ),
    ],
)
def test_other_values(element, text, expected):
    values = cleaned(DC[element], text)
    assert sorted(str(v) if isinstance(v, Literal) else v.n3() for v in values) == sorted(expected)


def test_only_agents_leaves_the_rest_alone():
    rest = ':a dc:date "ca. 1910" ; dc:type "image" ; dc:subject [ a rdf:Bag ; rdf:_1 "A; B" ] '
    graph = dctm.normalise(
        turtle(rest + '; dc:creator [ a rdf:Seq ; rdf:_1 "Quill, Marta" ] .'), only_agents=True
    )
    assert has(graph, rest + '; dcterms:creator [ foaf:name "Marta Quill" ]')


@pytest.mark.parametrize(
    ("legacy", "today"),
    [
        ('dc:subject [ a rdf:Bag ; rdf:_1 "Fog" ; rdf:_2 :tides ]', 'dc:subject "Fog", :tides'),
        (
            'dc:title [ a rdf:Alt ; rdf:_1 "Fog"@x-default ; rdf:_2 "Fog"@en ; rdf:_3 "Tåge"@da ]',
            'dc:title "Fog"@en, "Tåge"@da',
        ),
        ('dc:date [ a dcterms:W3CDTF ; rdf:value "1931" ]', 'dc:date "1931"^^xsd:gYear'),
        ('dc:date [ a dcterms:created ; rdf:value "1931" ]', 'dcterms:created "1931"^^xsd:gYear'),
        (
            'dc:subject [ a dcterms:LCSH ; rdf:value "Fog" ]',
            'dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ]',
        ),
        ('dc:format [ a dcterms:IMT ; rdf:value "image/jpg" ]', 'dc:format "image/jpeg"'),
        ('dc:type [ dcam:memberOf dcterms:DCMIType ; rdf:value "Text" ]', "dc:type dcmitype:Text"),
        ('dc:subject [ <http://purl.org/dc/dcrdf/valueString> "Fog" ]', 'dc:subject "Fog"'),
        (
            'dc:subject [ rdf:value "Fog" ; :weight 3 ]',
            'dc:subject [ rdf:value "Fog" ; :weight 3 ]',
        ),
    ],
)
def test_legacy_forms_become_todays(legacy, today):
    assert canonical(dctm.normalise(turtle(f":a {legacy} ."))) == canonical(turtle(f":a {today} ."))


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("path", shared_files("corpus/rdf/*") + shared_files("corpus/dkabm/*.xml"))
def test_real_files_lose_nothing_and_normalise_once(cli, tmp_path, path):
    before = dctm.read(path, findings=[])
    if cli("build", path, "-o", "out", "--only", "graph,changes").exit_code == 2:
        assert not any(p.startswith("http://purl.org/dc/") for p in before.predicates())
        return
    after = dctm.read(tmp_path / "out/graph.ttl")
    kept = {
        *map(str, after.objects()),
        *(row["before"].removeprefix("'") for row in rows(tmp_path / "out/changes.csv")),
    }
    assert {str(each) for each in before.objects() if isinstance(each, Literal)} - kept == set()
    assert canonical(dctm.normalise(after, findings=[])) == canonical(after)
