"""The dates of EAD and LIDO, with the attributes that say how sure they are and what they date.

An attribute that is obeyed joins `used`. Any other is left for the account to count.
"""

import re

from dctm.crosswalks.items import Item
from dctm.rdf.namespaces import EDTF, XSD
from dctm.readers.crosswalked.readings import Maps, Reading, as_displayed, qualified, standard
from dctm.values.words import fold, word_list

_DESCRIPTION = "dc:description"
_HOLDER = "ancestor-or-self::*[self::unitdate or self::unitdatestructured][1]"
_OTHER_DATES = (
    "ancestor::did[1]//*[self::unitdate or self::unitdatestructured]"
    "[not(@type = 'bulk' or @unitdatetype = 'bulk')]"
)
_MARKS = {"about": "~", "doubt": "?"}
_USUAL = ("gregorian", "ce", "ad", "a d", "c e")
_BEFORE_CHRIST = ("bce", "bc", "b c", "b c e")
_YEARS = re.compile(r"(\d{1,4})(?: ?[-–/]+ ?(\d{1,4}))?")


def _first(item: Item, selector: str) -> Item | None:
    return next((each for each in item.select(selector) if each.text()), None)


def _interval(start: str, end: str) -> str:
    return start if start == end else f"{start or '..'}/{end or '..'}"


def ead_date(item: Item, text: str, used: list[Item], maps: Maps) -> list[Reading]:
    """Return what a `unitdate`, a `datesingle` or a `daterange` says."""
    holder = next(iter(item.select(_HOLDER)), item)
    if ends := item.select("fromdate | todate"):
        reading, display = _ead_range(item, used), "-".join(each.text() for each in ends)
    else:
        reading, display = _ead_point(item, used), item.text()
    if not reading.text:
        return []
    if foreign := _in_other_calendar(holder, reading, display, used):
        reading = foreign
    else:
        reading = _with_certainty(holder, _in_era(holder, reading, used), used, maps)
    return [_of_its_kind(holder, reading, used, maps)]


def _ead_point(item: Item, used: list[Item]) -> Reading:
    """Return an element's date by its attributes, or else its text."""
    if coded := _first(item, "@normal | @standarddate"):
        used.append(coded)
        if not (displayed := as_displayed(Reading(coded.text()), item.text())):
            return Reading(coded.text())
        used.append(item)
        return displayed
    limits = [_first(item, name) for name in ("@notbefore", "@notafter")]
    low, high = (each.text() if each else "" for each in limits)
    if (low or high) and all(re.fullmatch(r"(?:\d{4}(?:-\d\d){0,2})?", e) for e in (low, high)):
        used += filter(None, limits)
        return Reading(low) if low == high else Reading(f"[{low}..{high}]", EDTF)
    used.append(item)
    return Reading(item.text())


def _ead_range(item: Item, used: list[Item]) -> Reading:
    ends = []
    for name in ("fromdate", "todate"):
        end = next(iter(item.select(name)), None)
        if end and not _first(end, "@standarddate") and end.text():
            used.append(end)  # an interval cannot have a set of years for an end
            ends.append(Reading(end.text()))
        elif end and (
            limit := _first(end, "self::*[not(@standarddate)]/@*[starts-with(name(), 'not')]")
        ):
            ends.append(qualified(limit.text(), "~") or Reading(""))
        else:
            ends.append(_ead_point(end, used) if end else Reading(""))
    start, stop = (each.text for each in ends)
    if not (start or stop):
        return Reading("")
    if all(re.fullmatch(r"(?:-?\d{4}(?:-\d\d){0,2}[~?%]?)?", each) for each in (start, stop)):
        is_plain = start and stop and not any(each.datatype for each in ends)
        return Reading(_interval(start, stop), "" if is_plain else EDTF)
    return Reading(f"{start}-{stop}")


def _in_other_calendar(
    holder: Item, reading: Reading, display: str, used: list[Item]
) -> Reading | None:
    """Return a date with the name of its calendar or era, if it is not Gregorian.

    A coded date should be Gregorian, and is taken to be so if the text has other years.
    """
    for attribute in ("calendar", "era"):
        if not (name := _first(holder, f"@{attribute}")) or fold(name.text()) in _BEFORE_CHRIST:
            continue
        if fold(name.text()) in _USUAL:
            used.append(name)
            continue
        coded, shown = (set(re.findall(r"\d{3,4}", each)) for each in (reading.text, display))
        is_converted = display.strip("-") and reading.text != display and not coded & shown
        # The Julian calendar has the same years, so there the years cannot tell.
        is_julian = fold(name.text()) == "julian" and (
            reading.text != display or _YEARS.fullmatch(display)
        )
        if not (is_converted or is_julian):
            used.append(name)
            return Reading(f"{reading.text} ({name.text()} {attribute})")
    return None


def _in_era(holder: Item, reading: Reading, used: list[Item]) -> Reading:
    """Return a date of the era BCE with the years of ISO 8601, in which 1 BC is the year 0."""
    if not (era := _first(holder, "@era")) or fold(era.text()) not in _BEFORE_CHRIST:
        return reading
    used.append(era)
    if re.match(r"-\d{4}", reading.text) or re.search(r"(?i)\bb\.? ?c", reading.text):
        return reading
    if match := _YEARS.fullmatch(reading.text):
        years = sorted({1 - int(each) for each in match.groups() if each})
        if years[-1] <= 0:
            text = "/".join(f"{year:05}" if year else "0000" for year in years)
            return Reading(text, EDTF if "/" in text else XSD + "gYear")
    return Reading(f"{reading.text} BC")


def _with_certainty(holder: Item, reading: Reading, used: list[Item], maps: Maps) -> Reading:
    if not (certainty := _first(holder, "@certainty")):
        return reading
    word = fold(certainty.text())
    listed = (e for e in ("about", "doubt", "before", "after") if word in word_list(f"dates.{e}"))
    meaning = maps.get("certainty", {}).get(certainty.text().casefold()) or next(listed, "")
    is_standard = reading.datatype or re.fullmatch(r"-\d{4}(?:/-?\d{4})?", reading.text)
    date = reading.text if is_standard else standard(reading.text)
    result = None
    if meaning == "exact":
        result = reading
    elif meaning in _MARKS:
        result = qualified(date, _MARKS[meaning])
    elif meaning in ("before", "after") and "/" not in date:
        result = qualified(f"../{date}" if meaning == "before" else f"{date}/..", "")
    if result:
        used.append(certainty)
    return result or reading


def _of_its_kind(holder: Item, reading: Reading, used: list[Item], maps: Maps) -> Reading:
    """Return a date with the property for what it dates, or as a note if there is none."""
    kinds = maps.get("date-kinds", {})
    for extent in holder.select("@type | @unitdatetype"):
        if extent.text() in ("inclusive", "single"):
            used.append(extent)
        elif extent.text() == "bulk" and holder.select(_OTHER_DATES):
            used.append(extent)
            return Reading(f"Bulk dates: {reading.text}", property=_DESCRIPTION)
    # A label is free text for display, so it counts only where it is a known kind.
    for kind in filter(None, [_first(holder, "@datechar") or _first(holder, "@label")]):
        if property := kinds.get(fold(kind.text())):
            used.append(kind)
            if property == _DESCRIPTION:
                label = kind.text().rstrip(":").capitalize()
                return Reading(f"{label}: {reading.text}", property=property)
            return reading._replace(property="" if property == "dcterms:created" else property)
        if _first(holder, "@datechar"):
            return reading._replace(property="dc:date")
    return reading


def lido_date(item: Item, text: str, used: list[Item], maps: Maps) -> list[Reading]:
    """Return the date of an event: its limits, or else its display text."""
    holder = next(iter(item.select("eventDate")), item)
    display = _first(holder, "displayDate")
    limits = [_first(holder, f"date/{name}") for name in ("earliestDate", "latestDate")]
    start, end = (each.text() if each else "" for each in limits)
    if display and not (start and end):
        used.append(display)
        return [Reading(display.text())]
    if not (start or end):
        return []
    used += filter(None, limits)
    reading, marks, types = Reading(_interval(start, end)), [], []
    for limit in limits:
        kind = _first(limit, "@type") if limit else None
        name = kind.text().rpartition("/")[2].casefold() if kind else ""
        meaning = maps.get("certainty", {}).get(name, "")
        marks.append(_MARKS.get(meaning, ""))
        types += [kind] if kind and meaning else []
    if any(marks):
        date = reading.text if re.match(r"-\d{4}", start) else standard(reading.text)
        if doubtful := qualified(date, *(marks if "/" in date else [max(marks)])):
            reading = doubtful
            used += types
    else:
        used += types
    if display and (displayed := as_displayed(reading, display.text())):
        used.append(display)
        reading = displayed
    return [reading]
