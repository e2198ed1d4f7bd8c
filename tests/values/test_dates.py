import edtf
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import DC, XSD, Literal

import dctm
from tests.samples import EX
from tests.values.samples import cleaned

EDTF = rdflib.URIRef("http://id.loc.gov/datatypes/edtf/EDTF")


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
