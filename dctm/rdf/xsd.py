"""The lexical spaces of XML Schema's datatypes, and the order of their values."""

import calendar
import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from dctm.rdf.namespaces import XSD
from dctm.rdf.terms import split_literal

_BOUNDS = {
    "integer": (None, None),
    "nonNegativeInteger": (0, None),
    "positiveInteger": (1, None),
    "nonPositiveInteger": (None, 0),
    "negativeInteger": (None, -1),
    **{
        name: bounds
        for kind, bits in (("byte", 8), ("short", 16), ("int", 32), ("long", 64))
        for name, bounds in (
            (kind, (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)),
            (f"unsigned{kind.title()}", (0, 2**bits - 1)),
        )
    },
}
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_FLOAT = rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN"
_YEAR = r"(?P<year>-?(?:[1-9][0-9]{3,11}|0[0-9]{3}))"
_MONTH, _DAY = r"(?P<month>0[1-9]|1[0-2])", r"(?P<day>0[1-9]|[12][0-9]|3[01])"
_TIME = r"(?P<time>(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)"
_ZONE = r"(?P<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_CLOCK = r"(?:T(?=.)(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9]+(?:\.[0-9]+)?S)?)?"
_MOMENTS = {
    "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{_ZONE}?",
    "dateTimeStamp": f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{_ZONE}",
    "date": f"{_YEAR}-{_MONTH}-{_DAY}{_ZONE}?",
    "time": f"{_TIME}{_ZONE}?",
    "gYear": f"{_YEAR}{_ZONE}?",
    "gYearMonth": f"{_YEAR}-{_MONTH}{_ZONE}?",
    "gMonth": f"--{_MONTH}{_ZONE}?",
    "gMonthDay": f"--{_MONTH}-{_DAY}{_ZONE}?",
    "gDay": f"---{_DAY}{_ZONE}?",
}
_NUMBERS = dict.fromkeys(_BOUNDS, "[+-]?[0-9]+") | {
    "decimal": _DECIMAL,
    "float": _FLOAT,
    "double": _FLOAT,
}
_OTHERS = {
    "boolean": "true|false|0|1",
    "duration": f"-?P(?=.)(?:[0-9]+Y)?(?:[0-9]+M)?(?:[0-9]+D)?{_CLOCK}",
    "yearMonthDuration": "-?P(?=.)(?:[0-9]+Y)?(?:[0-9]+M)?",
    "dayTimeDuration": f"-?P(?=.)(?:[0-9]+D)?{_CLOCK}",
    "hexBinary": "(?:[0-9A-Fa-f]{2})*",
    "base64Binary": "(?:(?:[A-Za-z0-9+/] ?){4})*(?:(?:[A-Za-z0-9+/] ?){2}[A-Za-z0-9+/=] ?=)?",
    "language": "[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*",
    "normalizedString": r"[^\t\n\r]*",
    "token": r"(?:[^ \t\n\r]+(?: [^ \t\n\r]+)*)?",
}
_LEXICAL = _MOMENTS | _NUMBERS | _OTHERS


def days_in(year: int, month: int) -> int:
    return calendar.monthrange(2000 + year % 400, month)[1]


def is_well_formed(text: str, datatype: str) -> bool:
    """Whether a text is in a datatype's lexical space. Any is, if the datatype is not known."""
    name = datatype.removeprefix(XSD)
    if name not in _LEXICAL:
        return True
    if not (match := re.fullmatch(_LEXICAL[name], text)):
        return False
    if name in _BOUNDS:
        low, high = _BOUNDS[name]
        return (low is None or Decimal(text) >= low) and (high is None or Decimal(text) <= high)
    parts = match.groupdict()
    return "day" not in parts or int(parts["day"]) <= days_in(
        int(parts.get("year", 2000)), int(parts.get("month", 1))
    )


class _Value(NamedTuple):
    """A literal's value, which can be compared with others of its kind."""

    kind: str
    value: Decimal | float | str
    has_zone: bool = False


def _value(term: str) -> _Value | None:
    if term[0] != '"':
        return None
    text, language, datatype = split_literal(term)
    name = datatype.removeprefix(XSD)
    if language or not is_well_formed(text, datatype) or (datatype and text == "NaN"):
        return None
    if not datatype:
        return _Value("string", text)
    if name in _NUMBERS:
        return _Value("number", float(text) if name in ("float", "double") else Decimal(text))
    if name == "boolean":
        return _Value(name, text in ("true", "1"))
    if name not in _MOMENTS or not (match := re.fullmatch(_MOMENTS[name], text)):
        return None
    parts, zone = match.groupdict(), match["zone"] or "Z"
    cycles, year = divmod(int(parts.get("year", 2000)), 400)
    day = date(2000 + year, int(parts.get("month", 1)), int(parts.get("day", 1))).toordinal()
    hours, minutes, seconds = map(Decimal, parts.get("time", "0:0:0").split(":"))
    if zone != "Z":
        hours, minutes = hours - int(zone[:3]), minutes - int(zone[0] + zone[4:])
    instant = (((cycles * 146097 + day) * 24 + hours) * 60 + minutes) * 60 + seconds
    return _Value(name.removesuffix("Stamp"), instant, bool(match["zone"]))


def compare(one: str, other: str) -> int | None:
    """Return the order of two terms as SPARQL's `<` has it: -1, 0, 1, or None if they have none."""
    a, b = _value(one), _value(other)
    if not a or not b or a.kind != b.kind:
        return None
    if isinstance(a.value, str) or isinstance(b.value, str):
        return (str(a.value) > str(b.value)) - (str(a.value) < str(b.value))
    if isinstance(a.value, float) or isinstance(b.value, float):
        return (float(a.value) > float(b.value)) - (float(a.value) < float(b.value))
    if a.has_zone != b.has_zone and abs(a.value - b.value) <= 14 * 3600:
        return None  # the one without a zone could be in any
    return (a.value > b.value) - (a.value < b.value)
