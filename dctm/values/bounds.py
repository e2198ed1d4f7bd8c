"""The earliest and the latest moment that a date can mean."""

import re
from typing import NamedTuple

from dctm.rdf.namespaces import XSD
from dctm.values import edtf
from dctm.values.dates import AmbiguousError, Date, parse_date


class Bounds(NamedTuple):
    """The limits of a date, as xsd:dateTime writes them. What is open or unknown is empty.

    The fields are named as the CRM queries name them. The last two are the inner limits of a range.
    """

    begin: str
    end: str
    beginNote: str = ""
    endNote: str = ""
    surelyFrom: str = ""
    surelyTo: str = ""


def bounds(text: str, datatype: str = "") -> list[Bounds]:
    """Return the limits of each date in a text that is understood, as far as it is certain."""
    try:
        dates = parse_date(text, datatype)
    except AmbiguousError as error:
        dates = [error.certain] if error.certain else []
    return [each for each in map(_bounds, dates) if each.begin or each.end]


def _bounds(date: Date) -> Bounds:
    if date.datatype == XSD + "dateTime":
        return Bounds(date.text, date.text)
    if date.text[0] in "[{":
        return _of_set(re.split(r",|\.\.", date.text[1:-1]))
    parts = date.text.split("/")
    start, end = edtf.span(parts[0]), edtf.span(parts[-1])
    notes = _note(parts[0]), _note(parts[-1])
    outer = _morning(start.first) if start else "", _night(end.last) if end else ""
    if start and end and start.last < end.first and not any(notes):
        return Bounds(*outer, surelyFrom=_night(start.last), surelyTo=_morning(end.first))
    return Bounds(*outer, *notes)


def _of_set(members: list[str]) -> Bounds:
    """Return what encloses the members, which may be in any order. An empty one is an open end."""
    spans = [(span, each) for each in members if (span := edtf.span(each))]
    if len(spans) < sum(map(bool, members)):
        return Bounds("", "")
    first, earliest = min((span.first, each) for span, each in spans)
    last, latest = max((span.last, each) for span, each in spans)
    begin, begin_note = (_morning(first), _note(earliest)) if members[0] else ("", "")
    end, end_note = (_night(last), _note(latest)) if members[-1] else ("", "")
    return Bounds(begin, end, begin_note, end_note)


def _note(date: str) -> str:
    words = {"~": "circa", "?": "uncertain"}
    return ", ".join(word for mark, word in words.items() if mark in date or "%" in date)


def _morning(day: edtf.Day) -> str:
    return _day(*day) + "T00:00:00"


def _night(day: edtf.Day) -> str:
    return _day(*day) + "T23:59:59"


def _day(year: int, month: int, day: int) -> str:
    return f"{'-' if year < 0 else ''}{abs(year):04}-{month:02}-{day:02}"
