import edtf
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import DC, XSD, Literal

import dctm
from dctm.values.bounds import bounds
from scripts import date_shape
from tests.samples import EX
from tests.values.samples import cleaned

EDTF = rdflib.URIRef("http://id.loc.gov/datatypes/edtf/EDTF")


@pytest.mark.parametrize(
    ("text", "expected", "datatype"),
    [
        ("1931", "1931", "gYear"),
        ("[1931].", "1931", "gYear"),
        ("1931-00-00", "1931", "gYear"),
        ("44 BC", "-0043", "gYear"),
        ("44 av. J.-C.", "-0043", "gYear"),
        ("-0450", "-0450", "gYear"),
        ("AD 79", "0079", "gYear"),
        ("Published in 1974", "1974", "gYear"),
        ("١٩٨٥", "1985", "gYear"),
        ("一九八五年", "1985", "gYear"),
        ("1910-11", "1910-11", "gYearMonth"),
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
    assert (str(value), value.datatype) == (expected, XSD[datatype])
    assert not value.ill_typed or expected[0] == "-"  # rdflib's dates start at the year 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[1862?]", "1862?"),
        ("ca. 1910", "1910~"),
        ("um 1910", "1910~"),
        ("ca. 1910?", "1910%"),
        ("1910~", "1910~"),
        ("~1950", "1950~"),
        ("circa=1950", "1950~"),
        ("1950 (ca.)", "1950~"),
        ("1950%", "1950%"),
        ("2004-?06-11", "2004-?06-11"),
        ("1950-21", "1950-21"),
        ("1999-00", "1999/2000"),
        ("1910–11", "1910/1911"),
        ("ca. 1920-21", "1920~/1921~"),
        ("probably 1950-1960", "1950?/1960?"),
        ("1850 - 1700 BC", "-1849/-1699"),
        ("500-400 BC", "-0499/-0399"),
        ("50 B.C. - A.D. 50", "-0049/0050"),
        ("1850 or 1700 BC", "[-1849,-1699]"),
        ("5th century BC", "-04XX"),
        ("12,000 BC", "Y-11999"),
        ("<1950", "../1950"),
        ("?-1950", "../1950"),
        ("1950/", "1950/"),
        ("Winter 1950-1951", "1950-24"),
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
        "0000",
        "9999-12-31",
        "9999-12-31T00:00:00Z",
        "2550",
        "9990s",
        "1934/1931",
        "400-500 BC",
        "1850 BC - 1700",
        "1850; 1700 BC",
        "[1950..1940]",
        "1945-06-1945",
        "1950-05/06",
        "5 Feb 1711/12",
        "1950 (3)",
        "1950²",
        "19c50",
        "1385 h",
        "1985, c1984",
        "1893, published 1894",
    ],
)
def test_what_is_not_understood_stays_with_a_finding_and_no_bounds(text):
    assert cleaned(DC.date, text) == [Literal(text)]
    assert not bounds(text)
    report = dctm.validate(rdflib.Graph().add((EX.a, DC.date, Literal(text))))
    assert "malformed-date" in {each.rule for each in report.findings}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1938, 1943", ["1938", "1943"]),
        ("1990; 1991; 1992", ["1990", "1991", "1992"]),
        ("1938, 1943, and ca. 1950", ["1938", "1943", "1950~"]),
        ("1938 and 1943", ["1938", "1943"]),
        ("March and May 1918", ["1918-03", "1918-05"]),
        ("May 1, 1938, June 2, 1943", ["1938-05-01", "1943-06-02"]),
        ("before -0450; 1950", ["../-0450", "1950"]),
        ("[1931-34, 1936]", ["1931/1934", "1936"]),
        ("0101-01-01T00:00:00+00:00", []),
        ("0100-12-31T19:00:00-05:00", []),
    ],
)
def test_a_list_is_several_dates_and_a_placeholder_none(text, expected):
    assert list(map(str, cleaned(DC.date, text))) == expected


@pytest.mark.parametrize(
    ("written", "expected", "begin"),
    [
        (Literal("2001-21", datatype=EDTF), None, "2001-03-01"),
        (Literal("1931-34", datatype=EDTF), None, "1931-04-01"),
        (Literal("-1950", datatype=XSD.gYear), None, "-1950-01-01"),
        (Literal("ca. 1950", datatype=EDTF), Literal("1950~", datatype=EDTF), "1950-01-01"),
        (Literal("9999", datatype=EDTF), None, ""),
        (Literal("1385", datatype=EX.hijri), None, ""),
    ],
)
def test_the_datatype_counts(written, expected, begin):
    findings = []
    graph = dctm.normalise(rdflib.Graph().add((EX.a, DC.date, written)), findings=findings)
    assert (graph.value(EX.a, DC.date), findings) == (expected or written, [])
    assert "".join(each.begin[:-9] for each in bounds(str(written), str(written.datatype))) == begin


def test_the_shape_is_current():
    assert date_shape.PATH.read_text(encoding="utf-8") == date_shape.turtle()


@pytest.mark.parametrize(
    ("text", "certain"),
    [
        ("03/04/2003", ["2003"]),
        ("1800s", ["18XX"]),
        ("12/1/20", []),
        ("2001-21", []),
        ("-1950", []),
        ("ca. 1910-11", []),
        ("1861-5", []),
        ("1931-32/1934-35", []),
        ("03/04/2003 - 05/06/2004", []),
        ("1990; 03/04/2003", []),
    ],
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
