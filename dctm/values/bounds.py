"""The earliest and the latest moment that a date can mean."""

import re
from typing import NamedTuple

from dctm.rdf import xsd
from dctm.rdf.namespaces import XSD
from dctm.values.dates import AmbiguousError, parse_date

_POINT = re.compile(r"Y?(-?[\dX]{4,})(?:-([\dX]{2})(?:-([\dX]{2}))?)?(?:Z|[+-]\d\d:\d\d)?")
_QUALIFIERS = {"~": "circa", "?": "uncertain", "%": "circa, uncertain"}
# EDTF's seasons, by their months in the north. A winter runs into the next year.
_SEASONS = {21: (3, 5), 22: (6, 8), 23: (9, 11), 24: (12, 14)}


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


def bounds(text: str) -> list[Bounds]:
    """Return the limits of each date in a text that is understood, as far as it is certain."""
    try:
        dates = parse_date(text)
    except AmbiguousError as error:
        dates = [error.certain] if error.certain else []
    found = [
        Bounds(each.text, each.text) if each.datatype == XSD + "dateTime" else _edtf(each.text)
        for each in dates
    ]
    return [each for each in found if each.begin or each.end]


def _edtf(text: str) -> Bounds:
    is_set = text[0] in "[{"
    parts = re.split(r",|\.\." if is_set else "/", text.strip("[]{}"))
    (begin, first), (last, end) = _point(parts[0]), _point(parts[-1])
    begin_note, end_note = _note(parts[0]), _note(parts[-1])
    if len(parts) == 2 and not (is_set or begin_note or end_note) and "" < first < last:
        return Bounds(begin, end, surelyFrom=first, surelyTo=last)
    return Bounds(begin, end, begin_note, end_note)


def _note(text: str) -> str:
    return next((note for mark, note in _QUALIFIERS.items() if mark in text), "")


def _point(text: str) -> tuple[str, str]:
    """Return the first and the last moment of one EDTF date."""
    if "T" in text:
        return text, text
    if not (match := _POINT.fullmatch(re.sub("[~?%]", "", text))):
        return "", ""
    years = sorted(int(match[1].replace("X", digit)) for digit in "09")
    month = int(match[2]) if match[2] and "X" not in match[2] else 0
    first, last = _SEASONS.get(month) or ((month, month) if 0 < month < 13 else (1, 12))
    if last > 12:
        years[1], last = years[1] + 1, last - 12
    day = int(match[3]) if match[3] and "X" not in match[3] and first == last else 0
    days = xsd.days_in(years[1], last)
    start, stop = (f"{year:05}" if year < 0 else f"{year:04}" for year in years)
    return (
        f"{start}-{first:02}-{min(day or 1, xsd.days_in(years[0], first)):02}T00:00:00",
        f"{stop}-{last:02}-{min(day or days, days):02}T23:59:59",
    )
