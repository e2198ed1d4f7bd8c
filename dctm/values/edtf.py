"""Dates in standard form: the grammar of EDTF (ISO 8601-2), and the days that a date spans.

`shapes/date-value.ttl` is generated from the patterns here, so they keep to what XPath's regular
expressions and Python's have in common.
"""

import re
from functools import cache
from typing import NamedTuple

from dctm.rdf import xsd

LAST_YEAR = 2200
"""A later year is a slip, another calendar's year, or a system's way to say "never"."""

_MARK = "[?~%]?"
_MONTH, _DAY = "0[1-9]|1[0-2]", "0[1-9]|[12][0-9]|3[01]"
_DATE = (
    f"{_MARK}-?[0-9X]{{4}}{_MARK}(-(2[1-9]|3[0-9]|4[01]){_MARK}"
    f"|-{_MARK}({_MONTH}|[01X]X|X[0-9]){_MARK}(-{_MARK}({_DAY}|[0-3X]X|X[0-9]){_MARK})?)?"
)
_LONG_YEAR = "(Y-?([1-9][0-9]{4,10}|[1-9][0-9]{0,2}E[1-8])|-?[0-9]{4})(S[1-9])?|-[1-9][0-9]{4,10}"
_SET = f"[\\[{{]([.][.])?({_DATE})((, ?|[.][.])({_DATE}))*([.][.])?[\\]}}]"
_ZONE = "Z|[+-](0[0-9]|1[0-3]):[0-5][0-9]|[+-]14:00"
_TIME = "T(([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?|24:00:00)"
_MOMENT = f"-?[0-9]{{4}}-({_MONTH})-({_DAY})({_TIME}({_ZONE}|[+-](0[0-9]|1[0-4]))?|{_ZONE})"

FORM = f"^((({_DATE}|{_MOMENT}|[.][.])?(/|$)){{2}}|{_LONG_YEAR}|{_SET})$"
"""One date, an interval or a set, unless it has one of the `FAULTS` or runs `BACKWARDS`."""
W3CDTF = f"-?[0-9]{{4}}(-({_MONTH})(-({_DAY}))?)?|{_MOMENT}"
NO_DATE = "^(0100-12-31|0101-01-01|0001-01-01)[T ][0-9:.]+ ?(Z|UTC|[+-][0-9:]+)?$"
"""What calibre and .NET write where there is no date. A time zone moves calibre's by some hours."""

_START = "(^|[/,\\[{=]|[.][.]) *"
_UNTIL = "[^/,.;]*(/|[.][.]|; *end *= *)"
_NOT_BY_FOUR = "[02468][1235679]|[13579][01345789]"
IMPOSSIBLE_YEAR = "-?0000|22(0[1-9]|[1-9X][0-9X])|2[3-9][0-9X]{2}|[3-9][0-9X]{3}|Y[0-9]"
"""The year 0000, or one after `LAST_YEAR`."""
NO_DAY = (
    f"-{_MARK}(02{_MARK}-{_MARK}3|(0[469]|11){_MARK}-{_MARK}31)"
    f"|([0-9]{{2}}({_NOT_BY_FOUR})|({_NOT_BY_FOUR})00){_MARK}-{_MARK}02{_MARK}-{_MARK}29"
)
"""A day that its month does not have."""
_BAD_SET = r"^[\[{][^,.]*$|^\[.*\}|^\{.*\]"
FAULTS = f"^[^0-9]*$|/.*/|{_BAD_SET}|{_START}{_MARK}({IMPOSSIBLE_YEAR})|{NO_DAY}"
# After the digits that both ends have in common, the start has the greater one. BC is the reverse.
_FALLING = "|".join(f"{n}{_UNTIL}\\2[0-{n - 1}]" for n in range(1, 10))
_RISING = "|".join(f"{n}{_UNTIL}-\\2[{n + 1}-9]" for n in range(9))
BACKWARDS = (
    f"{_START}(([0-9][0-9-]{{0,8}})?)({_FALLING})",
    f"{_START}-([0-9]{{0,3}})({_RISING})",
    f"{_START}[0-9]{_UNTIL}-",
)
"""A range that ends before it starts."""

# The months of the parts of a year. Seasons with no hemisphere are taken as the north's.
_NORTH = [(3, 5), (6, 8), (9, 11), (12, 14)]
_QUARTERS_THIRDS_HALVES = [(n, n + size - 1) for size in (3, 4, 6) for n in range(1, 13, size)]
_PARTS = dict(enumerate([*_NORTH, *_NORTH, *_NORTH[2:], *_NORTH[:2], *_QUARTERS_THIRDS_HALVES], 21))

Day = tuple[int, int, int]


class Span(NamedTuple):
    """The first and the last day that one date can mean."""

    first: Day
    last: Day


@cache
def _patterns() -> list[re.Pattern[str]]:
    return [re.compile(each) for each in (FORM, FAULTS, *BACKWARDS)]


def has_form(text: str) -> bool:
    """Whether a text is laid out as a standard date, even if it is an impossible one."""
    return bool(_patterns()[0].match(text))


def is_valid(text: str) -> bool:
    """Whether a text is a possible date, interval or set in standard form."""
    form, faults, *backwards = _patterns()
    if not form.match(text) or faults.search(text):
        return False
    is_range = "/" in text or ".." in text
    return not (is_range and any(each.search(text) for each in backwards))


def is_no_date(text: str) -> bool:
    """Whether a text is a program's timestamp for a date that is missing."""
    return text[:1] == "0" and bool(re.match(NO_DATE, text))


def span(date: str) -> Span | None:
    """Return the days of one valid date, or None if it is an open end or its year is unknown."""
    bare = re.sub("[?~%]", "", date)
    if match := re.fullmatch(r"Y?(-?\d+)(?:E(\d))?(?:S(\d))?", bare):
        year = f"{match[1]}{'0' * int(match[2] or 0)}"
        known = year.startswith("-") + int(match[3] or len(year))
        year, month, day = year[:known].ljust(len(year), "X"), "", ""
    elif match := re.match(r"(-?\d[\dX]{3})(?:-(..)(?:-(..))?)?", bare):
        year, month, day = match.groups("")
    else:
        return None
    low, high = sorted(int(year.replace("X", digit)) for digit in "09")
    if month.isdigit() and int(month) in _PARTS:
        first, last = _PARTS[int(month)]
        months = [first, last if last < 13 else last - 12]
        high += last > 12  # a winter runs into the next year
    else:
        months = _fitting(month, 12)
    days = _fitting(day, 31)
    starts = ((low, m, d) for m in months for d in days if d <= xsd.days_in(low, m))
    ends = ((high, m, d) for m in months[::-1] for d in days[::-1] if d <= xsd.days_in(high, m))
    # Only 29 February can be missing from the first or the last year.
    return Span(next(starts, (low, 2, 28)), next(ends, (high, 2, 28)))


@cache
def _fitting(digits: str, most: int) -> list[int]:
    """Return the months or days that fit two digits, of which X is any."""
    return [n for n in range(1, most + 1) if re.match(digits.replace("X", "."), f"{n:02}")]
