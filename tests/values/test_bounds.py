import edtf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dctm.rdf.namespaces import EDTF
from dctm.values.bounds import bounds
from dctm.values.dates import read_date

MONTHS = "January February March April May June July August September October November December"
YEARS = st.integers(1, 2200)
YEARS_BC = st.integers(2, 9999)
DAYS = st.dates().map(lambda day: day.replace(year=day.year % 2000 or 2000))


def in_forms(values, *forms):
    return st.builds(lambda form, each: form.format(*each), st.sampled_from(forms), values)


def two(values, reverse=False):
    return st.sets(values, min_size=2, max_size=2).map(lambda pair: sorted(pair, reverse=reverse))


# Each of these has one meaning, which the edtf package can also work out.
WRITTEN = st.one_of(
    in_forms(st.tuples(YEARS), "{:04}", "[{:04}?]", "ca. {:04}", "~{:04}", "{:04}%", "AD {}"),
    in_forms(st.tuples(YEARS_BC), "{} BC", "c. {} B.C.E.", "{} v. Chr.?"),
    in_forms(st.tuples(st.integers(1, 999)), "-{:04}", "-{:04}~"),
    in_forms(two(YEARS), "{:04}-{:04}", "ca. {:04} to {:04}", "{:04} or {:04}", "{:04}, {:04}"),
    in_forms(two(YEARS_BC, reverse=True), "{} - {} BC", "{} BC-{} BC", "between {} and {} BCE"),
    in_forms(st.tuples(YEARS_BC, YEARS), "{} BC - AD {}"),
    in_forms(st.tuples(st.integers(1, 21)), "{}th century", "{}th century BC", "{:02}--"),
    in_forms(st.tuples(YEARS), "Spring {:04}", "{:04} Autumn"),
    in_forms(
        DAYS.map(lambda day: (day.year, day.month, day.day, MONTHS.split()[day.month - 1])),
        *("{0:04}-{1:02}-{2:02}", "{2} {3} {0:04}", "{3} {2}, {0:04}?", "{3} {0:04}"),
    ),
)
PIECES = "1931|1900|0450|2001|19|03|21|00|1|-|/| |.|?|X|ca. |May|s|[|]|; |, | or |..|~|%| BC|٣"
JUMBLED = st.lists(st.sampled_from(PIECES.split("|")), min_size=1, max_size=7).map("".join)


def days_by_the_package(text):
    theirs = edtf.parse_edtf(text)
    return [tuple(each[:3]) for each in (theirs.lower_strict(), theirs.upper_strict())]


def days(found):
    return [tuple(map(int, each[:-9].rsplit("-", 2))) for each in (found.begin, found.end)]


@pytest.mark.parametrize(
    "text",
    [
        *("1931", "1900-02", "2000-02", "193X", "19XX", "1931-04-XX", "1931/1934-05", "1931~"),
        *("1931-04-30?", "1X99", "1950-XX-12", "2004-?06-11", "1950-34", "1950-39", "1950-41"),
        *("1950-29", "-04XX", "Y-17000", "Y-17E7", "[1960,1950]", "{1950..1953,1960-05}"),
    ],
)
def test_bounds_agree_with_the_edtf_package(text):
    (ours,) = bounds(text, EDTF)
    assert days(ours) == days_by_the_package(text)


@pytest.mark.slow
@given(WRITTEN)
def test_a_written_date_has_the_bounds_that_the_edtf_package_gives_its_standard_form(text):
    dates = read_date(text)
    assert dates
    assert list(map(days, bounds(text))) == [days_by_the_package(each.text) for each in dates]


@settings(max_examples=200)
@given(WRITTEN | JUMBLED)
def test_a_normalised_date_reads_back_as_itself(text):
    dates = read_date(text)
    assert [again for each in dates for again in read_date(each.text, each.datatype)] == dates
    again = [found for each in dates for found in bounds(each.text, each.datatype)]
    assert not dates or again == bounds(text)


def test_a_range_before_christ_has_inner_bounds():
    (found,) = bounds("500-400 BC")
    assert (found.surelyFrom, found.surelyTo) == ("-0499-12-31T23:59:59", "-0399-01-01T00:00:00")


def test_a_day_of_an_unknown_year_has_no_bounds():
    assert not bounds("XXXX-12-03")
