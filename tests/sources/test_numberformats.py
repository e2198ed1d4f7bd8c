import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dctm.sources.numberformats import parse_number, show_number, show_text

EPOCH = datetime.datetime(1899, 12, 30)
PHONE = r"[<=9999999]###\-####;\(###\)\ ###\-####"
ACCOUNTING = r'_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)'


def show(number, code):
    return show_number(parse_number(str(number)), code, EPOCH)


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (7, '"MS-"0000', "MS-0007"),
        (7, "MS-0000", "MS-0007"),
        (8, r"000\-000", "000-008"),
        (12345678, r"000\-000", "12345-678"),
        (193107, r"0000\/00", "1931/07"),
        (193107, '0000"."00', "1931.07"),
        (5551234, PHONE, "555-1234"),
        (1235551234, PHONE, "(123) 555-1234"),
        (0.25, "0%", "25%"),
        (0.125, "0.0%", "12.5%"),
        (12.5, "0.00", "12.50"),
        (2.675, "0.00", "2.68"),
        (5, "0.##", "5"),
        (0.5, "#.0#", ".5"),
        (1234567, "#,##0", "1,234,567"),
        (1234567, '0.0,," M"', "1.2 M"),
        (12, 'General" cm"', "12 cm"),
        (12.5, r"[$€-407]\ 0.00", "€ 12.50"),
        (12.5, '# ?/?" in."', "12 1/2 in."),
        (0.25, "# ?/8", "2/8"),
        (-7, "0.0", "-7.0"),
        (-7, "0;[Red]0", "-7"),
        (-7, ACCOUNTING, "(7.00)"),
        (0, ACCOUNTING, "-"),
        (0, '0;-0;"none"', "none"),
        (9780306406157, "0.00E+00", "9780306406157"),
        (7, ";;;", "7"),
        (11386, "dd/mm/yy", "1931-03-04"),
        (11386, r"[$-F800]dddd\,\ mmmm\ dd\,\ yyyy", "1931-03-04"),
        (11386, '[$-411]ggge"年"m"月"d"日";@', "1931-03-04"),
        (11383, "mmm-yy", "1931-03"),
        (11383, '"ca. "yyyy', "ca. 1931"),
        (11386.396, "d/m/yy h:mm AM/PM", "1931-03-04T09:30:14"),
        (0.5, "h:mm", "12:00:00"),
        (1.0625, "[h]:mm:ss", "25:30:00"),
        (19310304, "yyyy-mm-dd", "19310304"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(number, code, text):
    assert show(number, code).text == text


def test_what_a_format_hides_is_known():
    assert [show(each, "0.0").is_rounded for each in (12.34, 12.3, 0.1 + 0.2)] == [
        True,
        False,
        False,
    ]
    assert [show(11386, each).hides_year for each in ("d-mmm", "d-mmm-yy")] == [True, False]


def test_a_text_gets_only_what_is_meant_for_text():
    codes = ('"MS-"@', "0.00", '0;-0;0;"no. "@', "yy/mm/dd@")
    assert [show_text("7a", code) for code in codes] == ["MS-7a", "7a", "no. 7a", "7a"]


@given(
    st.floats(allow_nan=False, allow_infinity=False),
    st.lists(st.sampled_from([*'0#?.,%/@;"\\_*ymdhs8 ', "[<5]", "[h]", "General", "E+", "# ?/"])),
)
def test_any_code_shows_something(number, tokens):
    assert show(number, "".join(tokens)).text
