"""The IRIs and the bounds of dates that the queries are given."""

import pytest

import dctm
from tests.projections.crm.rows import CODES
from tests.samples import turtle


def test_two_institutions_graphs_merge():
    one, other = (
        dctm.to_crm(
            turtle(f':{n} dc:subject [ dcam:memberOf dcterms:LCSH ; rdf:value "Fog" ], "Sea" .'),
            findings=[],
        )
        for n in "ab"
    )
    assert len(set((one + other).objects(None, CODES["P129"]))) == 2


def spans(text, normalise, findings=None):
    """The first and the last day of each time-span that has either."""
    graph = turtle(f':a dc:title "Fog" ; {text} .')
    graph = dctm.normalise(graph, findings=[]) if normalise else graph
    crm = dctm.to_crm(graph, findings=[] if findings is None else findings)
    ends = [
        [str(crm.value(span, CODES[code]) or "")[:-9] for code in ("P82a", "P82b")]
        for span in crm.objects(None, CODES["P4"])
    ]
    return sorted(" ".join(each) for each in ends if any(each))


EDTF = "<http://id.loc.gov/datatypes/edtf/EDTF>"


@pytest.mark.parametrize("normalise", [False, True])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('dc:date "44 BC"', ["-0043-01-01 -0043-12-31"]),
        ('dcterms:created "1850 BC", "1700 BC"', ["-1849-01-01 -1699-12-31"]),
        ('dcterms:temporal "500-400 BC"', ["-0499-01-01 -0399-12-31"]),
        ('dc:date "1938, 1943"', ["1938-01-01 1938-12-31", "1943-01-01 1943-12-31"]),
        (f'dc:date "2001-21"^^{EDTF}', ["2001-03-01 2001-05-31"]),
        (f'dcterms:temporal "2001-21"^^{EDTF}', ["2001-03-01 2001-05-31"]),
        ('dc:date "2001-21", "0000", "9999-12-31"^^xsd:date, "0101-01-01T00:00:00Z"', []),
    ],
)
def test_time_spans_are_the_same_with_and_without_normalising(text, expected, normalise):
    assert spans(text, normalise) == expected


@pytest.mark.parametrize(
    "text", ['dcterms:created "1990; 1992"', 'dc:date [ rdf:value "1990; 1992" ]']
)
def test_a_list_that_becomes_one_span_is_reported(text):
    findings = []
    assert spans(text, False, findings) == ["1990-01-01 1992-12-31"]
    assert [each.rule for each in findings].count("several-dates") == 1
