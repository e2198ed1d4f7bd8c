"""The dates of MARC 21: those transcribed in 260 and 264, and those coded in 008."""

import re

from dctm.crosswalks.items import Item
from dctm.rdf.namespaces import EDTF
from dctm.readers.crosswalked.readings import Maps, Reading, standard

_COPYRIGHTED = "dcterms:dateCopyrighted"
# In MARC, `c` is copyright and `p` is the like right in a recording. Circa is `ca.`.
_MARK = r"(?:(?<![^\W\d])(?:c|p|cop|copr|copyright)\.?|[©℗]) ?"
_COPYRIGHT = re.compile(
    rf"{_MARK}\[?(\d{{4}}\??(?:-(?:{_MARK})?(?:\d{{4}}|\d\d\b)?)?)", re.IGNORECASE
)
_SUPPLIED = re.compile(
    r"(.*\w.*?)(?:\[(?:i\. ?e\.,? ?)?|= ?|i\. ?e\.,? ?)([^\[\]]*\d{4}[^\[\]]*)\]?"
)
# What to add to a year to get the Gregorian one in which it starts: the Hebrew, Korean, Buddhist,
# Vikram, Saka, Bengali and Persian calendars.
_OFFSETS = (-3761, -2333, -544, -543, -57, 78, 593, 621)
_ETHIOPIAN_LANGUAGES = ("amh", "gez", "tir")
_RANGES = frozenset("cdikmu")


def _code(item: Item, positions: str) -> str:
    return "".join(each.text() for each in item.select(f"/008/{positions}")[:1])


def imprint_date(item: Item, text: str, used: list[Item], maps: Maps) -> list[Reading]:
    """Return the dates in a subfield such as `1986, c1985` or `1385 [2006]`."""
    used.append(item)
    if len(text) > 200 or (text[:1] == "©" and item.select("ind2=4")):
        return [Reading(text)]
    # `1985-c1990` is one range of years of publication.
    if re.match(r"\[?\d{4}\]?-", text):
        return _published(item, re.sub(rf"{_MARK}(?=\d{{4}})", "", text))
    if not (years := _COPYRIGHT.findall(text)):
        return _published(item, text)
    rest = re.sub(r"[\[\]]", "", _COPYRIGHT.sub("", text)).strip(" ,.;")
    rest, readings = re.sub("(?i)^published ", "", rest), []
    if re.search(r"\d{3}", rest) and standard(rest):
        readings = _published(item, rest)
    elif any(map(str.isalnum, rest)):
        if standard(full := f"{years[0]} {rest}"):  # c1930 May 20
            years[0] = full
        else:
            readings = [_transcription(text)]
    for each in years:
        date, *notes = _published(item, re.sub(rf"{_MARK}(?=\d{{4}})", "", each))
        readings += date._replace(property=_COPYRIGHTED), *notes
    return readings


def _transcription(text: str) -> Reading:
    return Reading(f"Date as transcribed: {text}", property="dc:description")


def _published(item: Item, text: str) -> list[Reading]:
    """Return a transcribed date or, if it is in another calendar or is corrected, the right one."""
    coded = _code(item, "7-10")
    year = int(coded) if re.fullmatch("1[0-9]{3}|20[0-9]{2}", coded) else 0
    right = None
    if (supplied := _SUPPLIED.fullmatch(text)) and not standard(text):
        if year and coded in supplied[2] and _code(item, "6") in ("s", "t"):
            right = Reading(coded)
        elif standard(supplied[2]) and not supplied[1].rstrip().endswith(("-", ",")):
            right = Reading(supplied[2].strip())
    if not right and year and coded not in text and _is_other_calendar(item, text, year):
        is_range = _code(item, "6") in (*_RANGES, "q")
        right = next(iter(_coded(item) if is_range else ()), Reading(coded))
    return [right, _transcription(text)] if right else [Reading(text)]


def _is_other_calendar(item: Item, text: str, year: int) -> bool:
    """Whether the year in a text is, in some calendar, the Gregorian year that 008 gives."""
    numbers = [int(each) for each in re.findall(r"\d+", text)]
    if not (years := [each for each in numbers if each >= 1000]):
        # The year of a reign or a republic, unless it is a decade such as [198-].
        return bool(numbers) and not standard(text) and not re.search(r"\d[-?u_]", text)
    offsets = [*_OFFSETS, *([7] if _code(item, "35-37") in _ETHIOPIAN_LANGUAGES else [])]
    lunar = int(years[0] * 0.970229 + 621.57)  # the Islamic year is shorter
    return abs(year - lunar) <= 1 or any(year - years[0] - each in (0, 1) for each in offsets)


def coded_date(item: Item, text: str, used: list[Item], maps: Maps) -> list[Reading]:
    """Return the dates in 008/06-14."""
    if readings := _coded(item):
        used += item.select("/008/6-14")
    return readings


def _coded(item: Item) -> list[Reading]:
    """Return what the two dates of 008 mean, by the type of date before them."""
    kind, second_code = _code(item, "6"), _code(item, "11-14")
    first, second = _year(_code(item, "7-10")), _year(second_code)
    if kind == "q" and (first or second) and first != second:
        low, high = first.replace("X", "0"), second.replace("X", "9")
        if not high or low < high:
            return [Reading(f"[{low}..{high}]", EDTF)]
    if not first or kind == "b":  # the years of a date BC are in another field
        return []
    is_range = second.replace("X", "9") > first if second else second_code in ("9999", "uuuu")
    if kind in _RANGES and is_range and first != second:
        return [Reading(f"{first}/{second or '..'}", EDTF)]
    if kind == "e" and (day := re.fullmatch(r"([01][0-9])([0-3][0-9])?u*", second_code)):
        date = "-".join(filter(None, (first, *day.groups())))
        if standard(date) == date:
            return [Reading(date)]
    readings = [Reading(first, EDTF if "X" in first else "")]
    if kind == "t" and second.isdigit():
        readings.append(Reading(second, property=_COPYRIGHTED))
    return readings


def _year(code: str) -> str:
    """Return a year of 008 as EDTF, which has X for an unknown digit, or "" if it gives none."""
    is_year = re.fullmatch("(?!9999|0000)[0-9]{2}(?:[0-9]{2}|[0-9]u|uu)", code)
    return code.replace("u", "X") if is_year else ""
